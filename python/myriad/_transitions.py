"""A finite chain's transitions, from tables and sequences in memory, as rows and the states' names."""

import itertools
from typing import Any

from myriad import _arrays
from myriad._core import InputError

Rows = list[list[float]]


def table(matrix: Any) -> tuple[Rows, list[str]]:
    states = []
    if _arrays.is_frame(matrix):
        if list(matrix.index) != list(range(len(matrix))) or set(matrix.index) == set(matrix.columns):
            if set(matrix.index) != set(matrix.columns):
                raise InputError("the matrix's rows and columns must have the same labels")
            matrix = matrix[list(matrix.index)]
        states = [str(label) for label in matrix.columns]
    array = _arrays.dense("matrix", matrix)
    if array.ndim != 2:
        raise InputError(f"matrix must be square, not of the shape {array.shape}")
    return array.tolist(), states


def observed(sequences: Any) -> tuple[Rows, list[str]]:
    """Counts. Steps to and from a missing label are left out, as in a file."""
    missing = {"None", "nan", "<NA>"}
    rows = [[str(label) for label in row] for row in getattr(sequences, "values", sequences)]
    place = {label: i for i, label in enumerate(dict.fromkeys(x for row in rows for x in row if x not in missing))}
    counts = [[0.0] * len(place) for _ in place]
    for before, after in itertools.chain.from_iterable(map(itertools.pairwise, rows)):
        if before in place and after in place:
            counts[place[before]][place[after]] += 1
    return counts, list(place)


def shares(counts: Rows) -> Rows:
    """A state that is never left is absorbing."""
    if any(not count >= 0 for row in counts for count in row):
        raise InputError("matrix has a count that is negative or missing")
    return [
        [count / total if total else float(i == j) for j, count in enumerate(row)]
        for i, (row, total) in enumerate(zip(counts, map(sum, counts), strict=True))
    ]
