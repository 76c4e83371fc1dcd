"""Fit a data set as its YAML file, or a paper's analysis, describes."""

from lifetest.base.config_files import located
from lifetest.errors import LifetestError, check_choice
from lifetest.estimation.alt import AltFit
from lifetest.estimation.bayes.losses import parse_loss
from lifetest.estimation.bayes.priors import parse_prior
from lifetest.estimation.bayes.summary import CREDIBLE
from lifetest.estimation.fit import Fit
from lifetest.estimation.intervals.dispatch import INTERVALS, check_kind_of_interval
from lifetest.estimation.intervals.options import Options
from lifetest.estimation.methods import BAYES_METHODS, DATA_METHODS, split_method
from lifetest.estimation.modes_fit import modes_of
from lifetest.estimation.palt import PaltFit
from lifetest.estimation.step_fit import StepFit, check_one_group
from lifetest.model.families import Model, get_family
from lifetest.model.families.modes import Modes, families_by_mode, one_family_each
from lifetest.model.families.steps import StepStress
from lifetest.model.families.stresses import Stresses
from lifetest.model.sample import Sample
from lifetest.reading.dataset import DataSource
from lifetest.reading.prepare import split_groups
from lifetest.reading.stresses import split_by_stress


def is_bayesian(method: str) -> bool:
    return split_method(method)[0] in BAYES_METHODS


def check_priors(source: DataSource) -> None:
    for name, text in (source.priors or {}).items():
        with located(f"priors: {name}"):
            parse_prior(text, name)
    with located("losses"):
        for text in source.losses or ():
            parse_loss(text)


def choices(source: DataSource) -> list[tuple[str, str]]:
    """Each method, with its loss, and each interval that suits it. None if nothing is listed."""
    check_priors(source)
    methods = source.methods or ["mle"] * bool(source.intervals)
    if (source.priors or source.losses) and not any(map(is_bayesian, methods)):
        raise LifetestError("priors and losses are for a Bayesian method: add `method: bayes`")
    for interval in source.intervals:
        check_choice("interval", interval, [*INTERVALS, *CREDIBLE])
        if all(is_bayesian(method) != (interval in CREDIBLE) for method in methods):
            check_kind_of_interval(interval, split_method(methods[0])[0])
    found = []
    for name, loss in map(split_method, methods):
        check_choice("method", name, DATA_METHODS)
        bayesian = name in BAYES_METHODS
        losses = [loss] if loss else map(parse_loss, source.losses or ["squared"])
        labels = [one.label(name) for one in losses] if bayesian else [name]
        intervals = [one for one in source.intervals if (one in CREDIBLE) == bayesian]
        found += [(m, i) for m in labels for i in intervals or ["credible" if bayesian else "wald"]]
    return list(dict.fromkeys(found))


def model_as_described(source: DataSource, sample: Sample, family: object) -> Model:
    """The family itself, or within step stress or failure modes."""
    if source.mode_column:
        choices = families_by_mode(
            modes_of(sample), get_family(family), source.mode_family, source.fix
        )
        families, shared = one_family_each(choices), source.shared or []
        first = next(iter(families.values()))
        return Modes.of(
            families, shared, first.notation(shared, source.letters) if shared else None
        )
    family = get_family(family, fix=source.fix)
    if source.change_time:
        return StepStress.of(
            family, source.change_time, source.step_model, source.accelerates, sample.most_failures
        )
    if source.relation and source.use is not None:
        levels = list(split_by_stress(sample, source.relation, source.use))
        return Stresses.of(family, source.relation, source.use, levels)
    return get_family(family, source.accelerates)


def fit_as_described(
    source: DataSource,
    sample: Sample,
    family: Model,
    method: str,
    interval: str,
    level: float,
    seed: int = 0,
    sided: str | None = None,
) -> Fit:
    """`method` may have its loss beside it."""
    name, loss = split_method(method)
    priors = source.priors if name in BAYES_METHODS else None
    options = Options(
        name,
        interval,
        level,
        seed=seed,
        priors=priors,
        loss=str(loss) if loss else None,
        letters=source.letters,
        sided=sided,
    )
    if isinstance(family, StepStress):
        check_one_group(sample, family)
        return StepFit(sample, family, options)
    if isinstance(family, Stresses):
        return AltFit(split_by_stress(sample, family.relation, family.use), family, options)
    if source.use_group is None:
        return Fit([sample], family, options)
    return PaltFit(split_groups(sample, source.use_group), family, options)
