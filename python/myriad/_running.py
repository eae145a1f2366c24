"""Runs a command on a thread of its own, while the caller's shows progress and waits for Ctrl-C."""

import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from myriad import _core

FIRST_WAIT, LATER_WAITS = 0.5, 0.1
# A run that has stopped its chains may still be summarising them, which nobody waits for after this long.
WAIT_AFTER_CANCEL = 0.7

Answer = TypeVar("Answer")


class ProgressBar:
    """tqdm's where that is installed, and otherwise a line of text."""

    def __init__(self) -> None:
        self.bar: Any = None
        try:
            from tqdm import tqdm
        except ImportError:
            return
        self.bar = tqdm(total=1, leave=False, bar_format="{l_bar}{bar}| {elapsed}")

    def show(self, fraction: float, phase: str) -> None:
        if self.bar is None:
            print(f"\r{phase:8} [{'#' * int(24 * fraction):.<24}] {fraction:4.0%}", end="", file=sys.stderr, flush=True)
        else:
            self.bar.n = fraction
            self.bar.set_description(phase)

    def close(self) -> None:
        if self.bar is None:
            print("\r" + " " * 40, end="\r", file=sys.stderr, flush=True)
        else:
            self.bar.close()


def _is_watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _tell(notices: str, quiet: bool) -> None:
    if notices and not quiet:
        print(notices, end="", file=sys.stderr)


def _watch(job: _core.Job, done: threading.Event, quiet: bool) -> None:
    bar = None
    try:
        while not done.wait(LATER_WAITS):
            fraction, warming_up, notice = job.progress()
            _tell(notice, quiet)
            if fraction > 0 and not quiet and _is_watched():
                bar = bar or ProgressBar()
                bar.show(min(fraction, 1), "warm-up" if warming_up else "sampling")
    finally:
        if bar:
            bar.close()


def run(call: Callable[[_core.Job], Answer], quiet: bool, saves: bool = False, report: str = "") -> Answer:
    """A run that `saves` a checkpoint is always waited for, so that it can be resumed at once."""
    job, done = _core.Job(), threading.Event()
    if report:
        job.reserve_report(report)
    ending: list[Answer | Exception] = []

    def work() -> None:
        try:
            ending.append(call(job))
        except Exception as error:
            ending.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=work, name="myriad", daemon=False)
    try:
        thread.start()
        if not done.wait(FIRST_WAIT):
            _watch(job, done, quiet)
    except BaseException:
        job.cancel()
        done.wait(None if saves and thread.is_alive() else WAIT_AFTER_CANCEL)
        raise
    thread.join()
    _tell(job.progress()[2], quiet)
    if isinstance(ending[0], Exception):
        raise ending[0]
    if report and isinstance(ending[0], _core.Outcome):
        ending[0].write_report(report)
    return ending[0]
