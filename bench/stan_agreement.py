"""Compares Myriad with Stan on a folder of programs, and prints a row for each.

    python bench/stan_agreement.py build/myriad FOLDER [NAME...]

FOLDER is posteriordb's, or holds NAME.stan with any data in NAME.json. Stan's figures come from stanli, which must be
installed. At several points the log
densities must agree up to a constant, and so must the gradients and every variable that is not random.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

TOLERANCE = 1e-8
SOLVER_TOLERANCE = 1e-6  # Stan's default
# A call of integrate_ode up to its tolerances. An argument may hold one level of brackets.
ARGUMENT = r"(?:[^,(){}\[\]]|[({\[][^(){}\[\]]*[)}\]])+"
OLDER_ODE = re.compile(rf"(integrate_ode\w*\({ARGUMENT}(?:,{ARGUMENT}){{6}})(?:,{ARGUMENT})*\)")
SOLVER = re.compile(r"\b(integrate_|ode_|algebra_solver|solve_newton|solve_powell)\w*\s*\(")
POINTS = 4


@dataclass
class Problem:
    name: str
    program: Path
    data: Path | None

    def data_text(self) -> str:
        if self.data is None or self.data.suffix != ".zip":
            return self.data.read_text() if self.data else "{}"
        with zipfile.ZipFile(self.data) as archive:
            return archive.read(archive.namelist()[0]).decode()


@dataclass
class Point:
    density: float
    gradient: Any
    variables: dict[str, float]


def problems_in(folder: Path) -> Iterator[Problem]:
    """Each of posteriordb's programs takes the smallest of its data sets."""
    database = next((path for path in (folder, folder / "posterior_database") if (path / "posteriors").is_dir()), None)
    if database is None:
        for program in sorted(folder.glob("*.stan")):
            data = program.with_suffix(".json")
            yield Problem(program.stem, program, data if data.exists() else None)
        return
    posteriors = [json.loads(path.read_text()) for path in sorted((database / "posteriors").glob("*.json"))]
    for program in sorted((database / "models/stan").glob("*.stan")):
        names = [each["data_name"] for each in posteriors if each["model_name"] == program.stem]
        files = [
            database / f"data/data/{name.replace('mnist', 'mnist_100').replace('_100_100', '_100')}.json.zip"
            for name in names
        ]
        yield Problem(program.stem, program, min(files, key=lambda path: path.stat().st_size))


def as_myriad_names(name: str) -> str:
    """From `a.1.2` or `a[1,2]`."""
    first, *indices = name.split(".")
    return f"{first}[{','.join(indices)}]" if indices and "[" not in name else name


def stan_points(problem: Problem) -> tuple[list[list[float]], list[Point]]:
    """Random points where Stan's density is finite; the later tries are wider or narrower."""
    import stanli

    model = stanli.Model(stan_file=str(problem.program), data=json.loads(problem.data_text()))
    random = np.random.default_rng(1)
    positions, points = [], []
    for attempt in range(2000):
        position = random.uniform(-1, 1, model.n_unconstrained) * (2 ** random.uniform(-4, 2) if attempt > 8 else 1)
        try:
            density, gradient = model.log_prob_grad(position)
        except RuntimeError:
            continue
        if not np.isfinite([density, *gradient]).all():
            continue
        # A step too short to move it gives the variables at the point itself.
        fit = model.sample(
            chains=1, warmup=0, samples=1, inits=position, step_size=1e-200, max_depth=1, adapt_engaged=False, refresh=0
        )
        names = [name for name in fit.names if not name.endswith("__")]
        variables = {as_myriad_names(name): float(np.ravel(fit[name])[0]) for name in names}
        positions.append(position.tolist())
        points.append(Point(density, np.array(gradient), variables))
        if len(points) == POINTS:
            return positions, points
    raise RuntimeError("Stan's density is finite at too few points")


def myriad_points(myriad: str, problem: Problem, positions: list[list[float]], seed: int) -> list[Point]:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(positions, file)
        file.flush()
        command = [myriad, "density", str(problem.program), "--at", file.name, "--with-variables", "--seed", str(seed)]
        done = subprocess.run(
            command + ["--data", str(problem.data)] * bool(problem.data), capture_output=True, text=True, check=False
        )
    if done.returncode != 0:
        raise ValueError(done.stderr.strip().replace("\n", " ")[:200] or f"exit {done.returncode}")
    found = json.loads(done.stdout)["points"]

    def number(value: float | None) -> float:
        return np.nan if value is None else value

    return [
        Point(
            number(each["log_density"]),
            np.array(each["gradient"], dtype=float),
            {name: number(value) for name, value in each.get("variables", {}).items()},
        )
        for each in found
    ]


def error(ours: Any, theirs: Any, scale: Any) -> float:
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    same = ~np.isfinite(ours) & ~np.isfinite(theirs)
    with np.errstate(invalid="ignore"):
        gaps = np.where(same, 0, np.abs(ours - theirs) / np.maximum(1, scale))
    return float(np.max(np.nan_to_num(gaps, nan=np.inf), initial=0))


def drawn_variables(problem: Problem, ours: list[Point], again: list[Point]) -> set[str]:
    """Those that another seed changes, and those that the program assigns a draw to, however certain it is."""
    changed = {
        name.split("[")[0]
        for first, second in zip(ours, again, strict=True)
        for name, value in first.variables.items()
        if error(value, second.variables[name], 1) > 0
    }
    return changed | set(re.findall(r"(\w+)(?:\[[^;=]*\])?\s*=[^;]*_rng\s*\(", problem.program.read_text()))


def compare(myriad: str, problem: Problem) -> tuple[float, str]:
    positions, theirs = stan_points(problem)
    began = time.perf_counter()
    ours = myriad_points(myriad, problem, positions, 1)
    seconds = time.perf_counter() - began
    draws = "_rng" in problem.program.read_text()
    random = drawn_variables(problem, ours, myriad_points(myriad, problem, positions, 100)) if draws else set()
    if ours[0].variables.keys() != theirs[0].variables.keys():
        return np.inf, f"other variables: {sorted(ours[0].variables.keys() ^ theirs[0].variables.keys())[:4]}"
    names = [name for name in ours[0].variables if name.split("[")[0] not in random]
    errors = {"density": 0.0, "gradient": 0.0, "variables": 0.0}
    for own, other in zip(ours, theirs, strict=True):
        values = np.array([other.variables[name] for name in names])
        found = {
            "density": error(
                own.density - ours[0].density,
                other.density - theirs[0].density,
                max(abs(other.density), abs(theirs[0].density)),
            ),
            "gradient": error(own.gradient, other.gradient, np.max(np.abs(other.gradient))),
            "variables": error([own.variables[name] for name in names], values, np.abs(values)),
        }
        errors = {key: max(errors[key], found[key]) for key in errors}
    words = "  ".join(f"{key} {value:7.0e}" for key, value in errors.items())
    return max(errors.values()), f"{words}  {seconds:5.2f} s"


def judge(myriad: str, problem: Problem) -> tuple[bool, str]:
    """A solver's own error hides any other, so it is asked for more than the program asks."""
    text = problem.program.read_text()
    if not SOLVER.search(text):
        worst, words = compare(myriad, problem)
        return worst <= TOLERANCE, words
    with tempfile.NamedTemporaryFile("w", suffix=".stan") as file:
        file.write(OLDER_ODE.sub(r"\1, 1e-12, 1e-12, 1e7)", text))
        file.flush()
        worst, words = compare(myriad, Problem(problem.name, Path(file.name), problem.data))
    return worst <= SOLVER_TOLERANCE, words + ("  (solved to 1e-12)" if OLDER_ODE.search(text) else "  (solver)")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("myriad")
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", help="only these programs")
    options = parser.parse_args()
    verdicts = []
    for problem in problems_in(options.folder):
        if options.names and problem.name not in options.names:
            continue
        try:
            agrees, words = judge(options.myriad, problem)
            verdicts.append("agrees" if agrees else "DIFFERS")
        except ValueError as refusal:
            words = str(refusal)
            verdicts.append("REFUSED")
        except RuntimeError as failure:
            words = "stanli: " + str(failure).replace("\n", " ")[:200]
            verdicts.append("NO STAN")
        print(f"{problem.name:45} {verdicts[-1]:8} {words}", flush=True)
    print(f"{verdicts.count('agrees')} of {len(verdicts)} agree")
    sys.exit(0 if set(verdicts) <= {"agrees"} else 1)


if __name__ == "__main__":
    main()
