"""Default runs at the critical points, and how often intervals cover exact values."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import product

from harness import Case, document, entry, main, reference

EXACT = {case["size"]: case for case in reference("critical_lattices.json")["exact"]}


class Critical(Case):
    def test_default_runs_end_without_a_warning(self):
        for side in [16, 64, 256, 1024]:
            result = entry("ising", "--size", side, "--beta", 0.4406868, "--exact", "--seed", 1)
            self.assertEqual(result["warnings"], [])
            self.assert_estimates(result["variables"]["energy"], result["exact"]["energy"])
        for size in ["32x32x32", "64x64x64"]:
            result = entry("ising", "--size", size, "--beta", 0.2216546, "--seed", 1)
            self.assertEqual(result["warnings"], [])
            # The limit is Hasenbusch's (2010); these sizes lie up to 0.005 above it.
            self.assert_estimates(result["derived"]["binder"], 0.46547 + 0.004, 0.0005)

    def test_intervals_cover(self):
        seeds, case, covered = 1500, EXACT["4x4x4"], Counter()
        arguments = ["ising", "--size", "4x4x4", "--correlation", "--update", "cluster", "--threads", 1]
        arguments += ["--chains", 4, "--warmup", 50, "--sweeps", 1000, "--reweight", case["beta"]]

        def figures_for(seed):
            betas = f"0.19,{case['beta']},0.25" if seed % 2 else "0.2,0.24"
            reweighted = document(*arguments, "--beta", betas, "--seed", seed)["curves"][0]["derived"]
            direct = entry(*arguments[:-2], "--beta", case["beta"], "--seed", seed)
            return {"reweighted": reweighted, "direct": direct["variables"] | direct["derived"]}

        with ThreadPoolExecutor(2) as pool:
            for result in pool.map(figures_for, range(seeds)):
                for (kind, figures), name in product(
                    result.items(), ["energy_per_spin", "binder", "correlation_length"]
                ):
                    covered[kind, name] += (
                        abs(figures[name]["mean"] - case["exact"][name]) < 1.96 * figures[name]["mcse"]
                    )
        print({key: round(count / seeds, 4) for key, count in covered.items()})
        self.assertEqual(len(covered), 6)
        for key, count in covered.items():
            self.assertTrue(0.93 <= count / seeds <= 0.97, (key, count / seeds))


main()
