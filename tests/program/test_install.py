import json
import os
import re
import tarfile
import unittest.mock

from harness import BUILD, ROOT, main, some
from install_cases import InstallCase


class Install(InstallCase):
    def test_a_moved_installation_stands_alone(self):
        self.call("cmake", "--install", BUILD, "--prefix", "first")
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        for path in some(prefix.rglob("*.cmake")):
            self.assertNotIn(str(ROOT), path.read_text())
        # Only the installed headers have this.
        with (prefix / "include/myriad/model.hpp").open("a") as header:
            header.write("#define INSTALLED\n")
        models = prefix / "share/doc/myriad/models"
        model = self.write("own.hpp", (models / "line.hpp").read_text() + "#ifndef INSTALLED\n#error\n#endif\n")
        with unittest.mock.patch.dict(os.environ, XDG_CACHE_HOME=str(self.folder)):
            for arguments in [
                ["ising", "--size", 8, "--beta", 0.3],
                ["sample", "gamma"],
                ["sample", model, "--data", models / "line.csv"],
            ]:
                self.assertTrue(
                    json.loads(self.call(prefix / "bin/myriad", *arguments, "--json"))["results"][0]["variables"]
                )
        self.check_consumer(f"-DCMAKE_PREFIX_PATH={prefix}")

    def test_a_request_for_release_0_1_takes_any_later_version(self):
        text = (BUILD / "myriad-config-version.cmake").read_text()
        request = "cmake_minimum_required(VERSION 3.25)\nproject(user CXX)\nfind_package(myriad 0.1 REQUIRED)\n"
        self.write("CMakeLists.txt", request)
        self.write("myriad-config.cmake", "")
        for version in ["0.2.0", "1.0.0"]:
            later, replaced = re.subn(r'"\d+\.\d+\.\d+"', f'"{version}"', text)
            self.assertGreater(replaced, 0)
            self.write("myriad-config-version.cmake", later)
            self.call("cmake", "-S", ".", "-B", "built", f"-Dmyriad_DIR={self.folder}")

    def test_packages_hold_the_program_and_no_test_equipment(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        with tarfile.open(next(self.folder.glob("*.tar.gz"))) as archive:
            listings = [
                "\n".join(archive.getnames()),
                self.call("dpkg-deb", "--contents", next(self.folder.glob("*.deb"))),
            ]
        for listing in listings:
            self.assertIn("bin/myriad", listing)
            self.assertIn("include/myriad/model.hpp", listing)
            self.assertNotIn("emulat", listing)


main()
