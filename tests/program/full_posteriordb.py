import json
import unittest

from harness import MODELS, OUTSIDE, Case, doubts, entry, main, some

NAMES = {"eight_schools": "eight_schools", "kidiq": "kid_score", "garch": "garch", "low_dim_gauss_mix": "gauss_mix"}


class Examples(Case):
    @unittest.skipUnless(OUTSIDE.exists(), "posteriordb's data are not here")
    def test_reference_posteriors(self):
        for posterior, name in NAMES.items():
            data = OUTSIDE / "posteriordb" / f"{posterior}.data.json"
            truth = json.loads(data.with_name(f"{posterior}.reference.json").read_text())
            for sampler in ["random-walk", "hmc"]:
                with self.subTest(posterior=posterior, sampler=sampler):
                    result = entry("sample", MODELS / f"{name}.hpp", "--data", data, "--sampler", sampler, "--seed", 1)
                    self.assertFalse(doubts(result))
                    for variable, moments in some(truth.items()):
                        # The reference has 10,000 independent draws.
                        self.assert_estimates(result["variables"][variable], moments["mean"], moments["sd"] / 100)
                        self.assert_relative(result["variables"][variable]["sd"], moments["sd"], 0.05)


main()
