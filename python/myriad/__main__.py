"""The `myriad` command, which is the package's copy of the program."""

import os
import sys
from pathlib import Path


def main() -> None:
    os.execv(Path(__file__).parent / "bin" / "myriad", ["myriad", *sys.argv[1:]])


if __name__ == "__main__":
    main()
