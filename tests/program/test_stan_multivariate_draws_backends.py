"""Stan's multivariate draws, against exact moments."""

import itertools
from math import erf, exp, pi, prod, sqrt

from harness import EMULATED, Case, entry, main

CONSTANTS = """
transformed data {
  vector[3] p = [0.2, 0.5, 0.3]';
  vector[2] mu = [1, -2]';
  matrix[2, 2] S = [[4, 1.2], [1.2, 1]];
  matrix[2, 2] L = cholesky_decompose(S);
  matrix[2, 3] seen = [[-1, -2, -0.5], [-2, -0.4, -1]];
  matrix[2, 2] moves = [[0.8, 0.2], [0.4, 0.6]];
}
"""
DRAWS = """
generated quantities {
  int category = categorical_rng(p);
  int logit_category = categorical_logit_rng(log(p) + 800);
  int logistic_rank = ordered_logistic_rng(0.5, [-1, 1]');
  int probit_rank = ordered_probit_rng(0.5, [-1, 1]');
  array[5] int counts = multinomial_rng([0, 0.2, 0.5, 0.3, 0]', 40);
  array[3] int logit_counts = multinomial_logit_rng(log(p) - 3, category);
  array[3] int urn = dirichlet_multinomial_rng(4 * p, 10);
  vector[3] shares = dirichlet_rng(4 * p);
  array[2] int coins = bernoulli_logit_glm_rng(S, [-3, 1]', mu);
  array[3] int path = hmm_latent_rng(seen, moves, [0.3, 0.7]');
  int stays = path[1] == path[2];
  vector[2] normal = multi_normal_rng(mu, S);
  array[2] vector[2] normals = multi_normal_cholesky_rng({mu', -mu'}, L);
  vector[2] student = multi_student_t_rng(12, mu', S);
  array[2] vector[2] students = multi_student_t_cholesky_rng(12, {mu, -mu}, L);
  vector[4] sums = [sum(normal), normals[1, 1] + normals[2, 1], sum(student), sum(students[2])]';
  real joint_tail = abs((student[1] - 1) * (student[2] + 2 - 0.3 * (student[1] - 1))) / 1.6;
  matrix[3, 3] correlations = lkj_corr_rng(3, 2);
  matrix[3, 3] from_factor = multiply_lower_tri_self_transpose(lkj_corr_cholesky_rng(3, 2));
  matrix[2, 2] wishart = wishart_rng(3.5, S);
  matrix[2, 2] wishart_from_factor = tcrossprod(wishart_cholesky_rng(3.5, L));
  matrix[2, 2] precision = inverse(inv_wishart_rng(3.5, S));
  matrix[2, 2] precision_from_factor = inverse(tcrossprod(inv_wishart_cholesky_rng(3.5, L)));
}
"""
P = [0.2, 0.5, 0.3]
S = [[4, 1.2], [1.2, 1]]
INVERSE_S = [[1 / 2.56, -1.2 / 2.56], [-1.2 / 2.56, 4 / 2.56]]


def moments(mean, variance):
    return {"mean": mean, "sd": sqrt(variance)}


def chance(p):
    return moments(p, p * (1 - p))


def of_cdf(*below):
    """Of a category from 1 on, given its CDF short of the last."""
    chances = [b - a for a, b in itertools.pairwise([0, *below, 1])]
    mean = sum(k * p for k, p in enumerate(chances, 1))
    return moments(mean, sum((k - mean) ** 2 * p for k, p in enumerate(chances, 1)))


def logistic(x):
    return 1 / (1 + exp(-x))


def wishart(name, scale):
    return {
        f"{name}[{i + 1},{j + 1}]": moments(3.5 * scale[i][j], 3.5 * (scale[i][j] ** 2 + scale[i][i] * scale[j][j]))
        for i, j in itertools.product(range(2), repeat=2)
    }


def path_chance(holds):
    seen, moves = [[-1, -2, -0.5], [-2, -0.4, -1]], [[0.8, 0.2], [0.4, 0.6]]
    weights = {
        path: [0.3, 0.7][path[0]]
        * prod(moves[a][b] for a, b in itertools.pairwise(path))
        * exp(sum(seen[state][time] for time, state in enumerate(path)))
        for path in itertools.product(range(2), repeat=3)
    }
    return sum(weight for path, weight in weights.items() if holds(path)) / sum(weights.values())


def truth():
    category = of_cdf(0.2, 0.7)
    trials, trials_variance = category["mean"], category["sd"] ** 2
    laws = {
        "category": category,
        "logit_category": category,
        "logistic_rank": of_cdf(logistic(-1.5), logistic(0.5)),
        "probit_rank": of_cdf(*(0.5 + 0.5 * erf(z / sqrt(2)) for z in (-1.5, 0.5))),
        "counts[1]": moments(0, 0),
        "counts[5]": moments(0, 0),
        "coins[1]": chance(logistic(-1.4)),
        "coins[2]": chance(logistic(0.2)),
        "stays": chance(path_chance(lambda path: path[0] == path[1])),
        "sums[1]": moments(-1, 7.4),
        "sums[2]": moments(0, 8),
        "sums[3]": moments(-1, 7.4 * 1.2),
        "sums[4]": moments(1, 7.4 * 1.2),
    }
    for i, p in enumerate(P):
        laws[f"counts[{i + 2}]"] = moments(40 * p, 40 * p * (1 - p))
        laws[f"logit_counts[{i + 1}]"] = moments(trials * p, trials * p * (1 - p) + trials_variance * p * p)
        laws[f"urn[{i + 1}]"] = moments(10 * p, 10 * p * (1 - p) * 14 / 5)
        laws[f"shares[{i + 1}]"] = moments(p, p * (1 - p) / 5)
        laws[f"path[{i + 1}]"] = of_cdf(path_chance(lambda path, time=i: path[time] == 0))
    for i, mean in enumerate([1, -2]):
        for name, inflation in [("normal", 1), ("student", 1.2)]:
            laws[f"{name}[{i + 1}]"] = laws[f"{name}s[1,{i + 1}]"] = moments(mean, inflation * S[i][i])
            laws[f"{name}s[2,{i + 1}]"] = moments(-mean, inflation * S[i][i])
    # Under LKJ(2) in three dimensions, each correlation is a Beta(2.5, 2.5) on (-1, 1).
    for name, place in itertools.product(["correlations", "from_factor"], ["2,1", "3,1", "2,3"]):
        laws[f"{name}[{place}]"] = moments(0, 1 / 6)
    for suffix in ["", "_from_factor"]:
        laws |= wishart("wishart" + suffix, S) | wishart("precision" + suffix, INVERSE_S)
    return laws


class MultivariateDraws(Case):
    def draw(self, program):
        size = ["--chains", 64, "--warmup", 0, "--iterations", 10 if EMULATED else 2000]
        return entry("sample", self.write("draws.stan", CONSTANTS + program), "--seed", 1, *size)

    def test_each_has_its_moments(self):
        result = self.draw(DRAWS)
        variables, count = result["variables"], result["chains"] * result["draws"]
        for name, law in truth().items():
            # Five standard errors of independent draws, at a kurtosis of up to 9.
            self.assertAlmostEqual(variables[name]["mean"], law["mean"], delta=5 * law["sd"] / sqrt(count), msg=name)
            self.assertAlmostEqual(variables[name]["sd"], law["sd"], delta=5 * law["sd"] * sqrt(2 / count), msg=name)
        # A t's elements share one scale, so this product of two uncorrelated ones is larger than if they did not.
        self.assertAlmostEqual(variables["joint_tail"]["mean"], 1.2 * 2 / pi, delta=5 * 1.1 / sqrt(count))

    def test_arguments_that_are_drawn_outside_their_domain_give_no_number(self):
        faulty = [
            "categorical_rng(p * (1 + u))",
            "ordered_probit_rng(0, [u, 0]')",
            "multinomial_rng([-u, 1 + u]', 3)[1]",
            "dirichlet_rng([1, -u]')[1]",
            "multi_normal_rng(mu, [[1, 0], [u / 2, 1]])[1]",
            "multi_normal_rng(mu, [[1, 1 + u], [1 + u, 1]])[1]",
            "wishart_rng(u, S)[1, 1]",
            "hmm_latent_rng(seen, moves, [u, 1]')[1]",
        ]
        flags = "".join(f"int lost_{i} = is_nan({call});" for i, call in enumerate(faulty))
        variables = self.draw(f"generated quantities {{ real u = uniform_rng(0.1, 0.9); {flags} }}")["variables"]
        for i, call in enumerate(faulty):
            self.assertEqual(variables[f"lost_{i}"]["mean"], 1, call)


main()
