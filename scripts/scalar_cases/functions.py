"""Stan's functions of single numbers."""

import operator
from typing import Any

import mpmath as mp

from .tables import INF, Function, beta_tails, gamma_tails, integral, sigmoid

F = Function


def normal_quantile(log_p: Any) -> Any:
    if log_p > 0 or log_p == 0 or log_p == -INF:
        return mp.nan if log_p > 0 else INF if log_p == 0 else -INF
    if log_p > -0.5:
        return -normal_quantile(mp.log(-mp.expm1(log_p)))
    return mp.chop(mp.findroot(lambda z: mp.log(mp.ncdf(z)) / log_p - 1, 0.9 - mp.sqrt(-2 * log_p)), 1e-55)


def inv_phi(p: Any) -> Any:
    return normal_quantile(mp.log(p)) if p >= 0 else mp.nan


def inv_inc_beta(a: Any, b: Any, p: Any) -> Any:
    if not 0 < p < 1:
        return p if p in (0, 1) else mp.nan

    def miss(t: Any) -> Any:
        lower, upper = beta_tails(a, b, sigmoid(t), sigmoid(-t))
        return mp.log(lower / upper * (1 - p) / p)

    return sigmoid(mp.findroot(miss, (-700, 700), solver="anderson", maxsteps=200))


def owens_t(h: Any, a: Any) -> Any:
    cuts = [a * share for share in (0, 1e-3, 0.01, 0.1, 0.3, 1)]
    return integral(lambda x: mp.exp(-h * h * (1 + x * x) / 2) / (1 + x * x), cuts) / (2 * mp.pi)


def log_gamma(x: Any) -> Any:
    return INF if x <= 0 and x == mp.floor(x) else mp.loggamma(x).real


def truncated(x: Any) -> Any:
    return mp.sign(x) * mp.floor(abs(x))


def compare(relation: Any) -> Function:
    return F(lambda a, b: int(relation(a, b)), [(1.0, 2.0), (2, 2), (2.5, 1)])


def log_mix(weight: Any, a: Any, b: Any) -> Any:
    return mp.log(weight * mp.exp(a) + (1 - weight) * mp.exp(b)) if 0 <= weight <= 1 else mp.nan


# fmt: off
TABLE = {
    "pi": F(lambda: mp.pi, [()]),
    "e": F(lambda: mp.e, [()]),
    "sqrt2": F(lambda: mp.sqrt(2), [()]),
    "machine_precision": F(lambda: mp.mpf(2) ** -52, [()]),
    "positive_infinity": F(lambda: INF, [()]),
    "negative_infinity": F(lambda: -INF, [()]),
    "step": F(lambda x: int(x >= 0), [-0.5, 0.0, 2.0]),
    "int_step": F(lambda x: int(x > 0), [-0.5, 0.0, 2.0]),
    "is_nan": F(lambda x: int(mp.isnan(x)), [1.0, INF, INF - INF]),
    "is_inf": F(lambda x: int(mp.isinf(x)), [1.0, -INF, INF - INF]),
    "logical_eq": compare(operator.eq),
    "logical_neq": compare(operator.ne),
    "logical_lt": compare(operator.lt),
    "logical_lte": compare(operator.le),
    "logical_gt": compare(operator.gt),
    "logical_gte": compare(operator.ge),
    "logical_negation": F(lambda a: int(not a), [0, 3]),
    "logical_and": F(lambda a, b: int(bool(a and b)), [(2, -1), (2, 0)]),
    "logical_or": F(lambda a, b: int(bool(a or b)), [(0, 0), (0, 3)]),
    "min": F(min, [(2, -1)]),
    "max": F(max, [(2, -1)]),
    "modulus": F(lambda a, b: a - b * truncated(a / b), [(7, 3), (-7, 3), (7, -3)], [(1, 0)]),
    "to_int": F(lambda x: x, [-3]),

    "abs": F(abs, [-1.5, 2.0, -3]),
    "floor": F(mp.floor, [-1.5, 2.0, 1e15 + 0.5]),
    "ceil": F(mp.ceil, [-1.5, 2.0, 2.1]),
    "trunc": F(truncated, [-1.5, 2.0, 2.9]),
    "round": F(lambda x: truncated(x + mp.sign(x) / 2), [-2.5, 0.49999999999999994, 2.6]),
    "fmod": F(lambda x, y: x - y * truncated(x / y), [(7.5, 2.0), (-7.5, 2.0), (49.0, 49.0)], [(1.0, 0.0)]),
    "fdim": F(lambda x, y: max(x - y, 0), [(3.0, 1.5), (1.0, 2.0)]),
    "fmin": F(lambda x, y: y if mp.isnan(x) else min(x, y), [(3.0, 1.5), (1.0, 2.0), (INF - INF, 2.0)]),
    "fmax": F(lambda x, y: y if mp.isnan(x) else max(x, y), [(3.0, 1.5), (1.0, 2.0), (INF - INF, 2.0)]),
    "fma": F(lambda x, y, z: x * y + z, [(1.5, -2.0, 0.25)]),

    "sqrt": F(mp.sqrt, [2.0, 1e-300, 0.0], [-1.0]),
    "square": F(lambda x: x * x, [-1.5, 1e-100]),
    "cbrt": F(lambda x: mp.sign(x) * mp.cbrt(abs(x)), [2.0, -1e200, 0.0]),
    "inv": F(lambda x: 1 / x, [-1.5, 1e100]),
    "inv_sqrt": F(lambda x: 1 / mp.sqrt(x), [1.5, 1e-100], [-1.0]),
    "inv_square": F(lambda x: 1 / x**2, [-1.5, 1e50]),
    "pow": F(mp.power, [(1.5, 2.5), (-1.5, 3.0), (-1.5, -3), (0.0, 2.0), (0.0, 2), (2, -700.5), (1.01, 101), (0.0, 0)],
             [(-1.5, 0.5)]),
    "ldexp": F(lambda x, n: x * 2**n, [(1.5, 3), (-1.5, -900)]),
    "hypot": F(mp.hypot, [(3.0, -4.0), (1e200, 3e200), (-2.0, 0.0), (0.0, 0.0)]),
    "exp": F(mp.exp, [0.5, -700.0, -INF]),
    "expm1": F(mp.expm1, [0.5, 1e-20, -50.0]),
    "exp2": F(lambda x: 2**x, [0.5, -1000.0]),
    "log": F(mp.log, [0.5, 1e-300, 0.0], [-1.0]),
    "log2": F(lambda x=None: mp.log(2) if x is None else mp.log(x, 2), [(), 0.3, 1e300], [-1.0]),
    "log10": F(lambda x=None: mp.log(10) if x is None else mp.log10(x), [(), 0.3, 1e300], [-1.0]),
    "log1p": F(mp.log1p, [0.5, 1e-20, -1.0], [-2.0]),
    "log1m": F(lambda x: mp.log1p(-x), [0.5, 1e-20, 1.0], [2.0]),

    "sin": F(mp.sin, [0.5, 1e6]),
    "cos": F(mp.cos, [0.5, 1e6]),
    "tan": F(mp.tan, [0.5, 1.5707963, -1e-20]),
    "asin": F(mp.asin, [0.5, -1e-20, 0.99999, -1.0], [1.5]),
    "acos": F(mp.acos, [0.5, 0.99999, -0.99999, -1.0], [-1.5]),
    "atan": F(mp.atan, [0.5, -1e10]),
    "atan2": F(mp.atan2, [(1.0, 2.0), (2.0, -1.0), (-1.0, -2.0), (-2.0, 0.0), (0.0, -1.0), (1e-30, 1.0), (0.0, 0.0)]),
    "sinh": F(mp.sinh, [0.5, 1e-20, -700.0]),
    "cosh": F(mp.cosh, [0.5, 1e-5, -700.0]),
    "tanh": F(mp.tanh, [0.5, 1e-20, -20.0]),
    "asinh": F(mp.asinh, [0.5, 0.0, 1e-20, -1e200]),
    "acosh": F(mp.acosh, [1.5, 1.00001, 1e200, 1.0], [0.5]),
    "atanh": F(mp.atanh, [0.5, 1e-20, -0.99999, 1.0], [1.5]),

    "log1p_exp": F(lambda x: mp.log1p(mp.exp(x)), [0.5, -700.0, 1000.0]),
    "log1m_exp": F(lambda x: mp.log1p(-mp.exp(x)), [-0.5, -1e-15, -700.0, 0.0], [1.0]),
    "log_sum_exp": F(lambda a, b: log_mix(0.5, a, b) + mp.log(2), [(0.5, 1.0), (-1000.0, -1003.0), (-INF, 2.0)]),
    "log_diff_exp": F(lambda a, b: mp.log(mp.exp(a) - mp.exp(b)),
                      [(1.0, 0.5), (-1000.0, -1000.001), (2.0, -INF), (1.0, 1.0), (-INF, -INF)], [(1.0, 2.0)]),
    "log_mix": F(log_mix, [(0.3, -1.0, -2.0), (1e-9, -1000.0, -1020.0), (0.0, -1.0, -2.0)], [(1.5, 0.0, 0.0)]),
    "lmultiply": F(lambda a, b: 0 if a == b == 0 else a * mp.log(b), [(1.5, 2.0), (0.0, 2.0), (0.0, 0.0)]),
    "logit": F(lambda p: mp.log(p / (1 - p)), [0.3, 1e-300, 0.999999, 0.0], [1.5]),
    "inv_logit": F(sigmoid, [0.5, -700.0, 30.0]),
    "log_inv_logit": F(lambda x: -mp.log1p(mp.exp(-x)), [0.5, -1000.0, 700.0]),
    "log1m_inv_logit": F(lambda x: -mp.log1p(mp.exp(x)), [0.5, 1000.0, -700.0]),
    "log_inv_logit_diff": F(lambda a, b: mp.log(sigmoid(a) - sigmoid(b)), [(1.0, -0.5), (41.0, 40.0), (-900.0, -901.0)],
                            [(1.0, 2.0)]),
    "inv_cloglog": F(lambda x: -mp.expm1(-mp.exp(x)), [0.5, -700.0, 3.0]),
    "binary_log_loss": F(lambda y, p: -mp.log(p if y else 1 - p), [(1, 0.3), (0, 1e-20), (1, 0.0)]),
    "hypergeometric_1F0": F(lambda a, z: (1 - z) ** -a, [(1.5, 0.3), (-20.5, -0.9)], [(1.0, -1.5)]),

    "erf": F(mp.erf, [0.5, 1e-20, -5.0]),
    "erfc": F(mp.erfc, [0.5, 25.0, -3.0]),
    "inv_erfc": F(lambda x: -inv_phi(x / 2) / mp.sqrt(2), [0.3, 1e-300, 1.999999, 0.0], [2.5]),
    "Phi": F(mp.ncdf, [0.5, -35.0, 6.0]),
    "Phi_approx": F(lambda x: sigmoid(mp.mpf("0.07056") * x**3 + mp.mpf("1.5976") * x), [0.5, -15.0]),
    "inv_Phi": F(inv_phi, [0.3, 0.5, 0.500001, 0.9, 1e-300, 1 - 1e-12, 0.0, 1.0], [1.5, -0.5]),
    "std_normal_qf": F(inv_phi, [0.01, 1e-35], [1.5]),
    "std_normal_log_qf": F(normal_quantile, [-1.0, -0.3, -1e-30, -1e3, -1e12, 0.0], [0.5]),
    "owens_t": F(owens_t, [(0.5, 0.7), (-1.5, 3.0), (0.0, -50.0), (0.01, 200.0), (20.0, 0.1), (9.0, 1.5), (1.0, 0.0)]),

    "lgamma": F(log_gamma, [0.5, 30.5, 1e-200, 1e200, -2.5, -1e-9, -100.001, -3.0, 0.0]),
    "tgamma": F(mp.gamma, [0.5, 170.5, -0.5, -1.5, -100.25], [0.0, -2.0]),
    "digamma": F(mp.digamma, [0.5, 7.9, 1e-100, 1e100, -2.25], [0.0, -2.0]),
    "trigamma": F(lambda x: mp.psi(1, x), [0.5, 1e-50, 1e50, -2.25]),
    "lmgamma": F(lambda k, x: k * (k - 1) / 4 * mp.log(mp.pi) + sum(log_gamma(x - j / 2) for j in range(int(k))),
                 [(1, 0.3), (4, 2.7), (3, 1e9)]),
    "beta": F(mp.beta, [(0.5, 2.5), (300.0, 200.0), (1e-9, 1e3)]),
    "lbeta": F(lambda a, b: mp.log(mp.beta(a, b)), [(0.5, 2.5), (1e12, 0.5), (1e-9, 1e-7), (1e9, 1e9)], [(-0.5, 2.0)]),
    "lchoose": F(lambda n, k: mp.log(mp.binomial(n, k)), [(7.5, 2.5), (1e12, 3.0), (10, 4), (5.5, 0.0), (3.0, 4.0)],
                 [(3.0, 4.5), (3.0, -2.0)]),
    "choose": F(mp.binomial, [(10, 4), (33, 16), (3, 5), (0, 0), (2000000000, 1)], [(-1, 1), (40, 20)]),
    "rising_factorial": F(mp.rf, [(1.5, 4), (-2.5, 5), (3.0, 0), (3, 4), (0.5, 150)], [(1.5, -1)]),
    "falling_factorial": F(mp.ff, [(1.5, 4), (3.0, 0), (6, 3), (2.0, 4)], [(1.5, -1)]),
    "log_rising_factorial": F(lambda x, n: mp.log(mp.rf(x, n)), [(1.5, 2.5), (1e12, 0.5), (0.1, 1e6)], [(-1.5, 2.0)]),
    "log_falling_factorial": F(lambda x, n: mp.log(mp.ff(x, n)), [(4.5, 2.5), (1e12, 0.5), (3.0, 5.0)], [(-1.5, 2.0)]),
    "gamma_p": F(lambda a, x: gamma_tails(a, x)[0], [(2.5, 1.5), (3.0, 4.0), (50.0, 1e-3), (1e4, 9.9e3), (2.0, 0.0)],
                 [(-1.0, 1.0), (1.0, -1.0)]),
    "gamma_q": F(lambda a, x: gamma_tails(a, x)[1], [(2.5, 1.5), (2.0, 600.0), (1e-9, 0.3), (2.0, INF)], [(0.0, 1.0)]),
    "inc_beta": F(lambda a, b, x: beta_tails(a, b, x, 1 - x)[0],
                  [(2.5, 1.5, 0.3), (2.0, 3.0, 0.9), (40.0, 0.5, 1e-5), (3e3, 1e3, 0.74), (5.0, 1e-8, 0.9),
                  (2.0, 3.0, 1.0)],
                  [(-1.0, 1.0, 0.5), (1.0, 1.0, 1.5)]),
    "inv_inc_beta": F(inv_inc_beta,
                      [(2.5, 1.5, 0.3), (0.05, 30.0, 0.6), (300.0, 2.0, 1e-30), (0.5, 0.5, 0.999), (2.0, 3.0, 0.0)],
                      [(-1.0, 1.0, 0.5), (1.0, 1.0, 1.5)]),

    "bessel_first_kind": F(mp.besselj, [(0, 1.5), (1, 0.0), (3, -19.5), (-3, 21.0), (2, 1e5), (60, 2.0), (90, 88.0)]),
    "bessel_second_kind": F(mp.bessely, [(0, 1.5), (1, 1e-9), (3, 19.5), (-3, 21.0), (2, 1e5), (60, 2.0)], [(1, -1.0)]),
    "modified_bessel_first_kind": F(mp.besseli, [(0, 1.5), (1, 0.0), (-3, -2.0), (2, 600.0), (60, 2.0)]),
    "modified_bessel_second_kind": F(mp.besselk, [(0, 1.9), (1, 2.1), (0, 1e-9), (-2, 600.0), (60, 2.0)], [(1, -1.0)]),
    "log_modified_bessel_first_kind": F(lambda v, z: mp.log(mp.besseli(v, z)),
                                        [(0.0, 1.5), (2.5, 39.0), (0.5, 41.0), (0, 1e-9), (3.5, 1e9), (500.5, 3.0),
                                        (-0.5, 2.0)],
                                        [(1.0, -1.0)]),
    "lambert_w0": F(mp.lambertw, [0.5, 0.0, 1e-9, -0.2, -0.36, -0.367878, 1e300], [-0.5]),
    "lambert_wm1": F(lambda x: mp.lambertw(x, -1), [-0.1, -0.24, -0.36, -0.367878, -1e-300], [-0.5, 0.5]),
}
# fmt: on
