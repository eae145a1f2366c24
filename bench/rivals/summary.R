# posterior's summary of a file of draws, with the fastest reading that base R has.
suppressMessages(library(posterior))
seconds <- system.time({
  table <- read.csv(commandArgs(TRUE)[1], check.names = FALSE, colClasses = "numeric")
  summary <- summarise_draws(as_draws_df(table))
})[["elapsed"]]
cat(sprintf('{"seconds": %g, "work": 1, "answer": %.10g}\n', seconds, as.numeric(summary$ess_bulk[1])))
