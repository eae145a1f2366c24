"""Categories and text as an index. The truth is the same run on the numbers themselves."""

from pathlib import Path

import myriad
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

GROUPS = """data { int N, J; array[N] int<lower=1, upper=J> g; vector[N] y; }
parameters { vector[J] a; } model { a ~ normal(0, 5); y ~ normal(a[g], 1); }"""
SHORT = {"seed": 1, "chains": 4, "warmup": 5, "iterations": 10, "backend": "cpu", "threads": 1}
TREES = ["pine", "ash", "oak", "ash"]
ORDER = ["pine", "None", "oak", "ash"]
Y = [3, 1, 2, 1.5]
FORMS = [lambda g: {"g": g, "y": Y}, lambda g: {"g": g, "y": Y, "N": 4}]
pytestmark = pytest.mark.filterwarnings("ignore::myriad.ConvergenceWarning")


def fit(data, program=GROUPS):
    result = myriad.sample(stan=program, data=data, **SHORT).to_dict()
    return result["results"][0]["state_hash"], result.get("codings", {}).get("g")


def by_hand(numbers, groups):
    return fit({"g": numbers, "y": Y, "N": 4, "J": groups})[0]


@pytest.mark.parametrize("form", FORMS)
def test_a_category_keeps_its_order_and_text_is_sorted(form):
    arrow = pa.DictionaryArray.from_arrays([0, 3, 2, 3], ORDER)
    category = pd.Categorical(TREES, ORDER)
    for column in [category, pd.Series(category), pl.Series(TREES, dtype=pl.Enum(ORDER)), arrow]:
        assert fit(form(column)) == (by_hand([1, 4, 3, 4], 4), ORDER)
    for column in [TREES, np.array(TREES), pd.Series(TREES), pl.Series(TREES), pl.Series(TREES, dtype=pl.Categorical)]:
        assert fit(form(column)) == (by_hand([3, 1, 2, 1], 3), ["ash", "oak", "pine"])


def test_frames_carry_their_categories():
    table = pd.DataFrame({"g": pd.Categorical(TREES, ORDER), "y": Y})
    lazy = pl.LazyFrame({"g": pl.Series(TREES, dtype=pl.Enum(ORDER)), "y": np.array(Y)})
    for data in [table, table.set_index("g"), table.rename(columns={"g": "G"}), lazy]:
        assert fit(data) == (by_hand([1, 4, 3, 4], 4), ORDER)


@pytest.mark.parametrize("form", FORMS)
def test_a_category_of_numbers_is_numbered_only_where_they_cannot_be_the_index(form):
    assert fit(form(pd.Categorical([330, 308, 309, 308]))) == (by_hand([3, 1, 2, 1], 3), ["308", "309", "330"])
    as_they_are = {"g": pd.Categorical([4, 1, 2, 1], [4, 2, 1]), "y": Y, "N": 4, "J": 4}
    assert fit(as_they_are) == (by_hand([4, 1, 2, 1], 4), None)
    amounts = "data { int N; array[N] int<lower=1> g; } parameters { real a; } model { a ~ normal(g, 1); }"
    assert fit(form(pd.Categorical([9, 4, 4, 7])), amounts) == fit(form([9, 4, 4, 7]), amounts)
    with pytest.raises(myriad.InputError, match="not a number|must be real numbers"):
        fit(form(pd.Categorical(["9", "4", "four", "7"])), amounts)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("column", "words"),
    [
        (["a", None, "b", "a"], "row 2: g: a label is missing"),
        (pd.Categorical(["a", "b", None, "a"]), "row 3: g: a label is missing"),
        (["1", "2", "two", "1"], 'row 3: g: "two" is not a number'),
        (pd.Categorical([308, None, 309, 308]), "row 2: g: a label is missing"),
    ],
)
def test_a_gap_or_a_stray_word_is_named(form, column, words):
    with pytest.raises(myriad.InputError, match=words):
        fit(form(column))


@pytest.mark.parametrize("form", FORMS)
def test_labels_are_no_outcome_of_zero_or_one(form):
    for column in [["no", "yes", "no", "no"], pd.Categorical(["no"] * 4)]:
        with pytest.raises(myriad.InputError, match="counts from 1"):
            fit(
                form(column),
                GROUPS.replace("lower=1, upper=J", "lower=0, upper=1").replace("N, J", "N").replace("J", "2"),
            )


@pytest.mark.parametrize("form", [dict, pd.DataFrame])
@pytest.mark.parametrize("labels", [["pine", "ash", "oak"], [330, 308, 309]])
def test_new_data_keep_the_coding_of_a_fit(form, labels):
    program = GROUPS + "generated quantities { array[N] int place = g; }"
    data = {"g": pd.Categorical([*labels, labels[0]], labels), "y": Y}
    earlier = myriad.sample(stan=program, data=data, **SHORT)

    def places(column):
        new = form({"g": column, "y": [0.5, 2.5]} | ({"N": 2} if form is dict else {}))
        variables = myriad.generate(stan=program, data=new, draws=earlier).to_dict()["results"][0]["variables"]
        return [variables[f"place[{row}]"]["mean"] for row in (1, 2)]

    for column in [labels[:0:-1], pd.Categorical(labels[:0:-1])]:
        assert places(column) == [3, 2]
    with pytest.raises(myriad.InputError, match=r"row 2: g: .* is not among its labels"):
        places([labels[0], labels[0] * 2])


@pytest.mark.parametrize("levels", [[0, 1, 2], [2, 1, 99]])
def test_a_header_takes_valid_numbers_whatever_the_unused_levels(levels):
    """Release 0.2 did."""
    header = Path(__file__).parents[2] / "examples/models/group_means.hpp"

    def state(column):
        result = myriad.sample(header, {"groups": 3, "group": column, "y": Y}, **SHORT)
        return result.to_dict()["results"][0]["state_hash"]

    assert state(pd.Categorical([1, 2, 1, 2], levels)) == state([1, 2, 1, 2])


def test_an_order_that_numbers_would_lose_is_warned_of():
    with pytest.warns(UserWarning, match="its order is lost"):
        fit({"g": pd.Categorical([1, 2, 3, 1], [3, 2, 1], ordered=True), "y": Y, "N": 4, "J": 3})
