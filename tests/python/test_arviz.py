"""These hold for ArviZ 0.23 and for 1.x."""

from pathlib import Path

import arviz
import matplotlib.pyplot as plt
import myriad
import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

OLD = arviz.__version__.startswith("0.")
SHORT = {"seed": 1, "chains": 4, "warmup": 100, "iterations": 100}
pytestmark = pytest.mark.filterwarnings("ignore::myriad.ConvergenceWarning")
plt.switch_backend("Agg")


def groups(data):
    return set(data.groups() if OLD else data.children)


def plot_ppc(data):
    return arviz.plot_ppc(data, num_pp_samples=5) if OLD else arviz.plot_ppc_dist(data, num_samples=5)


def test_loo_is_the_exact_one(fit, farms):
    others = farms.groupby("farm").y.transform("sum") - farms.y
    exact = norm.logpdf(farms.y, others / 9.01, np.sqrt(1 + 1 / 9.01)).sum()
    data = fit.to_arviz(log_likelihood={"y": "log_lik"})
    assert arviz.loo(data)["elpd_loo" if OLD else "elpd"] == pytest.approx(exact, abs=0.3)
    pooled = "data { int N; vector[N] y; } parameters { real m; } model { y ~ normal(m, 4); } generated quantities {"
    pooled += "vector[N] log_lik; for (n in 1:N) log_lik[n] = normal_lpdf(y[n] | m, 4); }"
    rival = myriad.sample(pooled, farms, **SHORT).to_arviz()
    assert list(arviz.compare({"pooled": rival, "farms": data}).index) == ["farms", "pooled"]


@pytest.mark.parametrize("roles", [({"y": "log_lik"}, {"y": "y_rep"}), ("log_lik", ["y_rep"]), (None, None)])
def test_groups_and_their_dimensions(fit, farms, roles):
    data = fit.to_arviz(log_likelihood=roles[0], posterior_predictive=roles[1])
    assert set(data.posterior.data_vars) == {"alpha", "level"} | (set() if roles[0] else {"y_rep", "log_lik"})
    assert data.log_likelihood["y"].dims == data.posterior_predictive["y"].dims == ("chain", "draw", "N")
    assert data.observed_data["y"].to_series().to_dict() == dict(enumerate(farms.y, 1))
    means = data.posterior["alpha"].mean(["chain", "draw"]).to_series()
    assert means.to_dict() == pytest.approx((farms.groupby("farm").y.sum() / 10.01).to_dict(), abs=0.05)
    assert (means.index.name, list(means.index)) == ("farm", fit.codings["farm"])
    assert list(data.constant_data["farm_index"].values[:3]) == [2, 3, 1]


@pytest.mark.parametrize("keep_draws", [False, True])
def test_records_belong_to_their_draws(keep_draws):
    program = "parameters { vector[2] x; } model { x ~ std_normal(); }"
    data = myriad.sample(program, seed=1, chains=64, iterations=1500, keep_draws=keep_draws).to_arviz()
    stats = data.sample_stats
    assert (stats.sizes["draw"] == 1500) == keep_draws
    np.testing.assert_allclose(stats["lp"], norm.logpdf(data.posterior["x"]).sum(axis=-1), atol=1e-3)
    # The kinetic energy of two normal momenta has the mean 1.
    assert float((stats["energy"] + stats["lp"]).mean()) == pytest.approx(1, abs=0.1)
    assert (stats["diverging"].dtype, stats["n_steps"].dtype) == (bool, np.int64)
    assert stats["n_steps"].min() >= 1 and stats["step_size"].min() > 0 and stats["acceptance_rate"].max() <= 1


def test_plots_show_divergences_energy_and_predictions(fit):
    funnel = "parameters { real v; vector[4] x; } model { v ~ normal(0, 3); x ~ normal(0, exp(v)); }"
    result = myriad.sample(funnel, keep_draws=True, **SHORT | {"chains": 16})
    data = result.to_arviz()
    assert data.sample_stats["diverging"].sum() == result.to_dict()["results"][0]["divergences"] > 0
    arviz.plot_pair(
        data, coords={"x_dim_0": [1]}, **{"divergences": True} if OLD else {"visuals": {"divergence": True}}
    )
    arviz.plot_energy(data)
    plot_ppc(fit.to_arviz())
    assert len(plt.get_fignums()) == 3
    plt.close("all")


def test_counts_are_integers_only_if_their_predictions_are():
    program = """data { int N; array[N] int k; vector[N] y; } parameters { real<lower=0> rate; }
    model { k ~ poisson(rate); } generated quantities { int one = poisson_rng(rate);
    array[N] int k_rep = poisson_rng(rep_vector(rate, N)); array[N] real y_rep = normal_rng(y, 1); }"""
    data = myriad.sample(program, {"k": [1, 4, 2], "y": [1, 2, 3]}, **SHORT).to_arviz()
    for group in (data.observed_data, data.posterior_predictive):
        assert (group["k"].dtype, group["y"].dtype) == (np.int64, float)
    assert (data.posterior["one"].dtype, data.posterior["rate"].dtype) == (np.int64, float)


def test_square_matrices_outcomes_with_labels_and_chosen_elements():
    program = """data { int N, K; array[N] int<lower=1, upper=K> y; } transformed data { int draw = 2; }
    parameters { simplex[K] p; vector[draw] v; } model { y ~ categorical(p); v ~ std_normal(); }
    generated quantities { matrix[K, K] m = p * p'; array[size(y)] int y_rep = y; }"""
    frame = pd.DataFrame({"y": ["b", "a", "c", "a"]})
    data = myriad.sample(program, frame, **SHORT).to_arviz(posterior_predictive="y_rep")
    assert [data.posterior[name].dims[2:] for name in "pvm"] == [("y_dim",), ("draw_dim",), ("y_dim", "y_dim_2")]
    assert list(data.posterior["y_dim_2"].values) == ["a", "b", "c"]
    assert (data.posterior_predictive["y"] == data.observed_data["y"]).sizes == {"chain": 4, "draw": 100, "N": 4}
    part = myriad.sample(program, frame, variables=["p[2]", "m"], **SHORT).to_arviz().posterior
    assert (list(part["p_dim_0"].values), part["m"].dims[2:]) == (["b"], ("y", "y_2"))


def test_the_users_dimensions(fit):
    rows = [f"tree {i}" for i in range(30)]
    for named in ("y", "y_rep"):
        data = fit.to_arviz(dims={"alpha": ["place"], named: ["tree"]}, coords={"place": list("NWE"), "tree": rows})
        assert list(data.posterior["alpha"]["place"].values) == ["N", "W", "E"]
        for group in (data.observed_data, data.log_likelihood, data.posterior_predictive):
            assert list(group["y"]["tree"].values) == rows


def test_one_row_and_room_for_more_groups(program):
    data = myriad.sample(program, pd.DataFrame({"farm": ["a"], "y": [2.5], "J": [3]}), **SHORT).to_arviz()
    assert (list(data.posterior["farm"].values), data.observed_data["y"].dims) == (["a", "2", "3"], ("N",))


def test_a_header(farms):
    header = Path(__file__).resolve().parents[2] / "examples/models/group_means.hpp"
    result = myriad.sample(header, farms.rename(columns={"farm": "group"}).assign(groups=3), sampler="hmc", **SHORT)
    data = result.to_arviz(observed_data="y")
    assert float(data.posterior["theta"].sel(group="east").mean()) == pytest.approx(5, abs=0.5)
    assert data.observed_data["y"].sel(y_dim_0=2) == farms.y[1] and "energy" in data.sample_stats
    assert groups(myriad.diagnose({"x": np.arange(40.0).reshape(4, 10)}).to_arviz()) == {"posterior"}


def test_the_groups_of_other_results(fit, farms, program):
    prior = myriad.sample(program.replace("y ~ normal(alpha[farm], 1);", ""), farms, seed=1)
    new = myriad.generate(
        program, pd.DataFrame({"farm": ["east", "west"], "y": [0.0, 0]}), fit, variables="y_rep", seed=1
    )
    data = fit.to_arviz(posterior_predictive="y_rep", prior=prior, predictions=new, coords={"N": range(100, 130)})
    assert float(data.prior_predictive["y"].std()) == pytest.approx(101**0.5, rel=0.1)
    assert set(data.prior.data_vars) == {"alpha", "level"} and data.prior_predictive["N"][0] == 100
    means = data.predictions["y_rep"].mean(["chain", "draw"]).to_series().to_dict()
    assert means == pytest.approx({1: 5, 2: 0}, abs=0.5)
    assert {"prior", "prior_predictive", "observed_data"} <= groups(prior.to_arviz(prior_predictive="y_rep"))
    bare = myriad.sample(program, farms, variables="alpha", **SHORT)
    later = bare.to_arviz(generated=myriad.generate(program, farms, bare))
    expected = norm.logpdf(farms.y[0], later.posterior["alpha"].sel(farm="west"))
    np.testing.assert_allclose(later.log_likelihood["y"][..., 0], expected, atol=1e-4)
    with pytest.raises(myriad.InputError, match="generate it from this result"):
        bare.to_arviz(generated=new)
    with pytest.raises(myriad.InputError, match="whose y differs"):
        bare.to_arviz(generated=myriad.generate(program, farms.assign(y=farms.y + 1), bare))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"log_likelihood": "loglik"}, "there is no 'loglik'; the result has alpha"),
        ({"posterior_predictive": 3}, "a name, a list or a dict"),
        ({"observed_data": ["z"]}, "observed_data: there is no 'z'"),
        ({"coords": {"farm": ["a"]}}, "farm has 1 values, but alpha has 3"),
        ({"coords": {"farm": ["east", "north", "west"]}}, "in another order"),
        ({"dims": {"alpha": ["a", "b"]}}, "alpha has 1 axes"),
        ({"dims": {"alpha": ["level"]}}, "level cannot name a dimension"),
        ({"dims": {"alpha": ["N"]}}, "N has 30 elements in y_rep, and 3 elsewhere"),
        ({"prior": {}}, "must be a Result"),
        ({"entry": 1}, "has 1 entries"),
    ],
)
def test_mistakes_are_named(fit, keywords, message):
    with pytest.raises(myriad.InputError, match=message):
        fit.to_arviz(**keywords)
