"""Has Stan fill in the cases of tests/data/stan/functions/*.jsonl that have no answer yet. It needs stanli.

Each line is one case, which tests/unit/stan_library_test.cpp runs:
  expression  real-valued Stan, in the parameter vector x
  at          the value of x
  functions   optional: what a functions block holds
  transformed optional: what a block of transformed parameters holds, as the _jacobian functions need; for stanli only
  before      optional: statements that precede `target += expression;`. Not `~`, which drops constants in Stan.
  value       the log density. Here and in `at` and `slopes`, "Inf", "-Inf" and "NaN" stand for those numbers.
  slopes      its gradient. They are not compared where they or the value are not finite.
  rejects     true in place of those two: the density must be NaN or minus infinity
  from        "stanli", "cmdstan" or "mpmath". Write "cmdstan" on a line with no answer to pass over stanli.
  tolerance   optional, 1e-9 by default: relative to the value, and to the largest slope

What stanli lacks goes into one program for CmdStan.
"""

import argparse
import csv
import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import stanli

CASES = Path(__file__).resolve().parents[1] / "tests" / "data" / "stan" / "functions"
KEYS = ["expression", "functions", "transformed", "before", "at", "value", "slopes", "rejects", "from", "tolerance"]
LAW_SUFFIX = "_(?:lpdf|lupdf|lpmf|lupmf|cdf|lcdf|lccdf)"

Case = dict[str, Any]


def spell(number: float) -> float | str:
    if math.isfinite(number):
        return float(number)
    return "NaN" if math.isnan(number) else "Inf" if number > 0 else "-Inf"


def record(case: Case, source: str, value: float, slopes: list[float]) -> None:
    """A value of NaN is a rejection."""
    if math.isnan(value) or (case.get("rejects") and value == -math.inf):
        if not case.get("rejects"):
            print(f"Stan rejects {case['expression']} at {case['at']}")
        case.update({"rejects": True, "from": source})
    elif case.get("rejects"):
        print(f"Stan does not reject {case['expression']} at {case['at']}: it gives {value}")
    else:
        case.update({"value": spell(value), "slopes": [spell(slope) for slope in slopes], "from": source})


def is_answered(case: Case) -> bool:
    return "value" in case or ("rejects" in case and "from" in case)


def statements(case: Case) -> str:
    return f"{case.get('before', '')} target += {case['expression']};"


def ask_stanli(case: Case) -> None:
    program = (
        f"functions {{ {case.get('functions', '')} }} parameters {{ vector[{len(case['at'])}] x; }} "
        f"transformed parameters {{ {case.get('transformed', '')} }} model {{ {statements(case)} }}"
    )
    try:
        value, slopes = stanli.Model(stan_code=program, data={}).log_prob_grad(np.array(case["at"], dtype=float))
    except RuntimeError as error:
        if "domain error" not in str(error):
            print(f"stanli lacks {case['expression']}: {' '.join(str(error).split())[:200]}")
            return
        value, slopes = math.nan, []
    record(case, "stanli", value, list(slopes))


def prefix_functions(case: Case, prefix: str) -> tuple[str, str]:
    """Its functions and statements, under names that no other case has."""
    functions, body = case.get("functions", ""), statements(case)
    heads = functions
    while (outer := re.sub(r"\{[^{}]*\}", ";", heads)) != heads:
        heads = outer
    for stem in {re.sub(LAW_SUFFIX + "$", "", name) for name in re.findall(r"(\w+)\s*\(", heads)} - {"tuple"}:
        use = re.compile(rf"\b(?={stem}({LAW_SUFFIX})?\b)")
        functions, body = use.sub(prefix, functions), use.sub(prefix, body)
    return functions, body


def ask_cmdstan(cases: list[Case], cmdstan: Path, folder: Path) -> None:
    parts = [prefix_functions(case, f"case{index}_") for index, case in enumerate(cases)]
    lines = ["functions {", *(functions for functions, _ in parts), "}"]
    lines += ["data { int case_index; int case_size; }", "parameters { vector[case_size] x; }", "model {"]
    lines += [f"if (case_index == {index}) {{ {body} }}" for index, (_, body) in enumerate(parts)]
    (folder / "cases.stan").write_text("\n".join([*lines, "}"]))
    subprocess.run(["make", "-s", "-C", cmdstan, "O=0", folder / "cases"], check=True)
    command = "./cases log_prob unconstrained_params=at.json data file=data.json output file=out.csv sig_figs=18"
    for index, case in enumerate(cases):
        (folder / "data.json").write_text(json.dumps({"case_index": index, "case_size": len(case["at"])}))
        (folder / "at.json").write_text(json.dumps({"params_r": case["at"]}))
        done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
        if done.returncode == 0:
            rows = [line for line in (folder / "out.csv").read_text().splitlines() if not line.startswith("#")]
            value, *slopes = map(float, list(csv.reader(rows))[1])
            record(case, "cmdstan", value, slopes)
        elif "Exception:" in done.stdout + done.stderr:
            record(case, "cmdstan", math.nan, [])
        else:
            print(f"CmdStan fails on {case['expression']}: {done.stderr.strip()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="by default, all")
    parser.add_argument("--cmdstan", type=Path, help="CmdStan's folder, where make is run")
    arguments = parser.parse_args()
    files: dict[Path, list[Case]] = {
        path: [json.loads(line) for line in path.read_text().splitlines() if line.strip()]
        for path in arguments.files or sorted(CASES.glob("*.jsonl"))
    }
    cases = [case for each in files.values() for case in each]
    try:
        for case in cases:
            if not is_answered(case) and case.get("from") != "cmdstan":
                ask_stanli(case)
        # A rejection that stanli denies stays unanswered, so CmdStan has the last word on it.
        if arguments.cmdstan and (rest := [case for case in cases if not is_answered(case)]):
            with tempfile.TemporaryDirectory() as folder:
                ask_cmdstan(rest, arguments.cmdstan, Path(folder))
    finally:
        for path, each in files.items():
            ordered = [dict(sorted(case.items(), key=lambda item: KEYS.index(item[0]))) for case in each]
            path.write_text("".join(json.dumps(case) + "\n" for case in ordered))
    if missing := sum(not is_answered(case) for case in cases):
        sys.exit(f"{missing} cases have no answer" + ("" if arguments.cmdstan else "; give --cmdstan"))


if __name__ == "__main__":
    main()
