"""Chosen variables, generated quantities that wait for the kept draws, the energy, and `generate`."""

import csv
import statistics

from harness import EMULATED, MODELS, Case, convergence_warnings, entry, main, run, said

LENGTH = ["--chains", 32, "--warmup", 0, "--iterations", 8, "--scale", 0.3] if EMULATED else []
PREDICTIONS = """data { int N; }
    parameters { real mu; }
    transformed parameters { real twice = 2 * mu; }
    model { mu ~ normal(3, 1); }
    generated quantities { array[N] real y = normal_rng(rep_vector(mu, N), 2); real second = y[2]; }"""


class Workflow(Case):
    def sample(self, size, *flags):
        return entry("sample", self.write("model.stan", PREDICTIONS), "--set", f"N={size}", "--seed", 1, *flags)

    def columns(self, path):
        with path.open() as file:
            rows = list(csv.DictReader(file))
        return {name: [float(row[name]) for row in rows] for name in rows[0]}

    def test_late_quantities_are_the_chains_own_numbers(self):
        """With so few draws all are kept, so both ways must give the same figures."""
        flags = ["--chains", 32, "--warmup", 2, "--iterations", 8, "--thin", 2, "--scale", 0.3]
        for size in (200, 1200):
            variables = self.sample(size, *flags)["variables"]
            self.assertEqual(list(variables)[:4], ["mu", "twice", "y[1]", "y[2]"])
            self.assertTrue(variables["y[2]"]["from_kept"])
            self.assertNotIn("from_kept", variables["second"])
            for figure in ("mean", "sd", "q2_5", "q50", "q97_5", "rhat_basic", "rhat_classic"):
                self.assert_relative(variables["y[2]"][figure], variables["second"][figure], 1e-9)

    def test_late_quantities_have_enough_draws_and_right_error_bars(self):
        if EMULATED:
            self.skipTest("it takes a whole run")
        result = self.sample(1200)
        late = [figures for figures in result["variables"].values() if figures.get("from_kept")]
        self.assertEqual(len(late), 1200)
        self.assertGreaterEqual(min(figures["kept_draws"] for figures in late), 4000)
        self.assertFalse(convergence_warnings(result))
        self.assert_relative(statistics.mean(figures["sd"] for figures in late), 5**0.5, 0.01)
        # All share mu's error, so the noise of their own draws is what scatters them.
        scatter = statistics.stdev(figures["mean"] for figures in late)
        self.assert_relative(statistics.mean(figures["mcse"] for figures in late), scatter * 5**0.5 / 2, 0.12)

    def test_only_the_chosen_variables_are_shown_and_written(self):
        draws = self.folder / "draws.csv"
        whole = self.sample(3, *LENGTH)["variables"]
        chosen = self.sample(3, *LENGTH, "--variables", "twice,y[3]", "--draws", draws, "--probability", "mu>3")
        for shown in (
            chosen["variables"],
            self.sample(3, *LENGTH, "--variables", "twice", "--variables", "y[3]")["variables"],
        ):
            self.assertEqual(list(shown), ["twice", "y[3]"])
            self.assert_relative(shown["y[3]"]["mean"], whole["y[3]"]["mean"], 1e-9)
        columns = self.columns(draws)
        self.assertEqual(list(columns)[2:], ["twice", "y[3]"])
        self.assert_relative(statistics.mean(columns["y[3]"]), whole["y[3]"]["mean"], 1e-9)
        self.assert_refused(
            ["--variables", "nu", "mu, twice, y"],
            "sample",
            self.folder / "model.stan",
            "--set",
            "N=1",
            "--variables",
            "nu",
        )

    def test_a_parameter_that_is_not_shown_is_still_judged(self):
        result = self.sample(3, "--variables", "y", "--chains", 32, "--warmup", 0, "--iterations", 8, "--scale", 1e-3)
        self.assertIn("mu", {warning["variable"] for warning in convergence_warnings(result)})

    def test_a_matrix_keeps_its_order_whatever_else_is_reported(self):
        """The chains hold it column by column, and a draw row by row."""
        text = """parameters { matrix[2, 3] m; }
            model { for (i in 1:2) for (j in 1:3) m[i, j] ~ normal(10 * i + j, 0.01); }"""
        means = [[11, 12, 13], [21, 22, 23]]
        flags = ["--init", self.write("start.json", f'{{"m": {means}}}'), "--seed", 1]
        flags += ["--chains", 32, "--warmup", 0, "--iterations", 4, "--scale", 0.003]
        for more, own in (
            ("", []),
            ("", ["--sampler", "random-walk", "--no-transform"]),
            ("generated quantities { real w = m[2, 1]; }", ["--variables", "m"]),
            ("generated quantities { vector[200] w = rep_vector(m[2, 1], 200); }", []),
        ):
            variables = entry("sample", self.write("m.stan", text + more), *flags, *own)["variables"]
            self.assertEqual([round(each["mean"]) for each in variables.values()][:6], means[0] + means[1])
        self.assertAlmostEqual(variables["w[200]"]["mean"], 21, delta=0.1)

    def test_a_run_that_grows_keeps_its_draws(self):
        if EMULATED:
            self.skipTest("it takes a whole run")
        result = entry("sample", "gamma", "--chains", 4, "--until-ess", 5000, "--seed", 1)
        self.assertEqual(result["variables"]["x"]["kept_draws"], 4 * result["draws"])

    def test_a_failed_draw_is_explained_whatever_is_shown(self):
        text = """parameters { real a; } model { a ~ std_normal(); }
            generated quantities { real y = normal_rng(a, -exp(a)); }"""
        result = entry("sample", self.write("m.stan", text), "--variables", "y", "--seed", 1, *LENGTH)
        self.assertIn("line 2", said(result, "non_finite", convergence=True))

    def test_generate_holds_draws_to_their_declarations_but_for_rounding(self):
        text = """parameters { real<lower=1.0 / 3> a; real<lower=a> b; simplex[2] p; }
            generated quantities { real y = a + b; real unset; }"""
        words = ["generate", self.write("m.stan", text), "--from"]
        rows = "a,b,p.1,p.2\n0.333333,0.333333,0.333333,0.666666\n"
        result = entry(*words, self.write("d.csv", rows + "1,2,0.5,0.5\n"))
        self.assert_relative(result["variables"]["y"]["mean"], (0.666666 + 3) / 2, 1e-12)
        inside = self.write("d.csv", "a,b,p.1,p.2\n1,2,0.5,0.5\n1,3,0.4,0.6\n")
        self.assertIn("never assigned", said(entry(*words, inside), "constant"))
        for row, cause in (("0.3,2,0.5,0.5", "a draw of a"), ("2,1,0.5,0.5", "at least 2"), ("1,2,1,1", "sum to 1")):
            self.assert_refused(cause, *words, self.write("d.csv", f"{rows}{row}\n"))

    def test_generate_takes_the_coding_from_the_fits_result_or_warns(self):
        text = """data { int N, J; array[N] int<lower=1, upper=J> g; vector[N] y; } parameters { vector[J] a; }
            model { y ~ normal(a[g], 1); } generated quantities { vector[N] level = a[g]; }"""
        model, old = self.write("m.stan", text), self.write("old.csv", "g,y\nash,0\nelm,1\noak,2\n")
        fit = self.write("fit.json", run("sample", model, "--data", old, "--json", *LENGTH).stdout)
        words = ["generate", model, "--data", self.write("new.csv", "g,y\noak,0\nelm,1\n")]
        words += ["--from", self.write("d.csv", "a.1,a.2,a.3\n10,20,30\n11,21,31\n")]
        self.assertEqual([each["mean"] for each in entry(*words, "--fit", fit)["variables"].values()], [30.5, 20.5])
        self.assert_refused(["more elements of a", "--fit"], *words)
        self.assertIn("wrong groups", said(entry(*words, "--set", "J=3"), "unknown_coding", convergence=True))
        for other in ("", "[]", "[" * 100000, '{"command": "sample", "settings": {"seed": 1}, "codings": {"g": 1}}'):
            self.assert_refused("a run of sample", *words, "--fit", self.write("other.json", other))

    def test_generate_warns_that_random_data_are_drawn_again(self):
        text = """transformed data { real c = normal_rng(0, 1); } parameters { real a; }
            generated quantities { real r = a - c; }"""
        result = entry("generate", self.write("m.stan", text), "--from", self.write("d.csv", "a\n0.3\n0.1\n"))
        self.assertIn("--seed", said(result, "random_data", convergence=True))

    def test_the_energy(self):
        """A normal's energy has the variance d, and that of a funnel of 40 has 40^2 / 4 times its neck's more."""
        if EMULATED:
            self.skipTest("it takes a whole run")
        normal = entry(
            "sample", self.write("m.stan", "parameters { vector[9] x; } model { x ~ std_normal(); }"), "--seed", 1
        )
        self.assert_relative(normal["e_bfmi"], 1, 0.1)
        text = "parameters { real s; vector[40] x; } model { s ~ normal(0, 0.5); x ~ normal(0, exp(s)); }"
        funnel = entry("sample", self.write("m.stan", text), "--seed", 1)
        self.assert_relative(funnel["e_bfmi"], 41 / (41 + 40**2 / 4), 0.25)
        self.assertIn("E-BFMI", said(funnel, "low_bfmi", convergence=True))

    def test_generate_takes_new_data_and_any_samplers_draws(self):
        text = """data { real x; } parameters { simplex[2] p; matrix[2, 2] m; }
            transformed parameters { real t = p[2] * x; }
            generated quantities { real y = m[1, 2] + t; int flips = 0; while (!bernoulli_rng(0.5)) flips += 1; }"""
        header = "lp__,p.1,p.2,m.1.1,m.2.1,m.1.2,m.2.2\n"
        files = [self.write(f"{chain}.csv", header + f"0,0.75,0.25,1,2,{chain},4\n" * 500) for chain in (1, 2)]
        words = ["generate", self.write("m.stan", text), "--set", "x=8", "--seed", 1, "--from", *files]
        result = entry(*words, "--draws", self.folder / "out.csv")
        self.assertEqual(list(result["variables"]), ["t", "y", "flips"])
        self.assertEqual(self.columns(self.folder / "out.csv")["y"], [3] * 500 + [4] * 500)
        self.assertAlmostEqual(result["variables"]["flips"]["mean"], 1, delta=4 * (2 / 1000) ** 0.5)
        self.assert_refused(
            "lack the parameter m[1,1]", *words[:-2], self.write("few.csv", "p.1,p.2\n0.5,0.5\n0.4,0.6\n")
        )
        self.assertIn("--draws", run(*words, "--draws", files[0]).stderr)

    def test_generate_takes_tuples_by_stans_names_and_our_own(self):
        text = """parameters { tuple(real, vector[1]) t; array[1] tuple(real, real) p; }
            generated quantities { real y = t.1 + 10 * t.2[1] + 100 * p[1].2; }"""
        for header in ("t:1,t:2.1,p.1:1,p.1:2", "t.1,t.2[1],p[1].1,p[1].2"):
            draws = self.write("d.csv", header + "\n1,2,0,3\n1,2,5,3\n")
            result = entry("generate", self.write("m.stan", text), "--from", draws)
            self.assertEqual(result["variables"]["y"]["mean"], 321)

    def test_generate_takes_headers(self):
        draws = self.write("d.csv", "mu,tau,eta.1,eta.2\n1,2,3,4\n1,2,3,5\n")
        result = entry(
            "generate", MODELS / "eight_schools.hpp", "--set", "y=1,2", "--set", "sigma=1,1", "--from", draws
        )
        self.assertEqual(
            {name: figures["mean"] for name, figures in result["variables"].items()}, {"theta[1]": 7, "theta[2]": 10}
        )


main()
