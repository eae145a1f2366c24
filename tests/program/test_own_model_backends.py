import json
import statistics

from harness import EMULATED, MODELS, Case, entry, main


class OwnModel(Case):
    def test_all_samplers_agree_with_each_other_and_with_the_cpu(self):
        model = ["sample", MODELS / "group_means.hpp", "--data", MODELS / "group_means.json"]
        truth = entry(*model, "--seed", 1, backend="cpu")["variables"]
        # With a flat prior, mu and the thetas have the observations' mean.
        observations = json.loads((MODELS / "group_means.json").read_text())["y"]
        self.assert_estimates(truth["mu"], statistics.mean(observations))
        size = ["--chains", 64, "--iterations", 200] if EMULATED else []
        for sampler in ["gibbs", "random-walk", "hmc"]:
            with self.subTest(sampler):
                result = entry(*model, "--sampler", sampler, "--seed", 2, *size)
                self.assert_posterior(result, truth)
                if sampler == "gibbs":
                    self.assertAlmostEqual(result["acceptance_by_update"]["sigma"], 0.44, delta=0.1)


main()
