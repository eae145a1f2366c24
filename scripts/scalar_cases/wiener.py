"""Stan's Wiener first passage law, from Fourier's series alone, with the digits that it cancels."""

from collections.abc import Callable
from functools import cache
from typing import Any

import mpmath as mp

from .tables import Function


def waves(time: Any, separation: Any, bias: Any, weight: Callable[[int], Any]) -> Any:
    unit = time / separation**2
    terms = range(1, int(mp.sqrt(mp.mp.dps / unit)) + 3)
    total = mp.fsum(k * mp.sinpi(k * (1 - bias)) * mp.exp(-((k * mp.pi) ** 2) * unit / 2) * weight(k) for k in terms)
    return mp.pi * total / separation**2


def density(time: Any, separation: Any, bias: Any, drift: Any, drift_sd: Any) -> Any:
    distance, spread = separation * (1 - bias), 1 + drift_sd**2 * time
    tilt = ((drift_sd * distance) ** 2 + 2 * distance * drift - drift**2 * time) / (2 * spread)
    return waves(time, separation, bias, lambda k: 1) * mp.exp(tilt) / mp.sqrt(spread)


def upper(time: Any, separation: Any, bias: Any, drift: Any, drift_sd: Any) -> Any:
    if drift_sd:
        return mean_over_drift(lambda each: upper(time, separation, bias, each, 0), drift, drift_sd)
    tilt = separation * (1 - bias) * drift - drift**2 * time / 2
    return mp.exp(tilt) * waves(time, separation, bias, lambda k: 2 / (drift**2 + (k * mp.pi / separation) ** 2))


def lower(time: Any, separation: Any, bias: Any, drift: Any, drift_sd: Any) -> Any:
    if drift_sd:
        return mean_over_drift(lambda each: lower(time, separation, bias, each, 0), drift, drift_sd)
    chance = mp.expm1(-2 * drift * separation * bias) / mp.expm1(-2 * drift * separation)
    return chance - upper(time, separation, bias, drift, 0)


def mean_over_drift(function: Callable[[Any], Any], drift: Any, drift_sd: Any) -> Any:
    """By the trapezoid rule."""
    return mp.fsum(mp.npdf(k / 3) * function(drift + drift_sd * k / 3) for k in range(-27, 28)) / 3


@cache
def twelve_nodes() -> Any:
    return mp.calculus.quadrature.GaussLegendre(mp.mp).calc_nodes(3, 200)


def mean_over(function: Callable[[Any], Any], start: Any, width: Any) -> Any:
    if not width:
        return function(start)
    nodes = twelve_nodes()
    return mp.fsum(weight * function(start + width * (1 + place) / 2) for place, weight in nodes) / 2


def log_mean(part: Callable[..., Any]) -> Callable[..., Any]:
    def truth(y: Any, separation: Any, delay: Any, bias: Any, drift: Any, *rest: Any) -> Any:
        drift_sd, bias_range, delay_range = (*rest, 0, 0, 0)[:3]

        def at_delay(each: Any) -> Any:
            start = bias - bias_range / 2
            return mean_over(lambda share: part(y - each, separation, share, drift, drift_sd), start, bias_range)

        with mp.extradps(int(separation**2 / (y - delay) / 4)):
            return mp.log(mean_over(at_delay, delay, delay_range))

    return truth


PLAIN = [(1.0, 1.5, 0.2, 0.3, 0.7), (0.205, 1.5, 0.2, 0.3, -0.7), (40.0, 1.5, 0.2, 0.9, 2.0), (0.7, 4.0, 0.2, 0.5, 6.0)]
RANGES = [
    (1.4, 1.5, 0.2, 0.3, 0.7, 0.8, 0, 0),
    (1.0, 1.5, 0.2, 0.3, 0.7, 0, 0.2, 0),
    (1.0, 1.5, 0.2, 0.3, 0.7, 0, 0, 0.2),
]
INVALID = [(0.1, 1.5, 0.2, 0.3, 0.7), (1.0, 1.5, 0.2, 1.3, 0.7), (1.0, -1.5, 0.2, 0.3, 0.7)]
TABLE = {
    "wiener_lpdf": Function(
        log_mean(density),
        [*PLAIN, *RANGES, (1.4, 1.5, 0.2, 0.3, 0.7, 0.8), (1.0, 1.5, 0.2, 0.3, 0.7, 0.8, 0.2, 0.2)],
        [*INVALID, (1.0, 1.5, 0.2, 0.3, 0.7, 0, 0.7, 0)],
    ),
    "wiener_lcdf_unnorm": Function(log_mean(lower), [*PLAIN[:2], PLAIN[3], *RANGES], INVALID),
    "wiener_lccdf_unnorm": Function(log_mean(upper), [*PLAIN, *RANGES], INVALID),
}
