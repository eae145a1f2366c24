import json
import lzma
import resource
import signal
import time

from harness import DATA, Case, codes, document, entry, main, reference, run, some
from resume_cases import LATTICE, MODEL, ResumeCase


class Resume(ResumeCase):
    def test_killed_runs_end_like_whole_ones(self):
        self.check_kills(LATTICE, 4)
        self.check_kills(MODEL, 6)

    def test_signals_save_and_show_partial_results(self):
        arguments = ["sample", "gamma", "--chains", 2048, "--iterations", 100000, "--seed", 4]
        expected = entry(*arguments)
        for number in [signal.SIGINT, signal.SIGTERM]:
            process = self.launch(*arguments, every=1000)
            time.sleep(0.1)
            process.send_signal(number)
            result = json.loads(process.communicate()[0])["results"][0]
            self.assertEqual(
                (process.returncode, result["partial"], "partial" in codes(result)), (128 + number, True, True)
            )
            self.assertEqual(entry("resume", self.checkpoint), expected)
            self.checkpoint.unlink()

    def test_a_run_finishes_at_its_length_or_a_longer_one(self):
        for flag, *arguments in [
            ("--iterations", "sample", "pumps"),
            ("--sweeps", "ising", "--size", 20, "--beta", "0.2,0.4"),
        ]:
            arguments += ["--chains", 4, "--warmup", 50, "--seed", 4]
            short = document(*arguments, flag, 300, "--checkpoint", self.checkpoint, "--draws", self.folder / "d.csv")
            self.assertEqual(document("resume", self.checkpoint)["results"], short["results"])
            longer = entry("resume", self.checkpoint, flag, 1000)
            self.assertEqual(
                (longer["draws"], longer["state_hash"]), (1000, entry(*arguments, flag, 1000)["state_hash"])
            )
            self.assert_refused("already", "resume", self.checkpoint, flag, 10)
        self.assertEqual(len((self.folder / "d.csv").read_text().splitlines()), 4001)

    def test_starting_afresh_keeps_the_old_checkpoint(self):
        lattice = ["ising", "--size", 8, "--beta", "0.2,0.4", "--sweeps", 50, "--checkpoint", self.checkpoint]
        results = document(*lattice)["results"]
        for again in [lattice, ["resume", self.checkpoint, "--sweeps", 100]]:
            before, results = results, document(*again)["results"]
            self.assertEqual(document("resume", f"{self.checkpoint}.previous")["results"], before)

    def test_a_full_disk_leaves_the_last_checkpoint(self):
        entry(*MODEL, "--checkpoint", self.checkpoint)
        before = self.checkpoint.read_bytes()
        done = run(
            "resume",
            self.checkpoint,
            "--iterations",
            3000,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
        )
        self.assertEqual((done.returncode, "run.ck" in done.stderr), (1, True), done.stderr)
        self.assertEqual((self.checkpoint.read_bytes(), list(self.folder.iterdir())), (before, [self.checkpoint]))


def stored(name):
    return lzma.decompress((DATA / "checkpoints" / name).read_bytes())


class StoredFiles(Case):
    def test_damaged_and_foreign_files_are_refused_by_cause(self):
        good = stored("v1_model.ck.xz")
        flipped = [good[:at] + bytes([good[at] ^ 4]) + good[at + 1 :] for at in (40, 500, len(good) - 1)]
        for cause, content in [
            ("truncated", good[:-9]),
            ("truncated", good[:20]),
            *[("corrupt", content) for content in flipped],
            ("not a Myriad checkpoint", b"a,b\n" * 100),
            ("newer version", good[:8] + b"\x02" + good[9:]),
        ]:
            self.assert_refused(cause, "resume", self.write("bad.ck", content))

    def test_format_1_opens_whole(self):
        for name, expected in reference("checkpoints/v1.json").items():
            with self.subTest(name):
                copy = self.write("old.ck", stored(name))
                result = entry("resume", copy)
                self.assertEqual(result["state_hash"], expected["state_hash"])
                for variable, mean in some(expected["means"].items()):
                    self.assert_relative(result["variables"][variable]["mean"], mean, 1e-12)
                longer = entry("resume", copy, "--iterations", 2 * result["draws"])
                self.assertEqual(longer["state_hash"], expected.get("longer_hash", longer["state_hash"]))
                self.assertEqual(longer["draws"], 2 * result["draws"])


main()
