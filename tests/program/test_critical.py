"""The critical point from one command."""

import re
import struct
import subprocess

from harness import BUILD, Case, codes, document, entry, main, reference, run, some

TRUTH = reference("critical_lattices.json")
SHORT = ["--chains", 16, "--warmup", 50, "--sweeps", 1500, "--update", "cluster", "--seed", 1]


class Defaults(Case):
    def test_critical_cubes_agree_with_long_wolff_runs(self):
        for case in some(TRUTH["cubes"]):
            result = entry("ising", "--size", case["size"], "--beta", case["beta"], "--correlation", "--seed", 1)
            self.assertEqual((result["update"], result["warnings"]), ("cluster", []))
            for name, truth in some(case["estimates"].items()):
                self.assert_estimates({**result["variables"], **result["derived"]}[name], truth["mean"], truth["mcse"])

    def test_a_critical_square_agrees_with_kaufman(self):
        result = entry("ising", "--size", 128, "--temperature", 2.269, "--exact", "--seed", 1)
        self.assertEqual((result["update"], result["size"], result["warnings"]), ("cluster", [128, 128], []))
        self.assert_estimates(result["variables"]["energy"], result["exact"]["energy"])

    def test_a_slow_gibbs_run_suggests_clusters(self):
        self.assertIn("--update cluster", run("ising", "--size", 128, "--beta", 0.4407, "--sweeps", 500).stdout)


class Cubes(Case):
    def test_enumeration_meets_the_transfer_matrix(self):
        for case in TRUTH["exact"][:2]:
            flags = [f"--{key}={case[key]}" for key in ("size", "boundary", "beta", "field")]
            exact = entry("ising", *flags, "--exact", "--sweeps", 10)["exact"]
            for name, value in some(case["exact"].items()):
                self.assertAlmostEqual(exact[name], value, places=9)

    def test_a_field_file_has_layer_after_layer_and_the_snapshot_shows_the_middle_one(self):
        field = self.write("field.csv", "-9,-9,-9\n" * 2 + "9,9,9\n" * 2 + "-9,-9,-9\n" * 2)
        picture = self.folder / "middle.png"
        result = entry("ising", "--size", "3x2x3", "--beta", 3, "--field-file", field, "--snapshot", picture, *SHORT)
        self.assertAlmostEqual(result["variables"]["magnetization"]["mean"], -1 / 3)
        self.assertEqual(struct.unpack(">II", picture.read_bytes()[16:24]), (3, 2))


class Curves(Case):
    def test_reweighting_meets_kaufman_and_warns_beyond_its_histograms(self):
        arguments = ["ising", "--size", 16, "--temperature", "2.1:2.5:3", "--reweight", "2.2,2.4,6", *SHORT]
        *near, far = document(*arguments)["curves"]
        for point, temperature in zip(near, [2.2, 2.4], strict=True):
            self.assertEqual((point["beta"], point["size"], point["warnings"]), (1 / temperature, [16, 16], []))
            exact = entry("ising", "--size", 16, "--beta", point["beta"], "--exact", "--sweeps", 4)["exact"]
            for name in ["energy_per_spin", "specific_heat"]:
                self.assert_estimates(point["derived"][name], exact[name])
        self.assertEqual(codes(far), {"beyond_overlap"})
        self.assertEqual(run(*arguments, "--strict").returncode, 3)

    def test_sizes_cross_at_the_critical_point_and_the_report_shows_it(self):
        page = self.folder / "page.html"
        result = document("ising", "--size", "16,32", "--beta", "0.3,0.42,0.44,0.46,0.7", *SHORT, "--report", page)
        self.assertEqual([each["size"] for each in result["results"]], [[16, 16]] * 5 + [[32, 32]] * 5)
        self.assertEqual([each["quantity"] for each in result["crossings"]], ["binder", "correlation_length"])
        for crossing in result["crossings"]:
            self.assertLess(crossing["beta"]["mcse"], 0.001)
            # These sizes cross some 0.0002 from the limit.
            self.assert_estimates(crossing["beta"], 0.4406868, 0.0001)
        binder = re.search(r"<figure><figcaption>binder by.*?</figure>", page.read_text())[0]
        self.assertEqual((binder.count('class="band'), binder.count('class="line limit"')), (2, 1))
        self.assertNotIn("<h2>energy_per_spin", page.read_text())

    def test_the_table_names_the_sizes_of_a_list_that_returns_to_its_first(self):
        table = run("ising", "--size", "8,16,8,8", "--beta", 0.3, "--sweeps", 50, "--chains", 2).stdout
        self.assertEqual(re.findall(r"^(\d+x\d+) +0.3 ", table, re.MULTILINE), ["8x8", "16x16", "8x8", "8x8"])

    def test_far_from_it_nothing_crosses(self):
        for betas in ["0.1:0.2:4", "0.7:0.9:4"]:
            result = document("ising", "--size", "8,12", "--beta", betas, *SHORT)
            self.assertEqual((result["crossings"], codes(result["results"][4])), ([], {"no_crossing"}))

    def test_a_lengthened_run_of_sizes_ends_as_an_unbroken_one(self):
        arguments = ["ising", "--size", "4x4x4,6x6x6", "--beta", "0.21,0.23", "--reweight", 0.22, "--chains", 4]
        arguments += ["--update", "cluster", "--seed", 1]
        document(*arguments, "--sweeps", 500, "--checkpoint", self.folder / "run.ck")
        resumed, whole = (
            document("resume", self.folder / "run.ck", "--sweeps", 2000),
            document(*arguments, "--sweeps", 2000),
        )
        self.assertEqual(*([each["state_hash"] for each in result["results"]] for result in (resumed, whole)))
        for actual, expected in zip(some(resumed["curves"]), whole["curves"], strict=True):
            for key in ["mean", "mcse"]:
                self.assert_relative(
                    actual["derived"]["binder"][key], expected["derived"]["binder"][key], 1e-6 if key == "mean" else 0.1
                )

    def test_what_does_not_apply_is_refused(self):
        for words, flags in [
            (["--reweight", "--field"], ["--size", 8, "--field", 0.1, "--reweight", 0.3]),
            (["--correlation", "--field"], ["--size", 8, "--field", 0.1, "--correlation"]),
            (["--correlation", "periodic"], ["--size", 8, "--boundary", "open", "--correlation"]),
            ("--reweight", ["--size", 8, "--reweight", -1]),
            ("--size", ["--size", "2x2x2x2"]),
            ("--size", ["--size", "0x2x2"]),
            ("--size", ["--size", "1,024"]),
            ("would fit", ["--size", "4096x4096x4096", "--max-memory", "1G"]),
        ]:
            self.assert_refused(words, "ising", "--beta", 0.4, *flags)

    def test_the_example_finds_the_cubic_critical_point(self):
        text = subprocess.check_output([BUILD / "critical_point", "2000", "1"], text=True)
        mean, mcse = map(float, re.search(r"beta_c = (\S+) \+- (\S+)", text).groups())
        self.assertLess(mcse, 0.0002)
        self.assert_estimates({"mean": mean, "mcse": mcse}, 0.2216546)


main()
