"""nvcc takes minutes over this model."""

from functions_cases import FunctionsCase
from harness import main


class Functions(FunctionsCase):
    def test_values_and_slopes_are_as_accurate_as_their_arguments(self):
        self.check_accuracy()


main()
