"""Independent energies a second at the critical point, without set-up: clusters.py PEER wolff|sw SIDE DIMENSIONS."""

import json
import sys
import time
from collections.abc import Callable

import numpy as np

PEER, MODE, SIDE, DIMENSIONS = sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])
TEMPERATURE = 1 / {2: 0.4406868, 3: 0.2216546}[DIMENSIONS]
WARM_SECONDS, SECONDS = 2, 8


def by_mcising() -> Callable[[float], float]:
    import mcising

    shape = mcising.LatticeConfig(mcising.LatticeType("square" if DIMENSIONS == 2 else "cubic"), SIDE)
    algorithm = mcising.Algorithm("wolff" if MODE == "wolff" else "swendsen_wang")
    lattice = mcising.Simulation(mcising.SimulationConfig(lattice=shape, algorithm=algorithm, store_configs=False))
    # Single clusters grow slowly from a random start.
    lattice.spins = np.ones_like(lattice.spins)
    return lambda temperature: float(lattice.sweep(4 if MODE == "wolff" else 1, temperature=temperature)["energy"])


def by_peapods() -> Callable[[float], float]:
    import peapods

    lattice = peapods.Ising((SIDE,) * DIMENSIONS, temperatures=np.array([TEMPERATURE]))

    def step(_: float) -> float:
        lattice.sample(1, cluster_update_interval=1, cluster_mode=MODE, warmup_ratio=0)
        return -abs(float(lattice.energies_avg[0]))

    return step


def series(step: Callable[[float], float], seconds: float) -> tuple[list[float], float]:
    began, energies = time.monotonic(), []
    while time.monotonic() - began < seconds:
        energies.append(step(TEMPERATURE))
    return energies, time.monotonic() - began


def effective_size(values: list[float]) -> float:
    """By Geyer's initial positive sequence. In a short series it errs on the peer's side."""
    centred = np.array(values) - np.mean(values)
    products = np.fft.irfft(np.abs(np.fft.rfft(centred, 2 * len(values))) ** 2)[: len(values) // 2 * 2]
    pairs = (products[::2] + products[1::2]) / products[0]
    return float(len(values) / (2 * pairs[: np.argmax(pairs < 0)].sum() - 1))


step = {"mcising": by_mcising, "peapods": by_peapods}[PEER]()
series(step, WARM_SECONDS)
energies, seconds = series(step, SECONDS)
print(json.dumps({"seconds": seconds, "work": effective_size(energies), "answer": float(np.mean(energies))}))
