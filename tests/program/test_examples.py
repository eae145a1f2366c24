import re
import subprocess

from harness import BUILD, Case, main


def output(name, size):
    return subprocess.run([BUILD / name, str(size), "1"], capture_output=True, text=True, check=True).stdout


def numbers(text, start):
    return [
        [float(word) for word in re.findall(r"(?<= )-?\d[\d.e-]*", line)]
        for line in text.splitlines()
        if re.match(start, line)
    ]


class Examples(Case):
    def test_massive_rhat(self):
        text = output("massive_rhat", 4096)
        self.assertLess(numbers(text, "laplace")[-1][-1], 1.01)
        self.assertGreater(numbers(text, "laplace")[-1][-2], 1.05)
        self.assertRegex(text, r"Bimodal +4096 +400 .* not converged")
        first, *_, last = numbers(text, r"hierarchy +\d")
        self.assertGreater(min(first[1] / last[1], first[2] / last[2]), 10)
        self.assert_relative(last[1], 1 / 128, 0.2)
        self.assert_relative(last[2], 1 / 2048, 0.6)

    def test_proposal_tuning(self):
        ess = [row[-2] for row in numbers(output("proposal_tuning", 2000), "laplace|mixture|logistic")]
        for good, bad in [(1, 0), (1, 2), (3, 4), (6, 5)]:
            self.assertGreater(ess[good], 3 * ess[bad])

    def test_pumps(self):
        self.assertAlmostEqual(numbers(output("pumps", 64), "log_evidence")[0][0], -41.926, delta=0.05)

    def test_gibbs_variants(self):
        for _, fixed, exact, _, block in numbers(output("gibbs_variants", 4000), r" 0\."):
            self.assert_relative(fixed, exact, 0.4)
            self.assert_relative(block, 1, 0.1)

    def test_volatility(self):
        self.assertGreater(float(re.search(r"(\d+)% of the true path", output("volatility", 100))[1]), 40)

    def test_own_kernel(self):
        text = output("own_kernel", 20000)
        for steps, variance in numbers(text, r" +1\d* +\d"):
            self.assert_relative(variance, steps, 0.07)
        self.assertEqual([round(figure, 1) for figure in numbers(text, "k ")[0][:3]], [4, 0, 2])


main()
