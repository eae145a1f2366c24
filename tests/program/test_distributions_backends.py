"""A header that includes <myriad/distributions.hpp>, against the cases that Stan's library is held to."""

import csv
import json
import math
import re

from harness import DATA, ROOT, Case, entry, main, some

MODEL = ROOT / "tests/models/distributions.hpp"
NAMES = re.findall(r"MYRIAD_CASE\((\w+)\(", MODEL.read_text())


def cases():
    """Those whose arguments are all parameters, and finite."""
    for stem in ("scalar_functions", "continuous_laws"):
        for line in (DATA / f"stan/functions/{stem}.jsonl").read_text().splitlines():
            case = json.loads(line)
            name, arguments = case["expression"].split("(", 1)
            if name in NAMES and "value" in case and arguments.startswith("x") and "Inf" not in case["at"]:
                yield NAMES.index(name), case


class Distributions(Case):
    def sample(self, rows, *options):
        data = self.write("rows.json", json.dumps({"rows": rows, "times": [1, 2, 4]}))
        return entry("sample", MODEL, "--data", data, "--max-lag", 1, *options)

    def test_values_and_slopes_are_those_of_high_precision(self):
        chosen = some(cases())
        self.assertEqual({function for function, _ in chosen}, set(range(len(NAMES))))
        draws = self.folder / "draws.csv"
        rows = [[function, *(case["at"] + [1] * 3)[:4]] for function, case in chosen]
        self.sample(rows, "--chains", 1, "--iterations", 1, "--draws", draws)
        of_vector, *figures = map(float, list(csv.reader(draws.read_text().splitlines()))[1][3:])
        self.assert_relative(of_vector, -(1 + 4 + 16) / 8, 1e-14)
        for i, (_, case) in enumerate(chosen):
            with self.subTest(case["expression"], at=case["at"]):
                value, slopes = float(case["value"]), [float(slope) for slope in case["slopes"]]
                if not math.isfinite(value):
                    self.assertEqual(figures[8 * i], value)
                    continue
                self.assert_relative(figures[8 * i], value, 1e-10)
                largest = max((abs(slope) for slope in slopes if math.isfinite(slope)), default=0)
                for found, slope in zip(figures[8 * i + 1 :: 2], slopes, strict=False):
                    self.assertTrue(math.isnan(slope) or abs(found - slope) <= 1e-10 * largest, (found, slope))

    def test_a_draw_has_its_moments(self):
        result = self.sample([[len(NAMES), 0, 0, 0, 0]], "--chains", 64, "--iterations", 100, "--seed", 1)
        self.assert_posterior(result, {"gumbel": {"mean": 1 + 2 * 0.5772156649, "sd": 2 * math.pi / math.sqrt(6)}})


if __name__ == "__main__":
    main()
