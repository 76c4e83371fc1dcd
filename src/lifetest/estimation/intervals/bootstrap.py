"""Bootstrap-t intervals on the working scale. They are exact under Type-II censoring for mu,
sigma and quantiles, where the studentised error is a pivot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from lifetest.base.arrays import Array
from lifetest.estimation.estimates import Estimates
from lifetest.estimation.intervals.replay import Progress, Replay, chunks, tail_quantiles
from lifetest.estimation.intervals.wald import Wald
from lifetest.estimation.quantities.base import Quantity
from lifetest.model.batch import Batch
from lifetest.model.families import Model
from lifetest.model.lifetime import single


@dataclass(frozen=True)
class Resampling:
    replays: Sequence[Replay]  # one for each group
    resamples: int
    rng: np.random.Generator
    progress: Progress | None = None


class Bootstrap:
    """Refits of one sample's test, replayed under its estimates."""

    def __init__(
        self,
        estimates: Estimates,
        estimator: Callable[[Batch, Model], Estimates],
        resampling: Resampling,
    ) -> None:
        self.estimates, replays, self.refits = estimates, resampling.replays, []
        groups = len(replays)
        models = [single(estimates.lifetimes.of_group(group, groups)) for group in range(groups)]
        lifetimes = sum(replay.lifetimes for replay in replays)
        for size in chunks(resampling.resamples, lifetimes, resampling.progress):
            tests = (r.draw(m, resampling.rng, size) for r, m in zip(replays, models, strict=True))
            batch = Batch.of_groups(*(test.batch for test in tests))
            self.refits.append(estimator(batch, estimates.family))
        self.without_estimate = int(sum((~refit.fitted).sum() for refit in self.refits))

    @np.errstate(all="ignore")
    def limits(self, quantity: Quantity, level: float) -> tuple[Array, Array]:
        own = Wald(self.estimates, quantity)
        refits = (Wald(refit, quantity) for refit in self.refits)
        studentised = np.concatenate([(r.working - own.working) / r.working_se for r in refits])
        low, high = tail_quantiles(studentised, level)
        return quantity.natural(
            own.working - high * own.working_se, own.working - low * own.working_se
        )
