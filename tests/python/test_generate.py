import myriad
import numpy as np
import pandas as pd
import pytest

LINE = """data { int N; vector[N] x; } parameters { real a; vector[2] b; }
generated quantities { vector[N] line = a + b[2] * x; }"""
pytestmark = pytest.mark.filterwarnings("ignore::myriad.ConvergenceWarning")


def test_every_form_of_draws(tmp_path):
    random = np.random.default_rng(1)
    a, b = random.normal(size=(3, 20)), random.normal(size=(3, 20, 2))
    table = pd.DataFrame({"chain": np.repeat([1, 2, 3], 20), "a": a.ravel()})
    table[["b[1]", "b[2]"]] = b.reshape(-1, 2)
    table.to_csv(tmp_path / "draws.csv", index=False)
    result = myriad.diagnose({"a": a, "b": b})
    forms = [(form, None) for form in ({"a": a, "b": b}, table, tmp_path / "draws.csv", result, result.to_arviz())]
    for form, axes in [*forms, ({"a": a.T, "b": b.swapaxes(0, 1)}, "draw,chain")]:
        made = myriad.generate(LINE, {"x": [1, 10]}, form, axes=axes, draws_file=tmp_path / "made.npy")
        np.testing.assert_allclose(made.draws["line"], a[..., None] + b[..., 1:] * [1, 10])
        np.testing.assert_array_equal(np.load(tmp_path / "made.npy"), made.draws["line"])
    with pytest.raises(myriad.InputError, match="would replace an input"):
        myriad.generate(LINE, {"x": [1, 10]}, tmp_path / "draws.csv", draws_file=tmp_path / "draws.csv")


def test_new_data_keep_the_fits_coding(fit, program, tmp_path):
    expected = fit.to_arviz().posterior["alpha"].sel(farm=["east", "west"]).values
    text = pd.DataFrame({"farm": ["east", "west"], "y": [0.0, 0]})
    text.to_csv(tmp_path / "new.csv", index=False)
    fit.save(tmp_path / "fit")
    for data in (text, text.astype({"farm": "category"}), text.to_dict("list") | {"N": 2}, tmp_path / "new.csv"):
        for draws in (fit, fit.to_arviz(), tmp_path / "fit"):
            made = myriad.generate(program, data, draws, variables="level")
            np.testing.assert_array_equal(made.draws["level"], expected)
            assert made.codings == fit.codings == {"farm": ["north", "west", "east"]}
    renamed = {"N": 2, "J": 3, "place": ["east", "west"], "y": [0, 0]}
    made = myriad.generate(program.replace("farm", "place"), renamed, fit)
    np.testing.assert_array_equal(made.draws["level"], expected)
    with pytest.raises(myriad.InputError, match="farm in another order"):
        myriad.generate(
            program,
            text,
            fit.to_arviz().posterior["alpha"].sortby("farm").to_dataset().assign_attrs(fit.to_arviz().posterior.attrs),
        )
    with pytest.raises(myriad.InputError, match="south.* is not among its labels"):
        myriad.generate(program, text.assign(farm=["east", "south"]), fit)


def test_missing_draws_are_explained(farms, program):
    partial = myriad.sample(program, farms, variables="level", seed=1, chains=4, iterations=50)
    with pytest.raises(myriad.InputError, match=r"lack the parameter alpha\[1\].*kept only its variables"):
        myriad.generate(program, farms, partial)
    with pytest.raises(myriad.InputError, match="needs draws"):
        myriad.generate(program, farms)


@pytest.mark.parametrize(
    ("labels", "new", "declared"),
    [
        ([0, 1, 2], [1, 2], "int<lower=1, upper=J>"),
        ([0, 1, 2], pd.Categorical([1, 2]), "int<lower=1, upper=J>"),
        (["a", "b", "c"], ["b", "c"], "int<lower=1>"),
        (["a", "b", "c"], ["b", "c"], "int<lower=1, upper=K>"),
    ],
)
def test_a_field_of_another_name_picks_the_fits_groups(labels, new, declared):
    text = """data { int J; array[3] int<lower=1, upper=J> g; vector[3] y; }
        parameters { vector[J] a; } model { y ~ normal(a[g], 0.1); }"""
    fit = myriad.sample(text, {"g": pd.Categorical(labels), "y": [0, 10, 20]}, seed=1, chains=32, iterations=50)
    picks = f"""data {{ int J, K; array[2] {declared} g_new; }}
        parameters {{ vector[3] a; }} generated quantities {{ vector[2] level = a[g_new]; }}"""
    made = myriad.generate(picks, {"J": 3, "K": 3, "g_new": new}, fit)
    np.testing.assert_allclose(made.draws["level"].mean(axis=(0, 1)), [10, 20], atol=0.1)


def test_transformed_data_draw_what_they_drew_in_the_fit():
    text = """transformed data { real c = normal_rng(0, 10); } parameters { real a; } model { a ~ normal(c, 1); }
        generated quantities { real r = a - c; }"""
    fit = myriad.sample(text, seed=1, chains=32, iterations=50, keep_draws=True)
    made = myriad.generate(text, draws=fit, seed=2)
    np.testing.assert_allclose(made.draws["r"], fit.draws["r"], atol=1e-12)


def test_swapped_axes_are_refused():
    text = """parameters { matrix[2, 2] m; } model { to_vector(m) ~ std_normal(); }
        generated quantities { real w = m[1, 2]; }"""
    posterior = myriad.sample(text, seed=1, chains=4, iterations=20).to_arviz().posterior
    posterior = posterior.to_dataset() if hasattr(posterior, "to_dataset") else posterior
    np.testing.assert_array_equal(myriad.generate(text, draws=posterior).draws["w"], posterior["m"][..., 0, 1])
    with pytest.raises(myriad.InputError, match="axes of m in another order"):
        myriad.generate(text, draws=posterior.transpose(..., posterior["m"].dims[2]))
