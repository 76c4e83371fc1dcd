"""This code adds a table and a figure to the chapter."""

from pathlib import Path

import lifetest as lt
from lifetest.figures import Exhibit, legend_above, panels, styled


@styled
def hazard_plot(model):
    figure, axes = panels()
    axes[0].plot([2, 5, 10], model.hazard([2, 5, 10]), label="Weibull")
    legend_above(figure, axes)
    return figure


def exhibits(seed):
    result = lt.fit(lt.read_sample(Path(__file__).parent / "data/failures.txt"), seed=seed)
    yield Exhibit("estimates", "The Weibull fit.", result.to_frame().reset_index())
    yield Exhibit("hazard", "Its hazard.", hazard_plot(result.distribution))
