import re

from functions_cases import REFERENCE, FunctionsCase
from harness import ROOT, main


class Functions(FunctionsCase):
    def test_values_and_slopes_are_as_accurate_as_their_arguments(self):
        self.check_accuracy()

    def test_the_reference_covers_the_manual(self):
        page = (ROOT / "docs/writing-a-model.md").read_text()
        listed = set()
        kinds = r"elementary|statistical|`…_l\w+f\([^)]*\)`"
        for kind, names in re.findall(rf"^\| ({kinds}) \| (.*)", page, re.MULTILINE):
            listed |= {name + "".join(re.findall(r"_l\w+f", kind)) for name in re.findall(r"`(\w+)`", names)}
        self.assertEqual(listed | {"dot"}, set(REFERENCE["names"]))


main()
