"""What the tests of glasses and of tempering share."""

from harness import DATA, doubts

GLASSES = DATA / "glasses"
SMALL = ["ising", "--size", "8x8", "--bonds", GLASSES / "bonds_8x8.txt", "--seed", 3]


def all_doubts(results):
    return [warning for result in results for warning in doubts(result)]
