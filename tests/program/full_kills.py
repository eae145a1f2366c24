from harness import main
from resume_cases import LATTICE, MODEL, ResumeCase


class Kills(ResumeCase):
    def test_fifty_of_a_lattice(self):
        self.check_kills(LATTICE, 50)

    def test_fifty_of_a_model(self):
        self.check_kills(MODEL, 50)

    def test_hamiltonian_warm_up(self):
        self.check_kills(["sample", "pumps", "--sampler", "hmc", "--chains", 70, "--iterations", 50, "--seed", 4], 20)


main()
