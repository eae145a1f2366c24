"""Counts the valid Stan programs in a folder that `myriad check` accepts, and the invalid ones that it refuses.

    python3 bench/stan_programs.py build/myriad FOLDER

FOLDER holds good/ and bad/, as stanc3's test/integration does. A program may include files from its own folder, and
from a folder named `included` there or above. It exits with 1 if a share is below 95%, or if a check crashes or hangs.
"""

import argparse
import os
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

LEAST_SHARE = 0.95


class Outcome(Enum):
    ACCEPTED = "accepted"
    OLD_SPELLINGS = "accepted with a note on removed spellings"
    REFUSED = "refused"
    UNSUPPORTED = "refused as not supported"
    CRASHED = "crashed"
    HUNG = "ran out of time"


ACCEPTANCES = (Outcome.ACCEPTED, Outcome.OLD_SPELLINGS)
REFUSALS = (Outcome.REFUSED, Outcome.UNSUPPORTED)


@dataclass(frozen=True)
class Result:
    program: Path
    outcome: Outcome
    message: str = ""


def check(myriad: Path, folder: Path, program: Path, seconds: float) -> Result:
    command = [str(myriad), "check", str(program), "--include-path", str(program.parent)]
    for parent in program.parents:
        if parent.is_relative_to(folder) and (parent / "included").is_dir():
            command += ["--include-path", str(parent / "included")]
    try:
        run = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        return Result(program, Outcome.HUNG)
    message = run.stderr.partition("\n")[0].replace(f"{program}, ", "")
    if run.returncode == 0:
        is_old = "Stan has removed" in run.stdout + run.stderr
        return Result(program, Outcome.OLD_SPELLINGS if is_old else Outcome.ACCEPTED)
    if run.returncode == 2:
        return Result(program, Outcome.UNSUPPORTED if "not supported" in message else Outcome.REFUSED, message)
    return Result(program, Outcome.CRASHED, f"exit code {run.returncode} {message}")


def report(folder: Path, results: list[Result], *, are_valid: bool) -> bool:
    """Prints the counts and each exception, and returns whether the target is met."""
    wanted = ACCEPTANCES if are_valid else REFUSALS
    judged = [result for result in results if not (are_valid and result.outcome is Outcome.UNSUPPORTED)]
    exceptions = [result for result in judged if result.outcome not in wanted]
    right = len(judged) - len(exceptions)
    share = right / max(len(judged), 1)
    if are_valid:
        print(f"good: {right} of the {len(judged)} that use nothing unsupported are accepted ({share:.1%})")
    else:
        print(f"bad: {right} of {len(judged)} are refused ({share:.1%})")
    counts = Counter(result.outcome for result in results)
    for outcome in Outcome:
        print(f"  {counts[outcome]:5} {outcome.value}")
    for result in exceptions:
        print(f"  {result.program.relative_to(folder)}: {result.outcome.value} {result.message}".rstrip())
    return share >= LEAST_SHARE and counts[Outcome.CRASHED] + counts[Outcome.HUNG] == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("myriad", type=Path, help="the program to run")
    parser.add_argument("folder", type=Path, help="holds good/ and bad/")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit of each check")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="how many checks run at once")
    arguments = parser.parse_args()
    myriad, folder = arguments.myriad.resolve(), arguments.folder.resolve()
    if not myriad.is_file():
        parser.error(f"{myriad} is no file")

    met = True
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for kind in ("good", "bad"):
            programs = sorted((folder / kind).rglob("*.stan"))
            if not programs:
                parser.error(f"{folder / kind} holds no .stan files")
            results = pool.map(lambda program: check(myriad, folder, program, arguments.seconds), programs)
            met &= report(folder, list(results), are_valid=kind == "good")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
