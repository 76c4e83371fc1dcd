# Usage: Rscript optim.R SAMPLES.csv. Fits the generalized exponential as papers do, and prints
# "optim", the seconds for one fit, and the logs of alpha and lambda for every sample.
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
samples <- lapply(split(rows, rows$sample), function(s) {
  list(failures = s$time[s$failed == 1], survivors = sum(s$failed == 0), stop = max(s$time))
})

fit <- function(s) {
  cost <- function(logs) {
    alpha <- exp(logs[1])
    lambda <- exp(logs[2])
    x <- lambda * s$failures
    -sum(logs[1] + logs[2] - x + (alpha - 1) * log(1 - exp(-x))) -
      s$survivors * log(1 - (1 - exp(-lambda * s$stop))^alpha)
  }
  # It starts at the truth, which favours it.
  optim(log(c(2, 1)), cost, method = "BFGS", hessian = TRUE)$par
}

seconds <- Inf
for (repeat_number in 1:3) {
  seconds <- min(seconds, system.time(found <- sapply(samples, fit))[["elapsed"]])
}
cat("optim", seconds / length(samples), format(c(found), digits = 12), "\n")
