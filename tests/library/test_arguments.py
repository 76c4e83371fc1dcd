"""Whatever a caller passes, the library answers or raises LifetestError."""

import math

import numpy as np
import pytest
from scipy import stats

import lifetest as lt
from helpers import ROOT, stopped_at

SAMPLE = stopped_at([3, 5, 8, 9], 10, 6)
FIT, DESIGN = lt.fit(SAMPLE), lt.Design(6, "min(X2, 9)")
MODEL, EXACT = FIT.distribution, lt.ExponentialMLE(DESIGN)
GROUPS = {"a": SAMPLE, "b": [1, 2, 4]}
RESAMPLING = {"level": 0.9, "resamples": 19, "seed": 3}
COSTS = {"budget": 30, "time_cost": 1, "unit_cost": 9, "failure_cost": 0, "charge": "deadline"}
CALLS = [
    (
        lt.fit,
        {"data": SAMPLE, "family": "weibull", "method": "mle", "interval": "bootstrap"}
        | RESAMPLING,
    ),
    (lt.fit_palt, {"data": GROUPS, "use_group": "a", "interval": "bootstrap"} | RESAMPLING),
    (lt.predict, {"data": SAMPLE, "next": 2, "by": 12} | RESAMPLING),
    (FIT.quantile, {"probability": 0.1}),
    (FIT.reliability, {"time": 4}),
    (lt.Sample, {"time": [1, 2], "status": None, "count": [1, 2], "end": [3, 4], "group": None}),
    (lt.Design, {"units": 5, "scheme": "X3", "left_censor": 0.0, "records": False}),
    (lt.Design, {"removals": [1, 2], "units": None}),
    (lt.Design, {"gammas": [2, 1]}),
    (lt.observe, {"data": [1, 2], "design": DESIGN}),
    (lt.Lifetime, {"family": "weibull", "mu": 1, "sigma": 2}),
    (lt.Lifetime.from_parameters, {"family": "weibull", "parameters": {"scale": 1, "shape": 2}}),
    (lt.Lifetime.from_scipy, {"frozen": stats.expon()}),
    (MODEL.pdf, {"time": 3}),
    (MODEL.quantile, {"probability": 0.3}),
    (lt.exponential_posterior, {"data": SAMPLE, "prior_shape": 2, "prior_scale": 3, "level": 0.9}),
    (lt.ExponentialMLE, {"design": DESIGN}),
    (EXACT.sf, {"estimate": 3, "mean": 4}),
    (EXACT.limits, {"estimate": 3, "level": 0.9}),
    (lt.Outcomes, {"design": DESIGN, "model": MODEL}),
    (lt.Outcomes(DESIGN, MODEL).duration_cdf, {"time": 3}),
    (lt.Outcomes(DESIGN, MODEL).joint_cdf, {"times": [3, 4]}),
    (lt.plan_test, {"model": MODEL, "criterion": "quantile", "quantile": 0.1} | COSTS),
    (lt.allocate, {"model": MODEL, "acceleration": 2, "units": 4, "scheme": "9", "quantile": 0.1}),
    (lt.X, {"number": 3}),
    (lt.earliest, {"first": 3}),
    (lt.parse_scheme, {"text": "X50%", "units": 8}),
    (lt.simulate, {"study_file": ROOT / "papers/structure/studies/schemes-exact.yaml", "seed": 2}),
]


@pytest.mark.parametrize(("function", "arguments"), CALLS, ids=[f.__name__ for f, _ in CALLS])
def test_odd_arguments_never_give_a_raw_exception(function, arguments):
    function(**arguments)
    for name in arguments:
        for odd in (None, "abc", -1, 2.5, math.nan, [1, 2], np.array([0.2, 0.4]), {"a": 1}):
            try:
                function(**arguments | {name: odd})
            except lt.LifetestError:
                continue
            except Exception as error:
                pytest.fail(f"{name}={odd!r}: {error!r}")


def test_several_quantiles_and_times_at_once():
    assert FIT.quantile([0.1, 0.5]) == [FIT.quantile(0.1), FIT.quantile(0.5)]
    estimates = [one.estimate for one in FIT.reliability(np.array([4, 7]))]
    assert estimates == pytest.approx(MODEL.to_scipy().sf([4, 7]))


def test_a_whole_float_is_a_count_and_a_negative_seed_is_refused():
    one, other = (lt.fit(SAMPLE, interval="bootstrap", resamples=n) for n in (1e3, 1000))
    assert one.to_dict() == other.to_dict()
    with pytest.raises(lt.LifetestError, match="seed must be a whole number from 0"):
        lt.fit(SAMPLE, interval="bootstrap", seed=-1)
