"""The exact values of tests/data/ising.json, and how a run is held to them."""

from harness import Case, entry, reference

CASES = reference("ising.json")


def sites(case):
    rows, columns = case["size"].split("x")
    return int(rows) * int(columns)


class IsingCase(Case):
    def arguments(self, case):
        field = ["--field", case["field"]]
        if isinstance(case["field"], list):
            rows = "\n".join(",".join(map(str, row)) for row in case["field"])
            field = ["--field-file", self.write("field.csv", rows)]
        shape = ["--size", case["size"], "--boundary", case["boundary"]]
        return ["ising", *shape, "--beta", case["beta"], "--coupling", case["coupling"], *field, "--seed", 1]

    def check(self, case, *options, precise=True):
        result = entry(*self.arguments(case), *options)
        self.assert_estimates(result["variables"]["energy"], case["exact"]["energy"])
        if precise:
            self.assert_relative(result["variables"]["energy"]["mean"], case["exact"]["energy"], 0.0025)
        for name, figures in {**result["variables"], **result["derived"]}.items():
            if name in case["exact"] and figures.get("judged", True) and sites(case) <= 64 * 64:
                with self.subTest(name):
                    self.assert_estimates(figures, case["exact"][name])
        return result
