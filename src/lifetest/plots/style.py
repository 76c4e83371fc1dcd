"""The shared look of every figure, and saving."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from lifetest.base.files import atomic
from lifetest.errors import LifetestError

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
MARKERS = ["o", "s", "^", "D", "v", "P"]
DASHES: list[Any] = ["-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1))]
GREY = "#555555"
_STYLE: Any = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 10,
    "grid.color": "#E6E6E6",
    "font.size": 9.5,
    "legend.frameon": False,
    "lines.markersize": 4.5,
    "savefig.dpi": 150,
    "svg.hashsalt": "lifetest",
    "text.parse_math": False,  # a user's label with dollar signs is text
}
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def styled(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @wraps(function)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with mpl.rc_context(_STYLE):
            return function(*args, **kwargs)

    return wrapper


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.4, **shared: Any
) -> tuple[Figure, Any]:
    figure = Figure(figsize=(7.6, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **shared).ravel()


def marks(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % 6], "marker": MARKERS[index % 6], "linestyle": "none"}


def legend_above(figure: Figure, axes: Any) -> None:
    entries: dict[str, Any] = {}
    for one in axes:
        handles, labels = one.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    columns = len(entries) if sum(map(len, entries)) < 70 else 2
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=columns)


def log_axis(axes: Any, low: float, high: float, name: str = "x") -> None:
    axes.set(**{f"{name}scale": "log", f"{name}lim": (low, high)})
    axis = getattr(axes, f"{name}axis")
    decades = LogLocator(subs=(1, 2, 5) if high / low < 100 else (1,), numticks=7)
    axis.set_major_locator(MaxNLocator(4) if high / low < 5 else decades)
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value:.{10 if high < 1.01 * low else 6}g}")
    )
    axis.set_minor_formatter(NullFormatter())


@styled
def save_figure(figure: Figure, path: str | Path) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".svg", ".pdf"):
        raise LifetestError(f"cannot write the plot {path}: name a .png, .svg or .pdf file")
    with atomic(path) as partial:
        figure.savefig(partial, metadata={"Date": None} if suffix == ".svg" else None)
