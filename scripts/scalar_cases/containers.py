"""Calls on containers, and on the results of other calls. Each has an expression, its truth and a point."""

from collections.abc import Callable
from typing import Any

import mpmath as mp

from .count_laws import binomial, poisson
from .tables import Point, gamma_tails

TABLE: list[tuple[str, Callable[..., Any], Point]] = [
    (
        "normal_lpdf(x[1:2] | x[3], x[4:5]')",
        lambda a, b, mean, c, d: mp.log(mp.npdf(a, mean, c) * mp.npdf(b, mean, d)),
        (0.3, -1.2, 0.5, 1.5, 2.5),
    ),
    ("binomial_lpmf({1, 4} | {3, 9}, x[1])", lambda p: mp.log(binomial(1, 3, p) * binomial(4, 9, p)), (0.3,)),
    ("gamma_cdf({1, 2} | x, 1)", lambda a, b: gamma_tails(a, 1)[0] * gamma_tails(b, 2)[0], (0.7, 2.5)),
    ("poisson_lcdf({0, 0} | x[1])", lambda rate: -2 * rate, (0.7,)),
    ("poisson_lpmf(2 + (x[1] > 0) | x[1])", lambda rate: mp.log(poisson(3, rate)), (0.7,)),
    ("x[1] + normal_lpdf(x[2:1] | 0, 1) + normal_cdf(x[2:1] | 0, 1)", lambda a: a + 1, (0.7,)),
    ("exp({[[x[1], 1], [x[2], 2]]})[1, 2, 1]", lambda a, b: mp.exp(b), (0.3, 0.7)),
    ("sum(pow(x, x)) + sum(x .^ 2) + sum(2 .^ x)", lambda *x: sum(a**a + a**2 + 2**a for a in x), (0.3, 1.7)),
    ("ldexp(x, {1, 3})[2] + ldexp(x[1], {{2}})[1, 1]", lambda a, b: 8 * b + 4 * a, (0.3, 0.7)),
    ("x[1] * is_nan(not_a_number())", lambda a: a, (0.3,)),
    ("owens_t(x[1], positive_infinity())", lambda h: mp.ncdf(-h) / 2, (0.4,)),
    ("fma(x, 2, x)[2]", lambda a, b: 3 * b, (0.3, 0.7)),
    ("x[1] * (abs({-7})[1] %/% 2 + choose({5}, 2)[1] %/% 3 + to_int({-2.7})[1])", lambda a: 4 * a, (0.3,)),
    ("floor(2 ^ (2 + (x[1] > 0))) + floor(log10(999 + (x[1] > 0)))", lambda a: 11, (0.3,)),
    ("modulus(48 + (x[1] > 0), 48 + (x[1] > 0)) + choose(9 + (x[1] > 0), 4) + max(0, x[1] > 0)", lambda a: 211, (0.3,)),
]
INVALID: list[tuple[str, Point]] = [
    ("normal_lpdf({1, 2} | 0, x)", (1.0, -1.0)),
    ("uniform_lpdf(sqrt(x[1]) | 0, 1)", (-1.0,)),
    ("gamma_lcdf(1 | x, 1)", (1.0, -1.0)),
]
