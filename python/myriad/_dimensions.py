"""Names and coordinates for the axes of a result's variables and data."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from myriad._core import InputError
from myriad._parts import Block, Coding

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Axis(NamedTuple):
    name: str
    coordinates: list[Any]


def counted(shape: Sequence[int]) -> list[list[int]]:
    return [list(range(1, length + 1)) for length in shape]


class Dimensions:
    """Of one run. An axis has the user's name, or else its coding's, its declared size's, or one of its own."""

    def __init__(
        self,
        blocks: Mapping[str, Block],
        data: Mapping[str, NDArray[Any]],
        sizes: Mapping[str, list[str]],
        codings: Sequence[Coding],
        dims: Mapping[str, list[str]],
        coords: Mapping[str, list[Any]],
        taken: set[str],
    ) -> None:
        """`taken` are the names of variables, which no dimension may have."""
        self.sizes, self.codings, self.dims, self.coords = sizes, codings, dims, coords
        self.taken = taken | {"chain", "draw", "sample"}
        self.lengths = {name: int(value) for name, value in data.items() if value.ndim == 0 and self._is_size(name)}
        # A size from the transformed data is not among the data.
        for name, block in blocks.items():
            for size, indices in zip(sizes.get(name, []), block.indices, strict=False):
                self.lengths[size] = max(self.lengths.get(size, 0), indices[-1])

    def _is_size(self, name: str) -> bool:
        return any(name in declared for declared in self.sizes.values())

    def _coding(self, size: str, indices: list[int]) -> tuple[str, list[str] | None]:
        """The name of such an axis, and the labels of all its elements."""
        if self.sizes:
            found = [each for each in self.codings if size and each.size == size]
            if not found or any(each.labels != found[0].labels for each in found):
                return size, None
            # The size may leave room for groups that the data lack.
            unlabelled = range(len(found[0].labels) + 1, self.lengths.get(size, len(indices)) + 1)
            return found[0].field if len(found) == 1 else size, found[0].labels + list(map(str, unlabelled))
        found = [each for each in self.codings if counted([len(each.labels)]) == [indices]]
        return (found[0].field, found[0].labels) if len(found) == 1 else ("", None)

    def _automatic(self, own_name: str, size: str, indices: list[int]) -> Axis:
        name, labels = self._coding(size, indices)
        # `variables` may have kept only some elements.
        if not name or counted([self.lengths.get(size, len(indices))]) != [indices]:
            name = own_name
        while name in self.taken:
            name += "_dim"
        return Axis(name, [labels[index - 1] for index in indices] if labels else list(indices))

    def _renamed(self, axis: Axis, name: str, indices: list[int]) -> Axis:
        if name in self.taken:
            raise InputError(f"dims: {name} cannot name a dimension, since it is a variable's name or ArviZ's own")
        for coding in self.codings:
            if coding.field == name and len(coding.labels) == len(indices):
                return Axis(name, list(coding.labels))
        # A header's coding was only a guess from the length.
        return Axis(name, axis.coordinates if self.sizes else list(indices))

    def _with_coordinates(self, variable: str, axis: Axis, size: str) -> Axis:
        key = axis.name if axis.name in self.coords or len(axis.coordinates) != self.lengths.get(size) else size
        if (given := self.coords.get(key)) is None:
            return axis
        if len(given) != len(axis.coordinates):
            raise InputError(f"coords: {key} has {len(given)} values, but {variable} has {len(axis.coordinates)}")
        texts = list(map(str, given))
        if texts != axis.coordinates and set(texts) == set(axis.coordinates):
            raise InputError(f"coords: {key} has the data's labels in another order than the result's codings")
        return Axis(axis.name, given)

    def axes(self, name: str, indices: list[list[int]], shown_as: str, like: Sequence[Axis] = ()) -> list[Axis]:
        """Of a variable or a field. One that is `like` a field has its axes, unless `dims` says otherwise."""
        declared = self.sizes.get(name, [])
        declared = declared if len(declared) == len(indices) else [""] * len(indices)
        asked = self.dims.get(name, self.dims.get(shown_as))
        if like and asked is None:
            return list(like)
        if asked is not None and len(asked) != len(indices):
            raise InputError(f"dims: {name} has {len(indices)} axes of its own, not {len(asked)}")
        axes: list[Axis] = []
        for place, (size, own) in enumerate(zip(declared, indices, strict=True)):
            axis = self._automatic(f"{shown_as}_dim_{place}", size, own)
            axis = axis if asked is None else self._renamed(axis, asked[place], own)
            axis = self._with_coordinates(name, axis, size)
            # xarray cannot have one dimension twice, as in matrix[K, K].
            stem, count = axis.name, 1
            while any(axis.name == each.name for each in axes) or (count > 1 and self._is_in_use(axis.name)):
                count += 1
                axis = axis._replace(name=f"{stem}_{count}")
            axes.append(self._with_coordinates(name, axis, "") if count > 1 else axis)
        return axes

    def _is_in_use(self, name: str) -> bool:
        return name in self.taken or self._is_size(name) or any(name == each.field for each in self.codings)
