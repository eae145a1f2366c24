"""Runs that are cut short and resumed."""

import json
import random
import shlex
import shutil
import subprocess
import time

from harness import Case, command, document

LATTICE = shlex.split("ising --size 130x66 --beta 0.3,0.44 --chains 3 --warmup 1500 --sweeps 3000 --seed 4")
MODEL = shlex.split("sample logistic --chains 130 --iterations 1500 --thin 3 --evidence reciprocal --seed 4")


class ResumeCase(Case):
    def setUp(self):
        super().setUp()
        self.checkpoint = self.folder / "run.ck"

    def empty_folder(self):
        for path in self.folder.iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()

    def launch(self, *arguments, every=0):
        words = command(*arguments, "--checkpoint", self.checkpoint, "--checkpoint-every", every, "--json")
        process = subprocess.Popen(words, stdout=subprocess.PIPE, text=True)
        self.addCleanup(process.stdout.close)
        self.addCleanup(process.kill)
        while not self.checkpoint.exists() and process.poll() is None:
            time.sleep(0.001)
        return process

    def check_kills(self, arguments, kills):
        """Each run is killed at a random share of the time that a whole one takes, most of which goes to saving."""
        self.empty_folder()
        draws = self.folder / "draws.npy"
        arguments = [*arguments, "--draws", draws]
        whole = self.launch(*arguments)
        began = time.monotonic()
        expected = json.loads(whole.communicate()[0])["results"]
        seconds = time.monotonic() - began
        files = {path: path.read_bytes() for path in self.folder.glob("*.npy")}
        generator = random.Random(1)
        while kills > 0:
            self.empty_folder()
            process = self.launch(*arguments)
            time.sleep(generator.random() * seconds)
            process.kill()
            kills -= process.wait() != 0
            for path in self.folder.glob("*.npy"):
                self.assertEqual(path.read_bytes(), files[path])
            self.assertEqual(document("resume", self.checkpoint, "--threads", 1 + kills % 3)["results"], expected)
            self.assertEqual({path: path.read_bytes() for path in files}, files)
