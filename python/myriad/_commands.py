"""The commands. Each turns its arguments into settings, and runs the library's function of the same name."""

from __future__ import annotations

import json
import warnings
from collections.abc import Callable
from typing import Any

from myriad import _arrays, _core, _draws, _generating, _models, _running, _tables, _transitions
from myriad._core import InputError, RunError
from myriad._keywords import file_name, in_python_words, is_absent, is_path, switch, texts, with_keywords
from myriad._result import ConvergenceWarning, Result

MOST_WARNINGS_SHOWN = 3


def _warning_text(command: str, result: Result) -> str:
    document = result.to_dict()
    lines = [
        f"{warning['variable']}: {warning['message']}" if warning["variable"] else warning["message"]
        for part in document["results"] + (document.get("curves") or [])
        for warning in part["warnings"]
        if warning["convergence"]
    ]
    more = [f"and {len(lines) - MOST_WARNINGS_SHOWN} more"] * (len(lines) > MOST_WARNINGS_SHOWN)
    return in_python_words(command, "\n".join(lines[:MOST_WARNINGS_SHOWN] + more))


def _run(command: str, settings: dict[str, Any], call: Callable[..., _core.Outcome], *arguments: Any) -> Result:
    quiet, strict = (switch(name, settings.pop(name, None)) for name in ("quiet", "strict"))
    page = settings.pop("report", None)
    report = "" if is_absent(page) else file_name("report", page)
    typed = texts(command, settings)
    try:
        saves = command == "resume" or not is_absent(settings.get("checkpoint"))
        outcome = _running.run(lambda job: call(job, typed, *arguments), quiet, saves, report)
    except (InputError, RunError) as error:
        raise type(error)(in_python_words(command, str(error))) from None
    result = Result(outcome)
    if not result.converged and strict:
        raise ConvergenceWarning(_warning_text(command, result))
    if not result.converged:
        warnings.warn(_warning_text(command, result), ConvergenceWarning, stacklevel=3)
    return result


@with_keywords
def ising(
    *, field: Any = None, bonds: Any = None, keep_draws: bool = False, keep_state: bool | None = None, **settings: Any
) -> Result:
    """Samples the Ising model in two or three dimensions.

    Parameters
    ----------
    field : number, array or table
        Uniform, or one for each site in the lattice's shape (default: 0)
    bonds : array, table or Path
        Rows of (i, j, J), with sites from 1, or from 0 if they fit only so. Each J is +J, -J or 0 for one J
    keep_draws : bool
        Keep every draw of every chain, for `Result.draws`
    keep_state : bool
        Keep the first chain's last spins, for `Result.state` (default: up to 2^24 spins in all)
    """
    by_site = None if field is None else _arrays.site_fields(field)
    if getattr(by_site, "ndim", None) == 0:
        settings["field"], by_site = field, None
    if is_path(bonds) or is_absent(bonds):
        settings["bonds"], bonds = bonds, None
    listed = None if bonds is None else _arrays.bonds(bonds)
    state = None if keep_state is None else switch("keep_state", keep_state)
    return _run("ising", settings, _core.ising, by_site, listed, switch("keep_draws", keep_draws), state)


@with_keywords
def sample(
    model: Any = None,
    data: Any = None,
    *,
    source: str | None = None,
    stan: str | None = None,
    init: Any = None,
    keep_draws: bool = False,
    **settings: Any,
) -> Result:
    """Samples a Stan program, a header or a built-in model with many chains.

    Parameters
    ----------
    model : str or Path
        The path of a Stan program or of a header, or a name from `models()`
    data : dict, table or Path
        Numbers and arrays by name (default: a built-in model's example)
    source : str
        The text of a header, in place of `model`. It is compiled once and cached
    stan : str
        The text of a Stan program, in place of `model`
    init : dict, list of dicts, table or Path
        Starts, taken in turn (default: dispersed)
    keep_draws : bool
        Keep every draw of every chain, latent paths too, for `Result.draws`
    """
    given = _models.given(model, data, source, stan, settings)
    settings |= {"init": init} if is_path(init) else {}
    starts: Any = []
    if _tables.is_frame(init) or (_tables.is_record_array(init) and _tables.is_table(init)):
        starts = _tables.frame("init", init, "labels")
    elif not is_absent(init) and not is_path(init):
        starts = _arrays.starts(init)
    return _run("sample", settings, _core.sample, given, starts, switch("keep_draws", keep_draws))


def _ask(command: str, settings: dict[str, Any], call: Callable[..., Any], *arguments: Any) -> Any:
    """For a command that gives no Result."""
    quiet = switch("quiet", settings.pop("quiet", None))
    typed = texts(command, settings)
    try:
        return _running.run(lambda job: call(job, typed, *arguments), quiet)
    except (InputError, RunError) as error:
        raise type(error)(in_python_words(command, str(error))) from None


@with_keywords
def check(
    model: Any = None, data: Any = None, *, source: str | None = None, stan: str | None = None, **settings: Any
) -> list[str]:
    """Checks a Stan program, and any data against it. Returns its notes, or raises an InputError for a mistake.

    Parameters
    ----------
    model, data, source, stan
        As for `sample`
    """
    notes: list[str] = _ask("check", settings, _core.check, _models.given(model, data, source, stan, settings))
    return notes


@with_keywords
def density(
    model: Any = None,
    data: Any = None,
    *,
    at: Any,
    source: str | None = None,
    stan: str | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Gives {"points": [{"log_density": ..., "gradient": [...]}]}, with the Jacobian and every constant.

    Parameters
    ----------
    model, data, source, stan
        As for `sample`
    at : list of points, array or Path
        Unconstrained, in Stan's order; or one point
    """
    given = _models.given(model, data, source, stan, settings)
    settings |= {"at": at} if is_path(at) else {}
    found = _ask("density", settings, _core.density, given, [] if is_path(at) else _models.points(at))
    return {
        "points": [
            {"log_density": value, "gradient": gradient}
            | ({"variables": dict(zip(names, values, strict=True))} if names else {})
            | ({"reason": reason} if reason else {})
            for value, gradient, names, values, reason in found
        ]
    }


@with_keywords
def diagnose(draws: Any, *, axes: str | None = None, **settings: Any) -> Result:
    """Summarises and checks draws from any sampler.

    Parameters
    ----------
    draws : array, dict, xarray or ArviZ data, table, Path, or list of tables or paths
        An array is (chain, draw, variable), and each of a dict's is (chain, draw, ...). A table has a column for
        each variable, and may have `chain` and `draw`
    axes : str
        Of an array, a dict's arrays or a .npy file, such as "draw,chain,variable" for emcee's
    """
    return _run("diagnose", settings, _core.diagnose, _draws.given(draws, axes))


@with_keywords
def generate(
    model: Any = None,
    data: Any = None,
    draws: Any = None,
    *,
    source: str | None = None,
    stan: str | None = None,
    axes: str | None = None,
    **settings: Any,
) -> Result:
    """Computes a model's generated quantities for draws that exist, as on new data. `Result.draws` holds them all.

    Parameters
    ----------
    model, data, source, stan
        As for `sample`
    draws : Result, or any form that `diagnose` takes
        Of the model's parameters. Labels in the data are coded as they were for a Result or its ArviZ data
    axes : str
        As for `diagnose`
    """
    given = _models.given(model, data, source, stan, settings)
    return _run("generate", settings, _generating.call_on(draws, axes, given))


@with_keywords
def markov(
    matrix: Any, *, counts: bool = False, sequence: bool = False, by_row: bool = False, **settings: Any
) -> Result:
    """Analyses and simulates a chain on finitely many states.

    Parameters
    ----------
    matrix : array, table or Path
        Transition probabilities, with a row for each state. A table's labels name the states
    counts : bool
        It holds observed transitions
    sequence : bool
        It is an observed sequence of labels
    by_row : bool
        With `sequence`: each row is a sequence of its own
    """
    counts, sequence, by_row = switch("counts", counts), switch("sequence", sequence), switch("by_row", by_row)
    if (counts and sequence) or (by_row and not sequence):
        raise InputError("give counts or sequence, not both; by_row needs sequence")
    kinds = _core.ChainFile
    kind = (
        kinds.SEQUENCE_PER_ROW if by_row else kinds.SEQUENCE if sequence else kinds.COUNTS if counts else kinds.MATRIX
    )
    if is_path(matrix):
        return _run("markov", settings, _core.markov, file_name("matrix", matrix), kind, [])
    source, order = _transitions.sequences(matrix, by_row) if sequence else _transitions.matrix(matrix)
    return _run("markov", settings, _core.markov, source, kind, order)


@with_keywords
def resume(path: Any, **settings: Any) -> Result:
    """Finishes or lengthens the run that a checkpoint holds.

    Parameters
    ----------
    path : str or Path
        The checkpoint. Later ones replace it, unless `checkpoint` names another
    """
    if settings.get("checkpoint") is not None and is_absent(settings["checkpoint"]):
        raise InputError("a resumed run always saves; to leave its checkpoint as it is, name another in checkpoint")
    return _run("resume", settings, _core.resume, file_name("path", path))


def models() -> list[dict[str, Any]]:
    """The built-in models, with their data, variables and samplers."""
    return list(json.loads(_core.models())["models"])


def devices() -> list[dict[str, Any]]:
    """The GPUs and instruction sets that can be used, best first."""
    return list(json.loads(_core.devices())["devices"])


def selftest() -> bool:
    """Holds each device to exact values, prints the findings and a block for a report, and says whether all passed."""
    passed, table = _core.selftest()
    print(table, end="")
    return passed
