"""Stan's laws of one whole number. Their tails are sums of their probabilities."""

from collections.abc import Callable
from typing import Any

import mpmath as mp

from .tables import Law, Point, Tails, sigmoid


def summed(mass: Callable[..., Any], last: Callable[..., Any] | None = None, first: int = 0) -> Callable[..., Tails]:
    """`last` gives the greatest outcome, if there is one, from the parameters."""

    def tails(y: Any, *rest: Any) -> Tails:
        if last and y >= last(*rest):
            return 1, 0
        with mp.extradps(150):
            lower = mp.fsum(mass(mp.mpf(k), *rest) for k in range(first, int(y) + 1))
            return lower, 1 - lower

    return tails


def binomial(y: Any, trials: Any, p: Any) -> Any:
    return mp.binomial(trials, y) * p**y * (1 - p) ** (trials - y) if 0 <= p <= 1 else mp.nan


def beta_binomial(y: Any, trials: Any, a: Any, b: Any) -> Any:
    return mp.binomial(trials, y) * mp.beta(y + a, trials - y + b) / mp.beta(a, b) if y <= trials else 0


def hypergeometric(y: Any, draws: Any, successes: Any, failures: Any) -> Any:
    return mp.binomial(successes, y) * mp.binomial(failures, draws - y) / mp.binomial(successes + failures, draws)


def discrete_range(y: Any, low: Any, high: Any) -> Any:
    return int(low <= y <= high) / (high - low + 1)


def poisson(y: Any, rate: Any) -> Any:
    return rate**y * mp.exp(-rate) / mp.factorial(y) if rate >= 0 else mp.nan


def neg_binomial(y: Any, shape: Any, rate: Any) -> Any:
    return mp.binomial(y + shape - 1, y) * (rate / (1 + rate)) ** shape / (1 + rate) ** y


def neg_binomial_2(y: Any, mean: Any, precision: Any) -> Any:
    return neg_binomial(y, precision, precision / mean)


def beta_neg_binomial(y: Any, successes: Any, a: Any, b: Any) -> Any:
    return mp.binomial(y + successes - 1, y) * mp.beta(a + successes, b + y) / mp.beta(a, b)


def yule_simon(y: Any, shape: Any) -> Any:
    return shape * mp.beta(y, shape + 1)


def unbounded(mass: Callable[..., Any], points: list[Point], invalid: list[Point], *draws: Point) -> Law:
    return Law(mass, summed(mass), points, invalid, list(draws), tail_points=[(-1, *draws[0])])


def without_cdfs(mass: Callable[..., Any], points: list[Point], invalid: list[Point], *draws: Point) -> Law:
    return Law(mass, None, points, invalid, list(draws), tails_of_draws=summed(mass))


# fmt: off
TABLE = {
    "bernoulli": Law(
        lambda y, p: binomial(y, 1, p), summed(lambda y, p: binomial(y, 1, p), lambda p: 1),
        [(0, 0.3), (1, 0.3), (0, 1e-30), (0, 1.0)], [(0, 1.5)], [(0.3,)], tail_points=[(-1, 0.3)]),
    "bernoulli_logit": without_cdfs(
        lambda y, x: sigmoid((2 * y - 1) * x), [(0, 0.3), (1, -900.0), (1, 40.0)], [(2, 0.3)], (-0.7,)),
    "binomial": Law(
        binomial, summed(binomial, lambda trials, p: trials),
        [(3, 10, 0.4), (0, 200, 0.7), (150, 200, 0.1), (10, 10, 0.4), (395, 1000, 0.4), (0, 10, 0.0)],
        [(3, 10, 1.5), (0, -1, 0.5)], [(10, 0.4), (300, 0.9)], tail_points=[(-1, 10, 0.4)]),
    "binomial_logit": without_cdfs(
        lambda y, trials, x: binomial(y, trials, sigmoid(x)), [(3, 10, 0.4), (0, 10, 50.0), (10, 10, 30.0)],
        [(11, 10, 0.4)]),
    "beta_binomial": Law(
        beta_binomial, summed(beta_binomial, lambda trials, a, b: trials),
        [(3, 10, 2.5, 1.5), (0, 60, 200.0, 3.0), (55, 60, 0.5, 90.0), (10, 10, 2.5, 1.5), (11, 10, 2.5, 1.5)],
        [(3, 10, -2.5, 1.5)], [(10, 2.5, 1.5)], tail_points=[(-1, 10, 2.5, 1.5)]),
    "hypergeometric": without_cdfs(
        hypergeometric, [(2, 5, 6, 8), (0, 500, 600, 800), (5, 5, 5, 1)], [(6, 5, 6, 8), (2, 15, 6, 8)],
        (5, 6, 8), (500, 600, 300)),
    "discrete_range": Law(
        discrete_range, summed(discrete_range, lambda low, high: high, -5),
        [(1, -2, 4), (-2, -2, 4), (4, -2, 4), (-3, -2, 4), (5, -2, 4)], [(1, 4, -2)], [(-2, 4)]),

    "poisson": unbounded(poisson, [(3, 2.5), (0, 600.0), (70, 2.5), (990, 1000.0), (0, 0.0)], [(3, -2.5)], (2.5,),
        (80.0,)),
    "poisson_log": without_cdfs(
        lambda y, x: poisson(y, mp.exp(x)), [(3, 0.5), (2, -900.0), (0, 30.0)], [(-1, 0.5)], (1.5,)),
    "neg_binomial": unbounded(
        neg_binomial, [(3, 2.5, 0.7), (0, 300.0, 0.7), (300, 2.5, 0.7), (0, 1e-6, 0.7)], [(3, -2.5, 0.7),
        (3, 2.5, -0.7)],
        (2.5, 0.7)),
    "neg_binomial_2": unbounded(
        neg_binomial_2, [(3, 2.5, 0.7), (0, 300.0, 200.0), (300, 2.5, 0.7), (3, 2.5, 1e8)],
        [(3, -2.5, 0.7), (3, 2.5, -0.7)], (6.5, 0.7)),
    "neg_binomial_2_log": without_cdfs(
        lambda y, x, precision: neg_binomial_2(y, mp.exp(x), precision), [(3, 0.5, 0.7), (2, -900.0, 0.7),
        (0, 900.0, 3.0)],
        [(3, 0.5, -0.7)], (1.5, 3.0)),
    "beta_neg_binomial": unbounded(
        beta_neg_binomial, [(3, 2.5, 3.5, 1.5), (0, 90.0, 2.0, 70.0), (200, 2.5, 12.0, 1.5), (40, 20.0, 0.3, 9.0)],
        [(3, -2.5, 3.5, 1.5), (3, 2.5, -3.5, 1.5)], (4.5, 3.5, 2.5)),
    "yule_simon": Law(
        yule_simon, summed(yule_simon, first=1), [(3, 1.5), (1, 0.01), (500, 20.0)], [(3, -0.5)], [(1.5,)],
        tail_points=[(0, 1.5)]),
}
# fmt: on
