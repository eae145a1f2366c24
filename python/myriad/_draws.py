"""Draws in arrays, dicts, xarray and ArviZ, as an array of (chain, draw) for each single variable."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from myriad import _arrays, _tables
from myriad._core import InputError
from myriad._keywords import file_name, is_path

if TYPE_CHECKING:
    from numpy.typing import NDArray

AXES = ["chain", "draw", "variable"]
DIMENSIONS = {"chain": ("chain", "walker"), "draw": ("draw", "iteration", "iter", "step", "sample")}
# ArviZ's names for a sampler's records, and the library's.
SAMPLER_RECORDS = {"diverging": "divergent__", "divergent": "divergent__", "log_weight": ".log_weight"}


def axis_names(axes: Any) -> list[str]:
    names = [] if axes is None or axes == "" else axes.replace(" ", "").split(",") if isinstance(axes, str) else axes
    if not isinstance(names, list | tuple) or len(names) != sum(axis in names for axis in AXES):
        raise InputError(f"axes takes chain, draw and variable, each at most once, not {axes!r}")
    return list(names)


def _arranged(name: str, array: NDArray[Any], axes: list[str]) -> NDArray[Any]:
    """As (chain, draw, ...). Those that `axes` does not name are at "variable", or else last."""
    import numpy as np

    named = [axis for axis in axes if axis != "variable"]
    if array.ndim < len(named):
        raise InputError(f"{name}, of the shape {array.shape}, does not have the axes {', '.join(axes)}")
    at = axes.index("variable") if "variable" in axes else len(axes)
    order = named[:at] + ["variable"] * (array.ndim - len(named)) + named[at:]
    for axis in AXES[:2]:
        if axis not in order:
            array, order = array[np.newaxis], [axis, *order]
    return np.moveaxis(array, [order.index("chain"), order.index("draw")], [0, 1])


def _unstacked(name: str, array: Any) -> Any:
    """Undoes a stacking of chains and draws, as by arviz.extract."""
    for dim in array.dims:
        if all(axis in array.coords and array[axis].dims == (dim,) for axis in AXES[:2]) and dim not in AXES:
            if len(set(array["chain"].values)) * len(set(array["draw"].values)) != array.sizes[dim]:
                raise InputError(f"{name} holds only some draws of each chain along {dim}; give the whole chains")
            stacked = array if dim in array.indexes else array.set_index({dim: AXES[:2]})
            return stacked.unstack(dim).sortby(AXES[:2])
    return array


def _by_dimensions(name: str, given: Any, axes: list[str]) -> NDArray[Any] | None:
    """As (chain, draw, ...), or None if the names of the dimensions do not say."""
    import numpy as np

    array = _unstacked(name, given)
    dims = [str(dim).lower().strip("._").removesuffix("s") for dim in array.dims]
    chain, draw = (next((dims.index(word) for word in words if word in dims), None) for words in DIMENSIONS.values())
    if chain is None and draw is None:
        return None
    if draw is None and array.ndim == 2:
        draw = 1 if chain == 0 else 0
    # With no chain by name, the first of (x, draw) is still the chain, unless x is known to be a variable's own axis.
    if chain is None and draw == 1 and "chain" not in array.coords and not re.search(r"_dim_\d|^variable$", dims[0]):
        return None
    if draw is None and array.ndim > 2 and (axes or chain == 0):
        return None
    if draw is None:
        raise InputError(f"{name} has the dimensions {array.dims}; name one of them draw, or give axes")
    values = _arrays.numbers(name, array)
    if axes and array is given and len(axes) == array.ndim:
        if any(axes[at] != axis for axis, at in (("chain", chain), ("draw", draw)) if at is not None):
            raise InputError(f"{name} has the dimensions {array.dims}, not the axes {', '.join(axes)}")
        return None
    return np.moveaxis(values, draw, 0)[np.newaxis] if chain is None else np.moveaxis(values, [chain, draw], [0, 1])


def _member(name: str, given: Any, axes: list[str]) -> NDArray[Any]:
    if _tables.is_a(given, "xarray", "DataArray") and (array := _by_dimensions(name, given, axes)) is not None:
        return array
    array = _arrays.numbers(name, given)
    return _arranged(name, array, axes or AXES[2 - min(2, array.ndim) : 2])


def _lone_array(given: Any, axes: list[str]) -> dict[str, NDArray[Any]]:
    if not _tables.is_a(given, "xarray", "DataArray"):
        given = _arrays.numbers("draws", given)
        if given.ndim != len(axes or AXES[: max(1, given.ndim)]):
            raise InputError(f"draws of the shape {given.shape} do not have the axes {', '.join(axes or AXES)}")
    array = _member("draws", given, axes)
    return {"x": array[..., 0] if array.shape[2:] == (1,) else array} if array.size else {}


def _inference_data(given: Any, axes: list[str]) -> dict[str, NDArray[Any]]:
    posterior = getattr(given, "posterior", given)
    members = {str(name): array for name, array in posterior.data_vars.items()}
    statistics = getattr(getattr(given, "sample_stats", None), "data_vars", {})
    for name, record in SAMPLER_RECORDS.items():
        if name in statistics:
            # The posterior may have been thinned, or cut, on its own.
            kept = {axis: posterior[axis] for axis in AXES[:2] if axis in posterior.coords}
            members[record] = statistics[name].sel(kept)
    arrays = {}
    for name, member in members.items():
        array = _member(name, member, axes) if axes else _by_dimensions(name, member, axes)
        if array is None:
            raise InputError(f"{name} has the dimensions {member.dims}; name two of them chain and draw, or give axes")
        arrays[name] = array
    return arrays


def series(draws: Any, axes: list[str]) -> dict[str, NDArray[Any]]:
    import numpy as np

    draws = _tables.as_mapping(draws)
    if hasattr(draws, "posterior") or hasattr(draws, "data_vars"):
        arrays = _inference_data(draws, axes)
    elif isinstance(draws, Mapping):
        arrays = {str(name): _member(str(name), given, axes) for name, given in draws.items()}
    else:
        arrays = _lone_array(draws, axes)
    found: dict[str, NDArray[Any]] = {}
    for name, array in arrays.items():
        if found and array.shape[:2] != (shape := next(iter(found.values())).shape):
            raise InputError(f"{name} has {array.shape[:2]} chains and draws, but those before it have {shape}")
        for index in np.ndindex(array.shape[2:]):
            element = f"{name}[{','.join(str(i + 1) for i in index)}]" if index else name
            if element in found:
                raise InputError(f"the draws have two variables named {element}")
            found[element] = array[(..., *index)]
    if not found:
        raise InputError("there are no draws")
    return found


def tables(draws: Any, axes: list[str]) -> list[_tables.Frame]:
    """A frame for each table; none if the draws are arrays."""
    if isinstance(draws, list | tuple) and draws and all(map(_tables.is_table, draws)):
        named = {f"draws[{i}]": table for i, table in enumerate(draws)}
    elif _tables.is_frame(draws) or (_tables.is_table(draws) and not axes and not _has_dimensions(draws)):
        named = {"draws": draws}
    else:
        return []
    if axes not in ([], AXES[1:]):
        raise InputError("axes applies to arrays; a table has a row for each draw, and may have a column named chain")
    return [_tables.frame(name, table) for name, table in named.items()]


def _has_dimensions(columns: Any) -> bool:
    return any(_tables.is_a(column, "xarray", "DataArray") for column in _tables.as_mapping(columns).values())


def given(draws: Any, axes: Any) -> Any:
    """In whichever of its three forms the library reads them."""
    paths, order = [draws] if is_path(draws) else draws, axis_names(axes)
    if isinstance(paths, list | tuple) and paths and all(map(is_path, paths)):
        return [file_name("draws", path) for path in paths], ",".join(order)
    if frames := tables(draws, order):
        return frames
    found = series(draws, order)
    return list(found), list(found.values())
