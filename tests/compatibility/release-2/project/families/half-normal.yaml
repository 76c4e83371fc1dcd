scipy: halfnorm
