"""Categories and text in a model's data. Whether their labels become an index is the library's to say."""

from __future__ import annotations

import contextlib
import math
import sys
import warnings
from typing import TYPE_CHECKING, Any

from myriad import _arrays, _tables

if TYPE_CHECKING:
    from numpy.typing import NDArray

Categories = dict[str, list[str]]


def _levels(column: Any) -> list[str] | None:
    """The labels of a category in its own order, unused ones too; None for any other column."""
    if _tables.is_a(column, "pandas", "Series", "Index", "Categorical"):
        if column.dtype.name != "category":
            return None
        labels = _tables.labels(column.dtype.categories)
        places = [str(place) for place in range(1, len(labels) + 1)]
        if column.dtype.ordered and labels != places and set(labels) == set(places):
            message = f"an ordered category of {', '.join(labels)} is read as those numbers, and its order is lost"
            warnings.warn(message + "; give its codes plus 1, or words", stacklevel=1)
        return labels
    if _tables.is_a(column, "polars", "Series"):
        if _tables.is_a(column.dtype, "polars", "Enum"):
            return _tables.labels(column.dtype.categories)
        # A Categorical sorts as text, and shares its store of labels with other columns.
        is_category = _tables.is_a(column.dtype, "polars", "Categorical")
        return sorted(_tables.labels(column.drop_nulls().unique())) if is_category else None
    if _tables.is_a(column, "pyarrow", "Array", "ChunkedArray") and sys.modules["pyarrow"].types.is_dictionary(
        column.type
    ):
        return _tables.labels((column.combine_chunks() if hasattr(column, "chunks") else column).dictionary)
    return None


def frame(table: Any) -> tuple[_tables.Frame, Categories]:
    columns = _tables.named_columns(table)
    own = {name.strip(): levels for name, column in columns if (levels := _levels(column))}
    return _tables.Frame("data", [(name, _tables.cells(column)) for name, column in columns]), own


def _key(label: str) -> str | float:
    """308 and 308.0 are one label."""
    with contextlib.suppress(ValueError):
        return float(label) if math.isfinite(float(label)) else label
    return label.strip()


def _places(cells: list[str], labels: list[str]) -> NDArray[Any]:
    """Among the labels, from 1; NaN for a missing cell."""
    import numpy as np

    places: dict[str | float, float] = {_key(label): place for place, label in enumerate(labels, 1)}
    places.update((label, place) for place, label in enumerate(labels, 1))
    places[""] = math.nan
    return np.array([places[cell] if cell in places else places[_key(cell)] for cell in cells], float)


def fields(given: Any) -> tuple[dict[str, NDArray[Any]], dict[str, str], Categories]:
    """As `_arrays.fields`, with each label as its place. Plain text keeps its fault, for where numbers are wanted."""
    arrays, faults = _arrays.fields("data", given)
    categories: Categories = {}
    for key, value in _tables.as_mapping(given).items():
        name = str(key)
        labels = _levels(value)
        if not _tables.column_length(value) or not (labels or name in faults):
            continue
        cells = _tables.labels(value)
        if labels:
            faults.pop(name, None)
            arrays[name], categories[name] = _places(cells, labels), labels
        elif any(isinstance(cell, str | bytes) for cell in _tables.objects(value)):
            categories[name] = list(dict.fromkeys(cells))
            arrays[name] = _places(cells, categories[name])
    return arrays, faults, categories
