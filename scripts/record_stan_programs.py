"""Records CmdStan's log densities and gradients for programs in tests/stan, as NAME.cmdstan.json beside each.

python3 scripts/record_stan_programs.py CMDSTAN_FOLDER tests/stan/NAME.stan:DIMENSION...
"""

import json
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

POINTS = 6


def record(cmdstan: str, program: Path, dimension: int) -> None:
    generator = random.Random(1)
    points = [[round(generator.uniform(-1, 1), 3) for _ in range(dimension)] for _ in range(POINTS)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(shutil.copytree(program.parent, Path(name) / "stan"))
        binary, data = folder / program.stem, program.with_suffix(".json")
        subprocess.run(
            ["make", "-s", "-C", cmdstan, "O=0", f"STANCFLAGS=--include-paths={folder}", str(binary)], check=True
        )
        (folder / "at.json").write_text(json.dumps({"params_r": points}))
        words = [str(binary), "log_prob", f"unconstrained_params={folder}/at.json"]
        words += ["data", f"file={data}"] if data.exists() else []
        subprocess.run([*words, "output", f"file={folder}/out.csv", "sig_figs=15"], check=True, capture_output=True)
        lines = [line for line in (folder / "out.csv").read_text().splitlines() if not line.startswith("#")]
    rows = [[float(cell) for cell in line.split(",")] for line in lines[1:]]
    cases = [{"at": at, "log_density": row[0], "gradient": row[1:]} for at, row in zip(points, rows, strict=True)]
    program.with_suffix(".cmdstan.json").write_text("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n")


for argument in sys.argv[2:]:
    path, size = argument.split(":")
    record(sys.argv[1], Path(path), int(size))
