"""What `generate` takes from an earlier fit: its draws, its seed, and how it coded its labels."""

import json
from collections.abc import Callable
from typing import Any

from myriad import _arviz, _core, _draws, _saving
from myriad._core import InputError
from myriad._keywords import file_name, is_path
from myriad._parts import Coding, elements_of
from myriad._result import Result, load


def _codings_of(draws: Any) -> list[Coding]:
    if isinstance(draws, Result):
        return draws._codings
    posterior = getattr(draws, "posterior", draws)
    stored = getattr(posterior, "attrs", {}).get(_arviz.CODINGS_ATTRIBUTE, "[]")
    codings = [Coding(*each) for each in json.loads(stored)]
    # Elements are taken by their places, which sorting would have changed.
    for name, coordinate in getattr(posterior, "coords", {}).items():
        labels = list(map(str, coordinate.values.flat))
        fitting = [coding.labels for coding in codings if set(coding.labels) == set(labels)]
        if fitting and labels not in fitting:
            raise InputError(f"the draws have {name} in another order than the fit had; give them in that order")
    return codings


def _require_fits_axes(draws: Any) -> None:
    """Axes are taken by their places too, and two of one length can be swapped unseen."""
    posterior = getattr(draws, "posterior", draws)
    for name, axes in json.loads(getattr(posterior, "attrs", {}).get(_arviz.AXES_ATTRIBUTE, "{}")).items():
        own = [axis for axis in posterior[name].dims if axis in axes] if name in posterior else axes
        if own != [axis for axis in axes if axis in own]:
            raise InputError(f"the draws have the axes of {name} in another order than the fit had, which is {axes}")


def _why_missing(fit: Result) -> str:
    if fit.to_dict()["settings"].get("variables"):
        return ". The fit kept only its variables: sample again with every parameter among them"
    return "" if fit._has_every_draw or fit._sizes else ". A latent path is kept only with keep_draws=True"


def call_on(draws: Any, axes: Any, model: Any) -> Callable[..., _core.Outcome]:
    if draws is None:
        raise InputError("generate needs draws: a Result, or any form that diagnose takes")
    saved = file_name("draws", draws) if is_path(draws) and _saving.holds_result(file_name("draws", draws)) else None
    draws = draws if saved is None else load(saved)
    if isinstance(draws, Result):
        elements = elements_of(draws._run().blocks)
        given = list(elements), list(elements.values())
    else:
        _require_fits_axes(draws)
        given = _draws.given(draws, axes)
    codings = _codings_of(draws)
    seed = draws.to_dict()["settings"].get("seed") if isinstance(draws, Result) else None

    def call(job: _core.Job, texts: list[tuple[str, str]]) -> _core.Outcome:
        if saved is not None:
            job.reserve_input(saved)
        try:
            return _core.generate(job, texts, model, given, codings, None if seed is None else int(seed))
        except InputError as error:
            hint = _why_missing(draws) if isinstance(draws, Result) and "lack the parameter" in str(error) else ""
            raise InputError(f"{error}{hint}") from None

    return call
