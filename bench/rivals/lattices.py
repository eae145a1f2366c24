"""mcising or peapods on 4096² at beta 0.4, by Metropolis sweeps, their fastest. Set-up is not timed."""

import json
import sys
import time

import numpy as np

SIDE, TEMPERATURE, WARMUP, SWEEPS = 4096, 2.5, 60, 20


def by_mcising() -> tuple[float, float]:
    import mcising

    lattice = mcising.Simulation(
        mcising.SimulationConfig(lattice=mcising.LatticeConfig(size=SIDE), store_configs=False)
    )
    lattice.sweep(WARMUP, temperature=TEMPERATURE)
    began = time.monotonic()
    lattice.sweep(SWEEPS, temperature=TEMPERATURE)
    return time.monotonic() - began, lattice.energy


def by_peapods() -> tuple[float, float]:
    import peapods

    lattice = peapods.Ising((SIDE, SIDE), temperatures=np.array([TEMPERATURE]))
    lattice.sample(WARMUP, warmup_ratio=0.95)
    began = time.monotonic()
    lattice.sample(SWEEPS, warmup_ratio=0.9)
    seconds = time.monotonic() - began
    # Its own energy is summed in floats, which stop counting at this size.
    spins = lattice._sim.get_spins().reshape(SIDE, SIDE)
    return seconds, -float(sum((spins * np.roll(spins, 1, axis)).mean() for axis in (0, 1)))


seconds, energy = {"mcising": by_mcising, "peapods": by_peapods}[sys.argv[1]]()
print(json.dumps({"seconds": seconds, "work": SWEEPS * SIDE**2, "answer": energy}))
