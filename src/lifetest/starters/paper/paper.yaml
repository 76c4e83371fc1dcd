# A made-up paper: replace its contents with your own, then run `lifetest audit` on this folder.
# This file is optional. published.csv lists printed values one to a row, and studies/ holds the
# paper's simulations.
title: A made-up paper

# Analyses of real data. published.csv names them in its column `analysis`.
analyses:
  example:
    file: data/example.csv
    family: weibull # or loglogistic, lognormal, exponential
    letters: {alpha: shape, theta: scale} # what the paper's letters mean
    units: 20
    scheme: min(X8, 1000) # stop at the 8th failure or at time 1000, whichever comes first
    intervals: [wald-plain] # estimate ± z se; or wald (on the log scale), likelihood, exact

# Tables in their printed shape, pasted from Markdown, LaTeX or a spreadsheet. Keep every digit.
printed:
  - table: 1
    rows: [r] # what the label columns hold: r = 5 is a scenario's label
    columns: [measure] # what the heading rows hold; also method, parameter, interval
    names: {Width: length} # headings that do not explain themselves
    text: |
      | r  | Bias  | RMSE | CP    | Width |
      |----|-------|------|-------|-------|
      | 5  | 0.08  | 4.41 | 0.872 | 17.67 |
      | 10 | -0.05 | 3.19 | 0.899 | 12.33 |
