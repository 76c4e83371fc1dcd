"""Measures and their Monte Carlo errors (Morris, White and Crowther 2019)."""

import numpy as np

from lifetest.simulation.series import COUNTS
from lifetest.simulation.tally import Tally

# The series behind each measure that is not simply the mean of a series of the same name.
SOURCES = {
    "mean": ("error",),
    "bias": ("error", "prediction_error"),
    "sd": ("error",),
    "mse": ("error",),
    "mspe": ("prediction_error",),
}


@np.errstate(all="ignore")
def measures(series: str, tally: Tally) -> dict[str, tuple[float, float]]:
    moments = tally.moments()
    count, mean = np.float64(moments.count), moments.mean
    error = 0.0 if tally.exact else np.sqrt(moments.variance / count)
    if series in COUNTS:
        return {series: (float(np.round(np.nan_to_num(mean) * count)), error * count)}
    if series not in SOURCES["bias"]:
        return {series: (mean, error)}
    excess = moments.fourth - moments.second**2
    of_squares = excess + 4 * mean * moments.third + 4 * mean**2 * moments.second
    squared = (moments.second + mean**2, np.sqrt(max(of_squares, 0) / (count - 1)))
    if series == "prediction_error":
        return {"bias": (mean, error), "mspe": squared}
    # The error of the SD comes from the fourth moment: the normal-theory one is far too small
    # for a heavy-tailed estimate.
    sd = np.sqrt(moments.variance)
    return {
        "mean": (tally.truth + mean, error),
        "bias": (mean, error),
        "sd": (sd, np.sqrt(max(excess, 0) / count) / (2 * sd)),
        "mse": squared,
    }
