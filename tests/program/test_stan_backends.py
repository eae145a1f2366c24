"""Stan programs sample their exact posteriors on each back end."""

import math

from harness import EMULATED, Case, convergence_warnings, entry, main, run, said

# Short runs of a fixed step, for the emulator.
LENGTH = ["--chains", 32, "--warmup", 20, "--iterations", 30, "--scale", 0.25] if EMULATED else []


def normal_cdf(z):
    return 0.5 * math.erfc(-z / math.sqrt(2))


class Stan(Case):
    def sample(self, text, *flags, length=LENGTH):
        return entry("sample", self.write("model.stan", text), "--seed", 1, *length, *flags)

    def test_constraints_and_generated_quantities(self):
        text = """parameters { simplex[3] p; real<lower=0> rate; }
            transformed parameters { real<upper=1> first_two = p[1] + p[2]; }
            model { p ~ dirichlet([2, 3, 5]'); rate ~ gamma(6, 2); }
            generated quantities {
              int k = categorical_rng(p); real picked = [10, 20, 40][k]; int n = poisson_rng(rate);
            }"""
        for precision in ("f64", "f32"):
            result = self.sample(text, "--precision", precision)
            for name, mean in {"p[3]": 0.5, "first_two": 0.5, "rate": 3, "picked": 28, "n": 3}.items():
                self.assert_estimates(result["variables"][name], mean)
            self.assertTrue(EMULATED or not result["warnings"], result["warnings"])

    def test_rejections_are_counted_with_their_line(self):
        text = 'parameters { real x; }\nmodel {\n  x ~ std_normal();\n  if (x < -1) reject("x is ", x < 0);\n}'
        for sampler in ("hmc", "random-walk"):
            result = self.sample(text, "--sampler", sampler, length=LENGTH[:-1] + [1] * EMULATED)
            self.assert_estimates(result["variables"]["x"], math.exp(-0.5) / math.sqrt(2 * math.pi) / normal_cdf(1))
            self.assertRegex(said(result, "rejected"), r"^\d+ of \d+ proposals were rejected at .*line 4 \(x is 1\)")
            self.assertTrue(EMULATED or not convergence_warnings(result), result["warnings"])

    def test_a_fatal_error_ends_the_run(self):
        for block in [
            'if (x > 2.1) fatal_error("beyond ", 2);',
            '} generated quantities { if (x > 2.1) fatal_error("beyond ", 2);',
        ]:
            program = self.write("model.stan", "parameters { real x; }\nmodel { x ~ normal(3, 1); " + block + " }")
            done = run("sample", program, "--seed", 1, *LENGTH)
            self.assertEqual(done.returncode, 1, done.stdout)
            self.assertRegex(done.stderr, r"line 2, column \d+: beyond 2")

    def test_loops_that_follow_a_draw(self):
        text = """parameters { real<lower=0, upper=1> p; } model { p ~ beta(6, 4); }
            generated quantities {
              int failures = 0;
              real total;
              while (!bernoulli_rng(p)) failures += 1;
              { int n = poisson_rng(2); vector[n] sizes;
                for (i in 1:n) sizes[i] = exponential_rng(4); total = sum(sizes); }
            }"""
        result = self.sample(text, "--probability", "failures==0")
        self.assert_estimates(result["variables"]["failures"], 4 / 5)
        self.assert_estimates(result["variables"]["total"], 0.5)
        self.assert_estimates(result["derived"]["failures==0"], 0.6)

    def test_a_program_with_no_parameters(self):
        result = self.sample(
            "generated quantities { real x = normal_rng(2, 3); }", length=["--chains", 64, "--iterations", 20]
        )
        self.assert_posterior(result, {"x": {"mean": 2, "sd": 3}})
        self.assertFalse(result["warnings"])

    def test_each_chain_takes_its_own_steps(self):
        """The solvers give the solution and, since paths keep their energy, its slopes."""
        text = """functions {
              vector decay(real t, vector y, real rate) { return -rate * y; }
              vector gap(vector z, real x) { return z ^ 3 - exp(x); }
              real halvings(real x) { real y = x; real n = 0; while (y > 0.01) { y /= 2; n += 1; } return y * 2 ^ n; }
            }
            parameters { real x; }
            transformed parameters {
              real explicit_error = log(ode_rk45(decay, [1]', 0, {0.5}, x)[1, 1]) + x / 2;
              real stiff_error = log(ode_bdf_tol(decay, [1]', 0, {0.5}, 1e-6, 1e-6, 1000, x)[1, 1]) + x / 2;
              real root_error = 3 * log(solve_newton(gap, [1]', x)[1]) - x;
              real loop_error = log(halvings(exp(x))) - x;
            }
            model { x + 10 * (explicit_error + stiff_error + root_error + loop_error) ~ std_normal(); }"""
        length = ["--sampler", "langevin", "--scale", 0.3, "--chains", 32, "--warmup", 0, "--iterations", 3]
        result = self.sample(text, length=length)
        self.assertGreater(result["acceptance"], 0.9)
        for name in ("explicit_error", "stiff_error", "root_error", "loop_error"):
            self.assertLess(abs(result["variables"][name]["mean"]) + result["variables"][name]["sd"], 1e-5, name)

    def test_a_thread_group_shares_a_solver(self):
        text = """functions { vector decay(real t, vector y, real rate) { return -rate * y; } }
            parameters { vector[400] z; real x; }
            transformed parameters { real gap = ode_rk45(decay, [1]', 0, {0.5}, x)[1, 1] - exp(-x / 2); }
            model { z ~ logistic(0, 1); x + 10 * gap ~ std_normal(); }"""
        result = self.sample(
            text, length=["--sampler", "langevin", "--scale", 0.01, "--chains", 2, "--warmup", 0, "--iterations", 2]
        )
        self.assertEqual(result["acceptance"], 1)
        self.assertLess(abs(result["variables"]["gap"]["mean"]), 1e-5)


main()
