"""Options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from lifetest.base.typed_numbers import parse_counts, parse_integer, parse_number, parse_numbers

# Repeated here, since importing the estimators would slow down --help.
BOOTSTRAPS = ("bootstrap", "percentile", "bca")
RESAMPLED = (*BOOTSTRAPS, "calibrated")
METHODS = (
    "mle",
    "em",
    "amle",
    "mps",
    "mps-to-stop",
    "rrx",
    "rry",
    "bayes",
    "lindley",
    "tierney-kadane",
)
Decorator = Callable[[Any], Any]


def _typed(name: str, parse: Callable[[Any], Any]) -> click.ParamType:
    class Typed(click.ParamType):
        def convert(self, value: Any, param: Any, ctx: Any) -> Any:
            try:
                return parse(value)
            except ValueError as error:
                self.fail(str(error), param, ctx)

    Typed.name = name
    return Typed()


def _list_of(parse: Callable[[Any], Any]) -> Callable[[str], list[Any]]:
    return lambda text: [parse(part) for part in text.replace(",", " ").split()]


def _seed(value: Any) -> int:
    if (seed := parse_integer(value)) < 0:
        raise ValueError("a seed cannot be negative")
    return seed


NUMBER, INTEGER, SEED = (
    _typed("number", parse_number),
    _typed("integer", parse_integer),
    _typed("integer", _seed),
)


_COUNTS, _NUMBERS = _typed("list", parse_counts), _typed("numbers", parse_numbers)


def _joined(context: Any, option: Any, lists: tuple[list[float], ...]) -> tuple[float, ...]:
    return tuple(number for one in lists for number in one)


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Any) -> Any:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _assignments(parse: Callable[[str], Any]) -> Callable[..., dict[str, Any]]:
    def callback(context: Any, option: Any, given: tuple[str, ...]) -> dict[str, Any]:
        found = {}
        for name, equals, text in (one.partition("=") for one in given):
            if not equals or not name.strip() or name.strip() in found:
                raise click.BadParameter(f"write {option.metavar}, once for each name")
            try:
                found[name.strip()] = parse(text)
            except ValueError as error:
                raise click.BadParameter(str(error)) from None
        return found

    return callback


FAMILY_HELP = "loglogistic, lognormal, weibull, exponential, a shipped formula, or FILE.yaml"
accelerates_option = click.option(
    "--accelerates",
    type=click.Choice(["time", "hazard"]),
    help="What the acceleration factor multiplies.  [default: time]",
)
step_model_option = click.option(
    "--step-model",
    type=click.Choice(["tampered-variable", "tampered-hazard", "cumulative-exposure"]),
    help="By default tampered-variable; with --accelerates hazard, tampered-hazard.",
)
step_options = together(
    click.option(
        "--change-time",
        metavar="EXPR",
        help="Step stress: when it rises for all units, such as 100, X5 or 'min(X5, 100)'.",
    ),
    step_model_option,
    accelerates_option,
)
mode_options = together(
    click.option("--mode-column", metavar="NAME", help="Competing risks: the column of modes."),
    click.option(
        "--mode-family",
        metavar="MODE=FAMILY",
        multiple=True,
        callback=_assignments(str.strip),
        help="One mode's own family; may be repeated.",
    ),
    click.option(
        "--shared",
        metavar="NAME",
        multiple=True,
        help="A parameter that all modes have in common, such as shape; may be repeated.",
    ),
)
fix_option = click.option(
    "--fix",
    metavar="NAME=VALUE",
    multiple=True,
    callback=_assignments(parse_number),
    help="Take a parameter as known, such as shape=2; may be repeated.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
plot_option = click.option("--plot", metavar="PATH", help="Write a figure: .png, .svg or .pdf.")

file_options = together(
    click.argument("file"),
    click.option(
        "--failed-code", metavar="CODE", help="The status code(s) of a failure, such as 1."
    ),
    click.option("--censored-code", metavar="CODE", help="The status code(s) of a survivor."),
    *(
        click.option(f"--{role}-column", metavar="NAME", help=f"The column of {what}.")
        for role, what in {
            "time": "times, by name or number",
            "status": "statuses, or 'none'",
            "count": "counts, or 'none'",
            "group": "groups",
            "start": "interval starts, or of dates of entry",
            "end": "interval ends, or of dates of failure",
            "failed": "numbers of failures, in place of a status",
            "survivors": "numbers of units that left the test working",
        }.items()
    ),
    click.option(
        "--ignore-column", metavar="NAME", multiple=True, help="Leave it out; may be repeated."
    ),
    click.option(
        "--pass-fail", is_flag=True, help="Each unit was inspected once, and found failed or not."
    ),
    click.option(
        "--runout", type=NUMBER, metavar="TIME", help="Units at this time or later survived."
    ),
    click.option(
        "--summary-rows", metavar="ROWS", help="Rows that are totals, such as 12,13; or 'none'."
    ),
    click.option(
        "--time-unit",
        metavar="UNIT",
        help="Labels plots. Dates and durations are converted to it: seconds to years.",
    ),
    click.option(
        "--as-of", metavar="DATE", help="When survivors were last seen: a date, or a column."
    ),
    click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="For 01/02/2024."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--encoding", help="The text encoding, such as cp1251."),
    click.option("--sheet", help="The sheet of an xlsx file, by name or number."),
    click.option("--list", "as_list", is_flag=True, help="Every number in the file is a time."),
)

ordered_data_options = together(
    click.option(
        "--removals",
        type=_COUNTS,
        help="Progressive censoring: units withdrawn at each failure, such as '5, 0*9, 3'.",
    ),
    click.option(
        "--records", is_flag=True, help="Failed units were replaced by ones of the same age."
    ),
    click.option(
        "--gammas",
        type=_typed("list", _list_of(parse_number)),
        help="Generalized order statistics: the number at risk before each failure.",
    ),
)
withdrawal_options = together(
    click.option(
        "--adaptive-time",
        type=NUMBER,
        metavar="T",
        help="With --removals: none after T, and all that remain at the last failure.",
    ),
    click.option(
        "--removal-probability",
        type=NUMBER,
        metavar="P",
        help="Binomial removals: at each failure, each spare unit leaves with this probability.",
    ),
    click.option(
        "--group-size",
        type=INTEGER,
        metavar="K",
        help="Only the first failure in each group of K units is seen. Removals count groups.",
    ),
    click.option(
        "--withdrawals", metavar="LIST", help="Survivors leave at times, as in '100: 5, 200: 25%'."
    ),
    click.option(
        "--inspected", is_flag=True, help="With --withdrawals: failures were only counted then."
    ),
)
scheme_options = together(
    click.option("--units", type=INTEGER, help="Units on test, if FILE lists only failures."),
    click.option(
        "--scheme", metavar="EXPR", help="When the test stopped, such as 'min(X30, 135)'."
    ),
    click.option("--recensor", is_flag=True, help="Discard what was seen after the scheme stops."),
)
design_options = together(
    scheme_options,
    click.option("--left-censor", type=NUMBER, help="Failures before this time were only counted."),
    ordered_data_options,
    withdrawal_options,
)
accelerated_options = together(
    click.option(
        "--accelerated-units", type=INTEGER, help="By default --units, which counts one group."
    ),
    click.option("--accelerated-scheme", metavar="EXPR", help="By default --scheme."),
    click.option("--accelerated-removals", type=_COUNTS, help="By default --removals."),
    click.option("--accelerated-adaptive-time", type=NUMBER, help="By default --adaptive-time."),
)


def inference_options(resamples: int) -> Decorator:
    return together(
        click.option("--level", type=NUMBER, default=0.95, show_default=True),
        click.option("--resamples", type=INTEGER, default=resamples, show_default=True),
        click.option("--seed", type=SEED, default=0, show_default=True),
        plot_option,
        json_option,
    )


def method_options(methods: tuple[str, ...]) -> Decorator:
    return together(
        click.option(
            "--method",
            type=click.Choice(methods, case_sensitive=False),
            default="mle",
            show_default=True,
        ),
        click.option(
            "--prior-for",
            "priors",
            metavar="NAME=PRIOR",
            multiple=True,
            callback=_assignments(str),
            help="For Bayes, once for each parameter, such as 'shape=gamma(shape=2, rate=1)'.",
        ),
        click.option(
            "--loss",
            help="For Bayes: squared, absolute, linex(C) or entropy(C).  [default: squared]",
        ),
    )


interval_options = together(
    click.option(
        "--family",
        default="all",
        show_default=True,
        help=f"{FAMILY_HELP}; all of the first four; or shipped, for all fourteen.",
    ),
    click.option(
        "--interval",
        type=click.Choice(
            ["wald", "wald-plain", "likelihood", *RESAMPLED, "exact", "credible", "hpd"],
            case_sensitive=False,
        ),
        default="wald",
        show_default=True,
        callback=lambda context, option, value: value if given("interval") else None,
        help="With --method bayes, credible unless given.",
    ),
    method_options(METHODS),
    click.option(
        "--quantile",
        "quantiles",
        type=_NUMBERS,
        multiple=True,
        default=["0.1"],
        callback=_joined,
        help="Lives to estimate, by the share failed, such as '1%, 50%'.  [default: 0.1]",
    ),
    click.option(
        "--at",
        "times",
        type=_NUMBERS,
        multiple=True,
        callback=_joined,
        help="Times for the reliability, such as '50, 80'; or FROM:TO:STEP.",
    ),
    click.option("--mean", is_flag=True, help="Also estimate the mean life."),
    click.option("--sided", type=click.Choice(["lower", "upper"]), help="One-sided bounds."),
    fix_option,
    click.option(
        "--quantity",
        "quantities",
        metavar="NAME=FORMULA",
        multiple=True,
        callback=_assignments(str),
        help="A further quantity, such as 'cv=SD/MTTF'; may be repeated.",
    ),
    inference_options(1999),
)

criterion_options = together(
    click.option(
        "--criterion",
        type=click.Choice(["log-quantile", "quantile"]),
        default="log-quantile",
        show_default=True,
    ),
    click.option(
        "--quantile", type=NUMBER, help="Judge by this one quantile, not the average of all."
    ),
    click.option(
        "--weight", metavar="W", help="Over quantiles: beta(2,5), uniform(1%,50%) or 10%:2,50%:1."
    ),
)
MODEL = ("mu", "sigma", "scale", "shape")
model_options = together(
    click.option("--family", help=f"{FAMILY_HELP}."),
    click.option("--mu", type=NUMBER, help="With --sigma: log T = mu + sigma Z."),
    click.option("--sigma", type=NUMBER),
    click.option("--scale", type=NUMBER, help="With --shape, in place of mu and sigma."),
    click.option("--shape", type=NUMBER),
    click.option(
        "--parameter",
        "parameters",
        metavar="NAME=VALUE",
        multiple=True,
        callback=_assignments(parse_number),
        help="A parameter by any other name; may be repeated.",
    ),
)


def refuse_repeats(command: click.Command, arguments: list[str]) -> None:
    """Refuse two different values for an option that takes one. Click would keep the last."""
    options = [one for one in command.params if isinstance(one, click.Option) and not one.is_flag]
    collectors: list[click.Parameter] = [
        click.Option([*one.opts, str(one.name)], multiple=True, nargs=one.nargs) for one in options
    ]
    # A command with the same options, each of which collects all its values as text.
    context = click.Command("", params=collectors, add_help_option=False).make_context(
        "", list(arguments), resilient_parsing=True, ignore_unknown_options=True
    )
    for option in options:
        values = dict.fromkeys(context.params.get(str(option.name)) or ())
        if len(values) > 1 and not option.multiple:
            shown = " and ".join(map(repr, values))
            raise click.UsageError(f"{option.opts[0]} takes one value, but is given {shown}")


def given(name: str) -> bool:
    """Whether the user typed this option of the running command."""
    source = click.get_current_context().get_parameter_source(name)
    return source is click.core.ParameterSource.COMMANDLINE


def take(options: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
    """Remove the named options, and return those that were given."""
    return {name: value for name in names if (value := options.pop(name, None)) is not None}
