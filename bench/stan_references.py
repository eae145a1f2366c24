"""Holds default runs on posteriordb's posteriors to its reference draws, and prints a row for each.

    python bench/stan_references.py build/myriad FOLDER [NAME...] [--seed S] [--seconds LIMIT]

A run is right if every variable's mean, sd and tail quantiles agree with the reference within the errors of both.
"""

import argparse
import json
import subprocess
import sys
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

MOST_ERRORS = 6
TAILS = {"q2_5": 0.025, "q97_5": 0.975}


def reference_draws(path: Path) -> dict[str, Any]:
    with zipfile.ZipFile(path) as archive:
        chains = json.loads(archive.read(archive.namelist()[0]))
    return {name: np.concatenate([chain[name] for chain in chains]) for name in chains[0]}


def errors_off(figures: dict[str, Any], draws: Any) -> float:
    """The worst figure's distance from the reference, whose draws are nearly independent, in standard errors."""
    squares = (draws - draws.mean()) ** 2

    def noise(effective: float | None) -> float:
        return float(np.sqrt(1 / len(draws) + 1 / (effective or len(draws))))

    distances = [
        (figures["mean"] - draws.mean()) / np.hypot(figures["mcse"], draws.std() / np.sqrt(len(draws))),
        (figures["sd"] ** 2 - squares.mean()) / (squares.std() * noise(figures["ess_tail"])),
    ]
    for key, share in TAILS.items():
        below = np.mean(draws < figures[key])
        distances.append((below - share) / (np.sqrt(share * (1 - share)) * noise(figures["ess_tail"])))
    return float(np.abs(distances).max())


def judge(result: dict[str, Any], reference: dict[str, Any]) -> tuple[str, str]:
    warned = sorted({warning["code"] for warning in result["warnings"] if warning["convergence"]})
    if warned:
        return "in doubt", ", ".join(warned)
    off = {name: errors_off(result["variables"][name], draws) for name, draws in reference.items()}
    worst = max(off, key=lambda name: off[name])
    return "right" if off[worst] < MOST_ERRORS else "WRONG", f"{worst} is {off[worst]:.1f} standard errors off"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("myriad")
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--seconds", type=float, default=60)
    given = parser.parse_args()
    database = given.folder / "posterior_database"
    verdicts: Counter[str] = Counter()
    for path in sorted(database.glob("reference_posteriors/draws/draws/*.json.zip")):
        name = path.name.removesuffix(".json.zip")
        if given.names and name not in given.names:
            continue
        posterior = json.loads((database / f"posteriors/{name}.json").read_text())
        command = [given.myriad, "sample", database / f"models/stan/{posterior['model_name']}.stan", "--json"]
        command += ["--data", database / f"data/data/{posterior['data_name']}.json.zip", "--seed", given.seed]
        try:
            done = subprocess.run([*command, "--threads", "1"], capture_output=True, check=True, timeout=given.seconds)
            document = json.loads(done.stdout)
            seconds = document["run"]["seconds"]
            verdict, detail = judge(document["results"][0], reference_draws(path))
        except subprocess.TimeoutExpired:
            seconds, verdict, detail = given.seconds, "unfinished", ""
        verdicts[verdict] += 1
        print(f"| {name} | {verdict} | {seconds:.2f} s | {detail} |", flush=True)
    print(dict(verdicts))
    return 1 if verdicts["WRONG"] else 0


if __name__ == "__main__":
    sys.exit(main())
