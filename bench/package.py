"""The Python package: its overhead, and its diagnostics against ArviZ's. It runs in build/python-tools."""

import json
import sys
from typing import Any

from measure import BUILD, ROUNDS, Row, Rows, output, require_close, seconds


def measure() -> dict[str, float]:
    import arviz
    import myriad
    import numpy as np

    def least(action: Any, rounds: int = ROUNDS) -> float:
        return min(seconds(action) for _ in range(rounds))

    overheads = []
    for _ in range(20):
        results: list[myriad.Result] = []
        whole = seconds(lambda found=results: found.append(myriad.sample("gamma", seed=1)))  # type: ignore[misc]
        overheads.append(whole - results[0].to_dict()["run"]["seconds"])
    draws = np.random.default_rng(1).normal(size=(1024, 1000, 4))
    for step in range(1, 1000):
        draws[:, step] = 0.8 * draws[:, step - 1] + 0.6 * draws[:, step]
    data = arviz.convert_to_dataset(draws)
    ess = myriad.diagnose(draws).summary()["ess_bulk"].iloc[0]
    require_close("ArviZ", arviz.summary(data)["ess_bulk"].iloc[0], ess, 0.01 * ess)
    return {
        "overhead": sorted(overheads)[10],
        "diagnose": least(lambda: myriad.diagnose(draws)),
        "alone": least(lambda: myriad.diagnose(draws, threads=1)),
        "arviz": least(lambda: arviz.summary(data)),
    }


def rows() -> Rows:
    python, path = BUILD / "python-tools/bin/python", {"PYTHONPATH": str(BUILD / "package")}
    found = json.loads(output(python, __file__, env=path))
    code = "import time; began = time.monotonic(); import myriad; print(time.monotonic() - began)"
    yield Row("a call beyond its run, ms", 1000 * found["overhead"], "limit", 5, "≤ 1")
    yield Row("`import myriad`, s", float(output(python, "-c", code, env=path)), "limit", 0.3, "≤ 1")
    yield Row("arrays of 1024 × 1000 × 4 per s", 1 / found["diagnose"], "`arviz.summary`", 1 / found["arviz"], "≥ 5")
    yield Row("the same on one thread", 1 / found["alone"], "`arviz.summary`", 1 / found["arviz"])


if __name__ == "__main__":
    json.dump(measure(), sys.stdout)
