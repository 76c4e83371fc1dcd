# yaml-language-server: $schema=../../workflow/schemas/paper.schema.json
title: Partially accelerated life tests
order: 3
tables:
  "1": Type-I censoring, π = 25%.
  "2": Type-I censoring, π = 50%.
  "3": Type-I censoring, π = 75%.
  "4": Type-II censoring, π = 30%.
  "5": Type-II censoring, π = 50%.
  text: The two censoring shares of section 3.

summary:
  aim: To show that the MLEs and Wald intervals work when part of the units run under stress.
  designs: >
    Tests of 150, 200, 300 and 500 units. Tables 1 to 3 stop at time 1, with 25%, 50% and 75% of the
    units accelerated. Tables 4 and 5 accelerate 30% and 50%, and stop each group at its r-th failure, r
    being 40% of the use group.
  holds: >
    Every printed value agrees with ours. But the 95% interval for the acceleration factor covers only
    {{ beta_coverage[0] | pct }} to {{ beta_coverage[1] | pct }}, which the paper calls reasonable.
  instead: >
    The paper's estimates, with the likelihood-ratio interval for the acceleration factor. It covers at
    least {{ likelihood[0] | pct }} with 150 to 500 units, and {{ small.likelihood[0] | pct }} with 20 to 80.
  requires: ["beta_coverage[1] < 0.95", "likelihood[0] > plain[0]", "small.likelihood[0] > 0.9"]
  shows: [allocation]

findings:
  - id: beta-interval
    title: The interval for β covers too little, and better ones are at hand
    place: Tables 1 to 5.
    printed: Coverages for β down to 91.5%, described as reasonable.
    ours: The same; the true coverage is {{ beta_coverage[0] | pct }} to {{ beta_coverage[1] | pct }}.
    evidence: >
      On the same samples, the paper's interval covers {{ plain[0] | pct }} to {{ plain[1] | pct }};
      the log-scale interval {{ log_scale[0] | pct }} to {{ log_scale[1] | pct }}; and the
      likelihood-ratio interval {{ likelihood[0] | pct }} to {{ likelihood[1] | pct }}.
    conclusion: >
      None changes. For tests of the paper's size, the log-scale and the likelihood-ratio interval both
      cover better. With 20 to 80 units the log scale is no general cure. It gains up to
      {{ (100 * small.gain['1'][1]) | f(1) }} points of coverage at a shape of 1, but at most
      {{ (100 * ([small.gain['2'][1], small.gain['3'][1]] | max)) | f(1) }} in our designs with a shape of 2 or 3.
    requires:
      - beta_coverage[1] < 0.95 and log_scale[0] > plain[0] and likelihood[0] > plain[0]
      - small.gain['1'][1] > 0.04 and small.gain['2'][1] < 0.02 and small.gain['3'][1] < 0.02

  - id: formulas
    title: The score for β is misprinted
    place: Sections 2.2 and 2.3.
    printed: Numerators with (βy) to the power α.
    ours: The power is α − 1.
    evidence: >
      The printed score disagrees with the numerical derivative of the paper's own log-likelihood.
      The other scores and every second derivative hold. Our copy is extracted text.
    conclusion: None changes.
    requires: ["failing == ['Section 2.2', 'Section 2.3']"]

claims:
  - claim: Bias and variance fall as the sample size grows.
    holds: trend.falling == trend.sequences
    evidence: They are smaller at n = 500 than at n = 150 in {{ trend.falling }} of {{ trend.sequences }} cases.
  - claim: The estimated standard errors are close to the true ones.
    holds: se_ratio[0] > 0.85
    evidence: SEE is {{ se_ratio[0] | pct(0) }} to {{ se_ratio[1] | pct(0) }} of SE. We take 85% as close.
  - claim: The intervals have reasonable coverage.
    holds: coverage[0] > 0.92 and coverage[1] < 0.98
    evidence: >
      From {{ coverage[0] | pct }} to {{ coverage[1] | pct }}. We take 92% to 98% as reasonable, so
      the lowest is at the margin.
  - claim: With β = 2 the pattern is the same.
    holds: beta_2_trend.falling == beta_2_trend.sequences and (beta_2_coverage[0] - coverage[0]) | abs < 0.01
    evidence: >
      Bias and variance fall in {{ beta_2_trend.falling }} of {{ beta_2_trend.sequences }} cases, and
      coverage runs from {{ beta_2_coverage[0] | pct }} to {{ beta_2_coverage[1] | pct }}.

questions:
  - question: Step stress or constant stress, at equal cost?
    answer: >
      For the acceleration factor, the shape decides. Under step stress every unit starts at use
      conditions, and is accelerated from a set time. We gave both kinds of test 200 units and a
      deadline of 1, so that they cost the same, and chose each one's best plan. In the PALT paper's
      model, the log factor's asymptotic standard error under step stress is
      {{ step.by_shape['0.5'].paper | f(2) }}, {{ step.by_shape['1'].paper | f(2) }},
      {{ step.by_shape['2'].paper | f(2) }} and {{ step.by_shape['3'].paper | f(2) }} times that under
      constant stress, at shapes of 0.5, 1, 2 and 3. So the two tie at the paper's own shape of 1, and
      only there. Simulated tests near those plans give a ratio of {{ step.simulated.acceleration | f(2) }}.

      We varied the family (log-logistic or Weibull), λ (0.5 or 2.5) and the factor (1.5 or 3). In all
      {{ step.settings }} settings step stress wins at a shape of 0.5, with ratios of
      {{ step.by_shape['0.5'].low | f(2) }} to {{ step.by_shape['0.5'].high | f(2) }}, and loses at a
      shape of 2, with {{ step.by_shape['2'].low | f(2) }} to {{ step.by_shape['2'].high | f(2) }}. At a
      shape of 1 they run from {{ step.by_shape['1'].low | f(2) }} to {{ step.by_shape['1'].high | f(2) }}.
      For the B10 life in use, the choice hardly matters: over all these settings and shapes, the best
      plans' ratio is {{ step.life.low | f(2) }} to {{ step.life.high | f(2) }}.

      Step stress also rests on a further assumption, about what a change of stress does to a unit that
      has already aged, and it needs room for every unit under stress. For units that wear out,
      with a shape of 2 or 3, constant stress measures the factor much better.
    requires:
      - 0.97 < step.by_shape['1'].paper < 1.03 and 0.88 < step.simulated.acceleration < 1.12
      - step.by_shape['0.5'].high < 1 and step.by_shape['2'].low > 1.5 and step.by_shape['3'].low > 1.5
      - 0.9 < step.life.low and step.life.high < 1.1
    shows: [change-time]

readings:
  - ambiguity: nπ is not a whole number at n = 150 with π = 25% or 75%.
    reading: Halves round up, so 38 and 113 units are accelerated.
    evidence: >
      The tables cannot decide. Of {{ round_1.cells + round_3.cells }} cells,
      {{ round_1.ours + round_3.ours }} agree under our reading and
      {{ round_1.other + round_3.other }} under rounding down.
    requires: [round_1.ours + round_3.ours >= round_1.other + round_3.other]
  - ambiguity: r = 40% under Type-II censoring.
    reading: One r, 40% of the use group; each group stops at its own r-th failure.
    evidence: >
      In Table 4 at n = 150, {{ each_group.ours }} of {{ each_group.cells }} cells agree under our
      reading, and {{ each_group.other }} if each group loses 40% of its own units.
    requires: [each_group.ours == each_group.cells, each_group.other < each_group.cells]
