"""nutpie's NUTS on a posteriordb posterior, as a PyMC model compiled by numba. Neither compiling nor the ESS is timed.

Usage: pymc_nuts.py MODEL DATA. It runs one chain of 4000 draws with each of its two metrics, and keeps the better.
"""

import json
import sys
import time
from typing import Any

import arviz
import nutpie
import pymc as pm
from posterior_data import data, diamonds_predictors, nes_predictors


def nes() -> None:
    pm.Normal("y", nes_predictors() @ pm.Flat("beta", shape=9), pm.HalfFlat("sigma"), observed=data["partyid7"])


def diamonds() -> None:
    x = diamonds_predictors()
    mean = pm.StudentT("Intercept", nu=3, mu=8, sigma=10) + x @ pm.Normal("b", 0, 1, shape=x.shape[1])
    pm.Normal("y", mean, pm.HalfStudentT("sigma", nu=3, sigma=10), observed=data["Y"])


def radon() -> None:
    raw = pm.Normal("alpha_raw", 0, 1, shape=int(data["J"]))
    beta = pm.Normal("beta", 0, 10, shape=2)
    alpha = pm.Normal("mu_alpha", 0, 10) + pm.HalfNormal("sigma_alpha", 1) * raw
    mean = alpha[data["county_idx"] - 1] + beta[0] * data["log_uppm"] + beta[1] * data["floor_measure"]
    pm.Normal("y", mean, pm.HalfNormal("sigma_y", 1), observed=data["log_radon"])


def irt_2pl() -> None:
    items, people = data["y"].shape
    theta = pm.Normal("theta", 0, pm.HalfCauchy("sigma_theta", 2), shape=people)
    a = pm.LogNormal("a", 0, pm.HalfCauchy("sigma_a", 2), shape=items)
    b = pm.Normal("b", pm.Normal("mu_b", 0, 5), pm.HalfCauchy("sigma_b", 2), shape=items)
    pm.Bernoulli("y", logit_p=a[:, None] * (theta - b[:, None]), observed=data["y"])


def timed(low_rank: bool) -> dict[str, Any]:
    began = time.monotonic()
    trace = nutpie.sample(
        compiled,
        draws=4000,
        chains=1,
        seed=1,
        save_warmup=False,
        progress_bar=False,
        low_rank_modified_mass_matrix=low_rank,
    )
    seconds = time.monotonic() - began
    draws = trace.posterior[[variable.name for variable in model.free_RVs]]
    answer = {
        name: {"mean": float(values.mean()), "mcse": float(arviz.mcse(draws[[name]])[name])}
        for name, values in draws.items()
        if values.ndim == 2
    }
    work = min(float(ess.min()) for ess in arviz.ess(draws, method="mean").values())
    return {"seconds": seconds, "work": work, "answer": answer}


with pm.Model() as model:
    {"nes": nes, "diamonds": diamonds, "radon": radon, "irt_2pl": irt_2pl}[sys.argv[1]]()
compiled = nutpie.compile_pymc_model(model)
# The first call loads code that later ones find ready.
nutpie.sample(compiled, draws=2, tune=2, chains=1, seed=1, progress_bar=False)
print(json.dumps(max(map(timed, (False, True)), key=lambda run: run["work"] / run["seconds"])))
