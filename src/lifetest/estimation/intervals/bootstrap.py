"""Bootstrap-t intervals on the working scale. They are exact under Type-II censoring for mu,
sigma and quantiles, where the studentised error is a pivot."""

from collections.abc import Callable, Sequence

import numpy as np

from lifetest.base.arrays import Array
from lifetest.estimation.intervals.replay import Progress, Replay, chunks, tail_quantiles
from lifetest.estimation.intervals.wald import Wald
from lifetest.estimation.location_scale.mle import Estimates
from lifetest.estimation.quantities.location_scale import Target
from lifetest.model.batch import Batch
from lifetest.model.families import Family
from lifetest.model.lifetime import Lifetime


class Bootstrap:
    """Refits of one sample's test, replayed under its estimates; one replay for each group."""

    def __init__(
        self,
        estimates: Estimates,
        replays: Sequence[Replay],
        estimator: Callable[[Batch, Family], Estimates],
        resamples: int,
        rng: np.random.Generator,
        progress: Progress | None = None,
    ) -> None:
        self.estimates, family = estimates, estimates.family
        models = [Lifetime(family, mu[0], estimates.sigma[0]) for mu in estimates.mu]
        self.refits = []
        for size in chunks(resamples, sum(replay.lifetimes for replay in replays), progress):
            groups = (r.draw(m, rng, size).batch for r, m in zip(replays, models, strict=True))
            self.refits.append(estimator(Batch.of_groups(*groups), family))
        self.without_estimate = int(sum((~refit.fitted).sum() for refit in self.refits))

    def limits(self, target: Target, level: float) -> tuple[Array, Array]:
        own = Wald(self.estimates, target)
        refits = (Wald(refit, target) for refit in self.refits)
        studentised = np.concatenate([(r.working - own.working) / r.working_se for r in refits])
        low, high = tail_quantiles(studentised, level)
        return target.natural(
            own.working - high * own.working_se, own.working - low * own.working_se
        )
