"""Results as the groups of ArviZ: an InferenceData before its release 1, and a DataTree from then on."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any, NamedTuple

from myriad import _core, _roles
from myriad._core import InputError
from myriad._dimensions import Axis, Dimensions, counted
from myriad._parts import Block, Coding

if TYPE_CHECKING:
    from numpy.typing import NDArray

CODINGS_ATTRIBUTE = "myriad_codings"
AXES_ATTRIBUTE = "myriad_axes"
OF_OBSERVATIONS = ("observed_data", "log_likelihood", "posterior_predictive", "prior_predictive")


class Run(NamedTuple):
    """One entry of a result."""

    blocks: dict[str, Block]
    records: dict[str, NDArray[Any]]
    data: dict[str, NDArray[Any]]
    codings: list[Coding]
    sizes: dict[str, list[str]]

    def with_generated(self, other: Run) -> Run:
        own, theirs = (next(iter(run.blocks.values())).values.shape[:2] for run in (self, other))
        if own != theirs:
            raise InputError(f"generated has {theirs} chains and draws, not {own}; generate it from this result")
        import numpy as np

        for field in self.data.keys() & other.data.keys():
            if not np.array_equal(self.data[field], other.data[field], equal_nan=True):
                raise InputError(f"generated is from other data, whose {field} differs; give it as predictions")
        return Run(
            self.blocks | other.blocks, self.records, self.data | other.data, self.codings, self.sizes | other.sizes
        )


class Labelled(NamedTuple):
    values: NDArray[Any]
    axes: list[Axis]


Group = dict[str, Labelled]
Lists = dict[str, list[Any]]


def _is_whole(values: NDArray[Any]) -> bool:
    """The first few rule out most arrays, at no cost."""
    return all(((abs(part) <= 2**53) & (part == part.round())).all() for part in (values.flat[:64], values))


def _make_integers(members: list[tuple[Group, str]]) -> None:
    """All or none, since ArviZ chooses between a histogram and a density by the type."""
    if all(_is_whole(group[name].values) for group, name in members):
        for group, name in members:
            group[name] = group[name]._replace(values=group[name].values.astype("int64"))


def _lists(keyword: str, given: Any) -> Lists:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{keyword} must be a dict of lists, not a {type(given).__name__}")
    for name, value in (given or {}).items():
        if not isinstance(value, Iterable):
            raise InputError(f"{keyword}: {name} must be a list, not {value!r:.60}")
    return {
        name: [value] if isinstance(value, str) else list(value.values if hasattr(value, "dims") else value)
        for name, value in (given or {}).items()
    }


class Groups:
    """Gathers the groups of one conversion."""

    def __init__(
        self, run: Run, coords: Lists, dims: Lists, observed: dict[str, tuple[str, NDArray[Any]]], taken: set[str]
    ) -> None:
        self.coords, self.dims, self.taken = coords, dims, taken
        self.groups: dict[str, Group] = {"observed_data": {}}
        dimensions = self.dimensions(run)
        for name, (field, values) in observed.items():
            self.groups["observed_data"][name] = Labelled(values, dimensions.axes(field, counted(values.shape), name))

    def dimensions(self, run: Run) -> Dimensions:
        return Dimensions(run.blocks, run.data, run.sizes, run.codings, self.dims, self.coords, self.taken)

    def add_draws(self, title: str, run: Run, names: Mapping[str, str]) -> None:
        dimensions, group = self.dimensions(run), self.groups.setdefault(title, {})
        for shown_as, name in names.items():
            values, indices = run.blocks[name]
            field = self.groups["observed_data"].get(shown_as) if title in OF_OBSERVATIONS else None
            like = field.axes if field and field.values.shape == values.shape[2:] else []
            axes = dimensions.axes(name, indices, shown_as if like or not field else name, like)
            group[shown_as] = Labelled(values, axes)
            # A header's draws stay views of the run's doubles.
            if run.sizes and title not in OF_OBSERVATIONS:
                _make_integers([(group, shown_as)])

    def add_constants(self, title: str, run: Run, but: Iterable[str] = ()) -> None:
        """A size is left to its dimension, and an index with a dimension's name is marked as the index."""
        dimensions, group = self.dimensions(run), self.groups.setdefault(title, {})
        fields = {
            name: Labelled(values, dimensions.axes(name, counted(values.shape), name))
            for name, values in run.data.items()
            if name not in but and name not in dimensions.lengths
        }
        names = {axis.name for each in fields.values() for axis in each.axes} | {each.field for each in run.codings}
        for name, field in fields.items():
            while name in names or name in group:
                name += "_index"
            group[name] = field
            _make_integers([(group, name)])

    def add_predictions(self, run: Run) -> None:
        """Its rows are not the fit's, even if they are as many."""
        rows = [each for title in OF_OBSERVATIONS for each in self.groups.get(title, {}).values()]
        self.keep_coords_for(run, {axis.name for each in rows for axis in each.axes})
        self.add_draws("predictions", run, {name: name for name in run.blocks})
        self.add_constants("predictions_constant_data", run)

    def keep_coords_for(self, run: Run, but: set[str]) -> None:
        """Those of the user's that fit the lengths of another run."""
        given, self.coords = self.coords, {}
        dimensions = self.dimensions(run)
        indices = {name: counted(values.shape) for name, values in run.data.items()}
        indices |= {name: block.indices for name, block in run.blocks.items()}
        lengths = dimensions.lengths | {
            axis.name: len(axis.coordinates)
            for name, own in indices.items()
            for axis in dimensions.axes(name, own, name)
        }
        self.coords = {name: own for name, own in given.items() if name not in but and lengths.get(name) == len(own)}

    def finish(self, codings: list[Coding]) -> Any:
        import arviz
        import xarray

        compared = [self.groups.get(title, {}) for title in OF_OBSERVATIONS if title != "log_likelihood"]
        for name in {name for group in compared for name in group}:
            _make_integers([(group, name) for group in compared if name in group])
        attributes = {
            "created_at": datetime.now(UTC).isoformat(),
            "arviz_version": arviz.__version__,
            "inference_library": "myriad",
            "inference_library_version": _core.version,
        } | ({CODINGS_ATTRIBUTE: json.dumps(codings)} if codings else {})
        axes = {name: [axis.name for axis in own] for name, (_, own) in self.groups.get("posterior", {}).items()}
        if several := {name: own for name, own in axes.items() if len(own) > 1}:
            attributes[AXES_ATTRIBUTE] = json.dumps(several)
        origin = arviz.rcParams["data.index_origin"]
        titles = sorted(self.groups, key=lambda title: title.endswith("_data"))
        sets = {title: _dataset(self.groups[title], origin, attributes) for title in titles if self.groups[title]}
        return arviz.InferenceData(**sets) if arviz.__version__.startswith("0.") else xarray.DataTree.from_dict(sets)


def _dataset(group: Group, origin: int, attributes: dict[str, str]) -> Any:
    import xarray

    variables, coordinates = {}, dict[str, list[Any]]()
    for name, (values, own) in group.items():
        leading = zip(("chain", "draw"), values.shape[: values.ndim - len(own)], strict=False)
        axes = [Axis(axis, list(range(origin, origin + length))) for axis, length in leading] + own
        for axis in axes:
            known = coordinates.setdefault(axis.name, axis.coordinates)
            if len(known) != len(axis.coordinates):
                raise InputError(
                    f"dims: {axis.name} has {len(axis.coordinates)} elements in {name}, and {len(known)} elsewhere"
                )
            if known == counted([len(known)])[0] and axis in own:
                coordinates[axis.name] = axis.coordinates
        variables[name] = ([axis.name for axis in axes], values)
    return xarray.Dataset(variables, coordinates, dict(attributes))


def _sample_stats(records: dict[str, NDArray[Any]]) -> Group:
    types = {"diverging": "bool", "n_steps": "int64"}
    return {name: Labelled(each.astype(types.get(name, float), copy=False), []) for name, each in records.items()}


def _predictive(
    keyword: str, given: Any, run: Run, known: Mapping[str, NDArray[Any]], observed: Iterable[str]
) -> dict[str, str]:
    if given is None:
        return _roles.replicates(run.blocks, known)
    return _roles.by_observed_name(keyword, given, run.blocks, known, observed)


def _rest(run: Run, moved: Iterable[str]) -> dict[str, str]:
    return {name: name for name in run.blocks if name not in moved}


def convert(
    run: Run,
    *,
    log_likelihood: Any,
    posterior_predictive: Any,
    prior_predictive: Any,
    observed_data: Any,
    predictions: Any,
    prior: Run | None,
    coords: Any,
    dims: Any,
) -> Any:
    """As `Result.to_arviz`. What the user names leaves the posterior; what is found by its usual name stays there."""
    observed = _roles.observations(observed_data, run.data)
    known = run.data | {name: values for name, (_, values) in observed.items()}
    is_prior = prior is None and bool(_roles.names_in("prior_predictive", prior_predictive))
    if is_prior and (posterior_predictive or log_likelihood):
        raise InputError("prior_predictive needs prior=, the result of a run of the prior, unless this is that run")
    title, predictive_title = ("prior", "prior_predictive") if is_prior else ("posterior", "posterior_predictive")
    asked = prior_predictive if is_prior else posterior_predictive
    predictive = _predictive(predictive_title, asked, run, known, observed)
    usual = ["log_lik"] if "log_lik" in run.blocks and run.blocks["log_lik"].indices and not is_prior else []
    named = usual if log_likelihood is None else log_likelihood
    likelihood = _roles.by_observed_name("log_likelihood", named, run.blocks, known, [*observed, *predictive])
    own_predictions = {}
    if not isinstance(predictions, Run):
        own_predictions = _roles.by_observed_name("predictions", predictions, run.blocks, {}, [])
    before = {}
    if prior is not None:
        shared = {field: name for field, name in predictive.items() if name in prior.blocks} or None
        before = _predictive(
            "prior_predictive", shared if prior_predictive is None else prior_predictive, prior, known, observed
        )
    if observed_data is None:
        observed = {name: (name, known[name]) for name in predictive | likelihood | before if name in known}

    taken = {name for each in (run, prior, predictions) if isinstance(each, Run) for name in each.blocks}
    taken |= {*observed, *predictive, *likelihood, *before, *own_predictions}
    dims = _lists("dims", dims)
    # A field and its predictions must agree, whichever of them `dims` names.
    for field, name in [*predictive.items(), *likelihood.items()]:
        if name in dims and field in observed and run.blocks[name].values.shape[2:] == known[field].shape:
            dims.setdefault(field, dims[name])
    groups = Groups(run, _lists("coords", coords), dims, observed, taken)
    moved = [*(predictive if asked else {}).values(), *(likelihood if log_likelihood else {}).values()]
    groups.add_draws(title, run, _rest(run, [*moved, *own_predictions.values()]))
    groups.groups["sample_stats_prior" if is_prior else "sample_stats"] = _sample_stats(run.records)
    groups.add_draws("log_likelihood", run, likelihood)
    groups.add_draws(predictive_title, run, predictive)
    groups.add_draws("predictions", run, own_predictions)
    groups.add_constants("constant_data", run, [field for field, _ in observed.values()])
    given = groups.coords
    if prior is not None:
        groups.keep_coords_for(prior, set())
        groups.add_draws("prior", prior, _rest(prior, [*before.values(), *likelihood.values()]))
        groups.add_draws("prior_predictive", prior, before)
    if isinstance(predictions, Run):
        groups.coords = given
        groups.add_predictions(predictions)
    return groups.finish(run.codings)
