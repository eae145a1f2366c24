"""Writes a built package's __init__.pyi, so that editors see every keyword. Takes the package's folder."""

import importlib
import inspect
import sys
from pathlib import Path

HEAD = """from typing import Any

from myriad._core import InputError as InputError
from myriad._core import RunError as RunError
from myriad._result import ConvergenceWarning as ConvergenceWarning
from myriad._result import Result as Result

__version__: str
"""


def main(folder: Path) -> None:
    sys.path.insert(0, str(folder.parent))
    text = HEAD
    for name, function in inspect.getmembers(importlib.import_module("myriad"), inspect.isfunction):
        signature = str(inspect.signature(function)).replace("'", "")
        text += f'\ndef {name}{signature}:\n    """{function.__doc__}"""\n'
    (folder / "__init__.pyi").write_text(text)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
