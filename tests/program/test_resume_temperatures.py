"""Runs of several temperatures, taken further."""

import shlex
import shutil
import tarfile
import time

from harness import DATA, document, main
from resume_cases import ResumeCase

SCAN = shlex.split("ising --size 20 --beta 0.2,0.3,0.4 --chains 4 --warmup 50")


def hashes(result):
    return [each["state_hash"] for each in result["results"]]


def sweeps_made(result):
    return round(result["run"]["updates_per_ns"] * result["run"]["seconds"] * 1e9 / (20 * 20 * 4))


class Temperatures(ResumeCase):
    def setUp(self):
        super().setUp()
        self.finished = self.folder / "run.ck.finished"
        self.expected = hashes(document(*SCAN, "--seed", 4, "--sweeps", 1000))

    def begin(self, *arguments, seed=4):
        return document(*SCAN, "--seed", seed, "--checkpoint", self.checkpoint, *arguments)

    def lengthen(self, *arguments):
        result = document("resume", self.checkpoint, "--sweeps", 1000, *arguments)
        self.assertEqual(hashes(result), self.expected)
        return result

    def test_a_longer_run_repeats_no_sweep_and_no_draw(self):
        draws = ["--draws", self.folder / "draws.csv"]
        document(*SCAN, "--seed", 4, "--sweeps", 1000, *draws)
        files = {path: path.read_bytes() for path in self.folder.glob("*.csv")}
        self.begin("--sweeps", 300, *draws)
        self.assertEqual(sweeps_made(self.lengthen()), 3 * 1050)
        self.assertEqual([path.read_bytes() == whole for path, whole in files.items()], [True] * 3)

    def test_a_longer_run_may_be_saved_under_another_name(self):
        self.begin("--sweeps", 300)
        self.assertEqual(sweeps_made(self.lengthen("--checkpoint", self.folder / "longer.ck")), 3 * 1050)
        self.assertEqual([each["draws"] for each in document("resume", self.checkpoint)["results"]], [300] * 3)

    def test_a_new_target_applies_to_every_temperature(self):
        self.begin("--sweeps", 300)
        result = document("resume", self.checkpoint, "--until-ess", 3000)
        self.assertEqual([each["stopped_by"] for each in result["results"]], ["until-ess"] * 3)
        self.assertEqual(sweeps_made(result), sum(50 + each["draws"] for each in result["results"]))

    def test_temperatures_that_ran_out_of_time_are_finished(self):
        cut = self.begin("--sweeps", 1000, "--max-seconds", 1e-9)
        self.assertEqual([each["partial"] for each in cut["results"]], [True] * 3)
        result = document("resume", self.checkpoint, "--max-seconds", 1e6)
        self.assertEqual((hashes(result), sweeps_made(result)), (self.expected, 3 * 1050))

    def test_a_run_killed_while_it_is_lengthened_loses_nothing(self):
        draws = ["--draws", self.folder / "draws.npy"]
        self.begin("--sweeps", 300, *draws)
        expected = document("resume", self.checkpoint, "--sweeps", 20000)["results"]
        files = {path: path.read_bytes() for path in self.folder.glob("*.npy")}
        self.empty_folder()
        self.begin("--sweeps", 300, *draws)
        pause, finished = 0.01, False
        while not finished:
            process = self.launch("resume", self.checkpoint, "--sweeps", 20000)
            time.sleep(pause := pause * 1.3)
            process.kill()
            self.assertLessEqual(process.wait(), 0)
            finished = process.returncode == 0
        self.assertEqual(document("resume", self.checkpoint)["results"], expected)
        self.assertEqual({path: path.read_bytes() for path in files}, files)

    def test_format_1_opens_whole(self):
        """The archive holds what `self.begin("--sweeps", 300)` left."""
        with tarfile.open(DATA / "checkpoints" / "v1_temperatures.tar.xz") as archive:
            self.finished.mkdir()
            for member in archive:
                self.write(member.name, archive.extractfile(member).read())
        self.assertEqual(sweeps_made(self.lengthen()), 3 * 1050)

    def test_missing_states_are_made_again(self):
        self.begin("--sweeps", 300)
        shutil.rmtree(self.finished)
        self.assertEqual(sweeps_made(self.lengthen()), 3 * 1050 + 2 * 350)

    def test_the_states_of_another_run_are_not_used(self):
        self.begin("--sweeps", 300)
        self.begin("--sweeps", 300, seed=5)
        (self.folder / "run.ck.previous").replace(self.checkpoint)
        self.lengthen()

    def test_a_damaged_state_is_named_and_nothing_is_lost(self):
        self.begin("--sweeps", 300)
        self.assert_refused("finished temperature", "resume", self.finished / "0")
        (self.finished / "1").write_bytes((self.finished / "1").read_bytes()[:-8])
        self.assert_refused(["finished/1", "truncated"], "resume", self.checkpoint, "--sweeps", 1000)
        (self.finished / "1").unlink()
        self.assertEqual(hashes(document("resume", self.checkpoint)), self.expected)


main()
