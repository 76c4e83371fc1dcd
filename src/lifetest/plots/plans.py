"""Predictions, test plans and schemes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from lifetest.model.withdrawals import Adaptive, spelled
from lifetest.planning.allocation import Allocation
from lifetest.planning.change_time import ChangeTimes
from lifetest.planning.removals import RemovalSearch
from lifetest.planning.search import PlanSearch
from lifetest.planning.timeline import Timeline
from lifetest.plots.style import COLOURS, GREY, legend_above, marks, panels, styled
from lifetest.prediction.forecast import Forecast
from lifetest.prediction.posterior_prediction import PosteriorPrediction
from lifetest.prediction.predict import Prediction


@styled
def prediction_plot(
    prediction: Prediction | PosteriorPrediction, actual: Sequence[float] = (), unit: str = "Time"
) -> Figure:
    """Each next failure's median, with its calibrated and plug-in, or credible and HPD, intervals.

    Parameters
    ----------
    prediction : Prediction or PosteriorPrediction
        From `predict`.
    actual : sequence of float, optional
        The failures that did follow, in order.
    unit : str, default "Time"
        The label of the time axis.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import lifetest as lt
    >>> from lifetest.figures import prediction_plot
    >>> sample = lt.observe([410, 655, 780, 845, 930], lt.Design(20, 1000))
    >>> prediction = lt.predict(sample, next=2, resamples=199)
    >>> prediction_plot(prediction, actual=[1040, 1180], unit="Hours").axes[0].get_ylabel()
    'Hours'
    """
    figure, (axes,) = panels(height=3.8)
    items = prediction.predictions
    p, percent = np.array([item.p for item in items]), f"{prediction.level * 100:g}%"
    shown = {
        "calibrated": f"Calibrated {percent}",
        "pivotal": f"Plug-in {percent}",
        "cmp": "Conditional median",
    }
    if isinstance(prediction, PosteriorPrediction):
        shown = {
            "credible": f"Credible {percent}",
            "hpd": f"HPD {percent}",
            "median": "Predictive median",
        }
    wide, narrow, centre = (np.transpose([getattr(item, name) for item in items]) for name in shown)
    labels = list(shown.values())
    axes.vlines(p, *wide, color=COLOURS[0], alpha=0.25, linewidth=9, label=labels[0])
    axes.vlines(p, *narrow, color=COLOURS[0], linewidth=1.5, label=labels[1])
    axes.plot(p, centre, **marks(0), label=labels[2])
    if len(actual):
        axes.plot(p[: len(actual)] + 0.18, actual[: len(p)], **marks(1), label="Observed")
    axes.axhline(prediction.fit.sample.stop_time, color=GREY, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.set(xlabel="Failure after the stop", ylabel=unit, xlim=(0.5, len(p) + 0.5))
    legend_above(figure, [axes])
    return figure


@styled
def plan_plot(searches: dict[str, PlanSearch]) -> Figure:
    """The information against the units on test, with the best plan marked.

    Parameters
    ----------
    searches : dict of PlanSearch
        From `plan_test`. Each gets a panel, with its key as the title.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import lifetest as lt
    >>> from lifetest.figures import plan_plot
    >>> search = lt.plan_test(lt.Lifetime("lognormal", 0), budget=100, time_cost=10, unit_cost=12)
    >>> plan_plot({"Log-normal": search}).axes[0].get_title()
    'Log-normal'
    """
    figure, axes = panels(1, len(searches))
    for one, (title, search) in zip(axes, searches.items(), strict=True):
        plans, best = search.plans, search.best
        one.plot(
            [p.units for p in plans], [p.information for p in plans], marker="." * (len(plans) < 60)
        )
        label = f"Best: n = {best.units}, R = {best.failures}, T = {best.time:.3g}"
        one.plot(best.units, best.information, **marks(1), markersize=7, label=label)
        one.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        one.set(title=title, xlabel="Units on test", ylabel="Information", ylim=(0, None))
        one.legend(loc="lower center")
    return figure


@styled
def allocation_plot(allocation: Allocation) -> Figure:
    """For each aim, the least variance over the variance, against the share accelerated.

    Parameters
    ----------
    allocation : Allocation
        From `allocate`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import lifetest as lt
    >>> from lifetest.figures import allocation_plot
    >>> allocation = lt.allocate(lt.Lifetime("weibull", 0), acceleration=3, units=10, scheme="1")
    >>> allocation_plot(allocation).axes[0].get_xlabel()
    'Percent of units accelerated'
    """
    figure, (axes,) = panels()
    share = allocation.accelerated_units / allocation.units
    for aim, variance in allocation.variances.items():
        axes.plot(100 * share, variance.min() / variance, label=allocation.labels()[aim])
    axes.set(
        xlabel="Percent of units accelerated", ylabel="Least variance / variance", ylim=(0, 1.03)
    )
    legend_above(figure, [axes])
    return figure


@styled
def change_time_plot(found: ChangeTimes) -> Figure:
    """For each aim, the least variance over the variance, against the change time.

    Parameters
    ----------
    found : ChangeTimes
        From `best_change_time`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import lifetest as lt
    >>> from lifetest.figures import change_time_plot
    >>> guess = lt.Lifetime("exponential", 0)
    >>> found = lt.best_change_time(guess, acceleration=3, design=lt.Design(20, 1))
    >>> change_time_plot(found).axes[0].get_xlabel()
    'Change time'
    """
    figure, (axes,) = panels()
    for index, (aim, variance) in enumerate(found.variances.items()):
        axes.plot(found.times, found.best[aim].variance / variance, label=found.labels()[aim])
        axes.plot(found.best[aim].time, 1, **marks(index))
    axes.set(
        xlabel="Change time", ylabel="Least variance / variance", ylim=(0, 1.04), xlim=(0, None)
    )
    legend_above(figure, [axes])
    return figure


@styled
def removals_plot(search: RemovalSearch) -> Figure:
    figure, (axes,) = panels()
    points = np.array([(plan.expected_duration, plan.information) for plan in search.plans])
    axes.plot(*points.T, ".", color="#BBBBBB", label="Plans tried")
    for index, (name, plan) in enumerate({"Best": search.best, "Type-II": search.type2}.items()):
        label = f"{name}: {spelled(plan.removals)}"
        axes.plot(
            plan.expected_duration, plan.information, **marks(index), markersize=7, label=label
        )
    axes.set(xlabel="Expected duration", ylabel="Information")
    legend_above(figure, [axes])
    return figure


@styled
def timeline_plot(timeline: Timeline) -> Figure:
    lanes = timeline.lanes()
    figure, (axes,) = panels(height=1.1 + 0.5 * len(lanes))
    for index, events in enumerate(lanes.values()):
        times = [event.time for event in events]
        axes.plot(times, [index] * len(times), **marks(index), markersize=6)
        if events[0].event in ("change", "stop"):
            axes.axvline(times[0], color=GREY, linewidth=0.8)
        above, last = False, 0.0
        for event in events if len(events) <= 40 else ():
            if event.units > (event.event == "failed"):
                above = not above or event.time - last > 0.03 * timeline.events[-1].time
                place, last = (
                    {"xytext": (3, 5 if above else -12), "textcoords": "offset points"},
                    event.time,
                )
                axes.annotate(f"{event.units:g}", (event.time, index), **place)
    if isinstance(policy := timeline.design.policy, Adaptive):
        axes.axvline(policy.time, color=GREY, linestyle=":", label="No removals after this")
        axes.legend(loc="lower left")
    axes.set_yticks(range(len(lanes)), list(lanes))
    axes.set(xlabel="Time", xlim=(0, None), ylim=(len(lanes) - 0.5, -0.7))
    axes.set_title(f"One test of {timeline.design.units:g} units until {timeline.design.scheme}")
    return figure


@styled
def forecast_plot(found: Forecast, unit: str = "Time") -> Figure:
    figure, (axes,) = panels()
    ahead, expected, lower, upper = found.curve
    label = f"{found.fit.level * 100:g}% interval at each time"
    if found.upper is not None:
        axes.fill_between(ahead, lower, upper, color=COLOURS[0], alpha=0.15, lw=0, label=label)
    axes.plot(ahead, expected, color=COLOURS[0], label=f"Expected, {found.fit.family.title}")
    axes.yaxis.set_major_locator(MaxNLocator(integer=(found.upper or found.expected) > 1))
    axes.set(xlabel=f"{unit} ahead", ylabel=f"Failures among {found.at_risk:,} survivors")
    axes.set(xlim=(0, found.ahead), ylim=(0, None))
    legend_above(figure, [axes])
    return figure
