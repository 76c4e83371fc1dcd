"""A data set with a few lines of config: config/data/NAME.yaml, or one in a paper's data/."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AliasChoices, BeforeValidator, Field

from lifetest.base.config_files import (
    Assignments,
    Integer,
    Names,
    Number,
    Text,
    as_list,
    load,
    located,
)
from lifetest.errors import LifetestError, check_probability
from lifetest.model.families import get_families, weibull_if_shape_is_known
from lifetest.model.formulas.spec import FamilyChoices, with_contents
from lifetest.model.keys import ACCELERATED_KEYS, DESIGN_KEYS, DesignKeys
from lifetest.model.sample import Sample
from lifetest.reading.options import NAMES as READING
from lifetest.reading.prepare import apply_design, designed_groups, note_pooling
from lifetest.reading.read import read_sample
from lifetest.reading.stresses import split_by_stress


class DataSource(DesignKeys):
    """A file and its test. Keys mean what the command line's options of the same name do."""

    file: str
    """Relative to the project's folder for a file in config/data/, else to this file."""
    time_unit: Text = "Time"
    """Labels the plots. Dates and durations are converted to it: seconds to years."""
    recensor: bool = False
    use_group: Text | None = None
    """Makes it a PALT."""
    mode_column: Text | None = None
    """Makes it competing risks."""
    stress_column: Text | None = None
    """With relation and use, makes it an accelerated test at several stresses."""
    relation: Literal["arrhenius", "arrhenius-kelvin", "power", "linear"] | None = None
    use: Number | None = None
    shared: Names | None = None
    """The parameters that all modes have in common, such as shape."""
    quantities: dict[str, Text] | None = None
    """Further quantities by formula, as in {cv: SD / MTTF}."""
    parameters: Names = Field(default_factory=list)
    """Further quantities by name, such as MTTF or R(50). An audit finds those printed by itself."""
    level: Number = 0.95
    letters: dict[str, str] | None = None
    """What your own or a paper's letters mean, as in a study."""
    methods: Names = Field(default_factory=list, validation_alias=AliasChoices("methods", "method"))
    intervals: Names = Field(
        default_factory=list, validation_alias=AliasChoices("intervals", "interval")
    )
    priors: Assignments | None = Field(
        default=None, validation_alias=AliasChoices("priors", "prior_for")
    )
    """For Bayes, one for each parameter, as in {shape: "gamma(shape=2, rate=1)", scale: 1/x}."""
    losses: Names | None = Field(default=None, validation_alias=AliasChoices("losses", "loss"))
    """For Bayes: squared, absolute, linex(c), entropy(c)."""
    time_column: Text | None = None
    status_column: Text | None = None
    count_column: Text | None = None
    group_column: Text | None = None
    start_column: Text | None = None
    end_column: Text | None = None
    failed_column: Text | None = None
    survivors_column: Text | None = None
    ignore_column: Names | None = None
    failed_code: Names | None = None
    censored_code: Names | None = None
    pass_fail: bool = False
    runout: Number | None = None
    """Units at this time or later survived."""
    summary_rows: Names | None = None
    as_of: Text | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: Text | None = None
    as_list: bool = False


class DataFile(DataSource):
    """A data set for the report."""

    family: FamilyChoices = "all"
    """A family as in a study, or a list of them; all is the four built in, shipped all fourteen."""
    title: Text | None = None
    source: Text = ""
    chapter: str | None = None
    """The paper in whose chapter the report shows these data."""
    shows: list[str] = Field(default_factory=list)
    """Exhibits, such as families and probability, that stand in the report's main text."""
    next: Integer | None = None
    """Failures to predict; by default up to 5."""
    by: Number | None = None
    sided: Literal["lower", "upper"] | None = None
    at: Annotated[list[Number], BeforeValidator(as_list)] = Field(default_factory=list)
    """Times for the reliability."""
    quantile: Annotated[list[Number], BeforeValidator(as_list)] = Field(
        default_factory=lambda: [0.1]
    )
    mean: bool = False

    @property
    def asked(self) -> dict[str, Any]:
        """The lives to report, as a Comparison takes them."""
        names = [*self.parameters, *["MTTF"] * self.mean]
        return {
            "quantiles": self.quantile,
            "times": self.at,
            "quantities": self.quantities,
            "names": names,
        }


def load_data_file(path: Path) -> DataFile:
    """With `file` as seen from the working directory."""
    config = load(path, DataFile)
    in_project = path.resolve().parent.parts[-2:] == ("config", "data")
    file = Path(os.path.normpath(path.parent / ("../.." if in_project else "") / config.file))
    return config.model_copy(update={"file": str(file)}) if file.exists() else config


def _check_kind(source: DataSource) -> None:
    names = "use_group", "change_time", "mode_column", "stress_column"
    kinds = [name for name in names if getattr(source, name)]
    if source.stress_column:
        if source.relation is None or source.use is None:
            raise LifetestError("stress_column: give the relation and the use stress too")
        for name in source.model_fields_set & {*DESIGN_KEYS, "group_column"}:
            raise LifetestError(f"{name}: cannot go with stress_column")
    if len(kinds) > 1:
        raise LifetestError(f"{kinds[1]}: cannot go with {kinds[0]}")
    for keys, what, needed in (
        (ACCELERATED_KEYS, "a PALT", ["use_group"]),
        (["accelerates"], "a PALT", ["use_group", "change_time"]),
        (["step_model"], "step stress", ["change_time"]),
        (["relation", "use"], "a stress relation", ["stress_column"]),
        (["mode_family", "shared"], "competing risks", ["mode_column"]),
    ):
        for name in (n for n in keys if getattr(source, n) and not set(needed) & set(kinds)):
            raise LifetestError(f"{name}: this is for {what}, which needs {' or '.join(needed)}")


def read_source(source: DataSource, path: str | Path) -> Sample:
    check_probability("level", source.level)
    options = source.model_dump(include=set(READING), exclude_defaults=True)
    if source.stress_column:
        options["group_column"] = source.stress_column
    sample = read_sample(path, **options)
    design = source.model_dump(include={*DESIGN_KEYS, "recensor"}, exclude_defaults=True)
    _check_kind(source)
    if source.relation and source.use is not None:
        sample.notes += sample.pooled
        first, *_ = split_by_stress(sample, source.relation, source.use).values()
        sample.warnings = first.warnings  # with any about the stresses
        return sample
    if source.use_group is None:
        return apply_design(sample if source.change_time else note_pooling(sample), **design)
    sample.parts = designed_groups(sample, source.use_group, design)
    return sample


def load_dataset(path: str | Path) -> tuple[DataFile, Sample]:
    config = load_data_file(Path(path))
    with located(path):
        family = with_contents(config.family, Path(path))
        if "family" not in config.model_fields_set:
            family = weibull_if_shape_is_known(family, config.fix)
        config = config.model_copy(update={"family": family})
        with located("family"):
            get_families(config.family)
        sample = read_source(config, config.file)
        if (config.mode_column or config.stress_column) and (config.next or config.by):
            raise LifetestError("next and by: predictions do not cover modes or several stresses")
        if config.use_group is not None:
            return config, sample
        if config.next is not None and not 1 <= config.next <= sample.running:
            raise LifetestError(f"next: must be from 1 to the {sample.running:.0f} survivors")
        if config.by is not None and config.by <= sample.stop_time:
            raise LifetestError(f"by: must be after the stop at {sample.stop_time:g}")
        return config, sample
