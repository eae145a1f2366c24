"""What a command returns."""

from __future__ import annotations

import json
from functools import cached_property
from typing import TYPE_CHECKING, Any

from myriad import _arviz, _core, _saving
from myriad._keywords import file_name

# Pickles of release 0.2 look for Block here.
from myriad._parts import Block, Coding, as_declared, blocks_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

SUMMARY = ["mean", "mcse", "sd", "q2_5", "q50", "q97_5", "tau", "ess", "ess_bulk", "ess_tail", "rhat_basic", "rhat"]


class ConvergenceWarning(UserWarning):
    """The estimates or their error bars are in doubt."""


class Result:
    """The outcome of a run. It has an entry for each size and temperature of a lattice, and otherwise one."""

    def __init__(self, outcome: _core.Outcome) -> None:
        self._outcome = outcome
        self.converged: bool = outcome.converged()
        """True if no warning fails `--strict`."""
        self._has_every_draw = outcome.has_every_draw()

    @cached_property
    def _json(self) -> str:
        return self._outcome.json()

    @cached_property
    def _table(self) -> str:
        return self._outcome.table()

    @cached_property
    def _html(self) -> str:
        return self._outcome.html()

    @cached_property
    def _blocks(self) -> list[dict[str, Block]]:
        all_names = map(self._outcome.names, range(self._outcome.entries()))
        return [blocks_of(names, self._outcome.draws(i)) if names else {} for i, names in enumerate(all_names)]

    @cached_property
    def _states(self) -> list[NDArray[Any] | None]:
        return [self._outcome.state(i) for i in range(self._outcome.entries())]

    @cached_property
    def _records(self) -> list[dict[str, NDArray[Any]]]:
        all_names = map(self._outcome.record_names, range(self._outcome.entries()))
        return [
            {name: self._outcome.records(i)[..., column] for column, name in enumerate(names)}
            for i, names in enumerate(all_names)
        ]

    @cached_property
    def _data(self) -> dict[str, NDArray[Any]]:
        fields = {name: self._outcome.field(name).copy() for name in self._outcome.fields()}
        return {name: as_declared(values, self._sizes.get(name, []), fields) for name, values in fields.items()}

    @cached_property
    def _codings(self) -> list[Coding]:
        return [Coding(*each) for each in self._outcome.codings()]

    @cached_property
    def _sizes(self) -> dict[str, list[str]]:
        return self._outcome.sizes()

    def __getstate__(self) -> dict[str, Any]:
        held = ("converged", "_has_every_draw", "_json", "_table", "_html", "_blocks", "_states")
        return {name: getattr(self, name) for name in (*held, "_records", "_data", "_codings", "_sizes")}

    def __setstate__(self, parts: dict[str, Any]) -> None:
        not_in_0_2: dict[str, Any] = {
            "_records": [{} for _ in parts["_blocks"]],
            "_data": {},
            "_codings": [],
            "_sizes": {},
        }
        self.__dict__.update(not_in_0_2 | parts)

    def __repr__(self) -> str:
        return self._table

    def _repr_html_(self) -> str:
        import html

        # A frame keeps the page's styles out of the notebook's.
        page = html.escape(self._html)
        return f'<iframe sandbox srcdoc="{page}" style="width: 100%; height: 640px; border: 0"></iframe>'

    def to_dict(self) -> dict[str, Any]:
        """The JSON result, as docs/formats.md describes it."""
        document: dict[str, Any] = json.loads(self._json)
        return document

    def to_html(self) -> str:
        """A page of the tables and plots."""
        return self._html

    def summary(self) -> Any:
        """A pandas DataFrame with a row for each variable and derived quantity, but for latent paths.

        With several entries, the index also has each one's beta, and its size if those differ.
        """
        import pandas

        entries = self.to_dict()["results"]
        if not any(entry.get("variables") for entry in entries) and entries[0].get("states"):
            return pandas.DataFrame({"stationary": entries[0]["stationary"]}, pandas.Index(entries[0]["states"]))
        rows = [
            {"size": "x".join(map(str, entry.get("size", []))), "beta": entry.get("beta"), "variable": name}
            | {"exact": (entry.get("exact") or {}).get(name)}
            | figures
            for entry in entries
            for name, figures in (entry.get("variables", {}) | entry.get("derived", {})).items()
            if "acf" in figures or name in entry.get("derived", {})
        ]
        frame = pandas.DataFrame(rows, columns=["size", "beta", "variable", *SUMMARY, "rhat_nested", "exact"])
        index = ["size"] * (frame["size"].nunique() > 1) + ["beta"] * (len(entries) > 1) + ["variable"]
        extras = [name for name in ("rhat_nested", "exact") if frame[name].notna().any()]
        return frame.set_index(index)[SUMMARY + extras].astype(float)

    @property
    def draws(self) -> Any:
        """A dict of arrays of shape (chain, draw, ...), or with several entries a list of such dicts.

        It needs `keep_draws=True`, but for `generate`. The arrays are views of the run's one copy.
        """
        if not self._has_every_draw:
            raise _core.InputError("every draw is kept only with keep_draws=True; to_arviz() gives a thinned share")
        each = [{name: block.values for name, block in blocks.items()} for blocks in self._blocks]
        return each[0] if len(each) == 1 else each

    @property
    def state(self) -> Any:
        """The first chain's last spins as an array of 1 and -1, or with several entries a list of such arrays."""
        if all(state is None for state in self._states):
            raise _core.InputError("only ising has a state; beyond 2^24 spins in all, it needs keep_state=True")
        return self._states[0] if len(self._states) == 1 else self._states

    @property
    def codings(self) -> dict[str, list[str]]:
        """For each field of the data that held labels, those labels in order: the model saw the first as 1."""
        return {coding.field: list(coding.labels) for coding in self._codings}

    def _run(self, entry: int | None = None) -> _arviz.Run:
        count = len(self._blocks)
        if (entry is None and count > 1) or not -count <= (entry or 0) < count:
            raise _core.InputError(f"this result has {count} entries; choose one, as in to_arviz(0)")
        if not self._blocks[entry or 0]:
            raise _core.InputError("this entry has no draws")
        return _arviz.Run(self._blocks[entry or 0], self._records[entry or 0], self._data, self._codings, self._sizes)

    def to_arviz(
        self,
        entry: int | None = None,
        *,
        log_likelihood: Any = None,
        posterior_predictive: Any = None,
        observed_data: Any = None,
        coords: Any = None,
        dims: Any = None,
        prior: Result | None = None,
        prior_predictive: Any = None,
        predictions: Any = None,
        generated: Result | None = None,
    ) -> Any:
        """ArviZ data of one entry: every draw with `keep_draws=True`, and otherwise an even, thinned share.

        An axis is named by its declared size or its coding. Without labels it counts as the result's names do, from 1.

        Parameters
        ----------
        log_likelihood, posterior_predictive : dict, name, list or False
            From an observed name to a variable, as {"y": "y_rep"} (default: log_lik, and y_rep for a field y)
        observed_data : name, list or dict
            Fields of the data, or arrays by name (default: the observed names of those two)
        coords, dims : dict
            Each dimension's labels, and each variable's dimensions
        prior : Result
            A run of the prior, for the groups prior and prior_predictive
        prior_predictive : dict, name, list or False
            Variables of `prior` (default: as posterior_predictive). Without `prior`, this result is taken as that run
        predictions : Result, dict, name or list
            What `generate` gave on new data, or variables of this result
        generated : Result
            What `generate` gave for this result on the same data. Its variables count as this result's
        """
        for keyword, other in (("prior", prior), ("generated", generated)):
            if not isinstance(other, Result | None):
                raise _core.InputError(f"{keyword} must be a Result, not a {type(other).__name__}")
        run = self._run(entry)
        return _arviz.convert(
            run if generated is None else run.with_generated(generated._run()),
            log_likelihood=log_likelihood,
            posterior_predictive=posterior_predictive,
            prior_predictive=prior_predictive,
            observed_data=observed_data,
            predictions=predictions._run() if isinstance(predictions, Result) else predictions,
            prior=None if prior is None else prior._run(),
            coords=coords,
            dims=dims,
        )

    def save(self, path: Any) -> None:
        """Writes the whole result to one file, which `myriad.load` opens in this and every later release."""
        _saving.write(file_name("path", path), self.__getstate__())


def load(path: Any) -> Result:
    """Opens a file that `Result.save` wrote. It runs no code from the file, and needs neither model nor data."""
    result = Result.__new__(Result)
    result.__setstate__(_saving.read(file_name("path", path)))
    return result
