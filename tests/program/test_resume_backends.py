from harness import Case, entry, main


class AcrossBackends(Case):
    def test_a_lattice_from_the_cpu_goes_on_here(self):
        for size, chains, update in [("65x130", 2, "gibbs"), ("9x8", 70, "gibbs"), ("9x70", 2, "cluster")]:
            lattice = ["ising", "--size", size, "--beta", 0.4, "--chains", chains, "--warmup", 5, "--seed", 4]
            lattice += ["--update", update]
            entry(*lattice, "--sweeps", 20, "--checkpoint", self.folder / "run.ck", backend="cpu")
            resumed = entry("resume", self.folder / "run.ck", "--sweeps", 50)
            whole = entry(*lattice, "--sweeps", 50, backend="cpu")
            self.assertEqual(resumed["state_hash"], whole["state_hash"])
            self.assert_relative(resumed["variables"]["energy"]["sd"], whole["variables"]["energy"]["sd"], 1e-10)

    def test_a_model_from_here_goes_on_on_the_cpu(self):
        model = ["sample", "normal", "--chains", 70, "--warmup", 10, "--seed", 4]
        entry(*model, "--iterations", 20, "--checkpoint", self.folder / "run.ck")
        resumed = entry("resume", self.folder / "run.ck", "--iterations", 50, backend="cpu")
        self.assert_relative(
            resumed["variables"]["h"]["mean"], entry(*model, "--iterations", 50)["variables"]["h"]["mean"], 1e-6
        )


main()
