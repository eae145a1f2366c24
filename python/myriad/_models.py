"""A model and its data, as the commands that take one pass them on."""

import os
from typing import Any

from myriad import _labels, _tables
from myriad._core import InputError
from myriad._keywords import is_absent, is_path


def given(model: Any, data: Any, source: Any, stan: Any, settings: dict[str, Any]) -> Any:
    """The two kinds of text, and the data that are in memory. Names and paths go into `settings`."""
    if not isinstance(source, str | None) or not (model is None or is_path(model)):
        raise InputError("model must be a name or a path, and source the text of a header")
    if not isinstance(stan, str | None):
        raise InputError("stan must be the text of a program; give its path as the model")
    if isinstance(model, str) and "MYRIAD_MODEL(" in model and source is None:
        model, source = None, model
    elif isinstance(model, str) and "{" in model and ";" in model and stan is None:
        model, stan = None, model
    if (model is not None) + bool(source) + bool(stan) != 1:
        raise InputError("give a model's name or path, or else its source")
    # A path with no suffix is still a path.
    settings["model"] = os.path.join(".", model) if isinstance(model, os.PathLike) and "." not in str(model) else model
    settings |= {"data": data} if is_path(data) else {}
    # One's own model may be given all that is at hand; for a built-in one, an unknown name is a slip.
    whole = model is None or any(mark in str(settings["model"]) for mark in "./") or _tables.is_record_array(data)
    fields: Any = ({}, {}, whole)
    categories: _labels.Categories = {}
    if _tables.is_frame(data) or (whole and _tables.is_table(data)):
        fields, categories = _labels.frame(data)
    elif not is_absent(data) and not is_path(data):
        arrays, faults, categories = _labels.fields(data)
        fields = (arrays, faults, whole)
    return source or "", stan or "", fields, categories


def points(at: Any) -> list[list[float]]:
    import numpy as np

    try:
        array = np.asarray(at, dtype=float)
    except (TypeError, ValueError):
        array = np.zeros(())
    if array.ndim not in (1, 2):
        raise InputError("at must be a list of points, each a list of numbers")
    rows: list[list[float]] = np.atleast_2d(array).tolist()
    return rows
