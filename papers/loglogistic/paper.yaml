# yaml-language-server: $schema=../../workflow/schemas/paper.schema.json
title: Log-logistic estimation
order: 1
tables:
  "1": Type-I hybrid censoring, n = 30.
  "2": Type-I hybrid censoring, n = 50.
  "3": Type-I hybrid censoring, n = 100.
  "4": Type-II hybrid censoring, n = 30.
  "5": Type-II hybrid censoring, n = 50.
  "6": Type-II hybrid censoring, n = 100.

summary:
  aim: To show that the MLEs, their standard errors and their Wald intervals work under hybrid censoring.
  designs: >
    Tests of 30, 50 and 100 units with the deadline τ = 1, which is the median life. R runs from half
    of the units, or fewer, up to all. Tables 1 to 3 stop at min(XR, τ), and Tables 4 to 6 at max(XR, τ).
  holds: >
    The tables agree with ours, but for two likely misprints in one row. The estimates improve as the
    paper says, and the intervals cover {{ coverage[0] | pct }} to {{ coverage[1] | pct }}. The
    standard error of λ is too small where failures are fewest.
  instead: >
    The paper's methods, for the two parameters in its designs of 30 to 100 units. For a life or a
    reliability, use a calibrated interval, which we tried with 3 to 20 failures.
  requires: ["coverage[0] > 0.92", "se_ratio[0] < 0.85"]

findings:
  - id: table-5-misprints
    title: Two likely misprints in one row of Table 5
    place: Table 5, R = 30.
    cells:
      - {table: "5", row: "R = 30 | α", column: "Failure %"}
      - {table: "5", row: "R = 30 | α", column: SEE}
    printed: A failure share of 50.3%, and a mean standard error of 0.3924 for α.
    ours: >
      {{ cell('5', 'R = 30 | α', 'Failure %').recomputed | f(1) }}% and
      {{ cell('5', 'R = 30 | α', 'SEE').recomputed | f(4) }}.
    evidence: >
      This test waits for at least 30 failures among 50 units, so the share cannot be below 60%.
      With one digit changed (60.3%) and two transposed (0.3294), both values lie in the range of
      a correct study. No other calculation was tried, as the rest of the row agrees.
    conclusion: None changes.
    requires:
      - differs == 2
      - cell('5', 'R = 30 | α', 'Failure %').low <= 60.3 <= cell('5', 'R = 30 | α', 'Failure %').high
      - cell('5', 'R = 30 | α', 'SEE').low <= 0.3294 <= cell('5', 'R = 30 | α', 'SEE').high

  - id: formulas
    title: Equations 9 and 10 are misprinted
    place: Section 2.2.
    printed: A score for λ with an extra factor λ in its sum, and a covariance matrix without its minus sign.
    ours: Both disagree with numerical derivatives of the paper's own log-likelihood.
    evidence: >
      See the table of formulas below. The simulated tables agree with the correct formulas, so the
      authors' program appears to have been right. Our copy is extracted text.
    conclusion: None changes.
    requires: ["failing == ['Eq. 9', 'Eq. 10']"]

claims:
  - claim: Bias and SE fall as the sample size grows.
    holds: falling == sequences
    evidence: At R = n, they fall from n = 30 to 50 to 100 in {{ falling }} of {{ sequences }} sequences.
  - claim: They also fall as the failure rate grows.
    holds: with_r.bias.falls == with_r.bias.cases and with_r.sd.falls == with_r.sd.cases
    evidence: >
      From a table's least R to its greatest, the bias falls in {{ with_r.bias.falls }} of
      {{ with_r.bias.cases }} cases and the SE in {{ with_r.sd.falls }}.
  - claim: A larger R needs a longer follow-up.
    holds: with_r.duration.falls == 0
    evidence: >
      It is longest at the greatest R in {{ with_r.duration.cases - with_r.duration.falls }} of the
      {{ with_r.duration.cases }} Type-II tables.
  - claim: The estimated standard errors for α are close to the true ones.
    holds: se_ratio_alpha > 0.85
    evidence: SEE is at least {{ se_ratio_alpha | pct(0) }} of SE. We take 85% as close.
  - claim: The estimated standard errors for λ are close to the true ones.
    holds: se_ratio[0] > 0.85
    evidence: >
      With few failures SEE is as little as {{ se_ratio[0] | pct(0) }} of SE, because the estimate
      of λ has a heavy tail. The paper's own Table 1 shows the gap.
  - claim: The intervals have reasonable coverage.
    holds: coverage[0] > 0.92 and coverage[1] < 0.98
    evidence: From {{ coverage[0] | pct }} to {{ coverage[1] | pct }}. We take 92% to 98% as reasonable.

questions:
  - question: Which interval can be trusted when a test ends with only a few failures?
    answer: >
      That depends on the quantity. We ran {{ few.designs }} designs with 3 to 20 failures among 20 to
      100 units, under three families and three ways of stopping. For the shape, the plain 95% Wald
      interval, which these papers use, is safe: it covers {{ few.shape.wald_plain.low | pct }} to
      {{ few.shape.wald_plain.high | pct }}. Taking logarithms makes it worse, down to
      {{ few.shape.wald.low | pct }}.

      The plain interval fails for two quantities that no paper here treats. It covers the B10 life as
      little as {{ few.life.wald_plain.low | pct }} of the time, and a reliability
      {{ few.reliability.wald_plain.low | pct }}. A transformation mends most of that for the
      reliability, whose worst case rises to {{ few.reliability.wald.low | pct }}, but not for the B10
      life, where it is {{ few.life.wald.low | pct }}. The likelihood-ratio interval's worst cases are
      {{ few.shape.likelihood.low | pct }} for the shape, {{ few.life.likelihood.low | pct }} for the
      life and {{ few.reliability.likelihood.low | pct }} for the reliability.

      The calibrated interval compares the likelihood ratio with its distribution in a parametric
      bootstrap under each candidate value. It alone serves all three: it covers the shape
      {{ few.shape.calibrated.low | pct }} to {{ few.shape.calibrated.high | pct }} of the time, the life
      {{ few.life.calibrated.low | pct }} to {{ few.life.calibrated.high | pct }}, and the reliability
      {{ few.reliability.calibrated.low | pct }} to {{ few.reliability.calibrated.high | pct }}. None of
      this is a fault in the papers' own tables, which treat only the parameters.
    requires:
      - few.shape.wald_plain.low > 0.935 and few.shape.wald.low < 0.8
      - few.life.wald_plain.low < 0.8 and few.life.wald.low < 0.8
      - few.reliability.wald_plain.low < 0.8 and few.reliability.wald.low > 0.91
      - few.shape.likelihood.low < 0.935
      - "[few.shape, few.life, few.reliability] | map(attribute='calibrated.low') | min > 0.935"
      - "[few.shape, few.life, few.reliability] | map(attribute='calibrated.high') | max < 0.97"
    shows: [few-failures]

readings:
  - ambiguity: The bracketed "maximum follow-up time" in Tables 4 to 6.
    reading: The mean over replications of the stop time, max(X_R, τ).
    evidence: >
      For n = 30 and R = 20 the mean is {{ cell('4', 'R = 20 | α', 'Follow-up').recomputed | f }},
      against 1.386 in print.
    requires: ["cell('4', 'R = 20 | α', 'Follow-up').verdict == 'agrees'"]
  - ambiguity: The SE of λ at n = 30, R = 15 is printed as 0.6596.
    reading: A correct result for 1,000 replications.
    evidence: >
      All our replicates together give {{ heavy_sd | f(2) }}, but a few wild ones decide that
      figure. A correct study gives anything from {{ cell('1', 'R = 15 | λ', 'SE').low | f(2) }} to
      {{ cell('1', 'R = 15 | λ', 'SE').high | f(2) }}.
    requires: ["cell('1', 'R = 15 | λ', 'SE').verdict == 'agrees'"]
  - ambiguity: The number of replications. The printed figures lie closer to ours than 1,000 would give.
    reading: 1,000, as stated. A larger true number only makes our ranges more generous.
    evidence: >
      {% if scatter %}Allowing for their correlation, and for one seed behind every scenario, their
      scatter suggests about {{ scatter.estimate | round(-2) | f(0) }} (95% interval
      {{ scatter.low | round(-2) | f(0) }} to {{ scatter.high | round(-2) | f(0) }}).
      {{ 'So 1,000 is not ruled out.' if scatter.low < 1000 }}{% endif %}
    requires: [scatter and scatter.estimate > 2000]
