"""Users' arrays, lists and pandas objects, as the doubles that the library takes."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from myriad._core import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

CHAIN_COLUMNS = (".chain", "chain__", "chain")
DRAW_COLUMNS = (".iteration", "iter__", ".draw", "draw__", "iteration", "draw")


def is_frame(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def numbers(name: str, value: Any) -> NDArray[Any]:
    """A view where the value is doubles already."""
    import numpy as np

    if np.ma.is_masked(value) or (isinstance(value, list) and any(np.ma.is_masked(each) for each in value)):
        raise InputError(f"{name} has masked values; fill them in, or drop them")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and not any(isinstance(each, str | bytes) or each is None for each in array.flat):
            array = array.astype(float)
    except (ValueError, TypeError) as error:
        raise InputError(f"{name} must be real numbers, none missing, in rows of one length: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, with none missing, not values of type {array.dtype}")
    return np.require(array, float, "A")


def dense(name: str, value: Any, most_axes: int = 2) -> NDArray[Any]:
    array = numbers(name, value)
    if array.ndim > most_axes:
        raise InputError(f"{name} may have at most {most_axes} axes, not the shape {array.shape}")
    return array if array.flags.c_contiguous else array.copy()


def bonds(value: Any) -> NDArray[Any]:
    rows = dense("bonds", value, 8)
    if rows.ndim != 2 or rows.shape[1] != 3 or len(rows) == 0:
        raise InputError(f"bonds must be rows of (i, j, J), not of the shape {rows.shape}")
    sites = rows[:, :2]
    for row in (~((sites == sites.round()) & (abs(sites) < 1e15)).all(axis=1)).nonzero()[0][:1]:
        raise InputError(f"bonds: row {row + 1}: sites are whole numbers, not {sites[row].tolist()}")
    return rows


def numeric_columns(frame: Any) -> dict[str, Any]:
    """A missing value is NaN, which the library refuses wherever it is used."""
    if not frame.columns.is_unique:
        raise InputError(f"the DataFrame has two columns named {frame.columns[frame.columns.duplicated()][0]}")
    kept = frame.infer_objects().select_dtypes(["number", "bool", "boolean"], exclude=["complex", "timedelta"])
    return {str(name): column.to_numpy(float, na_value=float("nan")) for name, column in kept.items()}


def fields(what: str, given: Any) -> dict[str, NDArray[Any]]:
    if not isinstance(given, Mapping) and not is_frame(given):
        raise InputError(f"{what} must be a dict, a DataFrame or a path, not a {type(given).__name__}")
    columns = numeric_columns(given) if is_frame(given) else given
    return {str(name): dense(str(name), value) for name, value in columns.items()}


def _chains_of_frame(frame: Any) -> dict[str, Any]:
    frame = frame.reset_index([name for name in frame.index.names if name in CHAIN_COLUMNS + DRAW_COLUMNS])
    chain, draw = (next((name for name in names if name in frame), None) for names in (CHAIN_COLUMNS, DRAW_COLUMNS))
    order = [name for name in (chain, draw) if name]
    if chain and draw and frame.duplicated(order).any():
        raise InputError(f"the DataFrame has several rows for one {chain} and {draw}; give each variable a column")
    if draw and not chain and not frame[draw].is_unique:
        raise InputError(f"the DataFrame's {draw} starts again, so it needs a column named chain")
    lengths = frame[chain].value_counts(dropna=False) if chain else [len(frame)]
    if len(set(lengths)) > 1:
        raise InputError(f"the DataFrame's chains must be of one length, not {min(lengths)} to {max(lengths)} draws")
    columns = numeric_columns(frame.sort_values(order, kind="stable") if order else frame)
    return {
        name: values.reshape(max(1, len(lengths)), -1)
        for name, values in columns.items()
        if name not in (chain, draw, ".draw") and not name.endswith("__")
    }


def series(draws: Any, axes: str | None) -> dict[str, NDArray[Any]]:
    """An array of (chain, draw) for each single variable."""
    import numpy as np

    if is_frame(draws):
        draws = _chains_of_frame(draws)
    elif hasattr(draws, "posterior") or hasattr(draws, "data_vars"):
        posterior = getattr(draws, "posterior", draws)
        draws = {name: array.transpose("chain", "draw", ...) for name, array in posterior.data_vars.items()}
    elif not isinstance(draws, Mapping):
        array, usual = numbers("draws", draws), ["chain", "draw", "variable"]
        order = axes.replace(" ", "").split(",") if axes else {1: ["draw"], 2: usual[:2]}.get(array.ndim, usual)
        if len(order) != array.ndim or len(set(order) & set(usual)) != array.ndim:
            raise InputError(f"draws of the shape {array.shape} do not have the axes {', '.join(order)}")
        order += [axis for axis in usual if axis not in order]
        padded: list[int] = [*array.shape, 1, 1][:3]
        array = array.reshape(padded).transpose([order.index(axis) for axis in usual])
        draws = {"x": array if array.shape[2] > 1 else array[..., 0]} if array.size else {}
    found: dict[str, NDArray[Any]] = {}
    for name, given in draws.items():
        array = np.atleast_2d(numbers(str(name), given))
        if found and array.shape[:2] != (shape := next(iter(found.values())).shape):
            raise InputError(f"{name} has {array.shape[:2]} chains and draws, but those before it have {shape}")
        for index in np.ndindex(array.shape[2:]):
            found[f"{name}[{','.join(str(i + 1) for i in index)}]" if index else str(name)] = array[(..., *index)]
    if not found:
        raise InputError("there are no draws")
    return found
