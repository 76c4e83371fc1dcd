"""The log-logistic mean exists only for sigma below 1, and its SD only below 1/2."""

import numpy as np
import pytest
from scipy import stats

from lifetest import LifetestError, fit, simulate


@pytest.mark.parametrize(
    ("name", "sigma", "finite"),
    [
        *(("MTTF", sigma, sigma < 1) for sigma in (0.6, 0.99, 1, 1.3, 2.4)),
        *(("SD", sigma, sigma < 0.5) for sigma in (0.3, 0.49, 0.5, 0.7, 1.2)),
    ],
)
def test_a_moment_is_studied_only_where_it_exists(study_file, name, sigma, finite):
    settings = {"kind": "estimation", "family": "loglogistic", "units": 9, "replications": 2}
    path = study_file(**settings, truth={"mu": 0, "sigma": sigma}, parameters=name)
    if finite:
        assert name in set(simulate(path).parameter)
    else:
        with pytest.raises(LifetestError, match=f"the true {name} is infinite"):
            simulate(path)


@pytest.mark.parametrize("spread", [0.4, 0.7, 1.2, 1.4])
def test_a_fitted_moment_is_scipys_or_infinite(spread):
    found = fit(np.exp(spread * stats.logistic.ppf((np.arange(60) + 0.5) / 60)), "loglogistic")
    mu, sigma = (found.view(name)[name].estimate for name in ("mu", "sigma"))
    law = stats.fisk(1 / sigma, scale=np.exp(mu))
    expected = [law.mean() if spread < 1 else np.inf, law.std() if spread < 0.5 else np.inf]
    assert [found.view(name)[name].estimate for name in ("MTTF", "SD")] == pytest.approx(expected)
