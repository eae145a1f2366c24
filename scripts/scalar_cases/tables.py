"""The rows of the tables, and what their definitions share."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import mpmath as mp

INF = math.inf
Point = tuple[float, ...]
Tails = tuple[Any, Any]


@dataclass
class Function:
    truth: Callable[..., Any]
    points: Sequence[Point | float]
    invalid: Sequence[Point | float] = ()


@dataclass
class Law:
    """Each function takes the variate and then the parameters. `tails` gives P(Y <= y) and P(Y > y)."""

    density: Callable[..., Any]
    tails: Callable[..., Tails] | None
    points: list[Point]
    invalid: list[Point]
    draws: list[Point]
    density_points: list[Point] = field(default_factory=list)
    tail_points: list[Point] = field(default_factory=list)
    cdfs: Sequence[str] = ("cdf", "lcdf", "lccdf")
    tails_of_draws: Callable[..., Tails] | None = None


def turned(tails: Tails) -> Tails:
    return tails[1], tails[0]


def gamma_tails(shape: Any, x: Any) -> Tails:
    if x <= 0 or x == INF:
        return (0, 1) if x <= 0 else (1, 0)
    return mp.gammainc(shape, 0, x, regularized=True), mp.gammainc(shape, x, regularized=True)


def beta_tails(a: Any, b: Any, x: Any, y: Any) -> Tails:
    """At x, where y is 1 - x. The series is 8.17.8 of the Digital Library of Mathematical Functions."""
    if x <= 0 or y <= 0:
        return (0, 1) if x <= 0 else (1, 0)
    if (a + 1) * y < (b + 1) * x:
        return turned(beta_tails(b, a, y, x))
    lower = x**a * y**b / (a * mp.beta(a, b)) * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**6)
    return lower, 1 - lower


def hazard_tails(hazard: Any) -> Tails:
    return -mp.expm1(-hazard), mp.exp(-hazard)


def sigmoid(x: Any) -> Any:
    return 1 / (1 + mp.exp(-x))


def integral(function: Callable[[Any], Any], cuts: Sequence[Any]) -> Any:
    """mpmath's tolerance is absolute, so the function is scaled first."""
    height = max(abs(function(cut)) for cut in cuts if mp.isfinite(cut)) or 1
    return height * mp.quad(lambda t: function(t) / height, cuts, method="gauss-legendre")
