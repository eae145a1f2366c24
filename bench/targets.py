"""Myriad against the bare loops and against itself. Rates are updates per ns, with warm-up and summaries."""

import os
import random
import shutil
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from measure import ROOT, SCRATCH, Row, Rows, devices, myriad, peak_megabytes, race, rate, require_close, seconds

BIG = "ising --beta 0.4 --chains 1 --warmup 0 --sweeps 500 --size"
LAPLACE = "sample laplace --chains 4096 --iterations 100000"


def ising() -> Rows:
    energy = myriad("ising --size 4096 --beta 0.4 --warmup 200 --sweeps 1000 --threads 0")["results"][0]["variables"][
        "energy_per_spin"
    ]
    require_close("Myriad", energy["mean"], -1.106079, 4 * energy["mcse"])
    field = SCRATCH / "field.csv"
    field.write_text("".join(",".join(f"{random.gauss(0, 0.3):.3f}" for _ in range(1024)) + "\n" for _ in range(1024)))
    for name, flags, build in devices():
        # A race of its own, as long as the yardstick's and close to it in time, since the margin is near the noise.
        ours = rate(f"ising --beta 0.4 --chains 1 --warmup 0 --sweeps 1000 --size 4096 {flags}")
        best = race({"ours": ours}, [f"ising_{build}"], rounds=5)
        yield Row(f"4096², {name}", best["ours"], "`ising_bare_loop`", best["ising_bare_loop"], "≥ 1.0")
    _, flags, build = next(devices())
    rivals = {
        "4096²": rate(f"{BIG} 4096 {flags}"),
        "two threads": rate(f"{BIG} 4096 --threads 2 {flags}"),
        "4000²": rate(f"{BIG} 4000 {flags}"),
        "open boundaries": rate(f"{BIG} 4096 --boundary open {flags}"),
        "uniform field": rate(f"{BIG} 4096 --field 0.1 {flags}"),
        "4096 chains of 32²": rate(f"ising --beta 0.4 --size 32 --chains 4096 --warmup 0 --sweeps 2000 {flags}"),
        "field by site, 1024²": rate(f"{BIG} 1024 {flags}", "--field-file", field),
        "odd sides, 2047²": rate(f"{BIG} 2047 {flags}"),
    }
    best = race(rivals, [f"ising_{build}"])
    for what in list(rivals)[1:]:
        if what == "two threads":
            yield Row(what, best[what], "one thread", best["4096²"], "≥ 1.7")
        elif "," in what:
            yield Row(what, best[what], "`ising_textbook`", best["ising_textbook"], "≥ 2")
        else:
            yield Row(what, best[what], "4096²", best["4096²"], "≥ 0.4")


def returns_file(length: int) -> Path:
    path = SCRATCH / f"returns{length}.csv"
    level, lines = 0.0, ["y"]
    for _ in range(length):
        level = 0.9 * level + random.gauss(0, 0.4)
        lines.append(repr(random.gauss(0, 1) * 2.718 ** (level / 2)))
    path.write_text("\n".join(lines) + "\n")
    return path


def own_model() -> Rows:
    copy = SCRATCH / "logistic.hpp"
    shutil.copy(ROOT / "include/myriad/detail/models/logistic.hpp", copy)
    data = myriad("sample logistic --iterations 4")["settings"]["data"]
    fields = [f"--set={name}={value}" for name, value in data.items()]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["XDG_CACHE_HOME"] = cache
        times = [seconds(lambda: myriad("sample", copy, *fields, "--warmup=0", "--iterations=1")) for _ in range(4)]
        best = race(
            {
                "own": rate("sample", copy, *fields, "--iterations=40000"),
                "built in": rate("sample logistic --iterations 40000"),
            }
        )
        del os.environ["XDG_CACHE_HOME"]
    yield Row("first compile of a model, s", times[0], "limit", 15, "≤ 1")
    yield Row("cached start, s", min(times[1:]), "limit", 0.2, "≤ 1")
    yield Row("a user's copy of `logistic`", best["own"], "built in", best["built in"], "≥ 0.9")


def chains() -> Rows:
    for number, (name, flags, build) in enumerate(devices()):
        rivals = {precision: rate(f"{LAPLACE} --precision {precision} {flags}") for precision in ("f32", "f64")}
        best = race(
            rivals | ({"two": rate(f"{LAPLACE} --threads 2 {flags}")} if number == 0 else {}), [f"metropolis_{build}"]
        )
        for precision, target in [("f32", "≥ 0.8"), ("f64", "≥ 0.5")]:
            loop = f"metropolis_bare_loop_{precision}"
            yield Row(f"Laplace {precision}, {name}", best[precision], f"`{loop}`", best[loop], target)
        if number == 0:
            yield Row("Laplace f64, two threads", best["two"], "one thread", best["f64"], "≥ 1.7")
    volatility = "sample stochastic-volatility --warmup 250 --iterations 1000 --data"
    files = {length: returns_file(length) for length in (2000, 8000)}
    best = race({str(length): rate(volatility, path) for length, path in files.items()})
    yield Row("volatility, T = 2000: latent updates per ns", 2000 * best["2000"], "floor", 0.05, "≥ 1")
    yield Row("the same, T = 8000", 8000 * best["8000"], "T = 2000", 2000 * best["2000"])
    memory = {length: peak_megabytes(f"{volatility} {path.relative_to(ROOT)}") for length, path in files.items()}
    yield Row("its memory, T = 8000, MB", memory[8000], "T = 2000", memory[2000], "≤ 4")
    yield from own_model()


def seconds_for_two(arguments: str, threads: int) -> float:
    """For two copies that start together."""
    with ThreadPoolExecutor(2) as pool:
        return seconds(lambda: list(pool.map(lambda _: myriad(arguments, "--threads", threads), range(2))))


def sharing() -> Rows:
    for what, arguments in [
        ("512²", "ising --size 512 --beta .4 --chains 1 --sweeps 12000 --warmup 0"),
        ("`logistic`", "sample logistic --iterations 60000"),
        ("`pumps` by HMC", "sample pumps --sampler hmc"),
    ]:
        # Medians, since the slow turns are the point.
        turns = [[seconds_for_two(arguments, threads) for threads in (0, 1)] for _ in range(5)]
        default, single = (statistics.median(times) for times in zip(*turns, strict=True))
        yield Row(f"two copies of {what} at once, s", default, "with one thread each", single, "≤ 1.5")
        best = race({"default": rate(arguments, "--threads", 0), "one": rate(arguments)})
        yield Row(f"{what} alone", best["default"], "one thread", best["one"])


def scaling() -> Rows:
    lattice = "ising --beta 0.4 --chains 1 --warmup 0"
    sizes = race(
        {
            str(side): rate(f"{lattice} --size {side} --sweeps {max(2**33 // side**2, 32)}")
            for side in (1024, 4096, 32768)
        }
    )
    yield Row(
        "slowest of 1024², 4096² and 32768², ns per update",
        1 / min(sizes.values()),
        "fastest",
        1 / max(sizes.values()),
        "≤ 1.3",
    )
    counts = race(
        {
            str(count): rate(f"sample laplace --chains {count} --iterations {max(2**28 // count, 1000)}")
            for count in (1024, 2**15, 10**6)
        }
    )
    yield Row(
        "slowest of 1024, 32768 and 1e6 chains, ns per step",
        1 / min(counts.values()),
        "fastest",
        1 / max(counts.values()),
        "≤ 1.3",
    )
    yield Row("65536², MB", peak_megabytes(f"{lattice} --size 65536 --sweeps 2"), "limit", 800, "≤ 1")
    short, long = (
        peak_megabytes(f"sample laplace --chains 1e6 --superchains 1000 --iterations {length}")
        for length in (100, 1000)
    )
    yield Row("1e6 chains, MB", short, "limit", 1000, "≤ 1")
    yield Row("ten times as long, MB", long, "the same", short, "≤ 1.05")
    if shutil.which("mpirun"):
        slabs = f"{lattice} --size 8192 --sweeps 300"
        launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", 2]
        best = race(
            {"one": rate(slabs), "two": lambda: float(myriad(slabs, launcher=launcher)["run"]["updates_per_ns"])}
        )
        yield Row("8192², two ranks", best["two"], "one rank", best["one"], "≥ 1.6")
