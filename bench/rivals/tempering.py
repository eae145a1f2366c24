"""peapods on 64 samples of the 8³ ±J glass, with 4 ladders of 16 temperatures that swap after each Metropolis sweep."""

import json
import time

import numpy as np
import peapods

SAMPLES, LADDERS, TEMPERATURES, SWEEPS = 64, 4, 16, 100

glass = peapods.Ising(
    (8, 8, 8), "bimodal", temperatures=np.linspace(1, 2, TEMPERATURES), n_replicas=LADDERS, n_disorder=SAMPLES
)
glass.sample(SWEEPS, pt_interval=1, warmup_ratio=0.9)
began = time.monotonic()
glass.sample(SWEEPS, pt_interval=1, warmup_ratio=1 / 3)
seconds = time.monotonic() - began
work = SWEEPS * SAMPLES * LADDERS * TEMPERATURES * 8**3
print(json.dumps({"seconds": seconds, "work": work, "answer": -abs(float(glass.energies_avg[-1]))}))
