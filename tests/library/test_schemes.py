import numpy as np
import pytest

from helpers import assert_mean, brute_force_tests, model_of, random_scheme
from lifetest import (
    Design,
    LifetestError,
    Outcomes,
    X,
    earliest,
    latest,
    observe,
    parse_scheme,
    schemes,
)
from lifetest.model.draw import draw_tests
from lifetest.model.schemes.modules import decompose

UNITS = 7
seeds = pytest.mark.parametrize("seed", range(40))


def case(seed):
    rng = np.random.default_rng(seed)
    return rng, earliest(random_scheme(rng, UNITS))


def run_by_the_clock(scheme, lives):
    """Walk through time; min stops once any part has come, and max once all have."""

    def has_come(node, now):
        if node.operands:
            return (any if node.operator == "min" else all)(has_come(o, now) for o in node.operands)
        return now >= (lives[int(node.value) - 1] if node.operator == "failure" else node.value)

    return next(
        t for t in sorted([*lives, *scheme.deadlines]) if has_come(scheme, t) or t == lives[-1]
    )


@seeds
def test_stop_time_counter_form_and_modules_agree_with_brute_force(seed):
    rng, scheme = case(seed)
    modules = decompose(scheme.staircase(UNITS))
    for lives in np.sort(rng.exponential(rng.uniform(0.3, 4, (60, 1)), (60, UNITS))):
        stop = run_by_the_clock(scheme, lives)
        failures = np.sum(lives <= stop)
        assert scheme.stop_time(lives) == stop
        assert scheme.failures(lambda time, lives=lives: np.sum(lives <= time)) == failures
        (module,) = (
            m
            for m in modules
            if all(lo <= np.sum(lives <= t) <= hi for t, lo, hi in m.counter_bounds())
        )
        assert module.fewest <= failures <= module.most
        assert stop == (module.end if module.kind == "O" else lives[module.most - 1])
        seen = observe(lives, Design(UNITS, scheme), recensor=True)
        assert (seen.failures, seen.stop_time, seen.units) == (failures, stop, UNITS)


@pytest.mark.parametrize("seed", range(15))
def test_distributions_and_our_sampler_agree_with_brute_force(seed):
    rng, scheme = case(seed)
    model, design = model_of("weibull"), Design(UNITS, scheme)
    lives, stop, failures = brute_force_tests(model, UNITS, scheme, rng, 20_000)
    outcomes, drawn = Outcomes(design, model), draw_tests(design, model, rng, 20_000)
    assert sum(outcomes.module_probabilities()) == pytest.approx(1)
    for counts, stops in ((failures, stop), (drawn.failures, np.exp(drawn.log_stop))):
        for count, probability in enumerate(outcomes.failure_pmf()):
            assert_mean(counts == count, probability)
        for time in (0.65, 1.25, *scheme.deadlines):
            assert_mean(stops <= time * (1 + 1e-12), outcomes.duration_cdf(time))
        assert_mean(counts, outcomes.expected.failures)
        assert_mean(stops, outcomes.expected.duration)
    bounds = np.linspace(0.5, 2.2, UNITS) + rng.normal(0, 0.1, UNITS)
    within = ((lives <= bounds[:, None]) | (lives > stop)).all(axis=0)
    assert_mean(within[failures > 0], outcomes.joint_cdf(list(bounds)))


@seeds
def test_text_round_trip(seed):
    scheme = case(seed)[1]
    assert parse_scheme(str(scheme)) == scheme


def test_spellings():
    assert parse_scheme(" MAX( x_3 , 1/4 ) ") == latest(X(3), 0.25)
    assert parse_scheme("min(X40%, Xn, 1e2)", 30) == earliest(X(12), X(30), 100)
    assert parse_scheme("unified_type2(2, 5, 1, 3)") == schemes.unified_type2(2, 5, 1, 3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("__import__('os')", "expected a failure"),
        ("mni(X3, 5)", "Did you mean 'min'"),
        ("min(X3, 5", "found the end"),
        ("min(X3, 5) 7", "expected the end"),
        ("min(X0, 5)", "whole number from 1"),
        ("X2.5", "whole number"),
        ("min(X3, -5)", "positive time"),
        ("min(X3, 0)", "deadline must be"),
        ("", "found the end"),
        ("Xn", "needs the number of units"),
        ("min(" * 30 + "1" + ")" * 30, "nesting"),
        ("1" * 3000, "limit"),
        ("type1_hybrid(3)", r"takes the numbers \(m, t1\)"),
        ("unified_type4(2, 9, 5, 1, 2)", "k < m < r"),
        ("gc2018(1, 2, 3, 1, 3, 2)", "t1 < t2 < t3"),
    ],
)
def test_bad_expressions(text, message):
    with pytest.raises(LifetestError, match=message):
        parse_scheme(text)


@pytest.mark.parametrize(
    ("text", "deadlines", "quotas"),
    [
        ("type1(1)", [1], [9, 0]),
        ("type2(5)", [], [5]),
        ("type1_hybrid(5, 1)", [1], [5, 0]),
        ("type2_hybrid(5, 1)", [1], [9, 5]),
        ("generalized_type1(2, 5, 1)", [1], [5, 2]),
        ("generalized_type2(5, 1, 3)", [1, 3], [9, 5, 0]),
        ("unified_type1(2, 5, 1, 3)", [1, 3], [5, 2, 0]),
        ("unified_type2(2, 5, 1, 3)", [1, 3], [9, 5, 2]),
        ("unified_type3(2, 5, 1, 3, 4)", [1, 3, 4], [9, 5, 2, 0]),
        ("unified_type4(2, 5, 7, 1, 3)", [1, 3], [7, 5, 2]),
        ("gc2018(2, 5, 7, 1, 3, 4)", [1, 3, 4], [9, 7, 5, 2]),
    ],
)
def test_a_named_scheme_lowers_its_quota_at_each_deadline(text, deadlines, quotas):
    design = Design(9, text)
    assert (list(design.staircase.deadlines), list(design.staircase.quotas)) == (deadlines, quotas)
    later = design.scheme.stretched(1.5).staircase(9)
    assert (list(later.deadlines), list(later.quotas)) == ([1.5 * t for t in deadlines], quotas)


def test_the_edges_of_the_grammar():
    assert repr(parse_scheme("min(X(3), .5)")) == "Scheme(min(X3, 0.5))"
    assert Design(9, "min(" * 19 + "X4" + ")" * 19).staircase.quotas == (4,)
    for text, message in (
        ("min(" * 20 + "1" + ")" * 20, "nesting: 21"),
        ("min(1, " * 20 + "1" + ")" * 20, "nesting: 21"),
        ("generalized_type1(3, 3, 1)", "k < m"),
        ("type1_hybrid(3, X4)", "takes the numbers"),
        ("type1_hybrid(3, min(4, 5))", "takes the numbers"),
        ("type1(3, 4)", "takes the numbers"),
    ):
        with pytest.raises(LifetestError, match=message):
            parse_scheme(text)
