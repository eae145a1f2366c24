"""The files of --stan-csv. full_stan_csv.py gives them to Stan's own tools."""

import csv
import json
import math
import signal
import subprocess
import time
import urllib.parse

from harness import MODELS, codes, command, entry, main, said, some
from stan_csv_cases import SHAPES, TUPLES, StanCsvCase

SHORT = ["--chains", 4, "--iterations", 20]


def rows(path):
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return [{name: float(value) for name, value in row.items()} for row in csv.DictReader(lines)]


def comments(path):
    return [line[2:] for line in path.read_text().splitlines() if line.startswith("#")]


def settings(path):
    return dict(line.lstrip().split(" = ") for line in comments(path) if " = " in line)


def draws_in(folder):
    return [rows(path) for path in some(sorted(folder.glob("*.csv")))]


class Format(StanCsvCase):
    def test_columns_are_those_of_cmdstan(self):
        _, files = self.sample(*self.shapes, *SHORT)
        row = rows(files[0])[0]
        elements = [f"a.{i}.{j}.{k}" for k in (1, 2, 3) for j in (1, 2) for i in (1, 2)]
        records = ["lp__", "accept_stat__", "stepsize__", "treedepth__", "n_leapfrog__", "divergent__", "energy__"]
        self.assertEqual(list(row), [*records, "mu", "s.1", "s.2", *elements])
        self.assertEqual([row[name] for name in elements], [int(name[2::2]) for name in elements])

    def test_tuples_and_a_program_without_parameters(self):
        _, files = self.sample("sample", self.write("tuples.stan", TUPLES), *SHORT)
        expected = {}
        for i, j in [(1, 1), (2, 1), (1, 2), (2, 2)]:
            expected |= {f"u.{i}.{j}:1": 10 * i + j, f"u.{i}.{j}:2:1": 7}
            expected |= {f"u.{i}.{j}:2:2.{r}.{c}": 10 * r + c for c in (1, 2) for r in (1, 2)}
        row = list(rows(files[0])[0].items())
        self.assertEqual(row[:2], [("lp__", 0), ("accept_stat__", 0)])
        self.assertEqual(row[3:-3], list(expected.items()))
        self.assertIn(",inf,-inf,nan\n", files[0].read_text())
        self.assertEqual(settings(files[0])["algorithm"], "fixed_param")

    def test_records_and_adaptation_describe_the_run(self):
        result, files = self.sample(*self.shapes, "--chains", 32, "--iterations", 60, "--thin", 3)
        for chain, path in enumerate(some(files), 1):
            stated = settings(path)
            self.assertEqual(
                [stated[key] for key in ("id", "num_samples", "thin", "num_warmup", "engine")],
                [str(chain), "60", "3", str(result["warmup"]), "static"],
            )
            self.assertEqual(len(rows(path)), 20)
            for row in rows(path):
                normal = -((row["mu"] - 3) ** 2) / 8 - math.log(2 * math.sqrt(2 * math.pi))
                density = normal + sum(math.log(row[s]) - row[s] for s in ("s.1", "s.2"))
                self.assertAlmostEqual(row["lp__"], density, places=9)
                self.assertGreaterEqual(row["energy__"], -density)
                self.assertTrue(0 <= row["accept_stat__"] <= 1 <= row["n_leapfrog__"])
                self.assertEqual(row["stepsize__"], float(stated["Step size"]))
        metric = json.loads((self.out / "shapes_32_metric.json").read_text())
        self.assertEqual(metric["stepsize"], result["tuning"]["step_size"])
        self.assertAlmostEqual(metric["inv_metric"][0][0], 4, delta=1.5)
        lines = comments(files[0])
        matrix = lines[lines.index("Elements of inverse mass matrix:") + 1 :][:3]
        self.assertEqual([json.loads(f"[{line}]") for line in matrix], metric["inv_metric"])
        config = json.loads((self.out / "shapes_32_config.json").read_text())
        self.assertEqual((config["id"], config["output"]["file"]), (32, "shapes_32.csv"))

    def test_every_bit_of_the_draws_is_there(self):
        header = ["sample", MODELS / "line.hpp", "--data", MODELS / "line.csv", "--sampler", "hmc"]
        for number, model in enumerate([self.shapes, header, ["sample", "pumps"]]):
            plain = self.folder / "draws.csv"
            _, files = self.sample(*model, "--chains", 70, "--iterations", 20, "--draws", plain, into=str(number))
            self.assertEqual(entry("diagnose", *files)["variables"], entry("diagnose", plain)["variables"])
        self.assertTrue(math.isnan(rows(files[0])[0]["lp__"]))
        self.assertEqual(settings(files[0])["myriad_sampler"], "gibbs")

    def test_an_array_from_zero_keeps_its_numbers(self):
        result, files = self.sample("sample", "stochastic-volatility", "--chains", 1, "--iterations", 1, "--warmup", 0)
        for index in (0, 1, 10):
            self.assertAlmostEqual(rows(files[0])[0][f"z_{index}"], result["variables"][f"z[{index}]"]["mean"])

    def test_variables_are_chosen_whole(self):
        _, whole = self.sample(*self.shapes, *SHORT, into="whole")
        _, files = self.sample(*self.shapes, *SHORT, "--variables", "s")
        kept = [{name: row[name] for name in row if name.endswith("__") or name[0] == "s"} for row in rows(whole[3])]
        self.assertEqual(rows(files[3]), kept)
        self.assert_refused("whole variables", *self.shapes, "--variables", "s[2]", "--stan-csv", self.folder / "part")

    def test_names_stay_text(self):
        data = self.write("a = b\nthin = 9\r\udcff,%.json", '{"K": 2}')
        _, files = self.sample("sample", self.write("-x\n1,2 = 3.stan", SHAPES), "--data", data, *SHORT)
        self.assertEqual((files[0].name, settings(files[0])["thin"], len(rows(files[0]))), ("x_1_2___3_1.csv", "1", 20))
        named = next(line for line in comments(files[0]) if line.startswith("  file = "))
        self.assertEqual(urllib.parse.unquote(named[9:], errors="surrogateescape"), str(data))

    def test_what_would_mix_or_replace_files_is_refused(self):
        into = ["--stan-csv", self.out]
        self.assert_refused(["2000 chains", "--chains"], *self.shapes, *into, "--chains", 2000)
        self.assert_refused("not a folder", *self.shapes, "--stan-csv", self.shapes[1])
        self.assertFalse(self.out.exists())
        self.out.mkdir()
        self.assert_refused("one of the chains", *self.shapes, *into, "--draws", self.out / "all.csv")
        data = self.write("out/shapes_1_metric.json", '{"K": 2}')
        self.assert_refused("would replace an input", *self.shapes[:3], data, *into, *SHORT)
        data.unlink()
        self.sample(*self.shapes, *SHORT)
        self.assert_refused("already holds", *self.shapes, *into, "--chains", 2)
        self.assertEqual(len(list(self.out.iterdir())), 12)


class LongRuns(StanCsvCase):
    def interrupt(self, *arguments):
        words = command(*self.shapes, "--chains", 4, "--seed", 1, "--stan-csv", self.out, "--json", *arguments)
        with subprocess.Popen([*words, "--iterations", "1e9"], stdout=subprocess.PIPE) as process:
            while process.poll() is None and not any(path.stat().st_size for path in self.out.glob("*.spool")):
                time.sleep(0.002)
            process.send_signal(signal.SIGINT)
            return json.loads(process.communicate()[0])["results"][0]

    def test_an_interrupted_run_leaves_partial_files(self):
        result = self.interrupt()
        self.assertIn("shapes_partial_1.csv", said(result, "partial_draws"))
        self.assertEqual([len(chain) for chain in draws_in(self.out)], [result["draws"]] * 4)

    def test_resuming_gives_the_files_of_one_run(self):
        checkpoint = self.folder / "run.ck"
        length = self.interrupt("--checkpoint", checkpoint)["draws"] + 10
        self.assertEqual([path.suffix for path in self.out.iterdir()], [".spool"])
        self.assert_refused("already holds", *self.shapes, "--stan-csv", self.out)
        # First from the spool, then from the finished files.
        entry("resume", checkpoint, "--iterations", length)
        entry("resume", checkpoint, "--iterations", length + 10)
        self.sample(*self.shapes, "--chains", 4, "--iterations", length + 10, into="whole")
        self.assertEqual(draws_in(self.out), draws_in(self.folder / "whole"))
        self.assertEqual(settings(self.out / "shapes_1.csv")["num_samples"], str(length + 10))

        (self.out / "shapes_2.csv").unlink()
        self.assert_refused(["neither", "shapes_2.csv"], "resume", checkpoint, "--iterations", length + 20)
        (self.folder / "whole/shapes_2.csv").rename(self.out / "shapes_2.csv")
        self.assert_refused("not this run's", "resume", checkpoint, "--iterations", length + 20)

    def test_an_open_length_is_stated_as_it_came_out(self):
        result, files = self.sample(*self.shapes, "--chains", 4, "--until-ess", 3000)
        self.assertEqual((int(settings(files[0])["num_samples"]), len(rows(files[0]))), (result["draws"],) * 2)

    def test_no_draws_leave_no_files(self):
        result, _ = self.sample("sample", "pumps", "--warmup", "1e10", "--max-seconds", 0.3)
        self.assertIn("partial_draws", codes(result))
        self.assertEqual(list(self.out.iterdir()), [])


main()
