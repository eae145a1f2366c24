import os
import re
import shutil
import unittest.mock
from pathlib import Path

from harness import ROOT, main
from install_cases import InstallCase

# Where the system has each header library, and where its own repository does.
LAYOUTS = {
    "fmt": ("fmt", "include/fmt"),
    "json": ("nlohmann", "include/nlohmann"),
    "cli11": ("CLI", "include/CLI"),
    "eigen": ("eigen3", "."),
    "boost_math": ("boost/math", "include/boost/math"),
}


class FetchContent(InstallCase):
    def commit(self, folder, tag):
        git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for words in [["init"], ["add", "."], ["commit", "-m", tag], ["tag", tag]]:
            self.call(*git, *words)

    def mirror_header_libraries(self):
        """Git takes each pinned URL from a local repository of the system's headers, so no network is needed."""
        settings = self.folder / "gitconfig"
        self.enterContext(
            unittest.mock.patch.dict(os.environ, GIT_CONFIG_GLOBAL=str(settings), GIT_ALLOW_PROTOCOL="file")
        )
        pins = re.findall(
            r"myriad_fetch_headers\((\w+) \S+ (https:\S+) (\S+)", (ROOT / "cmake/dependencies.cmake").read_text()
        )
        for name, url, tag in pins:
            mirror = self.folder / "mirrors" / name
            shutil.copytree(Path("/usr/include") / LAYOUTS[name][0], mirror / LAYOUTS[name][1])
            self.commit(mirror, tag)
            self.call("git", "config", "--file", settings, f"url.{mirror.as_uri()}.insteadOf", url)

    def test_a_project_builds_from_a_git_url_with_no_header_library_installed(self):
        self.mirror_header_libraries()
        self.call("git", "clone", "--quiet", ROOT, "origin")
        self.call("git", "-C", "origin", "checkout", "--quiet", "-B", "main")
        hidden = [
            f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON"
            for name in ["fmt", "nlohmann_json", "CLI11", "Eigen3", "boost_math"]
        ]
        self.check_consumer(f"-DMYRIAD_URL={(self.folder / 'origin').as_uri()}", *hidden)
        included = self.call("ninja", "-C", "built", "-t", "deps")
        for name, (installed, _) in LAYOUTS.items():
            self.assertTrue((self.folder / f"built/_deps/{name}-src").is_dir())
            self.assertNotIn(f"/usr/include/{installed}/", included)


main()
