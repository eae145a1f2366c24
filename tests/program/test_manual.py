"""The commands and code that the README and docs show."""

import itertools
import re
import runpy
import shlex
import subprocess

from harness import BUILD, ROOT, Case, convergence_warnings, entry, main, some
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

    def test_the_readme_model_is_the_example(self):
        self.assertEqual(blocks(README, "stan"), [(ROOT / "examples/models/line.stan").read_text()])

    def test_the_guide_models_compile_and_converge(self):
        guide = (ROOT / "docs/writing-a-model.md").read_text()
        for number, (model, data) in enumerate(zip(some(blocks(guide, "cpp")), blocks(guide, "json"), strict=True)):
            result = entry(
                "sample", self.write(f"{number}.hpp", model), "--data", self.write("data.json", data), "--seed", 1
            )
            self.assertFalse(convergence_warnings(result))

    def test_the_tutorials_show_what_their_commands_print(self):
        """A lattice's figures are the same everywhere. A model's differ by rounding, so only its verdict is held."""
        tutorials = runpy.run_path(ROOT / "scripts/tutorials.py")
        lattice, model = tutorials["PAGES"]
        for page, pattern in [(lattice, r"^(?!cpu|cuda|note: ).+"), (model, r"^(\$ .*|warning(?=:)|mu |theta\S*)")]:
            now = tutorials["follow"](page, BUILD / "myriad", self.folder)
            shown, printed = (
                [line for line, _ in itertools.groupby(re.findall(pattern, text, re.MULTILINE))]
                for text in (page.read_text(), now)
            )
            self.assertEqual(printed, shown)
        for report, heading, caption in tutorials["PLOTS"].values():
            self.assertIn("<path", tutorials["plot"](self.folder / report, heading, caption))

    def test_the_glass_commands_run(self):
        for line in some(blocks((ROOT / "docs/glasses.md").read_text(), "")[0].splitlines()):
            subprocess.run(
                [BUILD / "myriad", *line.split()[1:], "--sweeps=20", "--warmup=0"],
                capture_output=True,
                cwd=self.folder,
                check=True,
            )

    def test_every_flag_is_documented(self):
        page = (ROOT / "docs/command-line.md").read_text()
        for command in ["ising", "sample", "check", "density", "generate", "diagnose", "markov", "resume"]:
            for flag in some(flags(command)):
                self.assertRegex(page, rf"{flag}(?![\w-])")

    def test_links_lead_somewhere(self):
        for page in some(PAGES):
            for target in re.findall(r"\]\((?!http)([^)#]+)", re.sub(r"(?s)```.*?```", "", page.read_text())):
                self.assertTrue((page.parent / target).exists(), (page.name, target))


main()
