title: A made-up paper
tables: {"1": Estimates.}
findings:
  - id: sd
    title: One SD is ten times too large
    place: Table 1.
    cells: [{table: "1", column: SD, verdict: differs}]
    printed: "{{ count }} value."
    ours: "{{ cell('1', 'R = 15 | α', 'SD').recomputed | f(2) }}."
    evidence: It lies outside the range.
    conclusion: None changes.
    changes_conclusion: false
    requires: [differs == 1]
claims:
  - claim: The interval for α covers.
    holds: cell('1', 'R = 15 | α', 'CP').recomputed > 90
    evidence: It covers {{ cell('1', 'R = 15 | α', 'CP').recomputed | g }}%.
readings:
  - {ambiguity: Which interval., reading: The plain one., evidence: It agrees., requires: "true"}
