"""Which generated quantities are the log likelihood or the predictions of which observed field."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from myriad._core import InputError
from myriad._parts import Block

if TYPE_CHECKING:
    from numpy.typing import NDArray

MOST_NAMES_SHOWN = 20


def require_name(keyword: str, name: Any, known: Iterable[str]) -> None:
    names = list(known)
    if not isinstance(name, str) or name not in names:
        listed = ", ".join(names[:MOST_NAMES_SHOWN] + ["..."] * (len(names) > MOST_NAMES_SHOWN))
        raise InputError(f"{keyword}: there is no {name!r:.60}; the result has {listed or 'none'}")


def names_in(keyword: str, given: Any) -> list[Any]:
    if given is None or given is False:
        return []
    if not isinstance(given, Iterable):
        raise InputError(f"{keyword} must be a name, a list or a dict, not {given!r:.60}")
    return [given] if isinstance(given, str) else list(given)


def fits(block: Block, field: NDArray[Any]) -> bool:
    """Data may leave out an axis of length 1."""
    return [n for n in block.values.shape[2:] if n != 1] == [n for n in field.shape if n != 1]


def _observed_name(name: str, block: Block, data: Mapping[str, NDArray[Any]], observed: Iterable[str]) -> str:
    """The field that its name spells, or else the one observed field of its shape, or y; failing those, its own."""
    fitting = [field for field, values in data.items() if fits(block, values)]
    forms = r"{0}_?(rep|pred|sim|tilde|hat|new|prior)\w*|log_?lik_{0}|{0}_log_?lik"
    spelled = [field for field in fitting if re.fullmatch(forms.format(re.escape(field)), name)]
    usual = [field for field in fitting if field in ("y", "Y")]
    for found in (spelled, [field for field in fitting if field in observed] or usual):
        if len(found) == 1:
            return found[0]
    return name


def replicates(blocks: Mapping[str, Block], data: Mapping[str, NDArray[Any]]) -> dict[str, str]:
    """Such as y_rep, where y has that shape."""
    return {
        field: name
        for field, values in data.items()
        for name in (f"{field}rep", f"{field}_rep")
        if name in blocks and fits(blocks[name], values)
    }


def by_observed_name(
    keyword: str, given: Any, blocks: Mapping[str, Block], data: Mapping[str, NDArray[Any]], observed: Iterable[str]
) -> dict[str, str]:
    """From a dict of that kind already, a name or a list."""
    names = names_in(keyword, given.values() if isinstance(given, Mapping) else given)
    for name in names:
        require_name(keyword, name, blocks)
    if isinstance(given, Mapping):
        return {str(field): name for field, name in given.items()}
    fields = [_observed_name(name, blocks[name], data, observed) for name in names]
    return {field if fields.count(field) == 1 else name: name for field, name in zip(fields, names, strict=True)}


def observations(given: Any, data: Mapping[str, NDArray[Any]]) -> dict[str, tuple[str, NDArray[Any]]]:
    """For each observed name, the field that it stands for, and the values."""
    from myriad._arrays import numbers

    pairs = given.items() if isinstance(given, Mapping) else [(name, name) for name in names_in("observed_data", given)]
    found = {}
    for name, field in pairs:
        if isinstance(field, str) or not isinstance(given, Mapping):
            require_name("observed_data", field, data)
            found[str(name)] = (field, data[field])
        else:
            found[str(name)] = (str(name), numbers(f"observed_data: {name}", field))
    return found
