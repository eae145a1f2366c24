import json
import statistics

from harness import EMULATED, MODELS, Case, entry, main


class OwnModel(Case):
    def test_all_samplers_agree_with_each_other_and_with_the_cpu(self):
        model = ["sample", MODELS / "group_means.hpp", "--data", MODELS / "group_means.json"]
        cpu = entry(*model, "--seed", 1, "--evidence", "importance", backend="cpu")
        truth = cpu["variables"]
        # With a flat prior, mu and the thetas have the observations' mean.
        observations = json.loads((MODELS / "group_means.json").read_text())["y"]
        self.assert_estimates(truth["mu"], statistics.mean(observations))
        size = ["--chains", 64, "--iterations", 200] if EMULATED else []
        for sampler in ["gibbs", "random-walk", "independence", "hmc"]:
            with self.subTest(sampler):
                result = entry(*model, "--sampler", sampler, "--seed", 2, "--evidence", "importance", *size)
                evidence = cpu["derived"]["log_evidence"]
                self.assert_estimates(result["derived"]["log_evidence"], evidence["mean"], evidence["mcse"])
                self.assert_posterior(result, truth)
                if sampler == "gibbs":
                    self.assertAlmostEqual(result["acceptance_by_update"]["sigma"], 0.44, delta=0.1)


main()
