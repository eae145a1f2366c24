"""Stan's tuples in a dict of data are a field for each leaf, as they are in JSON."""

import json

import myriad
import numpy as np
import pytest
from myriad import _arrays

SOURCE = """#include <myriad/model.hpp>
struct Leaves {
  myriad::Vector first;
  myriad::Matrix second;
  template <class Real> struct Parameters { Real mu; };
  void read(myriad::Data& data) { first = data.vector("x.1"); second = data.matrix("x.2.1"); }
  MYRIAD_FN void declare(auto& p, auto& as) const { as.real("mu", p.mu); }
  MYRIAD_FN auto log_density(const auto& p) const { return -p.mu * p.mu; }
};
MYRIAD_MODEL(Leaves)
"""
pytestmark = pytest.mark.filterwarnings("ignore::myriad.ConvergenceWarning")


def flattened(value):
    arrays, faults = _arrays.fields("data", {"x": value})
    return {name: array.tolist() for name, array in arrays.items()} | faults


def test_a_model_reads_the_leaves_of_a_dict_and_of_a_file(tmp_path):
    data = {"x": [{"1": 1, "2": {"1": [2, 3]}}, {"2": {"1": (5, 6)}, "1": 4}]}
    (tmp_path / "data.json").write_text(json.dumps(data))
    for given in (data, tmp_path / "data.json"):
        result = myriad.sample(source=SOURCE, data=given, seed=1, chains=4, warmup=5, iterations=10, backend="cpu")
        assert result.to_dict()["settings"]["data"] == {"x.1": [1, 4], "x.2.1": [[2, 3], [5, 6]]}


def test_leaves_have_the_axes_around_them():
    assert flattened({"2": np.eye(1), "1": 4}) == {"x.1": 4, "x.2": [[1]]}
    assert flattened([[{"1": [{"1": 1}, {"1": 2}]}]]) == {"x.1.1": [[[1, 2]]]}
    assert flattened(np.array([{"1": 1}, {"1": 2}])) == {"x.1": [1, 2]}
    assert _arrays.starts({"x": {"1": 3}}) == [{"x.1": 3}]


def test_a_python_tuple_is_a_list():
    assert flattened((1, 2)) == {"x": [1, 2]}


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ({"a": 1}, "x must be real numbers"),
        ({"1": 1, "3": 2}, "x must be real numbers"),
        ([{"1": 1}, {"1": 1, "2": 2}], "x[1] must be a tuple of 1"),
        ([[{"1": 1}], {"1": 1}], "x[1] must be a list"),
        ([{"1": 1, "2": [1]}, {"1": 1, "2": [1, 2]}], "x.2 must be real numbers"),
        ([[{"1": np.ma.array([1, 2], mask=[0, 1])}]], "masked"),
    ],
)
def test_any_fault_is_that_of_the_whole_field(value, words):
    found = flattened(value)
    assert list(found) == ["x"] and words in found["x"]


def test_a_leaf_is_given_once():
    with pytest.raises(myriad.InputError, match="x.1 twice"):
        _arrays.fields("data", {"x": {"1": 1}, "x.1": 2})
