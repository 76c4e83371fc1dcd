"""The estimators and interval methods, by the names that users give them."""

from collections.abc import Callable

from lifetest.estimation.location_scale.amle import fit_amle
from lifetest.estimation.location_scale.em import fit_em
from lifetest.estimation.location_scale.mle import Estimates, fit_mle
from lifetest.estimation.location_scale.plain_newton import newton_from_amle, newton_from_moments
from lifetest.model.batch import Batch
from lifetest.model.families import Family

Estimator = Callable[[Batch, Family], Estimates]

ESTIMATORS: dict[str, Estimator] = {"mle": fit_mle, "em": fit_em, "amle": fit_amle}
STUDY_ESTIMATORS: dict[str, Estimator] = {
    **ESTIMATORS,
    "newton-from-amle": newton_from_amle,
    "newton-from-moments": newton_from_moments,
}
INTERVALS = {
    "wald": "Wald intervals (on the log scale for positive quantities)",
    "wald-plain": "untransformed Wald intervals (estimate ± z se)",
    "likelihood": "likelihood-ratio intervals",
    "bootstrap": "parametric bootstrap-t intervals",
    "exact": "exact intervals (given at least one failure)",
}
