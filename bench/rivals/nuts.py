"""NumPyro's NUTS on a posteriordb posterior, in 64 bits and under one jit. Neither compiling nor the ESS is timed.

Usage: nuts.py MODEL DATA. It runs one chain of 1000 + 4000 steps, then four of 1000 + 1000.
"""

import json
import sys
import time
from typing import Any

import arviz
import jax
import jax.numpy as jnp
import numpy as np
from numpyro import distributions as law
from numpyro import enable_x64, sample
from numpyro.infer import NUTS
from posterior_data import data, diamonds_predictors, nes_predictors

enable_x64()
Array = Any


def nes() -> None:
    beta = sample("beta", law.ImproperUniform(law.constraints.real, (), (9,)))
    sigma = sample("sigma", law.ImproperUniform(law.constraints.positive, (), ()))
    sample("y", law.Normal(nes_predictors() @ beta, sigma), obs=data["partyid7"])


def diamonds() -> None:
    x = diamonds_predictors()
    b = sample("b", law.Normal(0, 1).expand([x.shape[1]]))
    intercept = sample("Intercept", law.StudentT(3, 8, 10))
    sigma = sample("sigma", law.FoldedDistribution(law.StudentT(3, 0, 10)))
    sample("y", law.Normal(intercept + x @ b, sigma), obs=data["Y"])


def radon() -> None:
    raw = sample("alpha_raw", law.Normal(0, 1).expand([int(data["J"])]))
    beta = sample("beta", law.Normal(0, 10).expand([2]))
    alpha = sample("mu_alpha", law.Normal(0, 10)) + sample("sigma_alpha", law.HalfNormal(1)) * raw
    mean = alpha[data["county_idx"] - 1] + beta[0] * data["log_uppm"] + beta[1] * data["floor_measure"]
    sample("y", law.Normal(mean, sample("sigma_y", law.HalfNormal(1))), obs=data["log_radon"])


def irt_2pl() -> None:
    items, people = data["y"].shape
    theta = sample("theta", law.Normal(0, sample("sigma_theta", law.HalfCauchy(2))).expand([people]))
    a = sample("a", law.LogNormal(0, sample("sigma_a", law.HalfCauchy(2))).expand([items]))
    b = sample("b", law.Normal(sample("mu_b", law.Normal(0, 5)), sample("sigma_b", law.HalfCauchy(2))).expand([items]))
    sample("y", law.Bernoulli(logits=a[:, None] * (theta - b[:, None])), obs=data["y"])


def chain(key: Array, draws: int) -> dict[str, Array]:
    model = {"nes": nes, "diamonds": diamonds, "radon": radon, "irt_2pl": irt_2pl}[sys.argv[1]]
    kernel = NUTS(model, dense_mass=model in (nes, diamonds))

    def step(state: Any, _: None) -> tuple[Any, Array]:
        state = kernel.sample(state, (), {})
        return state, state.z

    path = jax.lax.scan(step, kernel.init(key, 1000, None, (), {}), length=1000 + draws)[1]
    values: dict[str, Array] = jax.vmap(kernel.postprocess_fn((), {}))(jax.tree.map(lambda x: x[1000:], path))
    return values


def timed(chains: int, draws: int) -> tuple[float, dict[str, Array]]:
    compiled = jax.jit(chain, static_argnums=1).lower(jax.random.key(0), draws).compile()
    began = time.monotonic()
    paths = [jax.block_until_ready(compiled(jax.random.key(seed))) for seed in range(chains)]
    return time.monotonic() - began, jax.tree.map(lambda *parts: np.asarray(jnp.stack(parts)), *paths)


seconds, long_run = timed(1, 4000)
work = min(float(ess.min()) for ess in arviz.ess(long_run, method="mean").values())
four_seconds, four = timed(4, 1000)
answer = {}
for name, values in four.items():
    errors = np.atleast_1d(arviz.mcse({name: values})[name])
    for i, (mean, error) in enumerate(zip(np.atleast_1d(values.mean(axis=(0, 1))), errors, strict=True)):
        answer[f"{name}[{i + 1}]" if values.ndim > 2 else name] = {"mean": float(mean), "mcse": float(error)}
print(json.dumps({"seconds": seconds, "work": work, "four_chains_seconds": four_seconds, "answer": answer}))
