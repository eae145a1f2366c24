"""Running things and comparing them. Rivals take turns, and each keeps its best, since a shared machine only slows."""

import json
import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build"
SCRATCH = BUILD / "bench"
MYRIAD = BUILD / "myriad"
ROUNDS = 3

Json = dict[str, Any]


@dataclass
class Row:
    what: str
    figure: float
    against: str
    other: float
    target: str = ""

    def markdown(self) -> str:
        ratio = self.figure / self.other
        missed = self.target and not (
            ratio >= float(self.target[2:]) if self.target[0] == "≥" else ratio <= float(self.target[2:])
        )
        target = self.target + (" (missed)" if missed else "")
        return f"| {self.what} | {self.figure:.3g} | {self.against} | {self.other:.3g} | {ratio:.3g} | {target} |"


Rows = Iterator[Row]


def output(*words: object, env: dict[str, str] | None = None) -> str:
    return subprocess.run(
        [str(word) for word in words], stdout=subprocess.PIPE, text=True, check=True, env=os.environ | (env or {})
    ).stdout


def myriad(arguments: str, *more: object, launcher: Sequence[object] = ()) -> Json:
    """On one CPU thread, unless the arguments say otherwise."""
    words = [*arguments.split(), *map(str, more)]
    for flag, value in [("--threads", "1"), ("--backend", "cpu"), ("--seed", "1")]:
        if flag not in words and (flag != "--seed" or words[0] != "diagnose"):
            words += [flag, value]
    document: Json = json.loads(output(*launcher, MYRIAD, *words, "--json"))
    return document


def rate(arguments: str, *more: object) -> Callable[[], float]:
    return lambda: float(myriad(arguments, *more)["run"]["updates_per_ns"])


def seconds(action: Callable[[], object]) -> float:
    began = time.monotonic()
    action()
    return time.monotonic() - began


def peak_megabytes(arguments: str) -> float:
    process = subprocess.Popen([MYRIAD, *arguments.split(), "--backend", "cpu"], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    assert status == 0, arguments
    return usage.ru_maxrss * 1024 / 1e6


def race(
    rivals: dict[str, Callable[[], float]], yardsticks: Sequence[str] = (), rounds: int = ROUNDS
) -> dict[str, float]:
    """The best rate of each rival, and of each loop in the yardstick programs."""
    best: dict[str, float] = {}
    for _ in range(rounds):
        rates = {name: rival() for name, rival in rivals.items()}
        for program in yardsticks:
            rates |= {
                line.split()[0]: float(line.split()[1]) for line in output(BUILD / f"yardstick_{program}").splitlines()
            }
        best = {name: max(value, best.get(name, 0)) for name, value in rates.items()}
    return best


def devices() -> Iterator[tuple[str, str, str]]:
    """The name, flags and yardstick build of the best instruction set, of AVX2, and of any GPU."""
    for device in json.loads(output(MYRIAD, "devices", "--json"))["devices"]:
        if device["index"] == 0 or device["device"] == "avx2":
            yield (
                device["device"],
                f"--backend {device['backend']} --device {device['index']}",
                "avx2" if device["device"] == "avx2" else "native",
            )


def require_close(who: str, value: float, truth: float, tolerance: float) -> None:
    if not abs(value - truth) <= tolerance:
        raise SystemExit(f"{who} gave {value}, not within {tolerance} of {truth}")
