"""Stan's univariate draws, against their CDFs. scripts/record_scalar_cases.py writes the program and the shares."""

import json

from harness import DATA, EMULATED, Case, entry, main, reference

PROGRAM = DATA / "stan/univariate_draws.stan"
CHAINS, ITERATIONS = (32, 20) if EMULATED else (256, 400)


class Draws(Case):
    def sample(self, program, *options):
        return entry("sample", program, "--chains", CHAINS, "--iterations", ITERATIONS, "--seed", 1, *options)

    def assert_shares(self, result, truth):
        """Within five standard errors, as there are hundreds."""
        count = result["chains"] * result["draws"]
        for name, shares in truth.items():
            for k, share in enumerate(shares, 1):
                error = (share * (1 - share) / count) ** 0.5
                found = result["variables"][f"{name}[{k}]"]["mean"]
                self.assertAlmostEqual(found, share, delta=5 * error + (1 / count if error else 1e-9), msg=(name, k))

    def test_every_law_has_its_cdf(self):
        for varies, precision in [(1, "f64")] if EMULATED else [(0, "f64"), (1, "f64"), (1, "f32")]:
            with self.subTest(varies=varies, precision=precision):
                data = self.write("data.json", json.dumps({"varies": varies}))
                result = self.sample(PROGRAM, "--data", data, "--precision", precision)
                self.assert_shares(result, reference("stan/univariate_draws.json"))

    def test_containers_give_independent_draws_and_a_bad_parameter_gives_nan(self):
        program = """generated quantities {
          array[3] int seen;
          {
            array[2] real pair = normal_rng([0, 10]', 1);
            array[2] int counts = binomial_rng({0, 1}, 0.3);
            seen = {pair[1] < 0 && pair[2] < 10, sum(counts), is_nan(gumbel_rng(0, pair[1]))};
          }
        }"""
        self.assert_shares(self.sample(self.write("containers.stan", program)), {"seen": [0.25, 0.3, 0.5]})


if __name__ == "__main__":
    main()
