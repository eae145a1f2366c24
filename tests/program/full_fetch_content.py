from harness import ROOT, main
from install_cases import InstallCase


class FetchContent(InstallCase):
    def test_a_project_builds_from_a_git_url(self):
        self.call("git", "clone", "--quiet", ROOT, "origin")
        self.call("git", "-C", "origin", "checkout", "--quiet", "-B", "main")
        self.check_consumer(f"-DMYRIAD_URL={(self.folder / 'origin').as_uri()}")


main()
