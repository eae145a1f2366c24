"""Writes functions.json.xz: the functions of the manual's table and their slopes, by mpmath at 700 digits."""

import itertools
import json
import lzma
import struct
from pathlib import Path

import mpmath as mp
from mpmath import exp, inf, log, loggamma, pi

mp.mp.dps = 700
STEP = mp.mpf(10) ** -100


def times_log(a, b):
    return 0 if a == 0 else a * log(b)


def normal(x, m, s):
    return -(((x - m) / s) ** 2) / 2 - log(s * mp.sqrt(2 * pi))


def student(x, n, m, s):
    peak = loggamma((n + 1) / 2) - loggamma(n / 2) - log(mp.sqrt(n * pi) * s)
    return peak - (n + 1) / 2 * log(1 + ((x - m) / s) ** 2 / n)


def gamma(x, a, r):
    return -inf if x < 0 else a * log(r) - loggamma(a) + times_log(a - 1, x) - r * x


def lbeta(a, b):
    return loggamma(a) + loggamma(b) - loggamma(a + b)


def lchoose(n, k):
    return loggamma(n + 1) - loggamma(k + 1) - loggamma(n - k + 1)


def binomial(y, n, p):
    return -inf if y % 1 or not 0 <= y <= n else lchoose(n, y) + times_log(y, p) + times_log(n - y, 1 - p)


def softplus(x):
    return mp.log1p(exp(x))


def negative_binomial(y, size, mean):
    if y % 1 or y < 0:
        return -inf
    return lchoose(y + size - 1, y) + size * log(size / (size + mean)) + times_log(y, mean / (size + mean))


def weibull(x, a, s):
    return -inf if x < 0 else log(a / s) + times_log(a - 1, x / s) - (x / s) ** a


def log_cdf(z):
    return mp.log1p(-mp.ncdf(-z)) if z > 0 else log(mp.ncdf(z))


def cases(tiny, huge, large):
    """For each function: its definition and its arguments. `large` is a count that the precision holds."""
    sizes = [tiny, 1e-9, 0.3, 1, 2.5, 40, 1e7, huge]
    line = [0, *sizes, *(-size for size in sizes)]
    moderate = [x for x in line if abs(x) < 100]
    unit = [tiny, 1e-9, 0.3, 0.5, 1 - 2**-23]
    shapes = [1e-12, 0.4, 1, 7.9, 8.1, 300, 1e6, large]
    located = grid([0, -3, 1e7, huge**0.6], [0, 2], [1e-9, 1.5, huge**0.5])
    counts = [0, 1, 7, 8, 30, 1e4, 2**23, large]
    offsets = [-3, 0, 0.7]
    few, spreads = [0, 1, 7, 300], [1e-3, 1, 9, 1e6]
    tails = grid([-1e4, -40, -11.9, -3, 0, 0.3, 7, 12.2, 40], [0], [1]) + grid([3], [5], [0.1, 30])
    lifetimes = grid([-1, 1e-4, 0.3, 5], [0.4, 1, 3], [0.5, 100])

    def near(count):
        return [max(count + z * count**0.5, count / 3) for z in offsets] + [count * f for f in (0.45, 0.55, 1.9, 2.1)]

    chances = [(k, m, c / (c + m)) for k in counts[1:] for m in counts[1:] for c in near(k)[::2]]
    return {
        "exp": (exp, grid([*moderate, -1e7, 80])),
        "expm1": (mp.expm1, grid([*moderate, -1e7])),
        "log": (log, grid([0, *sizes, 1 + 2**-20])),
        "log1p": (mp.log1p, grid([0, -1, *sizes, *(-p for p in unit)])),
        "sqrt": (mp.sqrt, grid([0, *sizes])),
        "pow": (
            mp.power,
            grid([1e-9, 0.3, 1, 1e7], [-2.5, -1, 0, 0.5, 2, 3])
            + grid([-1.01, -0.7], [-3, -2, 0, 1, 2, 3, 100, 101])
            + grid([0], [0, 0.5, 1.5, 2, 3]),
        ),
        "square": (lambda x: x * x, grid(moderate)),
        "abs": (abs, grid(line[1:])),
        "floor": (mp.floor, grid([0.3, -0.3, 2.5, -2.5, 8388607.5])),
        "sin": (mp.sin, grid([*moderate, 1e7])),
        "cos": (mp.cos, grid([*moderate, 1e7])),
        "tanh": (mp.tanh, grid([*moderate, 15, 1e7])),
        "atan": (mp.atan, grid([x for x in line if abs(x) < huge])),
        "erf": (mp.erf, grid(moderate)),
        "erfc": (mp.erfc, grid([*moderate, 8])),
        "lgamma": (loggamma, grid([*sizes, 2, 7.9, 8.1])),
        "log1p_exp": (lambda x: mp.log1p(exp(x)), grid([*moderate, 1e7, -1e7])),
        "log_sum_exp": (lambda a, b: log(exp(a) + exp(b)), grid([0, -40, 1e7, -1e7], [0, 2, -1e7])),
        "log_mix": (
            lambda w, a, b: log(w * exp(a) + (1 - w) * exp(b)),
            grid([0, *unit, 1], [0, -30, -1e4], [-2, -1e4]),
        ),
        "multiply_log": (times_log, grid([0, -2, 1e7], [0, tiny, 3, huge])),
        "logit": (lambda p: log(p / (1 - p)), grid([0, *unit])),
        "inv_logit": (lambda x: 1 / (1 + exp(-x)), grid([*moderate, 1e7, -1e7])),
        "normal_cdf": (mp.ncdf, grid([*moderate, -11])),
        "lbeta": (lbeta, grid([*shapes, huge**0.5], shapes)),
        "lchoose": (lchoose, [(k + m, k) for k in [*counts, 2.5] for m in [*counts, -0.5]]),
        "uniform_lpdf": (lambda x, a, b: -log(b - a) if a <= x <= b else -inf, grid([-1, 0, 1], [0], [tiny, 1, huge])),
        "normal_lpdf": (normal, located),
        "lognormal_lpdf": (
            lambda x, m, s: normal(log(x), m, s) - log(x) if x > 0 else -inf,
            grid([-1, 0, *sizes], [0, 2], [1e-3, 50]),
        ),
        "laplace_lpdf": (lambda x, m, s: -abs(x - m) / s - log(2 * s), [row for row in located if row[0] != row[1]]),
        "cauchy_lpdf": (lambda x, m, s: student(x, mp.mpf(1), m, s), located),
        "student_t_lpdf": (student, grid([0, -3, huge**0.6], [*shapes, 16.1, huge**0.8], [0, 2], [0.5])),
        "exponential_lpdf": (lambda x, r: gamma(x, 1, r), grid([-1, 0, tiny, 2, 1e7], [tiny, 3, 1e9])),
        "gamma_lpdf": (
            gamma,
            [(x / r, a, r) for a in shapes for x in near(a) for r in (2**-30, 4)]
            + grid([-1, 0, tiny, 1e9], [0.4, 1, 300], [tiny, 2]),
        ),
        "inverse_gamma_lpdf": (
            lambda x, a, s: gamma(1 / x, a, s) - 2 * log(x) if x > 0 else -inf,
            [(4 / x, a, 4) for a in shapes for x in near(a)] + grid([-1, 0, huge], [0.4, 300], [2]),
        ),
        "chi_square_lpdf": (lambda x, n: gamma(x, n / 2, 0.5), [(x, n) for n in shapes for x in [0, *near(n)]]),
        "beta_lpdf": (
            lambda x, a, b: times_log(a - 1, x) + times_log(b - 1, 1 - x) - lbeta(a, b) if 0 <= x <= 1 else -inf,
            [(p, k, m) for k, m, p in chances] + grid([-1, 0, *unit, 1, 2], [1e-12, 1, 300], [0.4, 1, large]),
        ),
        "bernoulli_lpmf": (lambda y, p: binomial(y, 1, p), grid([-1, 0, 0.5, 1, 2], [0, *unit, 1])),
        "bernoulli_logit_lpmf": (
            lambda y, e: -mp.log1p(exp((1 - 2 * y) * e)) if y in (0, 1) else -inf,
            grid([0, 0.5, 1, 2], [0, 2, -40, 1e7, -1e7]),
        ),
        "binomial_lpmf": (
            binomial,
            [(k, k + m, p) for k, m, p in chances] + grid([-1, 0, 0.5, 5, 6], [5, large], [0, *unit, 1]),
        ),
        "poisson_lpmf": (
            lambda y, r: -inf if y % 1 or y < 0 else times_log(y, r) - r - loggamma(y + 1),
            [(y, r) for y in counts for r in [0, tiny, *near(y)[y == 0 :], 1e9]] + grid([-1, 2.5], [3]),
        ),
        "log1m_exp": (lambda x: log(-mp.expm1(x)), grid([-tiny, -1e-9, -0.3, -0.8, -40])),
        "log_inv_logit": (lambda x: -softplus(-x), grid([*moderate, 1e7, -1e7])),
        "std_normal_lpdf": (lambda x: normal(x, 0, 1), grid(moderate)),
        "logistic_lpdf": (
            lambda x, m, s: -(x - m) / s - log(s) - 2 * softplus(-(x - m) / s),
            grid([0, -3, 1e7], [0.1, 2], [1e-3, 1.5]),
        ),
        "weibull_lpdf": (weibull, grid([-1, 0, 1e-9, 0.3, 5], [0.4, 1, 6], [0.5, 1e3])),
        "binomial_logit_lpmf": (
            lambda y, n, e: binomial(y, n, 1 / (1 + exp(-e))),
            grid([-1, 0, 0.5, 1, 4, 5, 6, 700], [5, 1000], [0, 2, -40, 40]),
        ),
        "poisson_log_lpmf": (
            lambda y, e: -inf if y % 1 or y < 0 else y * e - exp(e) - loggamma(y + 1),
            grid([-1, 2.5, *few], [-40, 0, 2, 10]),
        ),
        "neg_binomial_lpmf": (lambda y, a, r: negative_binomial(y, a, a / r), grid([-1, *few], spreads, [1e-3, 2])),
        "neg_binomial_2_lpmf": (lambda y, m, p: negative_binomial(y, p, m), grid([2.5, *few], [1e-3, 2, 500], spreads)),
        "neg_binomial_2_log_lpmf": (lambda y, e, p: negative_binomial(y, p, exp(e)), grid(few, [-40, 1, 40], spreads)),
        "normal_lcdf": (lambda x, m, s: log_cdf((x - m) / s), tails),
        "normal_lccdf": (lambda x, m, s: log_cdf((m - x) / s), tails),
        "exponential_lcdf": (
            lambda x, r: log(-mp.expm1(-r * x)) if x > 0 else -inf,
            grid([-1, 1e-9, 2, 40], [1e-3, 3]),
        ),
        "exponential_lccdf": (lambda x, r: -r * max(x, 0), grid([-1, 1e-9, 2, 1e7], [1e-3, 3])),
        "weibull_lcdf": (lambda x, a, s: log(-mp.expm1(-((x / s) ** a))) if x > 0 else -inf, lifetimes),
        "weibull_lccdf": (lambda x, a, s: -((max(x, 0) / s) ** a), lifetimes),
        "multi_normal_lpdf": (
            lambda a, b, c, d: normal(2 * (a - c) - (b - d), 0, 1) + normal((b - d) / 2, 0, 1),
            grid([0, 1e7], [-3], [1, 1e7], [2]),
        ),
        "dot": (lambda a, b, c, d: a * c + b * d, grid([tiny, 3], [-2], [huge, 1], [5])),
        "min": (min, grid([-huge, 3], [tiny, huge])),
        "max": (max, grid([-huge, 3], [tiny, huge])),
    }


def grid(*axes):
    return list(itertools.product(*axes))


def along(function, index):
    """The slope for a change of the argument's own size. It is NaN unless the function is smooth there."""

    def slope(*x):
        step = STEP * (abs(x[index]) or 1)
        low, middle, high = (function(*x[:index], x[index] + k * step, *x[index + 1 :]) for k in (-1, 0, 1))
        if not all(mp.isfinite(value) and mp.im(value) == 0 for value in (low, middle, high)):
            return mp.nan
        if x[index] == 0 and abs(high - low) < STEP**2.5:
            return mp.mpf(0)  # all that is left is the difference's own error
        return (high - low) / (2 * STEP) if abs(high - 2 * middle + low) < STEP**1.5 * (1e99 + abs(middle)) else mp.nan

    return slope


def figure(function, x, largest):
    """The value, and how far it moves when each argument moves by its own size."""
    value = function(*x)
    if mp.isnan(value) or largest < abs(value) < inf:
        return None
    moves = [abs(along(function, i)(*x)) for i in range(len(x)) if x[i] != 0]
    return [float(mp.re(value)), float(sum(move for move in moves if mp.isfinite(move)))]


def rows(code, tiny, huge, large):
    for name, (function, arguments) in cases(tiny, huge, large).items():
        for row in dict.fromkeys(
            struct.unpack(code * len(row), struct.pack(code * len(row), *row)) for row in arguments
        ):
            x = [mp.mpf(value) for value in row]
            slopes = [figure(along(function, i), x, huge) for i in range(len(x))]
            if value := figure(function, x, huge):
                yield {"function": name, "arguments": row, "value": value, "slopes": slopes}


table = {"names": list(cases(1, 1, 1)), "f64": list(rows("d", 1e-300, 1e300, 1e15))}
table["f32"] = list(rows("f", 1e-30, 1e30, 2**23 - 2))
Path(__file__).with_name("functions.json.xz").write_bytes(lzma.compress(json.dumps(table).encode()))
