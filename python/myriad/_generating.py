"""What `generate` takes from an earlier fit: its draws, and how it coded its labels."""

import json
from collections.abc import Callable
from typing import Any

from myriad import _arviz, _core, _draws
from myriad._core import InputError
from myriad._parts import Coding, elements_of
from myriad._result import Result


def _codings_of(draws: Any) -> list[Coding]:
    if isinstance(draws, Result):
        return draws._codings
    attributes = getattr(getattr(draws, "posterior", draws), "attrs", {})
    return [Coding(*each) for each in json.loads(attributes.get(_arviz.CODINGS_ATTRIBUTE, "[]"))]


def _why_missing(fit: Result) -> str:
    if fit.to_dict()["settings"].get("variables"):
        return ". The fit kept only its `variables`: sample again with every parameter among them"
    return "" if fit._has_every_draw else ". If it is a latent path, sample again with keep_draws=True"


def call_on(draws: Any, axes: Any) -> Callable[..., _core.Outcome]:
    if draws is None:
        raise InputError("generate needs draws: a Result, or any form that diagnose takes")
    if isinstance(draws, Result):
        elements = elements_of(draws._run().blocks)
        given = list(elements), list(elements.values())
    else:
        given = _draws.given(draws, axes)

    def call(job: _core.Job, texts: list[tuple[str, str]], model: Any) -> _core.Outcome:
        try:
            return _core.generate(job, texts, model, given)
        except InputError as error:
            if isinstance(draws, Result) and "lack the parameter" in str(error):
                raise InputError(f"{error}{_why_missing(draws)}") from None
            raise

    return call
