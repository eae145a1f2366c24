"""What the table and the page show of large models, of few kept draws, and of a sampler's records."""

import re

from harness import Case, entry, main, run

SHORT = ["--seed", 1, "--chains", 8, "--warmup", 100, "--iterations", 100]
PREDICTIONS = """parameters { real mu; } model { mu ~ std_normal(); }
generated quantities { vector[3] few = rep_vector(mu, 3); vector[400] many = linspaced_vector(400, 1, 400) + mu; }"""
FUNNEL = """parameters { vector[30] idle; real<lower=0> tau; vector[8] theta; }
model { idle ~ std_normal(); tau ~ normal(0, 5); theta ~ normal(0, tau); }"""


class LongTables(Case):
    def table(self, program, *more):
        done = run("sample", self.write("model.stan", program), *more)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_a_large_container_takes_one_line_unless_it_is_named(self):
        table = self.table(PREDICTIONS, *SHORT)
        self.assertIn("few[3]", table)
        self.assertNotIn("\nmany[", table)
        size, least, greatest = re.search(r"\nmany ‡ +(\S+) +(\S+) +(\S+)", table).groups()
        self.assertEqual(size, "400")
        self.assertAlmostEqual(float(least), 1, delta=0.4)
        self.assertAlmostEqual(float(greatest), 400, delta=0.4)
        self.assertEqual(self.table(PREDICTIONS, *SHORT, "--variables", "many").count("\nmany["), 400)

    def test_parameters_are_listed_until_they_are_thousands(self):
        for size, rows in [(400, 400), (1200, 0)]:
            table = self.table(f"parameters {{ vector[{size}] x; }} model {{ x ~ std_normal(); }}", *SHORT)
            self.assertEqual(table.count("\nx["), rows)

    def test_the_notes_count_the_kept_draws(self):
        longer = ["--seed", 1, "--chains", 16, "--warmup", 100, "--iterations", 1000]
        table = self.table(PREDICTIONS, *longer)
        kept = entry("sample", self.folder / "model.stan", *longer)["variables"]["many[1]"]["kept_draws"]
        self.assertLess(kept, 16000)
        self.assertIn(f"‡ Computed for {kept} kept draws", table)
        self.assertIn(f"but for many, from {kept}.", table)

    def test_rounding_does_not_widen_the_table(self):
        program = "parameters { simplex[3] s; } generated quantities { real total = 3 * sum(s); }"
        self.assertNotRegex(self.table(program, *SHORT), r"\d{12}")

    def test_the_page_shows_the_neck_of_a_funnel_and_the_energy(self):
        page = self.folder / "page.html"
        table = self.table(FUNNEL, "--seed", 1, "--chains", 64, "--iterations", 500, "--report", page)
        self.assertRegex(table, r"divergences\. E-BFMI: \d")
        text = page.read_text()
        self.assertIn("log tau", re.search(r"Where paths diverged.*?<figcaption>(.*?)<", text, re.DOTALL)[1])
        self.assertIn('class="divergent"', text)
        self.assertIn("E-BFMI by chain", text)


main()
