"""Fails unless the tests launched every kernel of ours. Takes the log that MYRIAD_EMULATOR_LOG names."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
KERNEL = re.compile(r"__global__\s+void\s+(?:__launch_bounds__\([^)]*\)[\s\\]+)?(\w+)")


def kernels_in_source() -> set[str]:
    files = [path for folder in ("kernels", "include") for path in (ROOT / folder).rglob("*.cu*")]
    return {name for path in files for name in KERNEL.findall(path.read_text())}


def main(log: Path) -> int:
    states = [line.split(" ", 1) for line in log.read_text().splitlines()]
    launched = {name for state, name in states if state == "launched"}
    ours = {name for state, name in states if state in ("launched", "present") and re.match(r"(void )?myriad::", name)}
    missing = ours - launched
    # A name that ends in an underscore is completed by a macro.
    words = "\n".join(launched)
    missing |= {name for name in kernels_in_source() if not re.search(rf"\b{name}(\b|(?<=_))", words)}
    for name in sorted(missing):
        print("no test launched", name)
    print(f"{len(ours & launched)} of {len(ours)} kernel instances were launched")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
