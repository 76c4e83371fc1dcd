# Usage: Rscript survreg.R SAMPLES.csv FAMILY. Prints one line for each of survreg and survreg.fit:
# its name, the seconds for one fit, and mu and sigma for every sample.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1])
samples <- split(rows, rows$sample)
base <- survreg.distributions[[survreg.distributions[[arguments[2]]]$dist]]
control <- survreg.control()
intercept <- matrix(1, nrow(samples[[1]]), 1, dimnames = list(NULL, "(Intercept)"))
responses <- lapply(samples, function(s) cbind(log(s$time), s$failed))

report <- function(name, inputs, fit) {
  seconds <- Inf
  for (repeat_number in 1:3) {
    seconds <- min(seconds, system.time(found <- sapply(inputs, fit))[["elapsed"]])
  }
  cat(name, seconds / length(inputs), format(c(found), digits = 12), "\n")
}

report("survreg", samples[1:200], function(s) {
  model <- survreg(Surv(time, failed) ~ 1, s, dist = arguments[2])
  c(coef(model), model$scale)
})
report("survreg.fit", responses, function(y) {
  found <- survreg.fit(intercept, y, NULL, NULL, NULL, control, base, 0, 1, 0)$coefficients
  c(found[1], exp(found[2]))
})
