"""What release 0.1 promised, as recorded from commit 976d536."""

import re
import subprocess

from harness import BUILD, Case, entry, main, reference
from release_cases import flags, keys

RECORD = reference("release_0_1.json")


class Release(Case):
    def test_every_json_key_is_still_there(self):
        self.assertEqual(len(RECORD["keys"]), 10)
        for line, recorded in RECORD["keys"].items():
            self.assertEqual(set(re.split(" (?=/)", recorded)) - keys(line), set(), line)

    def test_a_warning_has_its_keys(self):
        warning = entry("sample", "laplace", "--scale", 0.001, "--iterations", 50, "--seed", 1)["warnings"][0]
        self.assertLessEqual({"code", "variable", "message", "convergence"}, set(warning))

    def test_every_flag_is_still_there(self):
        self.assertEqual(len(RECORD["flags"]), 8)
        for command, recorded in RECORD["flags"].items():
            self.assertEqual(set(recorded.split()) - flags(command), set(), command)

    def test_a_program_that_uses_every_header_passes(self):
        done = subprocess.run([BUILD / "every_header"], capture_output=True, text=True, cwd=self.folder)
        self.assertEqual((done.returncode, done.stdout[:6]), (0, "passed"), done.stdout + done.stderr)


main()
