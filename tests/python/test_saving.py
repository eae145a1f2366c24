import errno
import io
import json
import lzma
import os
import pickle
import zipfile
from pathlib import Path

import myriad
import numpy as np
import pytest

DATA = Path(__file__).resolve().parents[1] / "data"
FORMAT_1 = DATA / "result_format_1.myriad"
pytestmark = pytest.mark.filterwarnings("ignore::myriad.ConvergenceWarning")


def reloaded(result, folder):
    result.save(folder / "result")
    return myriad.load(folder / "result")


def rewritten(folder, name, content):
    with zipfile.ZipFile(FORMAT_1) as before, zipfile.ZipFile(folder / "changed", "w") as after:
        for member in before.namelist():
            after.writestr(member, content if member == name else before.read(member))
    return folder / "changed"


def test_files_and_pickles_hold_the_whole_fit(fit, tmp_path):
    before = fit.to_arviz()
    for again in (reloaded(fit, tmp_path), pickle.loads(pickle.dumps(fit))):
        assert (again.to_dict(), repr(again), again.to_html()) == (fit.to_dict(), repr(fit), fit.to_html())
        assert (again.converged, again.codings) == (fit.converged, fit.codings)
        for group in ("posterior", "sample_stats", "log_likelihood", "observed_data", "constant_data"):
            assert again.to_arviz()[group].equals(before[group])


def test_the_results_of_every_command_and_of_release_0_2(tmp_path):
    results = pickle.loads(lzma.decompress((DATA / "results_0_2.pickle.xz").read_bytes()))
    lattice = myriad.ising(size=8, beta=[0.2, 0.4], sweeps=10, chains=4, keep_draws=True)
    for result in (*results.values(), myriad.markov([[0.5, 0.5], [1, 0]]), lattice):
        again = reloaded(result, tmp_path)
        assert again.summary().equals(result.summary())
    np.testing.assert_equal((again.state, again.draws), (lattice.state, lattice.draws))


def test_the_first_format_opens():
    """The file is never made again: it stands for those that users have."""
    result = myriad.load(FORMAT_1)
    data = result.to_arviz()
    assert result.codings == {"farm": ["west", "east"]}
    assert list(data.observed_data["y"].values) == [1.5, -2, 0.5]
    assert data.posterior["alpha"].sel(farm="east").mean() == pytest.approx(result.summary().loc["alpha[2]", "mean"])
    assert result.draws["alpha"].shape == (*data.sample_stats["diverging"].shape, 2) == (2, 10, 2)


def test_damage_is_refused_or_harmless(tmp_path):
    whole, expected = FORMAT_1.read_bytes(), myriad.load(FORMAT_1).__getstate__()
    refused = 0
    for place in range(0, len(whole), 97):
        (tmp_path / "short").write_bytes(whole[:place])
        with pytest.raises(myriad.InputError, match="cut short|not a file that"):
            myriad.load(tmp_path / "short")
        (tmp_path / "flipped").write_bytes(whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :])
        try:
            np.testing.assert_equal(myriad.load(tmp_path / "flipped").__getstate__(), expected)
        except myriad.InputError:
            refused += 1
    assert refused > len(whole) / 97 / 2


def test_other_files_are_named(tmp_path):
    index = json.loads(zipfile.ZipFile(FORMAT_1).read("myriad.json"))
    objects = io.BytesIO()
    np.save(objects, np.array([{}]))
    for name, content, message in [
        ("myriad.json", json.dumps(index | {"version": 2, "written_by": "9.0"}), "Myriad 9.0 in a newer format"),
        ("myriad.json", "{}", "not one that Result.save wrote"),
        ("arrays/0.npy", objects.getvalue(), "damaged"),
    ]:
        with pytest.raises(myriad.InputError, match=message):
            myriad.load(rewritten(tmp_path, name, content))
    assert myriad.load(rewritten(tmp_path, "myriad.json", json.dumps(index | {"later": 1}))).codings
    with pytest.raises(myriad.InputError, match="No such file"):
        myriad.load(tmp_path / "absent")


def test_a_failed_save_leaves_the_old_file(fit, tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "fit").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(myriad.RunError, match="No space left"):
        fit.save(tmp_path / "fit")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
    for path, message in [(tmp_path, "not a regular file"), (tmp_path / "no/fit", "folder does not exist")]:
        with pytest.raises(myriad.InputError, match=message):
            fit.save(path)
