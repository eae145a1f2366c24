"""Spin glasses and tempering, on one core."""

from measure import Row, Rows, myriad, race, rate, require_close
from peers import peer

LADDER = "ising --size 8x8x8 --disorder 0.5 --samples 64 --temperature 1:2:16"


def rows() -> Rows:
    for size, chains, beta, sweeps in [
        ("32", 256, 0.4, 6000),
        ("8x8x8", 256, 0.2, 10000),
        ("1024", 4, 0.4, 500),
        ("64x64x64", 4, 0.2, 1500),
    ]:
        plain = f"ising --size {size} --chains {chains} --beta {beta} --warmup 0 --sweeps {sweeps}"
        best = race({"glass": rate(plain + " --disorder 0.5"), "plain": rate(plain)})
        yield Row(f"±J Gibbs, {chains} chains of {size}", best["glass"], "the ferromagnet", best["plain"], "≥ 0.7")
    best = race({"with": rate(LADDER + " --tempering"), "without": rate(LADDER)}, rounds=5)
    yield Row("8³, 16 temperatures, 64 samples, swaps every sweep", best["with"], "no swaps", best["without"], "≥ 0.85")


def against_peers() -> Rows:
    ours = myriad(LADDER + " --tempering")
    theirs = peer("tempering.py")
    # Of the hottest temperature. Each has its own 64 samples.
    require_close("peapods", theirs["answer"], ours["results"][-1]["variables"]["energy_per_spin"]["mean"], 0.02)
    yield Row(
        "tempering on 8³, updates per s",
        1e9 * ours["run"]["updates_per_ns"],
        "peapods",
        theirs["work"] / theirs["seconds"],
        "≥ 20",
    )
