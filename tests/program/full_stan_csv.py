"""Stan's own tools read the files of --stan-csv. scripts/full_checks.sh installs them."""

import csv
import json
import subprocess

from harness import BUILD, ROOT, main, some
from stan_csv_cases import TUPLES, StanCsvCase

RSCRIPT = "stan-tools/bin/Rscript"
# Each reader prints the number of chains and of draws, the mean of mu, and a[2,1,3].
CMDSTANPY = """
import sys, cmdstanpy
fit = cmdstanpy.from_csv(sys.argv[1])
print(fit.chains, fit.num_draws_sampling, fit.stan_variable("mu").mean(), fit.stan_variable("a")[0, 1, 0, 2])
"""
CMDSTANPY_TUPLES = """
import sys, cmdstanpy
first, (_, matrix) = cmdstanpy.from_csv(sys.argv[1]).stan_variable("u")[0, 1, 0]
print(first, matrix[0, 1])
"""
ARVIZ = """
import glob, sys, arviz
draws = arviz.from_cmdstan(sorted(glob.glob(sys.argv[1] + "/*.csv"))).posterior
print(*draws["mu"].shape, float(draws["mu"].mean()), float(draws["a"][0, 0, 1, 0, 2]))
"""
CMDSTANR = r"""
files <- list.files(commandArgs(TRUE), "\\.csv$", full.names = TRUE)
fit <- cmdstanr::as_cmdstan_fit(files, check_diagnostics = commandArgs(TRUE) != "walk")
draws <- posterior::as_draws_rvars(fit$draws())
cat(posterior::nchains(draws), posterior::niterations(draws), fit$summary("mu")$mean, mean(draws$a)[2, 1, 3])
"""
RSTAN = r"""
fit <- rstan::read_stan_csv(list.files(commandArgs(TRUE), "\\.csv$", full.names = TRUE))
draws <- rstan::extract(fit)
cat(dim(fit)[2:1], mean(draws$mu), draws$a[1, 2, 1, 3])
"""
# With flat priors on the coefficients, their posterior means are those of least squares.
BRMS = """
source(commandArgs(TRUE)[1])
myriad <- commandArgs(TRUE)[2]
set.seed(1)
flat <- brms::set_prior("", class = "Intercept")
fit <- brm_myriad(mpg ~ wt + hp, mtcars, prior = flat, flags = c("--seed", 1), myriad = myriad)
classical <- lm(mpg ~ wt + hp, mtcars)
fixed <- summary(fit)$fixed
left_out <- residuals(classical) / (1 - hatvalues(classical))
stopifnot(
  abs(fixed$Estimate - coef(classical)) < 4 * fixed$Est.Error / sqrt(fixed$Bulk_ESS),
  abs(colMeans(brms::posterior_predict(fit)) - fitted(classical)) < 0.1,
  abs(brms::loo(fit)$estimates["elpd_loo", 1] - sum(dnorm(left_out, 0, sigma(classical), log = TRUE))) < 1.5
)
fit <- brm_myriad(weight ~ Time + (Time | Chick), ChickWeight, chains = 16, flags = c("--seed", 1), myriad = myriad)
grouped <- nlme::lme(weight ~ Time, ChickWeight, ~ Time | Chick, control = list(opt = "optim"))
chicks <- nlme::ranef(grouped)
stopifnot(
  abs(brms::fixef(fit)[, "Estimate"] - nlme::fixef(grouped)) < 0.2 * brms::fixef(fit)[, "Est.Error"],
  abs(brms::ranef(fit)$Chick[rownames(chicks), "Estimate", "Time"] - chicks$Time) < 0.5
)
cat(brms::ndraws(fit))
"""


class Readers(StanCsvCase):
    def output_of(self, tool, *arguments):
        if not (BUILD / tool).exists():
            self.skipTest(f"{BUILD / tool} is not there; ./check --full installs it, with micromamba for R and CmdStan")
        done = subprocess.run([BUILD / tool, *arguments], capture_output=True, text=True, cwd=self.folder)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def numbers_from(self, tool, script, *arguments):
        printed = self.output_of(tool, self.write("reader", script), *arguments)
        return [float(word) for word in printed.splitlines()[-1].split()]

    def runs(self):
        """A dense metric, a diagonal one with thinning, and a sampler with none."""
        for name, flags in {
            "dense": ["--iterations", 100],
            "diagonal": ["--set", "K=40", "--iterations", 301, "--thin", 3],
            "walk": ["--sampler", "random-walk", "--iterations", 100],
        }.items():
            result, files = self.sample(*self.shapes, "--chains", 12, *flags, into=name)
            yield name, result["variables"]["mu"]["mean"], files

    def assert_reads(self, tool, script):
        for name, mean, _ in some(self.runs()):
            with self.subTest(name):
                chains, draws, read_mean, element = self.numbers_from(tool, script, name)
                self.assertEqual((chains, draws, element), (12, 100, 213))
                self.assertAlmostEqual(read_mean, mean, places=5)

    def test_cmdstanpy(self):
        self.sample("sample", self.write("tuples.stan", TUPLES), "--chains", 2, "--iterations", 10)
        self.assert_reads("cmdstanpy-1/bin/python", CMDSTANPY)
        self.assertEqual(self.numbers_from("cmdstanpy-1/bin/python", CMDSTANPY_TUPLES, "out"), [21, 12])

    def test_cmdstanpy_2(self):
        self.assert_reads("cmdstanpy-2/bin/python", CMDSTANPY)

    def test_arviz(self):
        self.assert_reads("cmdstanpy-1/bin/python", ARVIZ)

    def test_cmdstanr(self):
        self.assert_reads(RSCRIPT, CMDSTANR)

    def test_rstan(self):
        self.assert_reads(RSCRIPT, RSTAN)

    def test_stansummary(self):
        for name, mean, files in some(self.runs()):
            self.output_of(
                "stan-tools/bin/cmdstan/bin/stansummary", "--sig_figs=8", f"--csv_filename={name}.txt", *files
            )
            rows = {
                row[0]: row[1]
                for row in csv.reader((self.folder / f"{name}.txt").read_text().splitlines())
                if len(row) > 2
            }
            self.assertAlmostEqual(float(rows["mu"]), mean, places=5)
            self.assertEqual(json.loads(rows["a[2,1,3]"]), 213)

    def test_brms(self):
        drawn = self.numbers_from(RSCRIPT, BRMS, ROOT / "examples/brms_with_myriad.R", BUILD / "myriad")
        self.assertGreaterEqual(drawn[0], 16 * 1000)


main()
