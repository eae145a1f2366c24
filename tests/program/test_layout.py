import re
import subprocess

from harness import BUILD, ROOT, Case, main


class Layout(Case):
    def test_includes_point_one_way(self):
        for folder, barred in [
            ("include", "host|kernels"),
            ("kernels", "host"),
            ("examples", "host|kernels|myriad/detail"),
            ("host/cli", "host/(?!cli)|kernels|myriad/detail"),
        ]:
            for path in (ROOT / folder).rglob("*.[ch][pu]*"):
                self.assertNotRegex(path.read_text(), f'#include ["<]({barred})', path)

    def test_wide_code_has_names_of_its_own(self):
        """The linker keeps one copy of an inline function, which must not be the one for a wider instruction set."""
        for target in ["avx2", "avx512"]:
            for path in (BUILD / f"kernels/CMakeFiles/myriad_kernels_{target}.dir").rglob("*.o"):
                listing = subprocess.check_output(
                    ["objdump", "--disassemble", "--demangle", "--no-show-raw-insn", path], text=True
                )
                weak = set(re.findall(r" W (.*)", subprocess.check_output(["nm", "--demangle", path], text=True)))
                for name, body in re.findall(r"^\w+ <(.*)>:\n((?:.+\n)+)", listing, re.MULTILINE):
                    self.assertTrue(name not in weak or target in name or "\tv" not in body, name)


main()
