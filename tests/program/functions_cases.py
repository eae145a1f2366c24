"""Every function of the manual's table, and its slopes, against the values of tests/data/make_functions.py."""

import csv
import json
import lzma
import math
import re

from harness import DATA, ROOT, Case, entry

REFERENCE = json.loads(lzma.decompress((DATA / "functions.json.xz").read_bytes()))
MODEL = ROOT / "tests/models/functions.hpp"
ROUNDING = {"f64": 2**-53, "f32": 2**-24}
SMALLEST = {"f64": 1e-300, "f32": 1e-36}
# A log density's terms reach some hundreds before they cancel, so its error is judged against 1 and not against 0.
LOGARITHMS = re.compile(r"_lp[dm]f|_lc+df|lgamma|lbeta|lchoose|log_sum_exp|log_mix|^logit")


class FunctionsCase(Case):
    def figures(self, precision):
        rows = [
            [REFERENCE["names"].index(row["function"]), *(row["arguments"] + [1] * 3)[:4]]
            for row in REFERENCE[precision]
        ]
        data, draws = self.write("rows.json", json.dumps({"rows": rows})), self.folder / "draws.csv"
        size = ["--chains", 1, "--iterations", 1, "--max-lag", 1]
        entry("sample", MODEL, "--data", data, "--precision", precision, *size, "--draws", draws)
        values = [float(cell) for cell in list(csv.reader(draws.read_text().splitlines()))[1][3:]]
        return [values[first : first + 17] for first in range(0, len(values), 17)]

    def errors(self, precision):
        """In units of the error that rounding the arguments and the result would make."""
        for row, (plain, *figures) in zip(REFERENCE[precision], self.figures(precision), strict=True):
            found = [("value", row["value"], value) for value in figures[::2]]
            if row["function"] not in ("min", "max"):
                found.append(("plain value", row["value"], plain))
            for i, slope in enumerate(row["slopes"]):
                found += [(f"slope {i}", slope, figures[4 * i + k]) for k in (1, 3) if slope]
            floor = 10 if LOGARITHMS.search(row["function"]) else SMALLEST[precision] / ROUNDING[precision]
            for what, (truth, sensitivity), value in found:
                error = 0 if value == truth else abs(value - truth) / (abs(truth) + sensitivity + floor)
                yield math.inf if math.isnan(error) else error / ROUNDING[precision], row, what, truth, value

    def check_accuracy(self):
        for precision in ROUNDING:
            errors = list(self.errors(precision))
            self.assertGreater(len(errors), 20000)
            wrong = {
                f"{precision} {row['function']}{row['arguments']}: {what} {value}, not {truth} ({error:.0f})"
                for error, row, what, truth, value in errors
                if error > 200
            }
            with self.subTest(precision):
                self.assertFalse(wrong, "\n" + "\n".join(sorted(wrong)))
