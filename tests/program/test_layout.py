import platform
import re
import subprocess

from harness import BUILD, ROOT, Case, main

# A folder of host/ may include only those before it.
LAYERS = [
    *["base", "ranks", "files", "settings", "summary", "draws", "compile", "output", "report", "run"],
    *[
        "tracing",
        "stan",
        "model",
        "chains",
        "samplers",
        "sample",
        "ising",
        "diagnose",
        "generate",
        "markov",
        "resume",
        "selftest",
        "cli",
    ],
]


def sources(folder):
    paths = sorted((ROOT / folder).rglob("*.[ch][pu]*"))
    paths = [path for path in paths if "__pycache__" not in path.parts]
    assert paths, folder
    return paths


class Layout(Case):
    def test_includes_point_one_way(self):
        for folder, barred in [
            ("include", "host|kernels"),
            ("kernels", "host"),
            ("examples", "host|kernels|myriad/detail"),
            ("python", "host|kernels|myriad/detail"),
            ("host/cli", "host/(?!cli)|kernels|myriad/detail"),
        ]:
            for path in sources(folder):
                self.assertNotRegex(path.read_text(), f'#include ["<]({barred})', path)

    def test_the_host_has_layers(self):
        self.assertEqual({path.name for path in (ROOT / "host").iterdir() if path.is_dir()}, set(LAYERS))
        for level, layer in enumerate(LAYERS):
            for path in sources(f"host/{layer}"):
                included = set(re.findall(r'#include "host/(\w+)/', path.read_text()))
                self.assertEqual(included - set(LAYERS[: level + 1]), set(), path)

    def test_every_inner_header_has_a_subject(self):
        self.assertEqual({path.is_dir() for path in (ROOT / "include/myriad/detail").iterdir()}, {True})

    def test_only_its_own_folder_asks_which_sampler_runs(self):
        for path in sources("host"):
            if path.parent.name not in ("samplers", "selftest"):
                self.assertNotRegex(path.read_text(), "Sampler::k(?!Auto)", path)

    def test_wide_code_has_names_of_its_own(self):
        """The linker keeps one copy of an inline function, which must not be the one for a wider instruction set."""
        for target in ["avx2", "avx512"]:
            objects = list((BUILD / f"kernels/CMakeFiles/myriad_kernels_{target}.dir").rglob("*.o"))
            self.assertTrue(objects or platform.machine() != "x86_64")
            for path in objects:
                listing = subprocess.check_output(
                    ["objdump", "--disassemble", "--demangle", "--no-show-raw-insn", path], text=True
                )
                weak = set(re.findall(r" W (.*)", subprocess.check_output(["nm", "--demangle", path], text=True)))
                for name, body in re.findall(r"^\w+ <(.*)>:\n((?:.+\n)+)", listing, re.MULTILINE):
                    self.assertTrue(name not in weak or target in name or "\tv" not in body, name)


main()
