"""Stan programs on one core: against the same models as headers, and on posteriordb against Stan.

STAN_POSTERIORDB is a checkout of posteriordb, and POSTERIORDB is as for posteriors.py.
"""

import json
import os
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from large_models import regression_table
from measure import MYRIAD, ROOT, SCRATCH, Row, Rows, myriad, output, race, seconds
from peers import ess_per_second, on_one_core, peer
from posteriors import DATA, MODELS

# A Langevin step takes one gradient.
SHORT_STEPS = "--sampler langevin --scale 1e-6 --chains 32 --warmup 0"
SOLVED = [
    "hudson_lynx_hare-lotka_volterra",
    "one_comp_mm_elim_abs-one_comp_mm_elim_abs",
    "sir-sir",
    "soil_carbon-soil_incubation",
]
PREDICTIONS = {
    "logistic": """generated quantities {
        array[N] int y_rep = bernoulli_logit_rng(alpha + x * beta);
        vector[N] log_lik;
        for (n in 1:N) log_lik[n] = bernoulli_logit_lpmf(y[n] | alpha + x[n] * beta);
    }""",
    "radon": """generated quantities {
        vector[N] y_rep, log_lik;
        for (n in 1:N) {
            real mu = alpha[county_idx[n]] + log_uppm[n] * beta[1] + floor_measure[n] * beta[2];
            y_rep[n] = normal_rng(mu, sigma_y);
            log_lik[n] = normal_lpdf(log_radon[n] | mu, sigma_y);
        }
    }""",
}


def command_seconds(arguments: str, rounds: int) -> float:
    """The whole command, to the end of its table."""
    words = f"{arguments} --seed 1 --threads 1 --backend cpu --quiet".split()
    return min(seconds(partial(output, MYRIAD, *words)) for _ in range(rounds))


def mean_rate(model: Path, flags: str) -> float:
    """Over seeds, since each adapts differently."""
    runs = (myriad(f"sample {model} {flags} --seed {seed}") for seed in (1, 2, 3))
    return statistics.geometric_mean(ess_per_second(run) for run in runs)


def rows() -> Rows:
    flags = {
        name: f"--data {DATA}/{name}.data.json" for name in ("nes", "diamonds", "radon", "irt_2pl") if DATA.exists()
    }
    flags["logistic"] = f"--data {ROOT / regression_table(1000, 23)}"
    flags["counts"] = "--set groups=100 --set rows=1000 --set predictions=0"
    with on_one_core():
        for name, given in flags.items():
            best = race(
                {suffix: partial(mean_rate, MODELS / f"{name}.{suffix}", given) for suffix in ("hpp", "stan")}, rounds=2
            )
            yield Row(f"{name} in Stan, ESS per s", best["stan"], "its header", best["hpp"], "≥ 0.9")
        for name in sorted(PREDICTIONS.keys() & flags.keys()):
            whole = SCRATCH / "predictions.stan"
            whole.write_text((MODELS / f"{name}.stan").read_text() + PREDICTIONS[name])
            without, with_them = (
                command_seconds(f"sample {model} {flags[name]}", rounds=5) for model in (MODELS / f"{name}.stan", whole)
            )
            yield Row(f"{name}: a default run with y_rep and log_lik, s", with_them, "without", without, "≤ 1.5")


def posteriors_in(database: Path) -> Iterator[tuple[str, Path, Path]]:
    for path in sorted((database / "posteriors").glob("*.json")):
        posterior = json.loads(path.read_text())
        data = database / f"data/data/{posterior['data_name']}.json.zip"
        if data.exists():
            yield path.stem, database / f"models/stan/{posterior['model_name']}.stan", data


def against_stan() -> Rows:
    database = Path(os.environ.get("STAN_POSTERIORDB", "")) / "posterior_database"
    if not database.exists():
        print("set STAN_POSTERIORDB to a checkout of posteriordb for these")
        return
    posteriors = {name: (program, data) for name, program, data in posteriors_in(database)}
    with on_one_core():
        times = {
            name: command_seconds(f"sample {program} --data {data} {SHORT_STEPS} --iterations 1", rounds=2)
            for name, (program, data) in posteriors.items()
        }
        yield Row(
            "posteriors whose first step ends within 0.5 s",
            sum(time < 0.5 for time in times.values()),
            "all",
            len(times),
            "≥ 0.9",
        )
        slowest = max(times, key=lambda name: times[name])
        yield Row(f"the slowest, {slowest}, s", times[slowest], "the median", statistics.median(times.values()))
        for name in SOLVED:
            program, data = posteriors[name]
            stan = peer("stan_solver.py", program, data)
            command = f"sample {program} --data {data} --init {stan['starts']} {SHORT_STEPS}"
            short, long = (
                min(myriad(f"{command} --iterations {steps}")["run"]["seconds"] for _ in range(3))
                for steps in (100, 500)
            )
            yield Row(
                f"a gradient of {program.stem}, µs",
                1e6 * (long - short) / 400 / 32,
                "Stan",
                1e6 * stan["seconds"] / stan["work"],
                "≤ 0.5",
            )
