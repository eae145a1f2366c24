import re
import shutil
from pathlib import Path

import nbclient
import nbformat
import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def printed(name, folder, expected="the self-test passed"):
    notebook = nbformat.read(EXAMPLES / f"{name}.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=900, resources={"metadata": {"path": folder}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    text = "".join(output.get("text", "") for output in outputs)
    assert expected in text
    return text


def test_the_critical_point(tmp_path):
    estimate, error = map(float, re.search(r"T_c = (\S+) ± (\S+),", printed("critical_point", tmp_path)).groups())
    # Lattices this small cross a little away from the limit.
    assert estimate == pytest.approx(2.269185, abs=4 * error + 0.01)


def test_nested_rhat(tmp_path):
    verdicts = re.findall(r"warm-up +\d+: .*(passes|in doubt)", printed("nested_rhat", tmp_path))
    assert (verdicts[0], verdicts[-1]) == ("in doubt", "passes")


def test_the_workflow(tmp_path):
    shutil.copytree(EXAMPLES / "models", tmp_path / "models")
    text = printed("workflow", tmp_path, "converged: True")
    for line in ("preferred: multilevel", "the same after loading: True"):
        assert line in text
    # The data were made with a mean of 40, and spreads of 6 between orchards and 4 within them.
    mean, sd = map(float, re.search(r"a new orchard: (\S+) ± (\S+)", text).groups())
    assert (mean, sd) == (pytest.approx(40, abs=7), pytest.approx(8, abs=4))
