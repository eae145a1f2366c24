"""Stan programs: the language against CmdStan's figures, data, mistakes and limits."""

import gzip
import html
import json
import math

from harness import MODELS, ROOT, Case, codes, convergence_warnings, document, entry, main, run, said, some

STAN = ROOT / "tests/stan"
NORMAL = "parameters { real x; } model { x ~ std_normal(); }"


class StanCase(Case):
    def program(self, text):
        return self.write("model.stan", text)

    def points(self, program, at, *more):
        done = run("density", program, "--at", self.write("at.json", json.dumps(at)), *more)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)["points"]

    def assert_fails(self, words, text, *more, code=2, command="sample"):
        done = run(command, self.program(text), *more)
        self.assertEqual((done.returncode, done.stdout), (code, ""), done.stderr)
        for word in words:
            self.assertIn(word, done.stderr)


class AgainstCmdStan(StanCase):
    def assert_agrees(self, name, tolerance):
        truth = some(json.loads((STAN / f"{name}.cmdstan.json").read_text()))
        data = ["--data", STAN / f"{name}.json"] * (STAN / f"{name}.json").exists()
        found = self.points(STAN / f"{name}.stan", [case["at"] for case in truth], *data)
        for ours, theirs in zip(found, truth, strict=True):
            self.assertAlmostEqual(
                ours["log_density"] - found[0]["log_density"],
                theirs["log_density"] - truth[0]["log_density"],
                delta=tolerance * max(1, abs(theirs["log_density"])),
            )
            for place, (slope, true_slope) in enumerate(zip(ours["gradient"], theirs["gradient"], strict=True)):
                self.assertAlmostEqual(slope, true_slope, delta=tolerance * max(1, abs(true_slope)), msg=place)

    def test_every_constrained_type(self):
        self.assert_agrees("constraints", 1e-10)

    def test_indices_tuples_branches_loops_and_truncation(self):
        self.assert_agrees("language", 1e-10)

    def test_solvers(self):
        self.assert_agrees("solvers", 1e-6)

    def test_the_values_of_a_draw_start_a_chain_at_the_same_place(self):
        at = json.loads((STAN / "constraints.cmdstan.json").read_text())[0]["at"]
        values = self.points(STAN / "constraints.stan", [at], "--with-variables")[0]["variables"]
        start = self.write("start.json", json.dumps(values))
        flags = ["--init", start, "--scale", 1e-12, "--chains", 1, "--warmup", 0, "--iterations", 1]
        moved = entry("sample", STAN / "constraints.stan", *flags)["variables"]
        self.assertIn("nested[2].2.2[2,1]", values)
        for name, value in values.items():
            self.assertAlmostEqual(moved[name]["mean"], value, delta=1e-8, msg=name)


class Data(StanCase):
    PROGRAM = """data { int<lower=0> N; array[N] int<lower=0, upper=3> k; matrix[N, 2] X; simplex[2] p; real s; }
        generated quantities { real got = X[2, 1] + 10 * k[3] + 100 * p[1] + s; }"""
    GOOD = {"N": 3, "k": [0, 1, 2], "X": [[1, 2], [3, 4], [5, 6]], "p": [0.25, 0.75], "s": 1000}  # noqa: RUF012

    def test_json_and_r_dumps_agree(self):
        dump = "N <- 3L\nk <- 0:2\nX <- structure(c(1, 3, 5, 2, 4, 6), .Dim = c(3, 2))\np <- c(.25, .75)\ns <- 1e3\n"
        for name, content in [
            ("d.json", json.dumps(self.GOOD)),
            ("d.R", dump),
            ("d.R.gz", gzip.compress(dump.encode())),
        ]:
            found = self.points(
                self.program(self.PROGRAM), [[]], "--data", self.write(name, content), "--with-variables"
            )
            self.assertEqual(found[0]["variables"], {"got": 1048})

    def test_a_fault_names_the_variable_and_the_element(self):
        for change, words in [
            ({"k": [0, 4, 2]}, ["d.json: k[2] must be at most 3, not 4", "line 1"]),
            ({"k": [0, 1.5, 2]}, ["k[2] must be an int, not 1.5"]),
            ({"k": [0, 1]}, ["k must be 3 numbers, not 2 numbers"]),
            ({"X": [[1, 2, 3], [4, 5, 6]]}, ["X must be 3 rows of 2, not 2 rows of 3"]),
            ({"p": [0.5, 0.6]}, ["p must sum to 1"]),
            ({"N": -1}, ["N must be at least 0, not -1"]),
            ({"s": None}, ["s must be a number"]),
        ]:
            data = self.write("d.json", json.dumps(self.GOOD | change))
            self.assert_fails(words, self.PROGRAM, "--data", data, command="check")
        self.assert_fails(["lacks N"], self.PROGRAM, "--data", self.write("d.json", '{"k": [1]}'))

    def test_a_table_gives_its_sizes_and_says_so(self):
        text = "data { int N, K; matrix[N, K] x; vector[N] y; } generated quantities { real got = x[2, 1] * y[3] * K; }"
        table = self.write("d.csv", "y,x1,x2\n1,2,3\n4,5,6\n7,8,9\n")
        result = entry("sample", self.program(text), "--data", table, "--iterations", 10)
        self.assertEqual(result["variables"]["got"]["mean"], 70)
        self.assertIn("N is taken to be 3", said(result, "inferred_size"))

    def test_data_outside_a_distribution_name_the_line(self):
        text = "data { vector[2] y; }\nparameters { real m; }\nmodel { y ~ lognormal(m, 1); }"
        self.assert_fails(["line 3", "lognormal", "-2"], text, "--set", "y=1,-2")

    def test_starts_are_held_to_their_declarations(self):
        text = "parameters { simplex[3] p; matrix[2, 3] m; } model { to_vector(m) ~ std_normal(); }"
        for start, words in [
            ({"p": [0.5, 0.2, 0.2]}, "p must sum to 1"),
            ({"m": [[1, 2], [3, 4], [5, 6]]}, "m must be 2 rows of 3"),
        ]:
            self.assert_fails([words], text, "--init", self.write("start.json", json.dumps(start)))

    def test_transformed_data_follow_the_seed(self):
        program = self.program("transformed data { real z = std_normal_rng(); } generated quantities { real got = z; }")
        got = [entry("sample", program, "--seed", seed)["variables"]["got"] for seed in (1, 1, 2)]
        self.assertEqual((got[0]["mean"], got[0]["sd"]), (got[1]["mean"], 0))
        self.assertNotEqual(got[0]["mean"], got[2]["mean"])


class Programs(StanCase):
    def test_hmc_is_the_default_at_any_length(self):
        for flags in [[], ["--iterations", 50], ["--chains", 4], ["--chains", 512, "--warmup", 100, "--iterations", 5]]:
            self.assertEqual(
                document("sample", self.program(NORMAL), "--seed", 1, *flags)["settings"]["sampler"], "hmc"
            )

    def test_old_spellings_give_one_note(self):
        text = """data { real y[2]; } parameters { real m; }
            model { real s; s <- 2; increment_log_prob(normal_log(y, m, s)); }"""
        result = entry("sample", self.program(text), "--set", "y=1,3", "--seed", 1)
        self.assert_posterior(result, {"m": {"mean": 2, "sd": math.sqrt(2)}})
        self.assertEqual([each["code"] for each in result["warnings"]], ["old_spelling"])

    def test_a_checkpoint_holds_the_program_and_its_includes(self):
        (self.folder / "parts").mkdir()
        part = self.write("parts/prior.stan", "x ~ normal(m + z, 2);")
        program = self.program(
            "data { real m; } transformed data { real z = uniform_rng(0, 1); }\n"
            "parameters { real x; } model {\n#include prior.stan\n}"
        )
        flags = ["sample", program, "--include-path", part.parent, "--set", "m=3", "--seed", 1]
        whole = entry(*flags, "--iterations", 400, "--batch-size", 20)
        entry(*flags, "--iterations", 200, "--batch-size", 20, "--checkpoint", self.folder / "run.ckpt")
        self.assert_fails(["prior.stan", "--include-path"], program.read_text())
        part.unlink()
        program.unlink()
        resumed = entry("resume", self.folder / "run.ckpt", "--iterations", 400)
        self.assertEqual(resumed["state_hash"], whole["state_hash"])
        self.assertAlmostEqual(resumed["variables"]["x"]["mean"], whole["variables"]["x"]["mean"], places=10)

    def test_the_evidence_keeps_every_constant(self):
        text = "parameters { simplex[3] p; } model { p ~ dirichlet([1, 2, 3]'); {2, 0, 1} ~ multinomial(p); }"
        for kind in ("importance", "reciprocal"):
            result = entry("sample", self.program(text), "--evidence", kind, "--seed", 1)
            self.assert_estimates(result["derived"]["log_evidence"], math.log(3 * (1 * 2) * 3 / (6 * 7 * 8)))

    def test_constrained_types_on_their_own_scale(self):
        text = "parameters { simplex[3] p; corr_matrix[2] R; } model { p ~ dirichlet([2, 3, 5]'); R ~ lkj_corr(2); }"
        result = entry("sample", self.program(text), "--no-transform", "--sampler", "random-walk", "--seed", 1)
        self.assert_posterior(
            result, {"p[3]": {"mean": 0.5, "sd": (0.25 / 11) ** 0.5}, "R[1,2]": {"mean": 0, "sd": 0.2**0.5}}
        )

    def test_a_large_correlation_matrix_finds_its_starts(self):
        text = "parameters { cholesky_factor_corr[40] L; } model { L ~ lkj_corr_cholesky(2); }"
        result = entry("sample", self.program(text), "--warmup", 5, "--iterations", 5, "--seed", 1)
        self.assertGreater(result["variables"]["L[40,40]"]["mean"], 0)

    def test_print_runs_once_and_stays_text(self):
        text = """transformed data { print("a=", [1, 2.5], {3}); }
            parameters { real x; } model { x ~ std_normal(); print("at ", x > 9); }"""
        done = run("sample", self.program(text), "--seed", 1)
        self.assertEqual(done.stderr, "myriad: a=[1,2.5][3]\nmyriad: at 0\n")

    def test_a_programs_words_stay_text_in_a_report(self):
        text = 'parameters { real x; } model { x ~ std_normal(); if (x > 2) reject("<script>alert(1)</script>"); }'
        page = self.folder / "report.html"
        self.assertIn("<script>", said(entry("sample", self.program(text), "--seed", 1, "--report", page), "rejected"))
        self.assertIn("<script>alert", html.unescape(page.read_text()))
        self.assertNotIn("<script>alert", page.read_text())

    def test_the_examples_converge(self):
        for name in ("line", "schools", "outbreak"):
            result = entry("sample", MODELS / f"{name}.stan", "--data", MODELS / f"{name}.csv", "--seed", 1)
            self.assertFalse(convergence_warnings(result), name)
        self.assertAlmostEqual(result["variables"]["R0"]["mean"], 1.3 / 0.4, delta=4 * result["variables"]["R0"]["sd"])

    def test_density_takes_headers_too(self):
        at = [[1, 2, -0.5]]
        header, stan = (
            self.points(MODELS / f"line.{suffix}", at, "--data", MODELS / "line.csv")[0] for suffix in ("hpp", "stan")
        )
        for own, other in zip(
            [header["log_density"], *header["gradient"]], [stan["log_density"], *stan["gradient"]], strict=True
        ):
            self.assert_relative(own, other, 1e-12)


class Loops(StanCase):
    """Each has a value that can be worked out by hand."""

    def value(self, functions, body, x=1):
        text = f"functions {{ {functions} }} parameters {{ real x; }} transformed parameters {{ real y; {{ {body} }} }}"
        point = self.points(self.program(text + " model { target += y; }"), [[x]], "--with-variables")[0]
        return point["log_density"], point["gradient"][0], point["variables"]["y"]

    def test_a_solver_may_hold_a_loop(self):
        gap = "vector gap(vector z, real x) { real s = z[1]; while (s > 10) s /= 2; return [3 * s - x]'; }"
        for found, truth in zip(self.value(gap, "y = solve_newton(gap, [0.5]', x)[1];", 6), [2, 1 / 3, 2], strict=True):
            self.assertAlmostEqual(found, truth, places=12)

    def test_ints_stay_whole(self):
        self.assertEqual(
            self.value("", "int n = x > 0 ? 8 : 4; int k = 0; while (2 ^ k < n) k += 1; y = k;"), (3, 0, 3)
        )

    def test_a_condition_runs_once_for_each_pass(self):
        counted = "real counted_lp(real x) { target += 1; return x; }"
        self.assertEqual(self.value(counted, "while (counted_lp(x) < 0) break; y = 0;"), (1, 0, 0))

    def test_the_end_of_a_range_is_read_at_each_pass(self):
        self.assertEqual(self.value("", "int n = 3; y = 0; for (i in 1:n) { if (i == 1) n = 5; y += x; }"), (5, 5, 5))

    def test_loops_that_only_a_jump_ends(self):
        body = "int go = 1; y = x; while (go) { while (go) { y /= 2; if (y < 4) break; } if (y < 1) break; }"
        self.assertEqual(self.value("", body, 24), (0.75, 1 / 32, 0.75))

    def test_a_rejected_chain_enters_no_loop(self):
        text = """parameters { real x; }
            model { real s = 0; if (x <= 0.5) reject("low"); while (s < 1) s += x; x ~ normal(2, 1); }"""
        self.assertIn("(low)", said(entry("sample", self.program(text), "--seed", 1), "rejected"))


class Failures(StanCase):
    def test_a_mistake_shows_its_line(self):
        self.assert_fails(
            ["model.stan, line 2, column", "  2 | model { x ~ normal(0, 1) }", ";"],
            "parameters { real x; }\nmodel { x ~ normal(0, 1) }",
            command="check",
        )

    def test_an_index_out_of_range_ends_the_run_before_it_starts(self):
        self.assert_fails(
            ["line 2", "the index of x is 4, but must be from 1 to 3"],
            "parameters { vector[3] x; }\nmodel { for (i in 1:4) x[i] ~ std_normal(); }",
        )

    def test_a_failed_start_names_the_line(self):
        self.assert_fails(
            ["found no start", "line 2", "scale"],
            "parameters { real<upper=0> s; }\nmodel { 1 ~ normal(0, s); }",
            code=1,
        )

    def test_a_rejection_in_the_transformed_data_ends_the_run(self):
        self.assert_fails(["no good: 3"], 'transformed data { reject("no good: ", 3); }')
        self.assert_fails(["z must be at least 0, not -1"], "transformed data { real<lower=0> z = -1; }")

    def test_generated_quantities_that_fail_are_missing_with_a_warning(self):
        result = entry(
            "sample",
            self.program(NORMAL + ' generated quantities { real y = x; if (x > 2) reject("high"); }'),
            "--seed",
            1,
        )
        self.assertIn("(high)", said(result, "rejected", convergence=True))
        result = entry("sample", self.program(NORMAL + " generated quantities { real<upper=2> y = x; }"), "--seed", 1)
        self.assertIn("y must be at most 2", said(result, "non_finite", convergence=True))

    def test_values_that_are_constant_by_design_are_no_warning(self):
        block = "generated quantities { real unset; real floor_ = negative_infinity(); real tenth = 0.1 * x / x; }"
        result = entry("sample", self.program(NORMAL + block), "--seed", 1)
        self.assertEqual((codes(result), convergence_warnings(result)), ({"constant"}, []))

    def test_a_guard_is_reported_though_the_slopes_beyond_it_are_undefined(self):
        text = (
            'parameters {{ real x; }} model {{ x ~ std_normal(); if (x > 2) {}("far"); target += 0.01 * sqrt(2 - x); }}'
        )
        self.assert_fails(["far"], text.format("fatal_error"), "--seed", 1, code=1)
        self.assertIn("(far)", said(entry("sample", self.program(text.format("reject")), "--seed", 1), "rejected"))

    def test_ints_that_floats_cannot_hold(self):
        result = entry("sample", self.program("generated quantities { int k = 16777217; }"), "--precision", "f32")
        self.assertEqual(result["variables"]["k"]["mean"], 16777217)
        result = entry(
            "sample", self.program("generated quantities { int k = poisson_rng(5e7) % 2; }"), "--precision", "f32"
        )
        self.assertIsNone(result["variables"]["k"]["mean"])

    def test_a_program_with_nothing_to_sample(self):
        self.assert_fails(["2", "nothing to sample"], "transformed data { print(1 + 1); }")

    def test_what_cannot_run_is_refused_by_name(self):
        steps = "functions { int up(real x) { return x > 0; } real down(real x) { return x < 1 ? x : down(x / 2); } }"
        for words, model in [
            ("a size or a range that depends on a parameter", "vector[1 + up(x)] v;"),
            ("a recursion of down whose depth depends on a parameter", "target += down(x);"),
            ("complex", "complex z;"),
        ]:
            self.assert_fails([words, "not supported"], steps + " parameters { real x; } model { " + model + " }")

    def test_limits(self):
        self.assert_fails(
            ["500 deep"], "functions { int f(int n) { return f(n + 1); } } transformed data { int k = f(1); }"
        )
        self.assert_fails(["100000000 passes"], "parameters { real x; } model { for (i in 1:2000000000) target += x; }")
        self.assert_fails(["too large"], "transformed data { matrix[100000, 100000] m; }")
        self.assert_fails(
            ["unrolled", "--max-memory"],
            "parameters { real x; } model { real y = x; for (i in 1:50000000) y = sin(y); target += y; }",
            "--max-memory",
            "50M",
        )


class FarStarts(Case):
    def test_chains_that_start_where_the_density_has_no_digits_are_restarted(self):
        """With years for x, many starts have rates near 10^300. The truth is by quadrature."""
        text = """data { int N; vector[N] x; array[N] int y; } parameters { real a, b; }
            model { y ~ poisson_log(a + b * x); }"""
        years, counts = range(1990, 2020, 3), [20, 27, 13, 26, 30, 27, 32, 29, 54, 48]
        data = self.write("d.json", json.dumps({"N": 10, "x": list(years), "y": counts}))
        slopes = [k / 10000 for k in range(-200, 900)]
        logs = [
            sum(y * b * (x - 2000) for x, y in zip(years, counts, strict=True))
            - sum(counts) * math.log(sum(math.exp(b * (x - 2000)) for x in years))
            for b in slopes
        ]
        weights = [math.exp(each - max(logs)) for each in logs]
        truth = sum(b * weight for b, weight in zip(slopes, weights, strict=True)) / sum(weights)
        for seed in (1, 2, 3):
            result = entry("sample", self.write("m.stan", text), "--data", data, "--seed", seed)
            self.assertEqual(convergence_warnings(result), [])
            self.assert_estimates(result["variables"]["b"], truth)


main()
