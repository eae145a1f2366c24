"""Mass that warm-up or rounding could lose ends in the right answer or in doubt, and a warning names its true cause."""

import math

from harness import FAULTS, MODELS, ROOT, Case, codes, convergence_warnings, entry, main, run, said, some

EDGES = ROOT / "tests/models/edges.hpp"
COVARIANCE = ROOT / "tests/models/covariance.hpp"
TWO_MODES = [FAULTS / "two_modes.hpp", "--data", FAULTS / "two_modes.json"]


def sample(*arguments, seed=1, **fields):
    settings = [word for name, value in fields.items() for word in ("--set", f"{name}={value}")]
    return entry("sample", *arguments, *settings, "--seed", seed)


def messages(result):
    return "\n".join(warning["message"] for warning in result["warnings"])


class Modes(Case):
    def test_a_wide_mode_keeps_its_chains_and_is_named(self):
        spike = [ROOT / "tests/models/spike.hpp"]
        for arguments in [FAULTS / "lost_mode.hpp", "--evidence", "importance"], TWO_MODES, spike:
            with self.subTest(arguments[0].name):
                sampler = "random-walk" if arguments is spike else "hmc"
                result = sample(*arguments, "--sampler", sampler, "--iterations", 200)
                self.assertIn("did not restart them", said(result, "not_converged", convergence=True))

    def test_an_empty_mode_loses_its_chains(self):
        for sampler in "hmc", "random-walk":
            result = sample(*TWO_MODES, "--sampler", sampler, w=1e-30, s2="0.01,1,1,1,1,1", s1="0.01,2,2,2,2,2")
            self.assert_posterior(result, {"x[1]": {"mean": 1, "sd": 0.01}, "x[2]": {"mean": 0, "sd": 1}})
            self.assertGreater(result["tuning"]["restarted_chains"], 0)
            self.assertEqual(convergence_warnings(result), [])

    def test_the_verdict_survives_a_checkpoint(self):
        checkpoint = self.folder / "run.ckpt"
        sample(*TWO_MODES, "--sampler", "hmc", "--iterations", 100, "--checkpoint", checkpoint)
        resumed = entry("resume", checkpoint, "--iterations", 200)
        self.assertIn("did not restart them", said(resumed, "not_converged", convergence=True))

    def test_a_hidden_markov_model_still_passes(self):
        result = sample(MODELS / "hidden_markov.hpp", "--data", MODELS / "hidden_markov.json")
        self.assertEqual(convergence_warnings(result), [])


class Edges(Case):
    def test_mass_at_the_edge_of_a_simplex_is_warned_of(self):
        for a, precision, name in [
            ("0.001,0.004", "f64", "theta[1]"),
            ("0.02,0.08", "f32", "theta[1]"),
            ("1,1,0.002", "f64", "theta[3]"),
            ("1,1,0.02", "f32", "theta[3]"),
        ]:
            with self.subTest(a):
                result = sample(FAULTS / "dirichlet.hpp", "--precision", precision, a=a)
                self.assertIn(
                    ("mass_at_bound", name), [(each["code"], each["variable"]) for each in convergence_warnings(result)]
                )

    def test_a_sparse_simplex_that_doubles_hold_is_right(self):
        result = sample(FAULTS / "dirichlet.hpp", a="0.05,0.2")
        self.assert_estimates(result["variables"]["theta[1]"], 0.2)
        self.assertEqual(convergence_warnings(result), [])

    def test_mass_at_the_edge_of_a_correlation_is_warned_of(self):
        said(sample(COVARIANCE, Sigma="[[1,0],[0,1]]", eta=0.002), "mass_at_bound", convergence=True)

    def test_mass_at_a_bound_that_moves_is_warned_of(self):
        for kind in 3, 4, 5:
            with self.subTest(kind):
                result = sample(EDGES, kind=kind, lower=0, shape=0.05)
                self.assertIn("depends on other parameters", said(result, "mass_at_bound", convergence=True))
                self.assertNotIn("mass_at_bound", codes(sample(EDGES, kind=kind, lower=0, shape=0.7)))

    def test_an_infinite_bound_is_no_bound(self):
        self.assert_posterior(sample(FAULTS / "rate.hpp"), {"rate": {"mean": 1.5, "sd": 0.75**0.5}})
        half = (2 / math.pi) ** 0.5
        cut = (1 - math.exp(-0.5)) * half / math.erf(0.5**0.5)
        for kind, bounds, mean in [
            *[(kind, {}, 0) for kind in range(5)],
            *[(kind, {"lower": 0}, half) for kind in (0, 3, 4)],
            *[(kind, {"upper": 0}, -half) for kind in (0, 3)],
            (3, {"lower": 0, "upper": 1}, cut),
        ]:
            for sampler in "hmc", "random-walk":
                with self.subTest(kind=kind, sampler=sampler, **bounds):
                    result = sample(EDGES, "--sampler", sampler, kind=kind, **bounds)
                    self.assert_estimates(result["variables"]["y"], mean)


class MultiNormal(Case):
    def test_a_covariance_is_refused_where_a_root_is_taken(self):
        covariance = ["--set", "mu=0,0", "--set", "Sigma=[[4,1],[1,9]]"]
        words = ["not triangular", "multi_normal_covariance_lpdf"]
        self.assert_refused(words, "sample", FAULTS / "multi_normal.hpp", *covariance)
        self.assert_refused("random.multi_normal_covariance", "sample", COVARIANCE, *covariance, "--set", "root=1")

    def test_a_triangular_root_keeps_its_meaning(self):
        result = sample(FAULTS / "multi_normal.hpp", mu="0,0", Sigma="[[2,0],[2,1]]")
        self.assert_posterior(result, {"x[1]": {"mean": 0, "sd": 0.5}, "x[2]": {"mean": 0, "sd": 2**0.5}})
        self.assertEqual(result["warnings"], [])

    def test_a_diagonal_matrix_gets_a_note(self):
        result = sample(FAULTS / "multi_normal.hpp", mu="0,0", Sigma="[[4,0],[0,9]]")
        self.assert_posterior(result, {"x[1]": {"mean": 0, "sd": 0.25}})
        self.assertIn("multi_normal_covariance_lpdf", said(result, "matrix_meaning"))
        self.assertIn("Cholesky", said(sample(COVARIANCE, Sigma="[[4,0],[0,9]]", root=1), "matrix_meaning"))

    def test_a_covariance_means_what_it_does_in_stan(self):
        result = sample(COVARIANCE, mu="1,-1", Sigma="[[4,3],[3,9]]")
        for name in "xz":
            self.assert_posterior(result, {f"{name}[1]": {"mean": 1, "sd": 2}, f"{name}[2]": {"mean": -1, "sd": 3}})
        self.assert_refused("not symmetric", "sample", COVARIANCE, "--set", "Sigma=[[2,0],[1,3]]")


class KeptDraws(Case):
    def test_generated_quantities_leave_the_parameters_their_draws(self):
        lengths = [FAULTS / "few_kept.hpp", "--sampler", "hmc", "--chains", 32, "--max-lag", 20]
        checkpoint = self.folder / "run.ckpt"
        alone = sample(*lengths, "--iterations", 400, N=0)
        sample(*lengths, "--iterations", 200, "--checkpoint", checkpoint, N=1500)
        crowded = entry("resume", checkpoint, "--iterations", 400)
        self.assertEqual(crowded["kept"], alone["kept"])
        for key, truth in ("q2_5", -1.96), ("q97_5", 1.96):
            self.assertAlmostEqual(crowded["variables"]["mu[3]"][key], truth, delta=0.15)
            self.assertEqual(crowded["variables"]["mu[3]"][key], alone["variables"]["mu[3]"][key])
        self.assertGreaterEqual(min(each["kept_draws"] for each in crowded["variables"].values()), 4000)

    def test_very_many_variables_are_watched_in_fewer_chains(self):
        checkpoint = self.folder / "run.ckpt"
        lengths = [FAULTS / "few_kept.hpp", "--sampler", "hmc", "--chains", 64, "--max-lag", 200, "--max-memory", "1G"]
        whole = sample(*lengths, "--iterations", 60, "--checkpoint", self.folder / "whole.ckpt", N=8000)
        self.assertLess(whole["kept"]["chains"], 64)
        self.assert_estimates(whole["variables"]["mu[3]"], 0)
        sample(*lengths, "--iterations", 30, "--checkpoint", checkpoint, N=8000)
        self.assertEqual(entry("resume", checkpoint, "--iterations", 60)["state_hash"], whole["state_hash"])


class Causes(Case):
    def test_a_narrow_ridge_is_not_taken_for_rounding(self):
        result = sample(FAULTS / "reg.hpp", "--data", FAULTS / "collin.json")
        self.assert_estimates(result["variables"]["sigma"], 1.002, 0.0005)
        self.assertEqual(convergence_warnings(result), [])

    def test_a_walk_that_is_lost_names_hmc_and_nothing_false(self):
        results = [
            sample(FAULTS / "reg.hpp", "--data", FAULTS / "year.json", "--sampler", "random-walk", seed=seed)
            for seed in range(1, 5)
        ]
        for result in results:
            if convergence_warnings(result):
                self.assertIn("--sampler hmc", messages(result))
                self.assertNotIn("density_rounding", codes(result))
            else:
                self.assert_estimates(result["variables"]["sigma"], 0.9096, 0.0005)
        for result in some(each for each in results if "adaptation_unsettled" in codes(each)):
            self.assertNotIn("--warmup", messages(result))

    def test_a_failed_factorisation_is_named(self):
        for flags in [], ["--sampler", "hmc", "--iterations", 100], ["--precision", "f32"]:
            result = sample(FAULTS / "gp.hpp", "--data", FAULTS / "points.json", "--chains", 64, *flags)
            self.assertRegex(
                "".join(each["message"] for each in convergence_warnings(result)), "factorisation failed.*add jitter"
            )
            self.assertNotIn("bounds", messages(result))
        self.assertIn("factorisation failed", run("sample", COVARIANCE, "--set", "Sigma=[[1,2],[2,1]]").stderr)


main()
