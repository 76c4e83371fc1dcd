"""The paper's two intervals, compared by length at equal true coverage."""

import numpy as np

from lifetest.checks import Context

STUDY = "prediction-levels"


def hdi_over_pivotal(context: Context) -> dict[str, float]:
    """Divide the nominal 95% HDI's length by that of a pivotal interval that covers as often.

    The latter is interpolated between nominal levels, which all ran on the same samples.
    """
    rows = context.rows(STUDY).query("parameter != 'p=1' and measure in ('coverage', 'length')")
    design = rows.scenario.str.replace(r", level = [\d.]+", "", regex=True)
    ratios, between = [], 0
    for _, own in rows.groupby([design, "parameter"]):
        table = own.pivot(index="scenario", columns=["interval", "measure"], values="value")
        pivotal = table["pivotal"].sort_values("length")
        hdi = table["hdi"][table.index.str.endswith("0.95")].iloc[0]
        log_length = np.interp(hdi.coverage, pivotal.coverage, np.log(pivotal.length))
        ratios.append(hdi.length / np.exp(log_length))
        between += pivotal.coverage.min() <= hdi.coverage <= pivotal.coverage.max()
    return {
        "cases": len(ratios),
        "between_levels": int(between),
        "shorter": int(np.sum(np.less(ratios, 1))),
        "low": min(ratios),
        "high": max(ratios),
    }
