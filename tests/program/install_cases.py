"""A project of someone else's that builds against Myriad."""

import shutil
import subprocess

from harness import MODELS, ROOT, Case


class InstallCase(Case):
    def call(self, *words):
        done = subprocess.run([str(word) for word in words], capture_output=True, text=True, cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stdout[-3000:] + done.stderr[-3000:])
        return done.stdout

    def check_consumer(self, *options):
        source = shutil.copytree(ROOT / "tests" / "consumer", self.folder / "consumer")
        shutil.copy(MODELS / "line.hpp", source)
        self.call("cmake", "-S", source, "-B", "built", "-G", "Ninja", *options)
        self.call("cmake", "--build", "built", "--parallel", 2)
        # The slope by least squares is 29/14.
        mean, _, error = self.call("built/consumer").split()
        self.assertAlmostEqual(float(mean), 29 / 14, delta=6 * float(error))
