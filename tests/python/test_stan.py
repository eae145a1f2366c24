import math

import myriad
import numpy as np
import pandas as pd
import pytest

REGRESSION = """
data { int N; vector[N] x, y; }
parameters { real slope; }
model { y ~ normal(slope * x, 1); }
generated quantities { matrix[2, 3] table = [[1, 2, 3], [4, 5, 6]] * slope; }
"""
FRAME = pd.DataFrame({"x": [1.0, 2, 2], "y": [2.0, 3, 5]})


def test_a_text_and_a_frame_give_the_exact_posterior():
    fit = myriad.sample(stan=REGRESSION, data=FRAME, seed=1, keep_draws=True)
    slope = fit.summary().loc["slope"]
    assert slope["mean"] == pytest.approx(2, abs=4 * slope["mcse"])
    assert slope["sd"] == pytest.approx(1 / 3, rel=0.03)
    np.testing.assert_allclose(fit.draws["table"][..., 1, 0], 4 * fit.draws["slope"])


def test_a_path_gives_what_its_text_gives(tmp_path):
    (tmp_path / "model.stan").write_text(REGRESSION)
    data = {"N": 3, "x": FRAME.x, "y": FRAME.y}
    first, second = (myriad.sample(model, data, seed=1) for model in (tmp_path / "model.stan", REGRESSION))
    assert first.summary().equals(second.summary())


def test_check_shows_a_mistake_as_it_was_written():
    assert myriad.check(stan=REGRESSION) == []
    with pytest.raises(myriad.InputError, match=r"(?s)line 1, column \d+.*real y = --z"):
        myriad.check(stan="model { real y = --z; }")
    with pytest.raises(myriad.InputError, match="y must be 3 numbers"):
        myriad.check(stan=REGRESSION, data={"N": 3, "x": [1, 2, 3], "y": [1, 2]})


def test_density():
    (point,) = myriad.density(stan=REGRESSION, data=FRAME, at=[1], with_variables=True)["points"]
    assert point["log_density"] == pytest.approx(-5.5 - 1.5 * math.log(2 * math.pi))
    assert point["gradient"] == pytest.approx([9])
    assert point["variables"]["table[2,1]"] == 4


def test_print_is_shown_unless_quiet(capsys):
    for quiet, shown in [(False, "myriad: one\nmyriad: two\n"), (True, "")]:
        myriad.sample(
            stan='transformed data { print("one"); print("two"); } generated quantities { real x = 1; }', quiet=quiet
        )
        assert capsys.readouterr().err == shown
