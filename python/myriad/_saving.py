"""A result in one file: a zip archive of JSON, text and .npy members, as docs/workflow.md describes it."""

from __future__ import annotations

import contextlib
import json
import os
import uuid
import zipfile
import zlib
from typing import TYPE_CHECKING, Any

from myriad import _core
from myriad._core import InputError, RunError
from myriad._parts import Block, Coding

if TYPE_CHECKING:
    from numpy.typing import NDArray

FORMAT = "myriad-result"
# New keys and members leave it as it is. It rises only if an older release would misread the file.
VERSION = 1
INDEX = "myriad.json"
TEXTS = {"_json": "result.json", "_table": "table.txt", "_html": "report.html"}


def _write_members(archive: zipfile.ZipFile, parts: dict[str, Any]) -> None:
    import numpy as np

    def stored(array: NDArray[Any]) -> str:
        # A variable's name need not be a legal file's.
        name = f"arrays/{len(archive.filelist)}.npy"
        with archive.open(name, "w", force_zip64=True) as member:
            np.lib.format.write_array(member, array, allow_pickle=False)
        return name

    index = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": _core.version,
        "converged": parts["converged"],
        "has_every_draw": parts["_has_every_draw"],
        "entries": [
            {
                "draws": {name: {"file": stored(own.values), "indices": own.indices} for name, own in blocks.items()},
                "sampler_records": {name: stored(values) for name, values in records.items()},
                "state": None if state is None else stored(state),
            }
            for blocks, records, state in zip(parts["_blocks"], parts["_records"], parts["_states"], strict=True)
        ],
        "data": {name: stored(values) for name, values in parts["_data"].items()},
        "codings": [coding._asdict() for coding in parts["_codings"]],
        "sizes": parts["_sizes"],
    }
    for name, text in {INDEX: json.dumps(index), **{name: parts[part] for part, name in TEXTS.items()}}.items():
        archive.writestr(name, text, zipfile.ZIP_DEFLATED)


def write(path: str, parts: dict[str, Any]) -> None:
    """The file appears whole or not at all."""
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"cannot save to {path!r}: it is not a regular file")
    if not os.path.isdir(os.path.dirname(target)):
        raise InputError(f"cannot save to {path}: its folder does not exist")
    unfinished = os.path.join(os.path.dirname(target), f".{uuid.uuid4().hex}.part")
    try:
        with open(unfinished, "xb") as file:
            if os.path.exists(target):
                os.chmod(unfinished, os.stat(target).st_mode)
            with zipfile.ZipFile(file, "w") as archive:
                _write_members(archive, parts)
            file.flush()
            os.fsync(file.fileno())
        os.replace(unfinished, target)
    except OSError as error:
        raise RunError(f"cannot save to {path}: {error.strerror or error}") from None
    finally:
        with contextlib.suppress(OSError):
            os.remove(unfinished)


def _read_members(archive: zipfile.ZipFile, index: dict[str, Any]) -> dict[str, Any]:
    import numpy as np

    def array(name: str) -> NDArray[Any]:
        with archive.open(name) as member:
            values: NDArray[Any] = np.lib.format.read_array(member, allow_pickle=False)
        return values

    def block(name: str, own: dict[str, Any]) -> Block:
        values = array(own["file"])
        if values.ndim < 2 or list(values.shape[2:]) != list(map(len, own["indices"])):
            raise ValueError(f"the draws of {name} do not fit their indices")
        return Block(values, own["indices"])

    entries = index["entries"]
    parts = {part: archive.read(name).decode() for part, name in TEXTS.items()}
    if len(json.loads(parts["_json"])["results"]) != len(entries):
        raise ValueError("its entries are not those of its JSON result")
    return parts | {
        "converged": bool(index["converged"]),
        "_has_every_draw": bool(index["has_every_draw"]),
        "_blocks": [{name: block(name, own) for name, own in entry["draws"].items()} for entry in entries],
        "_records": [{name: array(file) for name, file in entry["sampler_records"].items()} for entry in entries],
        "_states": [None if entry["state"] is None else array(entry["state"]) for entry in entries],
        "_data": {name: array(file) for name, file in index["data"].items()},
        "_codings": [Coding(own["field"], list(own["labels"]), own["size"]) for own in index["codings"]],
        "_sizes": dict(index["sizes"]),
    }


def _read_index(path: str, archive: zipfile.ZipFile) -> dict[str, Any]:
    index: dict[str, Any] = json.loads(archive.read(INDEX)) if INDEX in archive.namelist() else {}
    if index.get("format") != FORMAT:
        raise InputError(f"{path} is a zip archive, but not one that Result.save wrote")
    if index["version"] > VERSION:
        raise InputError(f"{path} was saved by Myriad {index['written_by']} in a newer format; this is {_core.version}")
    return index


def holds_result(path: str) -> bool:
    # A pipe can be read only once.
    if not os.path.isfile(path):
        return False
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return INDEX in archive.namelist()
    return False


def read(path: str) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            if file.read(2) != b"PK":
                raise InputError(
                    f"{path} is not a file that Result.save wrote; diagnose reads draws, and resume a checkpoint"
                )
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    try:
        with zipfile.ZipFile(path) as archive:
            index = _read_index(path, archive)
            # First, so that a damaged length cannot ask for all memory.
            if (member := archive.testzip()) is not None:
                raise ValueError(f"{member} does not match its checksum")
            return _read_members(archive, index)
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        RuntimeError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
    ) as error:
        raise InputError(f"{path} is damaged or cut short ({type(error).__name__}: {error})") from None
