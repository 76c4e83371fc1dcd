"""The methods of estimation, by the names that users give them. One registry serves all."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from lifetest.errors import LifetestError, check_choice
from lifetest.estimation.estimates import Estimates
from lifetest.estimation.general.mle import fit_general
from lifetest.estimation.location_scale import mle
from lifetest.estimation.location_scale.amle import fit_amle
from lifetest.estimation.location_scale.em import fit_em
from lifetest.estimation.location_scale.newton import BATCH_TOLERANCE
from lifetest.estimation.location_scale.plain_newton import newton_from_amle, newton_from_moments
from lifetest.model.batch import Batch
from lifetest.model.families import Family, Model

if TYPE_CHECKING:
    from lifetest.model.formulas.family import FormulaFamily

_DATA_SET_TOLERANCE = 1e-14


def fit_mle(batch: Batch, family: Model) -> Estimates:
    """By the solver that suits the family."""
    if not isinstance(family, Family):
        return fit_general(batch, cast("FormulaFamily", family))
    return mle.fit_mle(batch, family, _DATA_SET_TOLERANCE if batch.is_data_set else BATCH_TOLERANCE)


@dataclass(frozen=True)
class Method:
    name: str
    solve: Callable[[Batch, Any], Estimates]
    family_type: type = Family
    finds_mle: bool = True
    # Those that are there to be studied may fail where an MLE exists.
    for_data: bool = True

    def estimate(self, batch: Batch, family: Model) -> Estimates:
        if not isinstance(family, self.family_type):
            raise LifetestError(
                f"the method '{self.name}' is for the built-in families, not {family.name}; "
                "use the method 'mle'"
            )
        return self.solve(batch, family)


METHODS = {
    method.name: method
    for method in (
        Method("mle", fit_mle, Model),
        Method("em", fit_em),
        Method("amle", fit_amle, finds_mle=False),
        Method("newton-from-amle", newton_from_amle, for_data=False),
        Method("newton-from-moments", newton_from_moments, for_data=False),
    )
}
DATA_METHODS = [name for name, method in METHODS.items() if method.for_data]


def data_method(name: str) -> Method:
    check_choice("method", name, DATA_METHODS)
    return METHODS[name]
