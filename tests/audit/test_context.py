"""What a paper's own code can ask of the audit."""

import numpy as np
import pytest
from scipy import stats

from lifetest import LifetestError
from lifetest.audit.bands import Band, mean_limits
from lifetest.audit.context import Context
from shown import close

MLE = stats.gamma(4, scale=10 / 4)


def test_rows_are_picked_by_the_start_of_a_studys_name_and_by_each_field(made_up):
    context = made_up()
    assert list(context.rows("smi", measure="sd").scenario) == ["r = 4", "r = 16"]
    (value,) = context.rows("smith", measure="sd", scenario="r = 16").value
    assert value == pytest.approx(10 / 4, rel=0.02)
    for source, study, wanted in (
        (context, "mith", {}),
        (context, "smith", {"measure": "risk"}),
        (Context("smith", [], {}, {}), "smith", {"measure": "sd"}),
    ):
        with pytest.raises(LifetestError, match=f"from a study {study}, which must be"):
            source.rows(study, **wanted)


def test_a_cell_is_found_by_its_place(made_up):
    context = made_up({"published": "10"}, {"published": "11"})
    assert context.cell("1", "1", "c").published == "11"
    with pytest.raises(LifetestError, match=r"code of smith: .*mean cell\('1', '0', 'c'\)"):
        context.cell("1", "0", "C")


def test_where_one_replicate_or_their_sd_would_lie(made_up):
    context = made_up({"published": "10"})
    replicates = context.replicates(context.cells[0])
    one, sd = replicates.one(), replicates.sd()
    assert [one.value, one.low, one.high] == close(
        [0, *(MLE.ppf([0.025, 0.975]) - 10)], rel=0.03, abs=0.1
    )
    se = MLE.std() * np.sqrt((MLE.stats("k") + 2) / (4 * 400))
    assert [sd.value, sd.se] == close([MLE.std(), se], rel=0.06)
    assert (sd.high - sd.low) / 2 == pytest.approx(1.96 * se, rel=0.1)


def test_a_derived_range_is_that_of_its_base(made_up):
    measures = "sd", "variance", "bias", "abs_bias", "relative_bias"
    context = made_up(*({"published": "1", "measure": name} for name in measures))
    sd, variance, bias, size, relative = map(context.band, context.cells)
    assert [variance.low, variance.high] == close([sd.low**2, sd.high**2])
    assert variance.se == pytest.approx(2 * sd.value * sd.se, rel=1e-3)
    assert (size.low, size.high) == (0, max(-bias.low, bias.high))
    assert [relative.low, relative.high, relative.se] == close(
        np.divide([bias.low, bias.high, bias.se], 10)
    )


def test_a_negative_factor_turns_a_range_round():
    assert Band(2, 1, 5, 0.5).times(-3) == Band(-6, -15, -3, 1.5)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_range_of_a_mean_follows_the_scale_of_the_values(sign, scale):
    values = stats.expon.ppf((np.arange(20_000) + 0.5) / 20_000)
    exact = stats.gamma(30, scale=scale / 30).ppf([0.01, 0.99])
    found = mean_limits(sign * scale * values, np.ones(len(values)), 30, 0.01)
    assert found == close(sorted(sign * exact), rel=0.005)
