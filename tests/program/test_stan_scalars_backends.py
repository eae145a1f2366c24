"""Stan's scalar functions in a sampler, and what they say of bad arguments."""

from math import log, sqrt

from harness import EMULATED, Case, entry, main, run

# Each parameter's law has a closed form, and between them they take every slope of the incomplete functions.
INCOMPLETE = """
parameters {
  real<lower=0> z, a;
  real<lower=0, upper=1> u;
  real<lower=1, upper=3> s;
}
model {
  target += gamma_lccdf(z | 2, 1) + beta_lcdf(0.5 | a, 1) + beta_lcdf(u | 2, 1);
  target += log(digamma(s + 1) - digamma(s)) + log(gamma_p(s, 1) - gamma_p(s + 1, 1)) + lgamma(s + 1);
}
"""
MOMENTS = {
    "z": {"mean": 1.5, "sd": sqrt(1.75)},
    "a": {"mean": 1 / log(2), "sd": 1 / log(2)},
    "u": {"mean": 0.75, "sd": sqrt(3 / 80)},
    "s": {"mean": 2 / log(3), "sd": sqrt(4 / log(3) - (2 / log(3)) ** 2)},
}


class Scalars(Case):
    def test_a_sampler_follows_the_incomplete_functions(self):
        program = self.write("incomplete.stan", INCOMPLETE)
        size = (
            ["--chains", 32, "--warmup", 100, "--iterations", 50] if EMULATED else ["--chains", 64, "--iterations", 500]
        )
        for precision in ("f64", "f32"):
            with self.subTest(precision):
                self.assert_posterior(entry("sample", program, *size, "--precision", precision, "--seed", 1), MOMENTS)

    def test_a_bad_argument_is_named(self):
        for expression, words in [
            ("normal_lpdf(t | 0, -1)", "normal_lpdf: the scale must be above 0, not -1"),
            ("poisson_lpmf({1, -2} | exp(t))", "poisson_lpmf: the variate at [2] must be at least 0, not -2"),
            (
                "binomial_lpmf({1, 5} | 3, inv_logit(t))",
                "at most the number of trials, but the arguments at [2] are 5, 3",
            ),
            ("normal_lpdf({1, 2} | [t, t, t], 1)", "the variate and the location must match, but are 2 and 3"),
            ("t + sum(log1m([[0, 0], [2, 0]]))", "log1m: the argument at [2, 1] must be at most 1, not 2"),
            ("t + choose(40, 20)", "choose: an int cannot hold 137846528820"),
            ("bessel_first_kind(t > 0, t)", "an order in bessel_first_kind that follows a parameter"),
        ]:
            with self.subTest(expression):
                program = self.write("bad.stan", f"parameters {{ real t; }} model {{ target += {expression}; }}")
                done = run("sample", program)
                self.assertEqual(done.returncode, 2, done.stderr)
                self.assertIn(words, done.stderr)


if __name__ == "__main__":
    main()
