# Has brms write Stan programs for small simulated data, as NAME.stan and NAME.json. Nothing is compiled.
#   Rscript bench/brms_programs.R FOLDER
# bench/stan_agreement.py then compares Myriad with Stan on that folder. It needs brms, jsonlite and splines2.
suppressPackageStartupMessages(library(brms))

folder <- commandArgs(trailingOnly = TRUE)
if (length(folder) != 1) stop("give one folder for the programs")
dir.create(folder, showWarnings = FALSE, recursive = TRUE)

set.seed(1)
n <- 48
d <- data.frame(x = rnorm(n), z = runif(n, -1, 1), g = factor(rep(1:8, each = 6)), time = rep(1:6, 8))
d$h <- factor(sample(rep(1:4, n / 4)))
d$other_g <- factor(sample(d$g))
eta <- 0.5 * d$x + sin(2 * d$z) + rnorm(8, 0, 0.4)[d$g]
d$y <- eta + rnorm(n, 0, 0.5)
d$y2 <- 0.4 * d$y + rnorm(n)
d$positive <- rgamma(n, 4, 4 / exp(0.5 * eta))
d$time_taken <- 0.4 + d$positive
d$upper <- d$positive + 1
d$share <- rbeta(n, 6 * plogis(eta), 6 * plogis(-eta))
d$angle <- 2 * atan(d$y)
d$yes <- rbinom(n, 1, plogis(eta))
d$trials <- sample(5:12, n, replace = TRUE)
d$successes <- rbinom(n, d$trials, plogis(eta))
d$count <- rnbinom(n, size = 3, mu = exp(1 + 0.5 * eta))
d$rating <- cut(d$y, quantile(d$y, 0:4 / 4), labels = FALSE, include.lowest = TRUE)
d$dose <- ordered(sample(rep(1:4, n / 4)))
d$choice <- factor(sample(rep(c("a", "b", "c"), n / 3)))
d$positive_or_zero <- d$positive * rbinom(n, 1, 0.7)
d$share_or_zero <- d$share * rbinom(n, 1, 0.8)
d$share_or_end <- replace(d$share_or_zero, 1:4, 1)
d$rating_or_zero <- d$rating * rbinom(n, 1, 0.8)
d$censored <- sample(c("none", "right", "left"), n, replace = TRUE, prob = c(3, 1, 1))
d$interval <- replace(d$censored, 1:5, "interval")
d$weight <- runif(n, 0.5, 2)
d$error <- runif(n, 0.1, 0.3)
d$gappy <- replace(d$x, sample(n, 6), NA)
d$tallies <- t(sapply(d$trials, function(size) rmultinom(1, size, c(0.2, 0.3, 0.5))))
d$parts <- prop.table(matrix(rgamma(3 * n, 3), n), 1)
colnames(d$tallies) <- colnames(d$parts) <- c("a", "b", "c")

ring <- outer(1:8, 1:8, function(i, j) as.numeric(abs(i - j) %in% c(1, 7)))
kinship <- 0.5^abs(outer(1:8, 1:8, "-"))
dimnames(ring) <- dimnames(kinship) <- list(1:8, 1:8)
chain <- 0.5 * (abs(outer(1:n, 1:n, "-")) == 1)
extra <- list(ring = ring, kinship = kinship, chain = chain)

# By Stan's rules: only what has no axes is a bare number, and infinities are words.
as_stan_json <- function(data) {
  fields <- lapply(unclass(data), function(value) {
    if (is.null(dim(value)) && length(value) == 1) return(jsonlite::unbox(as.numeric(value)))
    if (length(dim(value)) > 1) array(as.numeric(value), dim(value)) else as.numeric(value)
  })
  jsonlite::toJSON(fields, digits = I(17), na = "string")
}

program <- function(name, formula, family = gaussian(), ...) {
  path <- file.path(folder, name)
  writeLines(stancode(formula, data = d, family = family, data2 = extra, ...), paste0(path, ".stan"))
  writeLines(as_stan_json(standata(formula, data = d, family = family, data2 = extra, ...)), paste0(path, ".json"))
}

# Families and links
program("gaussian", y ~ x + z)
program("student", y ~ x, student())
program("skew_normal", y ~ x, skew_normal())
program("lognormal", positive ~ x, lognormal())
program("shifted_lognormal", time_taken ~ x, shifted_lognormal())
program("gamma", positive ~ x, Gamma("log"))
program("exponential", positive ~ x, exponential())
program("weibull", positive ~ x, weibull())
program("frechet", positive ~ x, frechet())
program("exgaussian", time_taken ~ x, exgaussian())
program("inverse_gaussian", positive ~ x, brmsfamily("inverse.gaussian", "log"))
program("beta", share ~ x, Beta())
program("von_mises", angle ~ x, von_mises())
program("asym_laplace", y ~ x, asym_laplace())
for (link in c("logit", "probit", "probit_approx", "cloglog", "cauchit")) {
  program(paste0("bernoulli_", link), yes ~ x + z, brmsfamily("bernoulli", link))
}
program("binomial", successes | trials(trials) ~ x, binomial())
program("beta_binomial", successes | trials(trials) ~ x, beta_binomial())
program("poisson", count ~ x + offset(log(weight)), poisson())
program("poisson_softplus", count ~ x, brmsfamily("poisson", "softplus"))
program("negbinomial", count ~ x + (1 | g), negbinomial())
program("geometric", count ~ x, geometric())
program("zero_inflated_poisson", bf(count ~ x, zi ~ z), zero_inflated_poisson())
program("zero_inflated_negbinomial", count ~ x, zero_inflated_negbinomial())
program("zero_inflated_binomial", successes | trials(trials) ~ x, zero_inflated_binomial())
program("zero_inflated_beta", share_or_zero ~ x, zero_inflated_beta())
program("zero_one_inflated_beta", share_or_end ~ x, zero_one_inflated_beta())
program("hurdle_poisson", count ~ x, hurdle_poisson())
program("hurdle_negbinomial", bf(count ~ x, hu ~ z), hurdle_negbinomial())
program("hurdle_gamma", positive_or_zero ~ x, hurdle_gamma())
program("hurdle_lognormal", positive_or_zero ~ x, hurdle_lognormal())
program("hurdle_cumulative", rating_or_zero ~ x, hurdle_cumulative())
program("cumulative_logit", rating ~ x + z, cumulative())
program("cumulative_probit", bf(rating ~ x + (1 | g), disc ~ 0 + z), cumulative("probit"))
program("sratio", rating ~ cs(x), sratio())
program("cratio", rating ~ x, cratio("cloglog", threshold = "equidistant"))
program("acat", rating ~ x, acat())
program("categorical", choice ~ x + z, categorical())
program("categorical_groups", choice ~ x + (1 | p | g), categorical())
program("multinomial", tallies | trials(trials) ~ x, multinomial())
program("dirichlet", parts ~ x, dirichlet())
program("logistic_normal", parts ~ x, logistic_normal())
program("cox", positive | cens(censored == "right") ~ x, cox())
program("wiener", time_taken | dec(yes) ~ x, wiener())
program("mixture_gaussian", y ~ x, mixture(gaussian(), gaussian()))
program("mixture_poisson", bf(count ~ x, theta1 ~ z), mixture(poisson(), poisson()))

# Terms
program("correlated_groups", y ~ x + z + (1 + x + z | g) + (1 | h))
program("student_groups", y ~ x + (1 + x | gr(g, dist = "student")))
program("known_covariance", y ~ x + (1 | gr(g, cov = kinship)))
program("multiple_membership", y ~ x + (1 | mm(g, other_g)))
program("smooth", y ~ s(z, k = 6) + x)
program("tensor_smooth", count ~ t2(x, z, k = 4), poisson())
program("gp_exact", y ~ gp(z))
program("gp_matern", y ~ gp(x, z, cov = "matern32", iso = FALSE))
program("gp_approximate", y ~ gp(z, k = 8, c = 1.25) + x)
program("monotonic", y ~ mo(dose) * x)
program("measurement_error", y ~ me(x, error) + me(z, error))
program("missing_values", bf(y ~ mi(gappy)) + bf(gappy | mi() ~ z) + set_rescor(FALSE))

# Autocorrelation
program("ar", y ~ x + ar(time, g, p = 2))
program("ma", y ~ x + ma(time, g))
program("arma_covariance", y ~ x + arma(time, g, cov = TRUE))
program("ar_latent", count ~ x + ar(time, g, cov = TRUE), poisson())
program("cosy", y ~ x + cosy(time, g))
program("unstr", y ~ x + unstr(time, g), student())
for (type in c("escar", "icar", "bym2")) {
  program(paste0("car_", type), as.formula(sprintf("count ~ x + car(ring, gr = g, type = '%s')", type)), poisson())
}
program("sar", y ~ x + sar(chain))

# Censoring, truncation and weights
program("censored_student", y | cens(censored) ~ x, student())
program("censored_gamma", positive | cens(interval, upper) ~ x, Gamma("log"))
program("censored_weibull", positive | cens(censored) ~ x + (1 | g), weibull())
program("censored_negbinomial", count | cens(censored) ~ x, negbinomial())
program("truncated_gaussian", positive | trunc(lb = 0) ~ x)
program("truncated_poisson", count | trunc(ub = 60) ~ x, poisson())
program("weights", y | weights(weight) ~ x)
program("meta_analysis", y | se(error) ~ 1 + (1 | g))

# Priors, formulas and threads
program("horseshoe", y ~ x * z + h, prior = prior(horseshoe(3, par_ratio = 0.3)))
program("r2d2", y ~ x * z + h, prior = prior(R2D2()))
program("prior_draws", y ~ x + (1 + x | g), prior = prior(normal(0, 2)), sample_prior = "yes")
program("qr", bf(y ~ x + z, decomp = "QR"))
program("sparse", bf(y ~ x + h, sparse = TRUE))
program("non_linear", bf(positive ~ a * exp(b * z), a ~ 1 + (1 | g), b ~ 1, nl = TRUE),
        prior = prior(normal(1, 1), nlpar = a, lb = 0) + prior(normal(0, 1), nlpar = b))
program("distributional", bf(y ~ x + (1 | p | g), sigma ~ z + (1 | p | g)))
program("threads", count ~ x + (1 + x | g), poisson(), threads = threading(2), backend = "cmdstanr")
program("multivariate", bf(mvbind(y, y2) ~ x + (1 | p | g)) + set_rescor(TRUE))
program("multivariate_student", bf(mvbind(y, y2) ~ x, sigma ~ z) + set_rescor(TRUE), student())
