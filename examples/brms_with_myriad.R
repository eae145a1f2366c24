# Fits a brms model with Myriad, and returns a brmsfit. docs/r-and-cmdstan.md describes it.
# It needs the packages brms and cmdstanr, but neither CmdStan nor a compiler.

# `...` goes to brms::brm, `flags` to `myriad sample`.
brm_myriad <- function(formula, data, ..., chains = 32, flags = character(), myriad = "myriad") {
  fit <- brms::brm(formula, data, ..., empty = TRUE)
  folder <- tempfile("myriad")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  program <- file.path(folder, "brms.stan")
  inputs <- file.path(folder, "data.json")
  draws <- file.path(folder, "draws")
  writeLines(brms::stancode(fit), program)
  cmdstanr::write_stan_json(unclass(brms::standata(fit)), inputs)

  # Myriad's notes and warnings are passed on; brms has its own table.
  words <- c("sample", program, "--data", inputs, "--stan-csv", draws, "--chains", chains, "--json", flags)
  report <- file.path(folder, "result.json")
  status <- system2(myriad, shQuote(words), stdout = report)
  if (status != 0) stop("myriad ended with status ", status, call. = FALSE)
  for (finding in jsonlite::read_json(report)$results[[1]]$warnings) {
    text <- paste(c(finding$variable, finding$message), collapse = ": ")
    if (finding$convergence) warning(text, call. = FALSE) else message(text)
  }

  fit$fit <- brms::read_csv_as_stanfit(list.files(draws, "\\.csv$", full.names = TRUE))
  brms::rename_pars(fit)
}
