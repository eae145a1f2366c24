# MCMCpack on the Challenger data, or JAGS on the pumps. The best of three runs counts.
arguments <- commandArgs(TRUE)
best <- function(run) min(replicate(3, system.time(run())[["elapsed"]]))

if (arguments[1] == "logistic") {
  suppressMessages(library(MCMCpack))
  columns <- lapply(strsplit(arguments[2:3], ","), as.numeric)
  # MCMClogit takes one row for each O-ring. A tune of 1.7 is the best for two parameters.
  rings <- data.frame(x = rep(columns[[1]], each = 7), y = as.vector(outer(1:7, columns[[2]], "<=")) + 0)
  seconds <- best(function() draws <<- MCMClogit(y ~ x, rings, burnin = 500, mcmc = 200000, tune = 1.7))
  work <- min(effectiveSize(draws))
  answer <- mean(draws[, 2])
} else {
  suppressMessages(library(rjags))
  text <- "model {
    for (i in 1:10) {
      y[i] ~ dpois(lambda[i] * t[i])
      lambda[i] ~ dgamma(1.8, beta)
    }
    beta ~ dgamma(0.01, 1)
  }"
  data <- list(y = c(5, 1, 5, 14, 3, 19, 1, 1, 4, 22), t = c(94, 16, 63, 126, 5, 31, 1, 1, 2, 10))
  model <- jags.model(textConnection(text), data, quiet = TRUE)
  work <- 1e6
  seconds <- best(function() update(model, work, progress.bar = "none"))
  answer <- mean(jags.samples(model, "beta", 3e5, progress.bar = "none")$beta)
}
cat(sprintf('{"seconds": %g, "work": %g, "answer": %g}\n', seconds, work, answer))
