"""BlackJAX under jit and vmap. The best run counts, after those that compile; its ESS is not timed."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import arviz
import blackjax
import jax
import jax.numpy as jnp
import numpy as np
import optax

Array = Any
jax.config.update("jax_enable_x64", sys.argv[2] == "f64")


def timed(run: Callable[[Array], Array]) -> tuple[float, Array]:
    """With whichever of JAX's generators is faster here."""
    compiled, times = jax.jit(run), []
    for generator in ["threefry2x32", "rbg"] * 3:
        began = time.monotonic()
        result = compiled(jax.random.key(1, impl=generator)).block_until_ready()
        times.append(time.monotonic() - began)
    return min(times[2:]), np.asarray(result)


def advance(step: Callable[..., Any], states: Any, key: Array, steps: int) -> tuple[Any, Array]:
    def once(states: Any, key: Array) -> tuple[Any, Array]:
        states, _ = jax.vmap(step)(jax.random.split(key, len(states.position)), states)
        return states, states.position

    result: tuple[Any, Array] = jax.lax.scan(once, states, jax.random.split(key, steps))
    return result


def walk(density: Callable[[Array], Array], scale: Array, starts: Array, key: Array, steps: int) -> Array:
    sampler = blackjax.normal_random_walk(density, scale)
    return advance(sampler.step, jax.vmap(sampler.init)(starts), key, steps)[1]


def least_ess(draws: Array) -> float:
    return float(min(arviz.ess(draws[:, :, i].T, method="mean") for i in range(draws.shape[2])))


def laplace() -> tuple[float, float, float]:
    chains, steps = 4096, 2000
    seconds, sd = timed(
        lambda key: walk(lambda x: -jnp.abs(x).sum(), jnp.array([2.5]), jnp.zeros((chains, 1)), key, steps)[-200:].std()
    )
    return seconds, chains * steps, float(sd)


def logistic() -> tuple[float, float, float]:
    """It is given the posterior's mode and covariance, which Myriad has to find."""
    data = {name: jnp.array(values, float) for name, values in json.loads(sys.argv[3]).items()}

    def density(beta: Array) -> Array:
        odds = beta[0] + beta[1] * data["x"]
        return (data["y"] * odds - data["trials"] * jax.nn.softplus(odds)).sum()

    scale = jnp.linalg.cholesky(jnp.array([[34.5, -0.5305], [-0.5305, 0.00828]]))
    seconds, draws = timed(
        lambda key: walk(density, scale, jnp.tile(jnp.array([4.5, -0.115]), (256, 1)), key, 5000)[100:]
    )
    return seconds, least_ess(draws), float(draws[:, :, 1].mean())


def schools() -> tuple[float, float, float]:
    y, sigma = (jnp.array(json.loads(sys.argv[3])[name], float) for name in ("y", "sigma"))
    chains = 256

    def density(x: Array) -> Array:
        mu, tau, eta = x[0], jnp.exp(x[1]), x[2:]
        return (
            x[1]
            - jnp.log1p((tau / 5) ** 2)
            - 0.5 * ((mu / 5) ** 2 + (eta**2 + ((y - mu - tau * eta) / sigma) ** 2).sum())
        )

    def run(key: Array) -> Array:
        first, second, third = jax.random.split(key, 3)
        warmup = blackjax.chees_adaptation(density, chains, mass_matrix_estimation="diagonal")
        (states, tuned), _ = warmup.run(
            first, jax.random.uniform(second, (chains, 10), minval=-2, maxval=2), 0.1, optax.adam(0.1), 300
        )
        return advance(blackjax.dhmc(density, **tuned).step, states, third, 4000)[1]

    seconds, draws = timed(run)
    draws = np.array(draws)
    draws[:, :, 1] = np.exp(draws[:, :, 1])
    return seconds, least_ess(draws), float(draws[:, :, 0].mean())


seconds, work, answer = {"laplace": laplace, "logistic": logistic, "schools": schools}[sys.argv[1]]()
print(json.dumps({"seconds": seconds, "work": work, "answer": answer}))
