import numpy as np
import pytest

from lifetest import Sample, fit
from lifetest.plots.fits import fit_sheet

STEEP = [998.7, 999.9, 1000.1, 1001.5, 1002.2, 1003.2]


@pytest.mark.parametrize(
    "sample", [Sample(STEEP), Sample([*STEEP, 3, 1006], ["failed"] * 6 + ["censored", "left"])]
)
def test_axes_follow_the_data_when_the_shape_is_huge(sample):
    result = fit(sample)
    figure = fit_sheet([result])
    figure.draw_without_rendering()
    paper, hazard, cumulative = figure.axes
    for axes in figure.axes:
        low, high = axes.get_xlim()
        assert 997 < low < 998.7 and 1003.2 < high < 1005
    assert sum(998 < tick < 1004 for tick in paper.get_xticks()) >= 3
    model = result.distribution
    tops = [hazard.get_ylim()[1], cumulative.get_ylim()[1]]
    ratios = np.divide(tops, [model.hazard(1003.2), model.cumulative_hazard(1003.2)])
    assert ((ratios > 1) & (ratios < 1.5)).all()
