"""Writes the cases of Stan's scalar functions and univariate laws in tests/data/stan/functions, and the quantiles that
the draws are held to. It needs mpmath, and takes a minute. record_stan_cases.py describes a case.

In the tables of scalar_cases/, an int becomes a literal and a float becomes a parameter.
"""

import json
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import mpmath as mp
from scalar_cases import containers, continuous_laws, count_laws, functions, wiener
from scalar_cases.tables import Function, Law, Point

DATA = Path(__file__).resolve().parents[1] / "tests" / "data" / "stan"
STEP = mp.mpf(2) ** -64
DRAWS_PROGRAM = """// Written by scripts/record_scalar_cases.py.
functions {
  vector below(real y, row_vector edges) {
    vector[size(edges)] holds;
    for (k in 1:size(edges)) holds[k] = y <= edges[k];
    return holds;
  }
}
data {
  int varies;  // whether the laws' parameters follow a draw
}
generated quantities {
  real one = varies ? uniform_rng(0, 1) < 2 : 1;
"""
Case = dict[str, Any]
Truth = Callable[..., Any]


def spell(number: Any) -> float | str:
    plain = float(number)
    if math.isfinite(plain):
        return float(f"{plain:.12g}")
    return "NaN" if math.isnan(plain) else "Inf" if plain > 0 else "-Inf"


def precise(point: Point) -> list[Any]:
    return [mp.mpf(number) for number in point]


def slope(truth: Truth, point: Point, moved: int, value: Any) -> Any:
    """NaN at an edge or a kink, where the two sides differ."""
    sides = []
    for sign in (1, -1):
        at = precise(point)
        step = sign * STEP * (abs(at[moved]) or 1)
        at[moved] += step
        sides.append((truth(*at) - value) / step if mp.isfinite(step) else mp.nan)
    if not all(isinstance(side, mp.mpf) and mp.isfinite(side) for side in sides):
        return mp.nan
    if max(map(abs, sides)) < 1e-17 and sides[0] * sides[1] <= 0:
        return 0
    if point[moved] == 0 and abs(sides[0]) > 1e10:
        return mp.nan
    return (sides[0] + sides[1]) / 2 if abs(sides[0] - sides[1]) <= 1e-3 * abs(sides[0]) else mp.nan


def call(name: str, point: Point) -> Case:
    at = [number for number in point if isinstance(number, float)]
    places = iter(range(1, len(at) + 1))
    words = [f"x[{next(places)}]" if isinstance(number, float) else str(number) for number in point]
    listed = ",".join(words)
    if re.search("_(lpdf|lpmf|cdf|lcdf|lccdf)$", name):
        listed = listed.replace(",", "|", 1)
    return {"expression": f"{name}({listed})", "at": [x if math.isfinite(x) else spell(x) for x in at] or [0]}


def answered(name: str, truth: Truth, point: Point) -> Case:
    value = mp.mpf(truth(*precise(point)))
    moved = [i for i, number in enumerate(point) if isinstance(number, float)]
    slopes = [spell(slope(truth, point, i, value)) if mp.isfinite(value) else "NaN" for i in moved]
    return call(name, point) | {"value": spell(value), "slopes": slopes or [0], "from": "mpmath"}


def rejected(name: str, point: Point) -> Case:
    return call(name, point) | {"rejects": True, "from": "mpmath"}


def function_cases(name: str, function: Function) -> Iterator[Case]:
    for point in function.points:
        yield answered(name, function.truth, point if isinstance(point, tuple) else (point,))
    for point in function.invalid:
        yield rejected(name, point if isinstance(point, tuple) else (point,))


def container_cases() -> Iterator[Case]:
    for expression, truth, point in containers.TABLE:
        yield answered("", truth, point) | {"expression": expression}
    for expression, point in containers.INVALID:
        yield rejected("", point) | {"expression": expression}


def log_tail(law: Law, side: int) -> Truth:
    def truth(*point: Any) -> Any:
        assert law.tails
        tails = law.tails(*point)
        if not all(isinstance(tail, int | mp.mpf) and 0 <= tail <= 1 + STEP**2 for tail in tails):
            return mp.nan
        return mp.log(tails[side]) if tails[side] < 0.5 else mp.log1p(-tails[1 - side])

    return truth


def law_cases(name: str, law: Law) -> Iterator[Case]:
    density = name + ("_lpmf" if isinstance(law.points[0][0], int) else "_lpdf")
    for point in law.points + law.density_points:
        yield answered(density, lambda *at: mp.log(law.density(*at)), point)
    yield from (rejected(density, point) for point in law.invalid)
    if law.tails is None:
        return
    lower, upper = log_tail(law, 0), log_tail(law, 1)
    truths = {"cdf": lambda *at: mp.exp(lower(*at)), "lcdf": lower, "lccdf": upper}
    for suffix in law.cdfs:
        points = law.points[:1] if suffix == "cdf" and len(law.cdfs) > 1 else law.points + law.tail_points
        yield from (answered(f"{name}_{suffix}", truths[suffix], point) for point in points)
    yield from (rejected(f"{name}_{law.cdfs[-1]}", point) for point in law.invalid)


def write_cases(stem: str, cases: Iterator[Case]) -> None:
    lines = [json.dumps(case, separators=(",", ":")) + "\n" for case in cases]
    (DATA / "functions" / f"{stem}.jsonl").write_text("".join(lines))


def quantile(cdf: Truth, share: float, whole: bool) -> float:
    """To three digits, or the first whole number that reaches the share."""
    low, high = -1.0, 1.0
    while cdf(low) >= share:
        low *= 2
    while cdf(high) < share:
        high *= 2
    while high - low > (1 if whole else 1e-3 * max(abs(low), abs(high), 1e-30)):
        middle = (low + high) // 2 if whole else (low + high) / 2
        low, high = (middle, high) if cdf(middle) < share else (low, middle)
    return high if whole else float(f"{high:.4g}")


def draw_cases(name: str, law: Law) -> Iterator[tuple[str, str, list[float]]]:
    """A variable's name, its declaration, and its means."""
    tails = law.tails_of_draws or law.tails
    for number, parameters in enumerate(law.draws, 1):

        def cdf(y: float, parameters: Point = parameters) -> Any:
            assert tails
            return tails(*precise((y, *parameters)))[0]

        whole = isinstance(law.points[0][0], int)
        with mp.workdps(20):
            edges = sorted({quantile(cdf, share, whole) for share in (0.03, 0.25, 0.5, 0.75, 0.97)})
            shares = [round(float(cdf(edge)), 6) for edge in edges]
        arguments = ", ".join(f"{each} * one" if isinstance(each, float) else str(each) for each in parameters)
        variable = f"{name}_{number}"
        yield variable, f"vector[{len(edges)}] {variable} = below({name}_rng({arguments}), {edges});", shares


def write_draws() -> None:
    draws = [case for item in (continuous_laws.TABLE | count_laws.TABLE).items() for case in draw_cases(*item)]
    declarations = "".join(f"  {declaration}\n" for _, declaration, _ in draws)
    (DATA / "univariate_draws.stan").write_text(DRAWS_PROGRAM + declarations + "}\n")
    shares = ",\n".join(f' "{variable}": {means}' for variable, _, means in draws)
    (DATA / "univariate_draws.json").write_text("{\n" + shares + "\n}\n")


def main() -> None:
    mp.mp.dps = 60
    write_cases("scalar_functions", (c for item in functions.TABLE.items() for c in function_cases(*item)))
    write_cases("wiener", (c for item in wiener.TABLE.items() for c in function_cases(*item)))
    write_cases("continuous_laws", (c for item in continuous_laws.TABLE.items() for c in law_cases(*item)))
    write_cases("count_laws", (c for item in count_laws.TABLE.items() for c in law_cases(*item)))
    write_cases("scalars_in_containers", container_cases())
    write_draws()


if __name__ == "__main__":
    main()
