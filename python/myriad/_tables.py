"""Tables of pandas, polars, Arrow and NumPy, taken apart into columns. What a column means is the library's to say."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Cells = NDArray[Any] | list[str]

Index = Literal["columns", "labels", "none"]
"""What becomes of a pandas index: the columns that `to_csv` would write, one column of row labels, or nothing."""


class Frame(NamedTuple):
    """As the library's DataFrame."""

    name: str
    columns: list[tuple[str, Cells]]
    has_header: bool = True


def is_a(value: object, module: str, *types: str) -> bool:
    """Without importing a module that the user has not."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, name) for name in types))


def is_record_array(value: Any) -> bool:
    return is_a(value, "numpy", "ndarray") and value.dtype.names is not None


def is_frame(value: Any) -> bool:
    return (
        is_a(value, "pandas", "DataFrame")
        or is_a(value, "polars", "DataFrame", "LazyFrame")
        or is_a(value, "pyarrow", "Table", "RecordBatch", "RecordBatchReader")
    )


def as_mapping(value: Any) -> Any:
    """A structured array as its fields, and anything else as it is."""
    return {name: value[name] for name in value.dtype.names} if is_record_array(value) else value


def column_length(value: Any) -> int | None:
    """Of one column; None for anything else."""
    if isinstance(value, list | tuple | range):
        nested = len(value) > 0 and hasattr(value[0], "__len__") and not isinstance(value[0], str | bytes)
        return None if nested else len(value)
    is_column = len(getattr(value, "shape", ())) == 1 or is_a(value, "pyarrow", "Array", "ChunkedArray")
    return len(value) if is_column else None


def is_table(value: Any) -> bool:
    """A frame, or a dict or structured array whose members are columns of one length, with several rows."""
    if is_frame(value):
        return True
    columns = as_mapping(value)
    lengths = set(map(column_length, columns.values())) if isinstance(columns, Mapping) else set()
    return len(lengths) == 1 and (lengths.pop() or 0) > 1


def _is_missing(cell: Any) -> bool:
    if cell is None or type(cell).__name__ in ("NAType", "NaTType", "MaskedConstant"):
        return True
    return not hasattr(cell, "__len__") and bool(cell != cell)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return str(cell)
    return cell.decode(errors="replace") if isinstance(cell, bytes) else "" if _is_missing(cell) else str(cell)


def objects(column: Any) -> list[Any]:
    if is_a(column, "pyarrow", "Array", "ChunkedArray"):
        return list(column.to_pylist())
    return list(column.values if is_a(column, "xarray", "DataArray") else column)


def labels(column: Any) -> list[str]:
    """Each cell as it would be written, and a missing one as nothing."""
    return list(map(_text, objects(column)))


def _doubles(column: Any) -> NDArray[Any] | None:
    """Where the column's type is one of real numbers; a view where they are doubles already."""
    import numpy as np

    if is_a(column, "pandas", "Series", "Index", "Categorical"):
        if column.dtype.kind in "biuf":
            return np.asarray(column.to_numpy(float, na_value=np.nan))
    elif is_a(column, "polars", "Series"):
        if not (column.dtype.is_integer() or column.dtype.is_float()):
            return None
        return np.asarray(column.cast(float).to_numpy())
    elif is_a(column, "pyarrow", "Array", "ChunkedArray"):
        types = sys.modules["pyarrow"].types
        if not (types.is_integer(column.type) or types.is_floating(column.type)):
            return None
        column = column.to_numpy(zero_copy_only=False)
    elif isinstance(column, list | tuple):
        return None
    array = np.asanyarray(column)
    return np.ma.filled(array.astype(float, copy=False), np.nan) if array.dtype.kind in "biuf" else None


def cells(column: Any) -> Cells:
    import numpy as np

    if (doubles := _doubles(column)) is not None:
        return np.require(doubles, float, ["A", "E"])
    every = objects(column)
    kinds = set(map(type, every))
    if np.timedelta64 not in kinds and all(issubclass(kind, Real | np.bool_ | None) for kind in kinds):
        with contextlib.suppress(OverflowError, TypeError):
            return np.array(every, float)
    return labels(every)


def has_default_index(table: Any) -> bool:
    return bool(table.index.names == [None] and table.index.equals(sys.modules["pandas"].RangeIndex(len(table))))


def _index_columns(table: Any, index: Index) -> list[tuple[Any, Any]]:
    if index == "none":
        return []
    if index == "labels":
        return [("", table.index.to_flat_index())]
    levels = [(name, table.index.get_level_values(i)) for i, name in enumerate(table.index.names)]
    # set_index(drop=False) leaves one column in two places.
    return [(name, level) for name, level in levels if name is None or name not in table.columns]


def _columns(table: Any, index: Index) -> list[tuple[Any, Any]]:
    if is_a(table, "pandas", "DataFrame"):
        return _index_columns(table, index) + list(table.items())
    if is_a(table, "polars", "DataFrame", "LazyFrame"):
        return [(column.name, column) for column in table.lazy().collect().get_columns()]
    if is_frame(table):
        table = table.read_all() if hasattr(table, "read_all") else table
        return list(zip(table.column_names, table.columns, strict=True))
    return list(as_mapping(table).items())


def named_columns(table: Any, index: Index = "columns") -> list[tuple[str, Any]]:
    """An index that only counts the rows is left out."""
    if is_a(table, "pandas", "DataFrame") and has_default_index(table):
        index = "none"
    return [("" if key is None else str(key), column) for key, column in _columns(table, index)]


def frame(name: str, table: Any, index: Index = "columns", as_labels: bool = False) -> Frame:
    """With `as_labels`, numbers keep their spelling."""
    convert = labels if as_labels else cells
    return Frame(name, [(key, convert(column)) for key, column in named_columns(table, index)])
