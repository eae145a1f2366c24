"""Text as an index. The truth is the same run on the numbers themselves."""

from harness import MODELS, Case, document, main, run, said

SHORT = ["--seed", 1, "--chains", 4, "--warmup", 20, "--iterations", 20]
GROUPS = """data { int N, J; array[N] int<lower=1, upper=J> g; vector[N] y; }
parameters { vector[J] a; } model { a ~ normal(0, 5); y ~ normal(a[g], 1); }"""
TEXT = "g,y\npine,3\nash,1\noak,2\nash,1.5\n"
NUMBERS = "g,y\n3,3\n1,1\n2,2\n1,1.5\n"


class Labels(Case):
    def arguments(self, program, table):
        return [self.write("model.stan", program), "--data", self.write("data.csv", table)]

    def fit(self, program, table, *more):
        return document("sample", *self.arguments(program, table), *SHORT, *more)

    def assert_same_draws(self, first, second):
        self.assertEqual(first["results"][0]["state_hash"], second["results"][0]["state_hash"])

    def assert_fault(self, words, program, table, *more):
        done = run("check", *self.arguments(program, table), *more)
        self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
        self.assertIn(words, done.stderr)

    def test_text_is_numbered_in_sorted_order(self):
        text, numbers = self.fit(GROUPS, TEXT), self.fit(GROUPS, NUMBERS)
        self.assert_same_draws(text, numbers)
        self.assertEqual(text["codings"], {"g": ["ash", "oak", "pine"]})
        self.assertNotIn("codings", numbers)
        self.assertIn('1 = "ash", 2 = "oak", 3 = "pine"', said(text["results"][0], "coded_labels"))
        self.assertIn("J is taken to be 3, the number of labels", said(text["results"][0], "inferred_size"))
        self.assertIn("J is taken to be 3, the largest value", said(numbers["results"][0], "inferred_size"))

    def test_an_index_needs_no_bounds(self):
        program = GROUPS.replace("<lower=1, upper=J>", "")
        self.assert_same_draws(self.fit(program, TEXT, "--set", "J=3"), self.fit(GROUPS, NUMBERS))

    def test_indices_of_the_same_things_share_their_numbers(self):
        for bounds in ["<lower=1, upper=J>", ""]:
            program = f"""data {{ int N, J; array[N] int{bounds} home, away; vector[N] y; }}
                parameters {{ vector[J] a; }} model {{ a ~ normal(0, 5); y ~ normal(a[home] - a[away], 1); }}"""
            text = self.fit(program, "home,away,y\nb,a,1\nc,b,2\n", "--set", "J=3")
            self.assert_same_draws(text, self.fit(program, "home,away,y\n2,1,1\n3,2,2\n", "--set", "J=3"))
            self.assertEqual(text["codings"], {"home": ["a", "b", "c"], "away": ["a", "b", "c"]})

    def test_a_header_takes_text_as_indices(self):
        model = ["sample", MODELS / "group_means.hpp", "--set", "groups=3", "--sampler", "hmc", *SHORT]
        text = document(*model, "--data", self.write("text.csv", TEXT.replace("g,", "group,")))
        self.assert_same_draws(text, document(*model, "--data", self.write("n.csv", NUMBERS.replace("g,", "group,"))))
        self.assertEqual(text["codings"], {"group": ["ash", "oak", "pine"]})

    def test_text_is_never_taken_for_an_amount(self):
        for declared in ["array[N] int<lower=0, upper=1>", "array[N] int<lower=2>", "array[N] int", "vector[N]"]:
            self.assert_fault('"yes" is not a number', f"data {{ int N; {declared} k; }}", "k,x\nyes,1\nno,2\n")
        self.assert_fault('data.csv:3: g: "two" is not a number', GROUPS, "g,y\n1,3\ntwo,1\n2,2\n")
        self.assert_fault('data.csv:3: column "g": a value is missing', GROUPS, "g,y\n1,3\n,1\n2,2\n")

    def test_faults_of_labels_are_named(self):
        for gap in ["", "NA", "NaN"]:
            self.assert_fault("data.csv:4: g: a label is missing", GROUPS, TEXT.replace("oak", gap))
        self.assert_fault("3 labels of g, but J is 2", GROUPS, TEXT, "--set", "J=2")

    def test_a_declared_column_is_no_size(self):
        program = (
            "data { int N; array[N] int n, y; } parameters { real<lower=0, upper=1> p; } model { y ~ binomial(n, p); }"
        )
        self.assertEqual(self.fit(program, "n,y\n10,3\n10,5\n10,4\n")["settings"]["data"]["N"], 3)

    def test_a_checkpoint_keeps_the_coding(self):
        checkpoint = self.folder / "run.ckpt"
        first = self.fit(GROUPS, TEXT, "--checkpoint", checkpoint)
        (self.folder / "data.csv").unlink()
        resumed = document("resume", checkpoint)
        self.assert_same_draws(first, resumed)
        self.assertEqual(resumed["codings"], first["codings"])


main()
