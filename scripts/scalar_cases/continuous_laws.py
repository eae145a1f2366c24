"""Stan's laws of one real number."""

from collections.abc import Callable
from typing import Any

import mpmath as mp

from .tables import INF, Law, Point, Tails, beta_tails, gamma_tails, hazard_tails, integral, sigmoid, turned


def shifted(density: Callable[..., Any], tails: Callable[..., Tails], far: float, *shapes: Point) -> Law:
    """A law with a location and a scale, from its standard form; `far` is deep in both tails."""
    shape, other = shapes or ((), ())
    return Law(
        lambda y, location, scale, *rest: density((y - location) / scale, *rest) / scale,
        lambda y, location, scale, *rest: tails((y - location) / scale, *rest),
        [(1.2, 0.5, 1.5, *shape), (-far, 0.25, 0.5, *shape), (far, 0.25, 0.5, *shape)]
        + ([(-0.3, 0.5, 1.5, *other), (2.5, 0.5, 1.5, *other)] if other else []),
        [(1.2, 0.5, -1.5, *shape)],
        [(0.5, 1.5, *each) for each in shapes or [()]],
        tail_points=[(0.5, 0.5, 2.0, *shape), (INF, 0.5, 2.0, *shape)],
    )


def positive(density: Callable[..., Any], tails: Callable[..., Tails], near: float, far: float, *sets: Point) -> Law:
    """A law from 0 on, whose parameters are all above 0."""
    first = sets[0]
    return Law(
        density,
        lambda y, *rest: tails(y, *rest) if y > 0 else (0, 1),
        [(near, *first), (far, *first), *((1.2, *each) for each in sets)][::-1],
        [(1.2, *first[:i], -first[i], *first[i + 1 :]) for i in range(len(first))] + [(-1.2, *first)],
        list(sets),
    )


def symmetric(lower: Callable[[Any], Any]) -> Callable[[Any], Tails]:
    return lambda z: (lower(z), lower(-z))


def student_density(y: Any, degrees: Any, location: Any, scale: Any) -> Any:
    height = 1 / (scale * mp.sqrt(degrees) * mp.beta(degrees / 2, 0.5))
    return height * (1 + ((y - location) / scale) ** 2 / degrees) ** (-(degrees + 1) / 2)


def student_tails(y: Any, degrees: Any, location: Any, scale: Any) -> Tails:
    ratio = ((y - location) / scale) ** 2 / degrees
    outer = mp.mpf(beta_tails(degrees / 2, mp.mpf(0.5), 1 / (1 + ratio), ratio / (1 + ratio))[0]) / 2
    return (outer, 1 - outer) if y < location else (1 - outer, outer)


def skew_laplace_tails(z: Any, share: Any) -> Tails:
    outer = share * mp.exp(2 * (1 - share) * z) if z < 0 else (1 - share) * mp.exp(-2 * share * z)
    return (outer, 1 - outer) if z < 0 else (1 - outer, outer)


def skew_normal_density(z: Any, slant: Any) -> Any:
    return 2 * mp.npdf(z) * mp.ncdf(slant * z)


def skew_normal_tails(z: Any, slant: Any) -> Tails:
    if z > 0:
        return (1, 0) if z == INF else turned(skew_normal_tails(-z, -slant))
    width = 1 / (1 + abs(z)) / (1 + max(slant, 0) ** 2)
    cuts = [z - width * 3**k for k in range(-2, 9) if width * 3**k < 60]
    lower = integral(lambda t: skew_normal_density(t, slant), [*cuts[::-1], z])
    return lower, 1 - lower


def tilted_normal(y: Any, location: Any, scale: Any, rate: Any) -> Any:
    return mp.exp(rate * (location - y + rate * scale**2 / 2)) * mp.ncdf((y - location) / scale - rate * scale)


def exp_mod_normal_tails(y: Any, location: Any, scale: Any, rate: Any) -> Tails:
    tilted = tilted_normal(y, location, scale, rate)
    return mp.ncdf((y - location) / scale) - tilted, mp.ncdf((location - y) / scale) + tilted


def von_mises_arc(start: Any, end: Any, location: Any, concentration: Any) -> Any:
    mass = integral(lambda t: mp.exp(concentration * mp.cos(t - location)), mp.linspace(start, end, 9))
    return mass / (2 * mp.pi * mp.besseli(0, concentration))


def von_mises_draw_tails(y: Any, location: Any, concentration: Any) -> Tails:
    lower = von_mises_arc(-mp.pi, max(-mp.pi, min(mp.pi, y - location % (2 * mp.pi))), 0, concentration)
    return lower, 1 - lower


def gamma_density(y: Any, shape: Any, rate: Any) -> Any:
    return rate**shape * y ** (shape - 1) * mp.exp(-rate * y) / mp.gamma(shape)


def inverse_gamma(convert: Callable[..., Point], *sets: Point) -> Law:
    """`convert` gives the shape and the scale."""
    return positive(
        lambda y, *rest: gamma_density(1 / y, *convert(*rest)) / y**2,
        lambda y, *rest: turned(gamma_tails(convert(*rest)[0], convert(*rest)[1] / y)),
        0.005,
        1e30,
        *sets,
    )


def beta_density(y: Any, a: Any, b: Any) -> Any:
    return y ** (a - 1) * (1 - y) ** (b - 1) / mp.beta(a, b)


def lomax_density(gap: Any, scale: Any, shape: Any) -> Any:
    return shape / scale * (1 + gap / scale) ** (-shape - 1) if gap >= 0 else 0


def lomax_tails(gap: Any, scale: Any, shape: Any) -> Tails:
    return hazard_tails(shape * mp.log1p(max(gap, 0) / scale))


# fmt: off
TABLE = {
    "std_normal": Law(mp.npdf, symmetric(mp.ncdf), [(0.7,), (-1000.0,), (13.0,)], [(INF - INF,)], [()]),
    "normal": shifted(mp.npdf, symmetric(mp.ncdf), 15.0),
    "student_t": Law(
        student_density, student_tails,
        [(1.2, 3.0, 0.5, 1.5), (-1e30, 2.5, 0.25, 0.5), (9.0, 3000.0, 0.25, 0.5), (0.5, 0.3, 0.5, 2.0)],
        [(1.2, -3.0, 0.5, 1.5), (1.2, 3.0, 0.5, -1.5)], [(3.0, 0.5, 1.5), (0.7, 0.0, 1.0)],
        tail_points=[(0, 3, 0.0, 2.5)]),
    "cauchy": shifted(lambda z: 1 / (mp.pi * (1 + z * z)), symmetric(lambda z: mp.atan2(1, -z) / mp.pi), 1e30),
    "logistic": shifted(lambda z: sigmoid(z) * sigmoid(-z), symmetric(sigmoid), 300.0),
    "double_exponential": shifted(lambda z: mp.exp(-abs(z)) / 2, lambda z: skew_laplace_tails(z, 0.5), 300.0),
    "skew_double_exponential": shifted(
        lambda z, share: 2 * share * (1 - share) * mp.exp(2 * z * (int(z < 0) - share)), skew_laplace_tails,
        100.0, (0.3,), (0.9,)),
    "gumbel": shifted(lambda z: mp.exp(-z - mp.exp(-z)), lambda z: turned(hazard_tails(mp.exp(-z))), 2.75),
    "skew_normal": shifted(skew_normal_density, skew_normal_tails, 6.0, (2.0,), (-0.4,)),
    "exp_mod_normal": Law(
        lambda *at: at[3] * tilted_normal(*at), exp_mod_normal_tails,
        [(1.2, 0.5, 1.5, 0.7), (-15.0, 0.25, 0.5, 2.0), (200.0, 0.25, 0.5, 2.0), (0.1, 0.5, 2.0, 300.0)],
        [(1.2, 0.5, -1.5, 0.7), (1.2, 0.5, 1.5, -0.7)], [(0.5, 1.5, 0.7)]),
    "von_mises": Law(
        lambda y, location, k: mp.exp(k * mp.cos(y - location)) / (2 * mp.pi * mp.besseli(0, k)),
        lambda y, *rest: (von_mises_arc(-mp.pi, y, *rest), von_mises_arc(y, mp.pi, *rest)),
        [(1.2, 0.0, 1.5), (-3.0, 2.0, 2.0), (-1.0, 7.0, 200.0), (0.45, 0.5, 45.0)], [(1.2, 0.5, -1.5)],
        [(0.5, 1.5), (-1.0, 300.0), (0.0, 0.0)], density_points=[(9.0, 0.5, 0.0), (0.501, 0.5, 1e6)],
        tails_of_draws=von_mises_draw_tails),

    "lognormal": Law(
        lambda y, *rest: mp.npdf(mp.log(y), *rest) / y if y > 0 else 0,
        lambda y, location, scale: symmetric(mp.ncdf)((mp.log(max(y, 0)) - location) / scale),
        [(1.2, 0.5, 1.5), (1e-20, 0.5, 1.5), (1e20, 0.5, 1.5), (0.0, 0.5, 1.5)], [(1.2, 0.5, -1.5), (-1.2, 0.5, 1.5)],
        [(0.5, 1.5)]),
    "exponential": positive(lambda y, rate: rate * mp.exp(-rate * y), lambda y, rate: hazard_tails(rate * y),
                            1e-30, 300.0, (1.5,)),
    "gamma": positive(gamma_density, lambda y, shape, rate: gamma_tails(shape, rate * y), 1e-30, 300.0,
                      (2.5, 1.5), (0.2, 0.1), (5000.0, 4100.0)),
    "chi_square": positive(lambda y, degrees: gamma_density(y, degrees / 2, 0.5),
                           lambda y, degrees: gamma_tails(degrees / 2, y / 2), 1e-30, 900.0, (3.0,)),
    "inv_gamma": inverse_gamma(lambda shape, scale: (shape, scale), (2.5, 1.5)),
    "inv_chi_square": inverse_gamma(lambda degrees: (degrees / 2, 0.5), (3.0,)),
    "scaled_inv_chi_square": inverse_gamma(lambda degrees, scale: (degrees / 2, degrees * scale**2 / 2), (3.0, 0.7)),
    "weibull": positive(lambda y, k, scale: k / y * (y / scale) ** k * mp.exp(-((y / scale) ** k)),
                        lambda y, k, scale: hazard_tails((y / scale) ** k), 1e-30, 15.0, (2.5, 1.5)),
    "frechet": positive(lambda y, k, scale: k / y * (scale / y) ** k * mp.exp(-((scale / y) ** k)),
                        lambda y, k, scale: turned(hazard_tails((scale / y) ** k)), 0.15, 1e30, (2.5, 1.5)),
    "rayleigh": positive(lambda y, scale: y / scale**2 * mp.exp(-((y / scale) ** 2) / 2),
                         lambda y, scale: hazard_tails((y / scale) ** 2 / 2), 1e-30, 40.0, (1.5,)),
    "loglogistic": positive(lambda y, scale, k: k / y * (y / scale) ** k / (1 + (y / scale) ** k) ** 2,
                            lambda y, scale, k: symmetric(sigmoid)(k * mp.log(y / scale)), 1e-30, 1e30, (1.5, 2.5)),
    "pareto": Law(
        lambda y, low, shape: lomax_density(y - low, low, shape),
        lambda y, low, shape: lomax_tails(y - low, low, shape),
        [(1.2, 0.5, 1.5), (0.50001, 0.5, 1.5), (1e30, 0.5, 1.5), (0.25, 0.5, 1.5)], [(1.2, -0.5, 1.5),
        (1.2, 0.5, -1.5)],
        [(0.5, 1.5)]),
    "pareto_type_2": Law(
        lambda y, low, *rest: lomax_density(y - low, *rest), lambda y, low, *rest: lomax_tails(y - low, *rest),
        [(1.2, 0.5, 2.0, 1.5), (1e-30, 0.0, 2.0, 1.5), (1e30, 0.5, 2.0, 1.5)],
        [(1.2, 0.5, -2.0, 1.5), (0.25, 0.5, 2.0, 1.5)], [(-0.5, 2.0, 1.5)]),

    "uniform": Law(
        lambda y, low, high: int(low <= y <= high) / (high - low),
        lambda y, low, high: tuple(max(0, min(1, part / (high - low))) for part in (y - low, high - y)),
        [(1.2, 0.5, 3.0), (0.5, 0.5, 3.0), (4.0, 0.5, 3.0)], [(1.2, 3.0, 0.5)], [(-0.5, 3.0)]),
    "beta": Law(
        beta_density, lambda y, a, b: beta_tails(a, b, y, 1 - y),
        [(0.3, 2.5, 1.5), (1e-30, 2.5, 1.5), (0.999999, 0.5, 30.0), (0.74, 3e3, 1e3), (0.0, 2.5, 1.5), (1.0, 2.5, 1.5)],
        [(0.3, -2.5, 1.5), (1.3, 2.5, 1.5)], [(2.5, 1.5), (0.3, 4.0)]),
    "beta_proportion": Law(
        lambda y, mean, k: beta_density(y, mean * k, (1 - mean) * k),
        lambda y, mean, k: beta_tails(mean * k, (1 - mean) * k, y, 1 - y),
        [(0.3, 0.4, 5.0), (1e-30, 0.4, 5.0), (0.99, 0.4, 200.0)], [(0.3, 1.4, 5.0), (0.3, 0.4, -5.0)], [(0.4, 5.0)],
        cdfs=("lcdf", "lccdf")),
}
# fmt: on
TABLE["loglogistic"].cdfs = ("cdf",)
TABLE["gumbel"].points.append((300.0, 0.25, 0.5))
TABLE["skew_normal"].tail_points += [(-0.01, 0.0, 1.0, 40.0), (-50.0, 0.0, 1.0, 0.0)]
for name in ("exponential", "gamma", "inv_gamma", "weibull", "rayleigh"):
    TABLE[name].tail_points += [(y, *TABLE[name].draws[0]) for y in (0.0, INF)]
