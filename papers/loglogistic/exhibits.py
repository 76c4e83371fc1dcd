"""Figure 1 of the log-logistic paper."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from lifetest import Lifetime
from lifetest.figures import Exhibit, legend_above, panels, styled


@styled
def _figure_1() -> Figure:
    figure, axes = panels(1, 2)
    time = np.linspace(0.005, 3, 300)
    for alpha in (0.5, 1, 2, 4):
        model = Lifetime.from_parameters("loglogistic", {"alpha": alpha, "lambda": 1})
        axes[0].plot(time, model.survival(time), label=f"α = {alpha}")
        axes[1].plot(time, model.hazard(time))
    axes[0].set(xlabel="Time", ylabel="Reliability", ylim=(0, 1.02))
    axes[1].set(xlabel="Time", ylabel="Hazard", ylim=(0, 2.5))
    legend_above(figure, axes)
    return figure


def exhibits(seed: int) -> Iterator[Exhibit]:
    caption = (
        "The paper's Figure 1, for λ = 1. Our copy lacks the picture, so the values of α are ours."
    )
    yield Exhibit("figure-1", caption, _figure_1())
