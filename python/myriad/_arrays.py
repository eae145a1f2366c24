"""Users' arrays, lists and dicts, as the doubles that the library takes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from myriad import _tables
from myriad._core import InputError

if TYPE_CHECKING:
    from numpy.typing import NDArray

MOST_AXES = 64


def numbers(name: str, value: Any) -> NDArray[Any]:
    """A view where the value is doubles already."""
    import numpy as np

    if np.ma.is_masked(value) or (isinstance(value, list) and any(np.ma.is_masked(each) for each in value)):
        raise InputError(f"{name} has masked values; fill them in, or drop them")
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and not any(isinstance(each, str | bytes) or each is None for each in array.flat):
            array = array.astype(float)
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{name} must be real numbers, none missing, in rows of one length: {error}") from None
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be real numbers, with none missing, not values of type {array.dtype}")
    return np.require(array, float, "A")


def dense(name: str, value: Any, most_axes: int = 2) -> NDArray[Any]:
    array = numbers(name, value)
    if array.ndim > most_axes:
        raise InputError(f"{name} may have at most {most_axes} axes, not the shape {array.shape}")
    return array if array.flags.c_contiguous else array.copy()


def site_fields(value: Any) -> _tables.Frame | NDArray[Any]:
    return _tables.frame("field", value, "labels") if _tables.is_frame(value) else dense("field", value, 3)


def bonds(value: Any) -> _tables.Frame | NDArray[Any]:
    if _tables.is_a(value, "pandas", "DataFrame"):
        if list(value.columns) == list(range(value.shape[1])):
            return _tables.frame("bonds", value, "none")._replace(has_header=False)
        # With fewer columns than a bond has, the sites are in the index.
        return _tables.frame("bonds", value, "labels" if value.shape[1] == 3 else "columns")
    if _tables.is_table(value):
        return _tables.frame("bonds", value)
    rows = dense("bonds", value, 8)
    if rows.ndim != 2 or rows.shape[1] != 3 or len(rows) == 0:
        raise InputError(f"bonds must be rows of (i, j, J), not of the shape {rows.shape}")
    sites = rows[:, :2]
    for row in (~((sites == sites.round()) & (abs(sites) < 1e15)).all(axis=1)).nonzero()[0][:1]:
        raise InputError(f"bonds: row {row + 1}: sites are whole numbers, not {sites[row].tolist()}")
    return rows


def _is_list(value: Any) -> bool:
    holds_objects = _tables.is_a(value, "numpy", "ndarray") and value.dtype.kind == "O" and value.ndim > 0
    return holds_objects or isinstance(value, list | tuple)


def _slot_count(value: Any) -> int:
    """Of one of Stan's tuples, which is a dict with the keys "1", "2" and so on; 0 for anything else."""
    numbered = isinstance(value, Mapping) and all(str(number + 1) in value for number in range(len(value)))
    return len(value) if numbered else 0


def _slot(name: str, value: Any, axes: int, key: str, count: int) -> Any:
    """One slot of each tuple, in lists like those around the tuples."""
    if axes == 0:
        if _slot_count(value) != count:
            raise InputError(f"{name} must be a tuple of {count}, like the first")
        # NumPy would drop a mask that lay deep in lists.
        return (
            numbers(f"{name}.{key}", value[key]) if _tables.is_a(value[key], "numpy.ma", "MaskedArray") else value[key]
        )
    if not _is_list(value):
        raise InputError(f"{name} must be a list, like the first")
    return [_slot(f"{name}[{index}]", each, axes - 1, key, count) for index, each in enumerate(value)]


def _leaves(name: str, value: Any, depth: int = 0) -> dict[str, NDArray[Any]]:
    """The value as one field, or for tuples, as a field for each leaf: x.1, x.2.1."""
    first, axes = value, 0
    while axes < MOST_AXES and _is_list(first) and len(first) > 0:
        first, axes = first[0], axes + 1
    count = _slot_count(first)
    if count == 0 or depth == MOST_AXES:
        return {name: dense(name, value, MOST_AXES)}
    leaves: dict[str, NDArray[Any]] = {}
    for key in map(str, range(1, count + 1)):
        leaves |= _leaves(f"{name}.{key}", _slot(name, value, axes, key, count), depth + 1)
    return leaves


def fields(what: str, given: Any) -> tuple[dict[str, NDArray[Any]], dict[str, str]]:
    """The fields that are numbers, and for each of the others, why it is not."""
    given = _tables.as_mapping(given)
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be a dict, a table or a path, not a {type(given).__name__}")
    arrays: dict[str, NDArray[Any]] = {}
    faults = {}
    for name, value in given.items():
        try:
            leaves = _leaves(str(name), value)
        except InputError as error:
            faults[str(name)] = str(error)
            continue
        for leaf in leaves.keys() & arrays.keys():
            raise InputError(f"{what} has {leaf} twice")
        arrays |= leaves
    return arrays, faults


def starts(given: Any) -> list[dict[str, NDArray[Any]]]:
    given = _tables.as_mapping(given)
    if not isinstance(given, Iterable):
        raise InputError(f"init must be a dict, a list of them, a table or a path, not a {type(given).__name__}")
    found = []
    for start in [given] if isinstance(given, Mapping) else given:
        arrays, faults = fields("each start of init", start)
        for fault in faults.values():
            raise InputError(f"init: {fault}")
        found.append(arrays)
    return found
