"""Follows the tutorials as a reader would. Given the program's path, it renews their output and pictures."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted((ROOT / "docs").glob("tutorial-*.md"))
SESSION = re.compile(r"(```console\n\$ (.*)\n)((?:.*\n)*?)(?=```)")
# For each picture: its report, the heading above it there, and the start of its caption.
PLOTS = {"binder.svg": ("curves.html", "Curves", "binder"), "mu.svg": ("schools.html", "mu", "Density")}


def follow(page: Path, program: Path, folder: Path) -> str:
    """The page with the output that its commands give now. They leave their files in the folder."""
    text = page.read_text()
    if not (folder / "examples").exists():
        (folder / "examples").symlink_to(ROOT / "examples")
    for name, source in re.findall(r"Save this as `(\S+)`:\n\n```cpp\n(.*?)```", text, re.DOTALL):
        (folder / name).write_text(source)
    variables = os.environ | {"PATH": f"{program.parent}:{os.environ['PATH']}"}

    def with_output(block: re.Match[str]) -> str:
        return block[1] + subprocess.check_output(block[2], shell=True, text=True, cwd=folder, env=variables)

    return SESSION.sub(with_output, text)


def plot(report: Path, heading: str, caption: str) -> str:
    """One figure of a report, as a file of its own."""
    page = report.read_text()
    figure = rf'<h2>{heading}</h2>.*?<figcaption>({caption}.*?)</figcaption><svg viewBox="0 0 (\d+) (\d+)".*?>'
    legend, width, height, marks = re.findall(figure + "(.*?)</svg>", page, re.DOTALL)[0]
    style = re.findall(r"<style>(.*?)\.key", page, re.DOTALL)[0]
    words = re.sub(r'<span class="key (\w+)">(.*?)</span>', r'<tspan class="\1" dx="6">■</tspan>\2', legend)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="420" viewBox="0 -18 {width} {int(height) + 18}">'
        f"<style>{style}svg{{width:420px;font-family:sans-serif}}tspan{{fill:currentColor}}</style>"
        f'<rect y="-18" width="100%" height="100%" fill="#fff"/><text x="4" y="-4">{words}</text>{marks}</svg>\n'
    )


def main(program: Path) -> None:
    pictures = ROOT / "docs/pictures"
    pictures.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for page in PAGES:
            page.write_text(follow(page, program, folder))
        shutil.copy(folder / "critical.png", pictures)
        for picture, (report, heading, caption) in PLOTS.items():
            (pictures / picture).write_text(plot(folder / report, heading, caption))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
