"""A lattice whose command fixes its length ends in the bits of release 0.1."""

from harness import EMULATED, Case, main, reference
from release_cases import hashes


class ReleasedBits(Case):
    def test_hashes_are_those_recorded(self):
        recorded = reference("release_0_1.json")["hashes"]
        self.assertEqual(len(recorded), 11)
        for line, expected in recorded.items():
            # The default warm-up is too long to emulate.
            if not EMULATED or "--warmup" in line:
                self.assertEqual(hashes(line), expected, line)


main()
