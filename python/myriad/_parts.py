"""What a result holds beside its texts."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Block(NamedTuple):
    """The draws of one name, and for each axis after (chain, draw), its indices as the result shows them."""

    values: NDArray[Any]
    indices: list[list[int]]


class Coding(NamedTuple):
    """How a field of labels was read as an index, from 1, and the name of the size that counts them, if any."""

    field: str
    labels: list[str]
    size: str


def blocks_of(names: list[str], draws: NDArray[Any]) -> dict[str, Block]:
    members: dict[str, dict[tuple[int, ...], int]] = {}
    for column, name in enumerate(names):
        found = re.fullmatch(r"(.+)\[(\d+(?:,\d+)*)\]", name)
        stem, index = (found[1], tuple(map(int, found[2].split(",")))) if found else (name, ())
        members.setdefault(stem, {})[index] = column
    blocks: dict[str, Block] = {}
    for stem, columns in members.items():
        indices = [sorted(set(axis)) for axis in zip(*columns, strict=False)]
        shape = [len(axis) for axis in indices]
        if len({len(index) for index in columns}) > 1 or math.prod(shape) != len(columns):
            blocks |= {names[column]: Block(draws[..., column], []) for column in columns.values()}
            continue
        order = [columns[index] for index in sorted(columns)]
        # Evenly spaced columns need no copy.
        run = slice(order[0], order[-1] + 1, max(1, order[1] - order[0]) if len(order) > 1 else 1)
        chosen = draws[..., run] if list(range(len(names))[run]) == order else draws[..., order]
        blocks[stem] = Block(chosen.reshape(*draws.shape[:2], *shape), indices)
    return blocks


def elements_of(blocks: dict[str, Block]) -> dict[str, NDArray[Any]]:
    """Undoes `blocks_of`: an array of (chain, draw) for each single variable."""
    import numpy as np

    elements = {}
    for name, (values, indices) in blocks.items():
        for place in np.ndindex(values.shape[2:]):
            index = ",".join(str(axis[i]) for axis, i in zip(indices, place, strict=True))
            elements[f"{name}[{index}]" if index else name] = values[(..., *place)]
    return elements


def as_declared(values: NDArray[Any], sizes: list[str], fields: dict[str, NDArray[Any]]) -> NDArray[Any]:
    """With the axes of length 1 that data may leave out, where the declared sizes tell."""
    shape = [int(fields[size].item()) if size in fields else 1 for size in sizes]
    return values.reshape(shape) if values.ndim < len(shape) and math.prod(shape) == values.size else values
