"""Combine data with what the user says about the test that produced them."""

from collections.abc import Sequence

import numpy as np

from lifetest.errors import LifetestError, unknown
from lifetest.model.batch import Kind
from lifetest.model.design import Design
from lifetest.model.observe import observe
from lifetest.model.sample import Sample


def apply_design(
    sample: Sample,
    units: int | None = None,
    scheme: str | None = None,
    *,
    recensor: bool = False,
    removals: Sequence[int] | None = None,
    records: bool = False,
    gammas: Sequence[float] | None = None,
    left_censor: float | None = None,
) -> Sample:
    """The sample itself if nothing is said; otherwise the sample under that design."""
    if scheme is None and not (removals or gammas or left_censor):
        if recensor or records:
            raise LifetestError(f"--{'recensor' if recensor else 'records'} needs --scheme")
        if units is not None and units != sample.units:
            raise LifetestError(
                f"the data hold {sample.units} units, not {units}; to add the survivors, say when "
                "the test stopped with --scheme, such as 135 or 'min(X30, 135)'"
            )
        return sample
    if units is None and not (removals or gammas):
        if records:
            raise LifetestError("--records needs --units, the number of test positions")
        units = sample.units
        if not sample.survivors:
            sample.notes.append(
                f"Without --units, the {units} units listed are taken as all there were."
            )
    if left_censor is None:
        left_censor = float(sample.time[sample.kind == Kind.LEFT].max(initial=0))
    design = Design(
        units, scheme, removals=removals, records=records, gammas=gammas, left_censor=left_censor
    )
    if design.ordinary and sample.survivors and sample.units < design.units:
        raise LifetestError(
            f"the data list survivors, yet hold {sample.units} units and not {design.units}"
        )
    return observe(sample, design, recensor=recensor)


def note_pooling(sample: Sample) -> Sample:
    if sample.group is not None and (groups := len(np.unique(sample.group))) > 1:
        sample.notes.append(f"The {groups} groups are pooled; `lifetest palt` compares two.")
    return sample


def split_groups(sample: Sample, use_group: object) -> dict[str, Sample]:
    """The use group, then the accelerated one."""
    if sample.group is None:
        raise LifetestError("the data have no 'group' column; name one with --group-column")
    names = [str(name) for name in np.unique(sample.group)]
    if len(names) != 2:
        listed = ", ".join(f"'{name}'" for name in names[:10])
        found = "only one group" if len(names) == 1 else f"{len(names)} groups"
        raise LifetestError(f"a PALT needs exactly two groups, but the data hold {found}: {listed}")
    wanted = str(use_group).strip()
    matches = [n for n in names if n == wanted] or [n for n in names if _same_label(n, wanted)]
    if len(matches) != 1:
        raise unknown("use group", wanted, names)
    names.sort(key=lambda name: name != matches[0])
    return {name: sample.select(sample.group == name) for name in names}


def _same_label(one: str, other: str) -> bool:
    try:
        return float(one) == float(other)
    except ValueError:
        return one.casefold() == other.casefold()
