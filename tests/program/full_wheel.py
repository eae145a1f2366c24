"""A wheel from a copy of the checkout, in a fresh environment, with that copy gone."""

import shutil
import subprocess
import sys
import zlib

from harness import MODELS, ROOT, main
from install_cases import InstallCase

SCRIPT = """
import myriad
assert myriad.ising(size=(9, 70), beta=0.2, seed=1, snapshot="spins.png").converged
assert myriad.sample("pumps", seed=1).converged
assert myriad.sample("line.hpp", "line.csv", seed=1).converged
print(*(myriad.ising(size=(9, 70), beta=0.2, seed=1).state[0] > 0).astype(int), sep="")
"""


class Wheel(InstallCase):
    def test_it_stands_alone(self):
        for name in subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines():
            (self.folder / "checkout" / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, self.folder / "checkout" / name)
        self.call(sys.executable, "-m", "venv", "fresh")
        without_libpng = "--config-settings=cmake.define.CMAKE_DISABLE_FIND_PACKAGE_PNG=ON"
        self.call("fresh/bin/pip", "wheel", "--no-deps", without_libpng, "./checkout")
        shutil.rmtree(self.folder / "checkout")
        self.call("fresh/bin/pip", "install", *self.folder.glob("myriad_mcmc-*.whl"))
        for name in ("line.hpp", "line.csv"):
            shutil.copy(MODELS / name, self.folder)
        first_row = self.call("env", f"XDG_CACHE_HOME={self.folder}", "fresh/bin/python", "-c", SCRIPT).strip()
        self.assertIn("Acceptance", self.call("fresh/bin/myriad", "sample", "line.hpp", "--data", "line.csv"))
        self.assertNotRegex(self.call("ldd", *self.folder.glob("fresh/**/myriad/_core*.so")), "mpi|cuda|fmt|png")

        rest, packed = (self.folder / "spins.png").read_bytes()[8:], b""
        while rest:
            end = 8 + int.from_bytes(rest[:4])
            self.assertEqual(zlib.crc32(rest[4:end]), int.from_bytes(rest[end : end + 4]))
            packed, rest = packed + rest[8:end] * (rest[4:8] == b"IDAT"), rest[end + 4 :]
        self.assertEqual(f"{int.from_bytes(zlib.decompress(packed)[1:10]):072b}"[:70], first_row)


main()
