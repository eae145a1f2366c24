import json
import os
import shutil
import subprocess
import unittest

from harness import BUILD, Case, command, document, main, some

BUILT_WITH_MPI = b"MPI_Init" in (BUILD / "myriad").read_bytes()
OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl": "self,vader",
    "ASAN_OPTIONS": "detect_leaks=0",
}
SHORT = "--warmup 20 --seed 6"
SLABS = f"ising --size 67x130 --beta 0.4 --chains 1 --sweeps 40 {SHORT}"
CHAINS = "sample logistic --chains 300 --iterations 40 --evidence importance --seed 6"


def on_ranks(ranks, *arguments, backend="cpu"):
    words = [
        "mpirun",
        "--oversubscribe",
        "-n",
        str(ranks),
        *command(*arguments, "--threads", 1, "--json", backend=backend),
    ]
    return subprocess.run(words, capture_output=True, text=True, env=os.environ | OPEN_MPI, timeout=200)


@unittest.skipUnless(BUILT_WITH_MPI and shutil.which("mpirun"), "no MPI")
class Ranks(Case):
    def results(self, ranks, *arguments, backend="cpu"):
        done = on_ranks(ranks, *arguments, backend=backend)
        self.assertEqual(done.returncode, 0, done.stderr)
        result = json.loads(done.stdout)
        self.assertEqual(result["run"]["ranks"], ranks)
        return result["results"]

    def test_ranks_divide_samples_and_ladders(self):
        for lattice in [
            "--size 6 --samples 23 --chains 3",
            "--size 5x70 --samples 3 --chains 3",
            "--size 5x70 --chains 2",
        ]:
            flags = f"ising {lattice} --disorder 0.4 --beta 0.5:0.6:4 --tempering {SHORT}".split()
            checkpoint = self.folder / "ladders.ck"
            self.results(3, *flags, "--sweeps", 30, "--checkpoint", checkpoint)
            resumed = self.results(2, "resume", checkpoint, "--sweeps", 60)
            alone = document(*flags, "--sweeps", 60)["results"]
            for key in ["state_hash", "swap_acceptance", "round_trips", "overlap_density"]:
                self.assertEqual([each[key] for each in resumed], [each[key] for each in alone])

    def test_ranks_write_the_stan_files_of_one(self):
        checkpoint, flags = (
            self.folder / "run.ck",
            ["sample", "logistic", "--chains", 130, "--sampler", "hmc", "--seed", 6],
        )
        self.results(3, *flags, "--iterations", 10, "--stan-csv", self.folder / "shared", "--checkpoint", checkpoint)
        self.results(2, "resume", checkpoint, "--iterations", 20)
        document(*flags, "--iterations", 20, "--stan-csv", self.folder / "alone")
        for path in some((self.folder / "alone").glob("*.csv")):
            alone, shared = (
                [line for line in each.read_text().splitlines() if not line.startswith("#")]
                for each in (path, self.folder / "shared" / path.name)
            )
            self.assertEqual(shared, alone)

    def test_ranks_agree_on_the_back_end(self):
        if not (BUILD / "myriad-emulated").exists():
            self.skipTest("this build has no CUDA")
        words = [str(BUILD / "myriad-emulated"), *SLABS.replace("67x130", "1024").split(), "--json"]
        launch = ["mpirun", "--oversubscribe", "-n", "1", *words, ":", "-n", "1", "env", "MYRIAD_EMULATOR_DEVICES=70"]
        done = subprocess.run([*launch, *words], capture_output=True, text=True, env=os.environ | OPEN_MPI, timeout=200)
        self.assertIn("only 1 of the 2 ranks", done.stdout, done.stderr)
        self.assertEqual(json.loads(done.stdout)["run"]["backend"], "cpu")

    def test_tasks_that_mpi_does_not_join_are_refused(self):
        variables = os.environ | OPEN_MPI | {"SLURM_STEP_NUM_TASKS": "4"}
        done = subprocess.run(command(*SLABS.split()), capture_output=True, text=True, env=variables, timeout=200)
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("srun --mpi=pmix", done.stderr)

    def assert_same(self, actual, expected):
        for a, b in zip(actual, expected, strict=True):
            self.assertEqual(a["state_hash"], b["state_hash"])
            for name, figures in some(b["variables"].items()):
                for key in ["mean", "sd", "rhat_basic", "q50"]:
                    self.assertEqual(a["variables"][name][key], figures[key])
                self.assert_relative(a["variables"][name]["acf"][1], figures["acf"][1], 1e-10)

    def check_ranks(self, arguments, counts, backend):
        expected = document(*arguments.split(), backend=backend)["results"]
        for ranks in counts:
            with self.subTest(arguments=arguments, ranks=ranks):
                self.assert_same(self.results(ranks, *arguments.split(), backend=backend), expected)

    def test_any_rank_count_gives_the_same_run(self):
        for arguments, counts in [
            (SLABS, [1, 2, 3, 5]),
            (f"ising --size 64 --boundary open --field 0.1 --beta 0.4 --chains 2 --sweeps 40 {SHORT}", [2, 5]),
            (f"ising --size 6 --beta 0.2:0.4:3 --chains 100 --sweeps 40 {SHORT}", [2, 5]),
            (f"ising --size 7x5x66 --beta 0.2 --correlation --chains 1 --sweeps 40 {SHORT}", [3]),
            (f"ising --size 8x4x6 --boundary open --beta 0.2 --chains 1 --sweeps 40 {SHORT}", [3]),
            (f"ising --size 6,8 --beta 0.44 --update cluster --chains 3 --sweeps 40 {SHORT}", [2, 3]),
            (CHAINS, [1, 2, 3, 5]),
            (f"sample normal --sampler hmc --chains 2 --iterations 40 {SHORT}", [2, 5]),
        ]:
            self.check_ranks(arguments, counts, "cpu")

    @unittest.skipUnless((BUILD / "myriad-emulated").exists(), "no CUDA")
    def test_ranks_with_a_device_each_give_the_same_run(self):
        for arguments in [SLABS, CHAINS]:
            self.check_ranks(arguments, [3], "emulated")

    def test_a_checkpoint_moves_between_rank_counts(self):
        draws = self.folder / "draws.csv"
        for flag, *arguments in [
            ("--sweeps", "ising", "--size", "66x70", "--beta", 0.4, "--chains", 1),
            ("--iterations", "sample", "gamma", "--chains", 200),
        ]:
            arguments += [*SHORT.split(), "--draws", draws]
            expected = document(*arguments, flag, 60)["results"][0]["state_hash"], draws.read_bytes()
            self.results(2, *arguments, flag, 30, "--checkpoint", self.folder / "run.ck")
            self.assertEqual(
                (self.results(3, "resume", self.folder / "run.ck", flag, 60)[0]["state_hash"], draws.read_bytes()),
                expected,
            )

    def test_finished_temperatures_move_between_rank_counts(self):
        arguments = f"ising --size 66x70 --beta 0.3,0.4 --chains 1 {SHORT}".split()
        self.results(2, *arguments, "--sweeps", 30, "--checkpoint", self.folder / "run.ck")
        longer = self.results(3, "resume", self.folder / "run.ck", "--sweeps", 60)
        expected = document(*arguments, "--sweeps", 60)["results"]
        self.assertEqual([each["state_hash"] for each in longer], [each["state_hash"] for each in expected])

    def test_clusters_are_not_cut_into_slabs(self):
        done = on_ranks(2, *SLABS.split(), "--update", "cluster")
        self.assertEqual(done.returncode, 2)
        self.assertIn("--update gibbs", done.stderr)

    def test_an_error_on_one_rank_ends_all(self):
        done = on_ranks(3, "sample", "laplace", "--draws", self.folder / "none" / "draws.csv")
        self.assertEqual((done.returncode, done.stdout, done.stderr.count("--draws")), (2, "", 1))

    def test_the_ranks_of_a_host_share_its_memory(self):
        done = on_ranks(2, "ising", "--size", 300000, "--chains", 1000, "--beta", 0.4)
        self.assertEqual(done.returncode, 2)
        self.assertIn("each of the 2 ranks", done.stderr)


main()
