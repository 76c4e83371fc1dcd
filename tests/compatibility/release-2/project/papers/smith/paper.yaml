title: A made-up paper
order: 1
shared_seed: false
tables: {"1": The simulation., "2": Mean squared errors., "3": The examples.}
summary:
  aim: To estimate a mean life.
  designs: Three plans of removals.
  holds: The bias is {{ our_bias | f(2) }}.
  instead: Exact limits.
  requires: not is_a_bias
  shows: [hazard]
analyses:
  plain: &plain {file: data/failures.txt, family: weibull, units: 16, scheme: X10}
  letters: {<<: *plain, letters: {k: shape}, quantities: {cv: SD / MTTF}, level: 90%, sided: lower}
  known: {<<: *plain, fix: {shape: 2}}
  bayes: {<<: *plain, priors: {shape: "gamma(shape=4, rate=2, low=0.3)", scale: "lognormal(2, 1)"}, losses: [squared, linex(2)], draws: 5000}
  formula: {<<: *plain, family: {name: Rayleigh, cumulative_hazard: exp(b) * x^2, parameters: {b: real}}}
  complete: {file: data/failures.txt, family: lognormal}
  first-failures: {file: data/failures.txt, family: weibull, removals: "3, 0*8, 2", group_size: 3}
  binomial: {file: data/failures.txt, family: weibull, removals: "3, 1, 0, 2, 0*6", removal_probability: 0.3}
  inspected: {file: data/counted.csv, family: weibull, units: 25, withdrawals: "5: 2, 10: 25%, 15", inspected: true}
  groups: {file: data/groups.csv, family: weibull, use_group: use, accelerates: hazard, removals: "1*3, 0*3, 1", adaptive_time: 10, accelerated_removals: "2*2, 0*4, 1", accelerated_adaptive_time: 2}
  unequal: {file: data/groups.csv, family: lognormal, use_group: use, units: 10, scheme: 26, accelerated_units: 8, accelerated_scheme: X7}
  step: {file: data/steps.txt, family: weibull, units: 20, scheme: 150, change_time: 100, step_model: tampered-hazard}
  modes: {file: data/modes.csv, family: weibull, mode_column: cause, shared: shape}
  stresses: {file: data/ovens.csv, family: weibull, stress_column: celsius, relation: power, use: 60}
  cracks: {file: data/cracks.csv, family: weibull, time_column: age, count_column: tested, failed_column: cracked, pass_fail: true}
  dates: {file: data/dates.csv, family: weibull, start_column: installed, end_column: failed on, as_of: 2022-01-01, date_order: dmy, time_unit: days}
  coded: {file: data/coded.csv, family: weibull, time_column: Dauer, status_column: Code, count_column: Zahl, censored_code: W}
  book: {file: data/book.xlsx, family: weibull, sheet: Second}
printed:
  - table: 1
    file: tables/1.tsv
    rows: [m]
    columns: [measure]
    names: {Mean: mean, SD: sd}
    same: {study: main, parameter: theta}
  - table: 2
    rows: [m]
    columns: [parameter]
    values: [bias, mse]
    names: {Mean life: theta}
    same: {study: main}
    decimal: ","
    text: |
      $m$ & Mean life \\ \hline
      5   & 0,21 (18,9) \\
      15  & 0,12 (7,1) \\
findings:
  - id: sd
    title: One SD is ten times too large
    place: Table 1.
    cells: [{table: "1", column: SD, verdict: differs}]
    patterns: [{kind: column, place: "*"}]
    printed: "{{ count }} value."
    ours: "{{ cell('1', 'm = 10', 'SD').recomputed | f(1) }}."
    evidence: The test lasts {{ duration | f(2) }}, and the counts are {{ sizes }}.
    conclusion: The second plan is no worse.
    changes_conclusion: true
    requires: differs == 1
  - id: b10
    title: B10 is a tenth of the mean
    place: Section 2.
    cells: [{alternative: a tenth*}]
    printed: "1.00."
    ours: "{{ cell('text', 'Section 2', 'B10').recomputed | f(2) }}."
    evidence: The alternative gives it.
    conclusion: None changes.
    requires: [explained == 1]
claims:
  - claim: The interval covers.
    holds: cell('1', 'm = 5', 'CP').recomputed > 94
    evidence: It covers {{ cell('1', 'm = 5', 'CP').recomputed | f(0) }}%.
    otherwise: not reproduced
questions:
  - {question: "How long is the test?", answer: "{{ duration | f(1) }}.", requires: duration > 1, shows: [estimates]}
readings:
  - {ambiguity: Which interval., reading: The plain one., evidence: It agrees., requires: "true"}
