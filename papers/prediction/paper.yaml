# yaml-language-server: $schema=../../workflow/schemas/paper.schema.json
title: Prediction of future failures
order: 4
tables:
  "1": p = 1. For each design, bias above MSPE for the predictors, and coverage above length for the intervals.
  "2": p = 2.
  "3": p = 3.
  "4": Predictions from the first 25 locomotive failures.
  text: The MLEs of section 6.

summary:
  aim: To compare three point predictors and two prediction intervals.
  designs: >
    Tests of 20, 30, 50 and 80 units. They stop at t1 = 1/3 with m at 40% of the units, or at
    t1 = 0.509 with m at 60%. All but the smallest are run with t0 = 0 and with t0 = 1/9. The next
    p = 1, 2 and 3 failures are predicted.
  holds: >
    The predictors' formulas, the printed coverages and most lengths agree with ours. The printed
    MSPEs of the BUP and the CMP are squared biases; the true ones are about equal. The recommended
    HDI is indeed the shorter interval, but both intervals cover too little, down to
    {{ plug_in[0] | pct }}. Much of the example does not reproduce.
  instead: >
    The conditional mean or median as a predictor, with a calibrated or a Bayesian interval. We tried
    these on the paper's designs, of 20 to 80 units, for the next three failures.
  requires: ["plug_in[0] < 0.85", "cmp_over_bup[1] < 1.2", "calibrated[0] > 0.93"]
  shows: [locomotive]

findings:
  - id: squared-bias
    title: The printed mean squared errors are squared biases, which overstates one predictor's lead
    changes_conclusion: true
    place: Tables 1 to 3, BUP and CMP.
    cells: [{alternative: "the square of the printed bias*"}]
    printed: Mean squared prediction errors as small as 0.0000000, with the BUP far ahead.
    ours: >
      Every true MSPE is at least {{ understated[0] | f(0) }} times the printed one. For the CMP at
      n = 30, t0 = 0, m = 12 and p = 1 it is
      {{ cell('1', 'n = 30, t0 = 0, t1 = 1/3, m = 12 | MSPE / Length', 'CMP').recomputed | f(5) }},
      against 0.0000415 in print.
    evidence: >
      {{ count }} of the 84 printed values equal the square of the bias printed above them, within
      its last digit. The variance, which is most of the error, is missing.
    conclusion: >
      The BUP remains a fair choice, but not a clear winner. It has the least MSPE in
      {{ mspe_wins.bup }} of {{ designs }} cases, the CMP in {{ mspe_wins.cmp }} and the MLP in
      {{ mspe_wins.mlp }}. The CMP's is {{ cmp_over_bup[0] | f(2) }} to {{ cmp_over_bup[1] | f(2) }}
      times the BUP's, and the MLP's up to {{ mlp_over_bup[1] | f(1) }} times.
    requires:
      - explained >= 75
      - understated[0] > 2
      - designs / 2 < mspe_wins.bup < designs
      - cmp_over_bup[1] < 1.2

  - id: hdi
    title: Both prediction intervals cover too little in small tests
    place: Sections 4 and 7.
    printed: That the HDI is the best interval for p > 1, and that none exists for p = 1.
    ours: >
      The printed coverages agree with ours, and show that the nominal 95% intervals cover as little as
      {{ plug_in[0] | pct }}. The HDI covers less than the pivotal interval in {{ hdi_covers_less }}
      of {{ hdi_cases }} cases. But against a pivotal interval with the same true coverage, it is
      still the shorter in {{ equal.shorter }} of {{ equal.cases }}, by
      {{ (1 - equal.high) | pct(0) }} to {{ (1 - equal.low) | pct(0) }}.
    evidence: >
      Both intervals ignore the error of the estimates. Calibrated by a parametric bootstrap, coverage is
      {{ calibrated[0] | pct }} to {{ calibrated[1] | pct }}, with {{ calibrated_misses }} of
      {{ designs }} cases outside 94% to 96%. (Counting hits, which is noisier, gives
      {{ calibrated_counted[0] | pct }} to {{ calibrated_counted[1] | pct }}, with
      {{ counted_misses }} outside.) For p = 1 the pivot's density falls from the stop, so the HDI
      starts there. The HDI is the shortest interval for the beta pivot. The interval that is shortest
      in time is another, and the HDI is up to {{ (hdi_over_shortest[1] - 1) | pct }} longer than that.
    conclusion: >
      None changes. The paper is right to prefer the HDI to the pivotal interval. For 95% coverage
      with 20 to 80 units, use a calibrated interval, which is on average
      {{ calibrated_length[0] | f(1) }} to {{ calibrated_length[1] | f(1) }} times as long as the pivotal one.
    requires:
      - hdi_covers_less == hdi_cases == equal.between_levels == equal.shorter
      - plug_in[0] < 0.85
      - calibrated[0] > 0.93

  - id: mlp-one-future-time
    title: The MLP seems to be scored against a single future time
    place: Tables 1 to 3, MLP.
    cells: [{table: "[123]", column: MLP}]
    printed: Biases from {{ printed_mlp_bias[0] | g(2) }} to {{ printed_mlp_bias[1] | g(2) }}, changing sign erratically.
    ours: The MLP is early on average in every design, with biases from {{ mlp_bias[0] | g(2) }} to {{ mlp_bias[1] | g(2) }}.
    evidence: >
      The printed MSPE less the squared printed bias matches the variance of the MLP itself, and
      the bias scatters like one draw of the future time. That is what follows if every replicate's
      MLP is compared with the same future time. It accounts for {{ explained }} of these
      {{ count }} cells, all MSPEs. The other cells are biases. They fit the same slip, and are no
      separate fault, but we count them as differing, since one future time varies so much that it
      would fit almost any single bias. The
      paper's own formulas fit the reading, since their Y has no subscript.
    conclusion: None changes. The MLP is still the weakest predictor.
    requires: [explained > 0.45 * count, "mlp_bias[1] < 0", mspe_wins.mlp < mspe_wins.cmp]

  - id: stray-cells
    title: A few cells fit neither the method nor the pattern
    place: Tables 1 to 3.
    cells: [{table: "[123]", row: "*MSPE / Length", column: "[BC]*"}, {table: "1", row: "n = 20*0.509*MSPE / Length", column: Pivotal}]
    printed: "{{ count }} values, listed below."
    ours: >
      See the list. The pivotal length for n = 20, m = 12 and p = 1 is
      {{ cell('1', 'n = 20, t0 = 0, t1 = 0.509, m = 12 | MSPE / Length', 'Pivotal').recomputed | f(4) }},
      against 0.0937 in print.
    evidence: >
      For the MSPEs we tried the true value and the squared bias; they miss the latter by a
      factor of ten or more, as a misprint would. The length would fit the row above it, for
      m = 8, where we get
      {{ cell('1', 'n = 20, t0 = 0, t1 = 1/3, m = 8 | MSPE / Length', 'Pivotal').recomputed | f(4) }}
      against 0.1039 in print. A value may have slipped by one row.
    conclusion: None changes.
    requires:
      - 0 < differs == count < 10
      - (cell('1', 'n = 20, t0 = 0, t1 = 1/3, m = 8 | MSPE / Length', 'Pivotal').recomputed - 0.0937) | abs < 0.002

  - id: table-4-intervals
    title: Many of Table 4's interval limits count one survivor too many
    place: Table 4.
    cells: [{table: "4", alternative: one survivor too many}]
    printed: For p = 5, the pivotal interval (116.5, 136.4).
    ours: >
      ({{ cell('4', 'p = 5', 'Pivotal | lower').recomputed | f(1) }},
      {{ cell('4', 'p = 5', 'Pivotal | upper').recomputed | f(1) }}).
    evidence: With 72 survivors in place of 71, {{ count }} limits that do not otherwise agree are reproduced.
    conclusion: None changes.
    requires: [explained >= 6]

  - id: table-4-points
    title: Table 4's BUPs and CMPs seem to use the MLP's estimates
    place: Table 4.
    cells: [{table: "4", column: "[BC]??"}, {table: "4", row: p = 1, column: "Pivotal | upper"}]
    printed: For p = 5, a BUP of 123.6 and a CMP of 123.0.
    ours: >
      {{ cell('4', 'p = 5', 'BUP').recomputed | f(1) }} and
      {{ cell('4', 'p = 5', 'CMP').recomputed | f(1) }}, from the MLEs.
    evidence: >
      The estimates that maximise the predictive likelihood, with 72 survivors, give all ten and
      the upper limit for p = 1 to within {{ leads.joint_gap | f(2) }}: {{ leads.rounded }} if
      rounded, and {{ leads.cut_off }} if cut off. We made both choices after seeing the table, and
      credit only the values that round correctly.
    conclusion: None changes.
    requires: [leads.joint_gap < 0.1, explained > 2]

  - id: table-4-rest
    title: The example's estimates and MLPs do not reproduce
    place: Section 6 and Table 4.
    cells: [{table: "4"}, {table: text}]
    printed: α = 0.00623 and β = 2.5941; an MLP of 113.5 for p = 1; and the other values listed below.
    ours: >
      α = {{ cell('text', 'MLE', 'α').recomputed | f(5) }} and
      β = {{ cell('text', 'MLE', 'β').recomputed | f(4) }} from all 37 failures, or
      {{ first_25.alpha.estimate | f(5) }} and {{ first_25.beta.estimate | f(4) }} from the first 25.
      For p = 1 the predictive likelihood is largest at the stop,
      {{ cell('4', 'p = 1', 'MLP').recomputed | f(1) }}.
    evidence: >
      We tried the first 25 failures, all 37, survivors censored at the last failure, the printed
      estimates, and equation 18 with its printed exponent. None gives these cells, and
      {{ leads.matches }} of {{ leads.ways }} ways of censoring the data give the MLEs. They lie
      {{ leads.shortfall | g(2) }} below the greatest log-likelihood of all 37 failures, as from a
      loose optimiser. The printed MLPs lie within {{ leads.mlp_gap | f(1) }} of the later failures,
      as if an optimiser had started there and stopped early; this is a guess. The
      "exact" value for p = 4 is 118.5 in the paper's own data, and the pivotal upper limit for
      p = 3 repeats the HDI's.
    conclusion: >
      None changes. The printed MLPs lie close to the failures that followed, but we cannot reproduce
      them, so that is no evidence for the MLP.
    requires:
      - differs == count and leads.matches == 0 and leads.shortfall < 0.01
      - cell('text', 'MLE', 'β').verdict == 'differs'
      - cell('4', 'p = 1', 'MLP').recomputed | round(6) == 112.5

  - id: formulas
    title: Equation 18 has the wrong exponent
    place: Section 4.
    printed: The exponent n − r − d − 1 (our copy shows "a" for d).
    ours: n − r − d − p. The two are equal only at p = 1.
    evidence: >
      See the table of formulas below. The simulated HDI lengths agree with the correct exponent.
      Our copy is extracted text.
    conclusion: None changes.
    requires: ["failing == ['Eq. 18']"]

claims:
  - claim: The BUP has the least bias.
    holds: bias_wins == designs
    evidence: In {{ bias_wins }} of {{ designs }} cases.
  - claim: The BUP has the least MSPE.
    holds: mspe_wins.bup == designs
    evidence: In {{ mspe_wins.bup }} of {{ designs }} cases; the CMP has in {{ mspe_wins.cmp }}.
  - claim: The HDI is shorter than the pivotal interval.
    holds: hdi_shorter == hdi_cases
    evidence: In {{ hdi_shorter }} of {{ hdi_cases }} cases with p > 1.
  - claim: The HDI is the best interval.
    holds: equal.shorter == equal.cases
    evidence: Of the paper's two, it is the shorter at equal true coverage in {{ equal.shorter }} of {{ equal.cases }} cases.
  - claim: For p = 1 and n of 30 or more, the pivotal interval's coverage is close to nominal.
    holds: next_failure_coverage[0] > 0.92
    evidence: From {{ next_failure_coverage[0] | pct }} to {{ next_failure_coverage[1] | pct }}. We take 92% as close.
  - claim: For larger p, coverage approaches the nominal level as n grows.
    holds: trends.lowest['20'] < trends.lowest['50'] < trends.lowest['80']
    evidence: >
      The lowest coverage is {{ trends.lowest['20'] | pct }} at n = 20, {{ trends.lowest['50'] | pct }}
      at n = 50 and {{ trends.lowest['80'] | pct }} at n = 80.
  - claim: Left censoring makes the intervals longer, and brings their coverage closer to nominal.
    holds: trends.left.length.grows == trends.left.length.cases and trends.left.coverage.grows == 0
    evidence: >
      They are longer in {{ trends.left.length.grows }} of {{ trends.left.length.cases }} cases, and
      closer in {{ trends.left.coverage.cases - trends.left.coverage.grows }}. The cause is that
      these tests wait for m failures beyond the left-censored ones, and so run longer.
  - claim: Larger m and t1 do the same.
    holds: trends.longer.length.grows == trends.longer.length.cases and trends.longer.coverage.grows == 0
    evidence: >
      They are {{ trends.longer.length.ratios[0] | f(1) }} to {{ trends.longer.length.ratios[-1] | f(1) }}
      times as long, and closer in {{ trends.longer.coverage.cases - trends.longer.coverage.grows }} of
      {{ trends.longer.coverage.cases }} cases.
  - claim: Left censoring, m and t1 hardly change the MSPE, but for a slight rise with m and t1 for the CMP.
    holds: trends.left.mspe.ratios[0] < 1 and trends.longer.mspe.ratios[0] < 1
    evidence: >
      The printed MSPEs leave out the variance, which hides these effects. Left censoring raises the
      true MSPE in {{ trends.left.mspe.grows }} of {{ trends.left.mspe.cases }} comparisons. A larger m
      and t1 raise it in {{ trends.longer.mspe.grows }} of {{ trends.longer.mspe.cases }}, for all three
      predictors, and by a factor of at least {{ trends.longer.mspe.ratios[0] | f(1) }}.

questions:
  - question: How does Bayesian prediction compare with the plug-in and calibrated intervals?
    answer: >
      It covers as well as the calibrated interval does, and needs no bootstrap. We used the prediction
      paper's own designs and the priors 1/α and 1/β. Over the {{ bayes.cases }} cases, 95% equal-tail
      intervals cover {{ bayes.coverage.credible.low | pct }} to
      {{ bayes.coverage.credible.high | pct }}, and HPD intervals
      {{ bayes.coverage.hpd.low | pct }} to {{ bayes.coverage.hpd.high | pct }}. Calibrated
      intervals cover {{ bayes.calibrated.low | pct }} to {{ bayes.calibrated.high | pct }}. The
      paper's pivotal interval, which plugs in the estimates, covers
      {{ bayes.coverage.pivotal.low | pct }} to {{ bayes.coverage.pivotal.high | pct }}.

      Honest coverage costs length. In the median case the equal-tail interval is
      {{ bayes.over_plug_in.median | f(2) }} times as long as the pivotal one, and
      {{ bayes.over_calibrated.credible.median | f(2) }} times the calibrated one. The HPD interval
      is the shortest of those that cover, at {{ bayes.over_calibrated.hpd.median | f(2) }} times the
      calibrated one, as it gives up equal tails. With 20 or 30 units, a rare sample with very
      few failures gives a very long Bayesian interval, so we compare the median case.

      As a point predictor Bayes gains little. The predictive median's mean squared error is
      {{ bayes.mspe.median | f(2) }} times the CMP's in the median case. The predictive mean
      cannot be used: any prior that allows a shape near zero makes it infinite.
    requires:
      - bayes.coverage.credible.low > 0.93 and bayes.coverage.hpd.low > 0.93
      - bayes.coverage.credible.high < 0.97 and bayes.coverage.pivotal.median < 0.935
      - 0.9 < bayes.over_calibrated.credible.median < 1.1
      - bayes.over_calibrated.hpd.median < 0.95 and bayes.over_plug_in.median > 1.1
      - 0.95 < bayes.mspe.median < 1.05
    shows: [prediction-calibrated, prediction-bayes]
  - question: Do the prediction paper's predictors hold up under step stress?
    answer: >
      They behave as they do under one stress, faults included. We doubled the speed of time part of
      the way through two of the paper's designs, and estimated that factor too. The BUP and the CMP
      still do about equally well: the CMP's mean squared error is {{ step.cmp.low | f(2) }} to
      {{ step.cmp.high | f(2) }} times the BUP's. The MLP still predicts too early, and its
      mean squared error is {{ step.mlp.low | f(2) }} to {{ step.mlp.high | f(2) }} times the BUP's.

      The paper's 95% intervals cover {{ step.plug_in.low | pct }} to {{ step.plug_in.high | pct }},
      against {{ step.one_stress.low | pct }} to {{ step.one_stress.high | pct }} under one stress.
      Calibrated intervals cover {{ step.calibrated.low | pct }} to {{ step.calibrated.high | pct }},
      at {{ step.longer.low | f(1) }} to {{ step.longer.high | f(1) }} times the pivotal one's length.
      Use those. We tried 30 and 80 units, and took the step-stress model to be right.
    requires:
      - 0.85 < step.cmp.low and step.cmp.high < 1.2 and step.mlp.low > 1 and step.mlp_bias < 0
      - step.plug_in.low < 0.91 and step.calibrated.low > 0.935 and step.calibrated.high < 0.975

readings:
  - ambiguity: Whether m includes the r left-censored failures.
    reading: It does not; the test stops at failure r + m.
    evidence: >
      {{ counting.ours }} of {{ counting.cells }} printed lengths with t0 = 1/9 agree. Otherwise the
      test would stop where that with t0 = 0 does, and {{ counting.other }} agree with its lengths.
    requires: [counting.ours == counting.cells, counting.other < counting.cells / 2]
  - ambiguity: Which data give the printed MLEs, and which Table 4.
    reading: All 37 failures for the MLEs; the first 25, refitted, for Table 4.
    evidence: Neither sample gives the printed MLEs, but all 37 come nearer.
    requires: ["(cell('text', 'MLE', 'β').recomputed - 2.5941) | abs < (first_25.beta.estimate - 2.5941) | abs"]
