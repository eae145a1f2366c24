"""What the tests of --stan-csv share."""

from harness import Case, entry

# Each generated element holds its own indices as digits.
SHAPES = """
data { int K; }
parameters { real mu; vector<lower=0>[K] s; }
model { mu ~ normal(3, 2); s ~ exponential(1); }
generated quantities {
  array[2] matrix[2, 3] a;
  for (i in 1:2) for (j in 1:2) for (k in 1:3) a[i, j, k] = 100 * i + 10 * j + k;
}
"""
TUPLES = """
generated quantities {
  real z = normal_rng(0, 1);
  array[2, 2] tuple(real, tuple(int, matrix[2, 2])) u;
  for (i in 1:2) for (j in 1:2) u[i, j] = (10 * i + j, (7, [[11, 12], [21, 22]]));
  vector[3] odd = [positive_infinity(), negative_infinity(), not_a_number()]';
}
"""


class StanCsvCase(Case):
    def setUp(self):
        super().setUp()
        self.out = self.folder / "out"
        self.shapes = ["sample", self.write("shapes.stan", SHAPES), "--data", self.write("k.json", '{"K": 2}')]

    def sample(self, *arguments, into="out"):
        """The result's entry, and the chains' files."""
        result = entry(*arguments, "--seed", 1, "--stan-csv", self.folder / into)
        return result, sorted((self.folder / into).glob("*.csv"))
