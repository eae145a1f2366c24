import myriad
import numpy as np
import pandas as pd
import pytest

# Each group's mean has a normal prior, so its posterior and every held-out density are known exactly.
GROUPS = """
data { int N, J; array[N] int<lower=1, upper=J> farm; vector[N] y; }
parameters { vector[J] alpha; }
model { alpha ~ normal(0, 10); y ~ normal(alpha[farm], 1); }
generated quantities {
  array[N] real y_rep = normal_rng(alpha[farm], 1);
  vector[N] level = alpha[farm], log_lik;
  for (n in 1:N) log_lik[n] = normal_lpdf(y[n] | level[n], 1);
}
"""


@pytest.fixture(scope="session")
def program():
    return GROUPS


@pytest.fixture(scope="session")
def farms():
    """The categories are not in sorted order."""
    farm = pd.Categorical(["west", "east", "north"] * 10, ["north", "west", "east"])
    return pd.DataFrame({"farm": farm, "y": np.tile([0, 5, -5], 10) + np.sin(np.arange(30))})


@pytest.fixture(scope="session")
def fit(farms):
    return myriad.sample(GROUPS, farms, seed=1, chains=8, iterations=500)
