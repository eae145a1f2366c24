"""Runs the named groups of benchmarks; bench/run prepares for it."""

import sys
from collections.abc import Iterator

import critical
import glasses
import large_models
import package
import peers
import posteriors
import release
import stan_speed
import targets
from measure import SCRATCH

import kernels

GROUPS = {
    "ising": targets.ising,
    "critical": critical.rows,
    "critical-peers": critical.against_peers,
    "glasses": glasses.rows,
    "glass-peers": glasses.against_peers,
    "chains": targets.chains,
    "large-models": large_models.rows,
    "stan": stan_speed.rows,
    "stan-peers": stan_speed.against_stan,
    "scaling": targets.scaling,
    "sharing": targets.sharing,
    "release": release.rows,
    "python": package.rows,
    "peers": peers.rows,
    "posterior-peers": posteriors.rows,
}


def lines(group: str) -> Iterator[str]:
    if group == "kernels":
        yield from kernels.lines()
        return
    yield "| what | Myriad | against | its figure | ratio | target |\n|---|--:|---|--:|--:|---|"
    yield from (row.markdown() for row in GROUPS[group]())


def main() -> None:
    SCRATCH.mkdir(exist_ok=True)
    for group in sys.argv[1:]:
        if group not in [*GROUPS, "kernels"]:
            sys.exit(f"there is no group {group}; expected {', '.join(GROUPS)} or kernels")
        with (SCRATCH / f"{group}.md").open("w") as table:
            for line in lines(group):
                print(line, flush=True)
                print(line, file=table)
        print()


if __name__ == "__main__":
    main()
