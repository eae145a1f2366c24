"""The commands and code that the README and docs show."""

import re
import shlex
import subprocess

from harness import BUILD, ROOT, Case, doubts, entry, main, some
from release_cases import flags

README = (ROOT / "README.md").read_text()
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


class Manual(Case):
    def test_the_readme_commands_run(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        commands = re.findall(r"^(?:\$ )?\./run (.*)", README, re.MULTILINE)
        self.assertGreater(len(commands), 3)
        for line in commands:
            done = subprocess.run(
                [BUILD / "myriad", *shlex.split(line, comments=True)], capture_output=True, text=True, cwd=self.folder
            )
            self.assertEqual(done.returncode, 0, (line, done.stderr))

    def test_the_readme_program_is_the_one_that_is_built(self):
        self.assertEqual(blocks(README, "cpp"), [(ROOT / "tests/consumer/main.cpp").read_text()])

    def test_the_guide_models_compile_and_converge(self):
        guide = (ROOT / "docs/writing-a-model.md").read_text()
        for number, (model, data) in enumerate(zip(some(blocks(guide, "cpp")), blocks(guide, "json"), strict=True)):
            result = entry(
                "sample", self.write(f"{number}.hpp", model), "--data", self.write("data.json", data), "--seed", 1
            )
            self.assertFalse(doubts(result))

    def test_every_flag_is_documented(self):
        page = (ROOT / "docs/command-line.md").read_text()
        for command in ["ising", "sample", "diagnose", "markov", "resume"]:
            for flag in some(flags(command)):
                self.assertIn(flag, page)

    def test_links_lead_somewhere(self):
        for page in some(PAGES):
            for target in re.findall(r"\]\((?!http)([^)#]+)", re.sub(r"(?s)```.*?```", "", page.read_text())):
                self.assertTrue((page.parent / target).exists(), (page.name, target))


main()
