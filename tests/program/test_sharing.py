"""Runs that share a machine, a file or a time limit."""

import os
import subprocess
import unittest

from harness import BUILD, command, entry, main, run
from resume_cases import ResumeCase

ENDLESS = ["ising", "--size", 64, "--beta", 0.3, "--sweeps", "1e10", "--seed", 1]


class Sharing(ResumeCase):
    def test_a_second_live_run_on_one_checkpoint_is_refused(self):
        first = self.launch(*ENDLESS, "--draws", self.folder / "d.npy", "--thin", 1000, every=1000)
        self.assert_refused(["run.ck", "another run"], *ENDLESS, "--checkpoint", self.checkpoint)
        self.assert_refused(["run.ck", "another run"], "resume", self.checkpoint)
        self.assert_refused(["d.npy", "another run"], "sample", "gamma", "--draws", self.folder / "d.npy")
        first.kill()
        first.wait()
        self.assertEqual(entry("resume", self.checkpoint, "--max-seconds", 0.1)["stopped_by"], "max-seconds")

    def test_a_time_limit_ends_a_long_scan(self):
        scan = ["ising", "--size", 64, "--beta", "0.1:1:100000", "--sweeps", "1e9", "--max-seconds", 0.3]
        done = run(*scan, "--strict", timeout=300)
        self.assertEqual(done.returncode, 3)
        self.assertRegex(done.stdout, r"time ran out before any draw at \d+ of the 100000 temperatures")
        self.assertLess(len(done.stdout), 100000)

    def test_default_threads_follow_the_cores_allowed(self):
        def threads(**options):
            done = subprocess.run(command("sample", "gamma"), capture_output=True, text=True, **options)
            return done.stdout.split(" thread")[0].split()[-1]

        environment = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
        one_core = [min(os.sched_getaffinity(0))]
        self.assertEqual(threads(env=environment, preexec_fn=lambda: os.sched_setaffinity(0, one_core)), "1")
        self.assertEqual(threads(env=environment | {"OMP_NUM_THREADS": "3"}), "3")

    @unittest.skipIf(b"MPI_Init" in (BUILD / "myriad").read_bytes(), "this build has MPI")
    def test_a_build_without_mpi_refuses_a_launcher(self):
        done = run("devices", env=os.environ | {"PMI_SIZE": "2"})
        self.assertEqual((done.returncode, "no MPI" in done.stderr), (2, True))


main()
