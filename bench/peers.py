"""Myriad against other programs, on the same work and the same one core. Each must get the right answer.

A peer's script prints JSON: the seconds of its best run, without compiling, the work done, and its answer.
"""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measure import BUILD, ROOT, ROUNDS, SCRATCH, Json, Row, Rows, myriad, output, require_close, seconds

SCRIPTS = Path(__file__).parent / "rivals"
SCHOOLS = {"y": [28, 8, -3, 7, -1, 1, 18, 12], "sigma": [15, 10, 16, 11, 9, 11, 10, 18]}


def peer(script: str, *arguments: object) -> Json:
    program = "Rscript" if script.endswith(".R") else BUILD / "peers/bin/python"
    result: Json = json.loads(
        output(
            program, SCRIPTS / script, *arguments, env={"RAYON_NUM_THREADS": "1", "JAX_PLATFORMS": "cpu"}
        ).splitlines()[-1]
    )
    return result


def fastest(arguments: str, *more: object) -> Json:
    return min((myriad(arguments, *more) for _ in range(ROUNDS)), key=lambda run: run["run"]["seconds"])


def against(what: str, ours: float, name: str, result: Json, truth: tuple[float, float], target: str = "") -> Row:
    require_close(name, result["answer"], *truth)
    return Row(what, ours, name, result["work"] / result["seconds"], target)


def checked(run: Json, variable: str, key: str, truth: tuple[float, float]) -> Json:
    require_close("Myriad", run["results"][0]["variables"][variable][key], *truth)
    return run


def ess_per_second(run: Json) -> float:
    """Of the slowest parameter."""
    return float(min(figures["ess"] for figures in run["results"][0]["variables"].values()) / run["run"]["seconds"])


def lattices() -> Rows:
    truth = (-1.106079, 0.005)
    run = checked(fastest("ising --size 4096 --beta 0.4 --warmup 200 --sweeps 1000"), "energy_per_spin", "mean", truth)
    for name in ("mcising", "peapods"):
        yield against(
            "Ising 4096², updates per s",
            1e9 * run["run"]["updates_per_ns"],
            name,
            peer("lattices.py", name),
            truth,
            "≥ 30",
        )


def chains() -> Rows:
    for precision in ("f32", "f64"):
        truth = (2**0.5, 0.02)
        run = checked(
            fastest(f"sample laplace --chains 4096 --iterations 50000 --scale 2.5 --precision {precision}"),
            "x",
            "sd",
            truth,
        )
        yield against(
            f"Laplace {precision}, steps per s",
            1e9 * run["run"]["updates_per_ns"],
            "BlackJAX",
            peer("jax_chains.py", "laplace", precision),
            truth,
            "≥ 5",
        )

    truth = (-0.115758, 0.002)
    run = checked(fastest("sample logistic --iterations 30000"), "beta[2]", "mean", truth)
    data = json.dumps(run["settings"]["data"])
    columns = [",".join(map(str, run["settings"]["data"][name])) for name in "xy"]
    what = "Challenger, ESS per s"
    yield against(what, ess_per_second(run), "MCMCpack", peer("chains.R", "logistic", *columns), truth, "≥ 20")
    yield against(what, ess_per_second(run), "BlackJAX", peer("jax_chains.py", "logistic", "f64", data), truth, "≥ 3")

    truth = (4.4, 0.15)
    fields = [f"--set={name}={value}" for name, value in SCHOOLS.items()]
    by_hand, automatic = ROOT / "examples/models/eight_schools.hpp", SCRATCH / "eight_schools.hpp"
    automatic.write_text(by_hand.read_text().replace(" gradient(", " unused("))
    chees = peer("jax_chains.py", "schools", "f64", json.dumps(SCHOOLS))
    for what, model in [("automatic", automatic), ("hand-written", by_hand)]:
        run = checked(fastest("sample --sampler hmc --iterations 4000", model, *fields), "mu", "mean", truth)
        yield against(
            f"eight schools, {what} gradient, ESS per s", ess_per_second(run), "BlackJAX ChEES", chees, truth, "≥ 3"
        )

    truth = (2.3973, 0.01)
    run = checked(fastest("sample pumps --chains 4096"), "beta", "mean", truth)
    yield against(
        "pumps, sweeps per s", 1e9 * run["run"]["updates_per_ns"], "JAGS", peer("chains.R", "pumps"), truth, "≥ 10"
    )


def diagnostics() -> Rows:
    times = []
    data = "--set x=[[1,2,0],[2,1,1],[3,5,0],[4,3,1],[5,4,4]] --set y=2,3,4,5,6 --set trials=9"
    for length in (10000, 1000):
        path = SCRATCH / "draws.csv"
        myriad(
            f"sample logistic {data} --chains 1024 --iterations {length} --draws",
            path,
        )
        times.append(
            min(
                seconds(lambda: myriad("diagnose", SCRATCH / "draws.csv"))
                for _ in range(ROUNDS if length == 1000 else 1)
            )
        )
    ess = myriad("diagnose", path)["results"][0]["variables"]["beta[1]"]["ess_bulk"]
    for name, script, target in [("posterior", "summary.R", "≥ 15"), ("ArviZ", "summary.py", "")]:
        yield against(
            "files of 1024 × 1000 × 4 draws per s", 1 / times[1], name, peer(script, path), (ess, 0.01 * ess), target
        )
    myriad(f"sample logistic {data} --chains 1024 --iterations 1000 --draws", SCRATCH / "draws.npy")
    require_close("ArviZ on .npy", peer("summary.py", SCRATCH / "draws.npy")["answer"], ess, 0.01 * ess)
    yield Row("ten times the draws, s", times[0], "1024 × 1000 × 4", times[1], "≤ 14")


@contextmanager
def on_one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    yield
    os.sched_setaffinity(0, cores)


def rows() -> Rows:
    with on_one_core():
        for group in (lattices, chains, diagnostics):
            yield from group()
