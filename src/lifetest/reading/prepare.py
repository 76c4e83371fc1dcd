"""Combine data with what the user says about the test that produced them."""

from typing import Any

import numpy as np

from lifetest.base.config_files import located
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
    **others: Any,
) -> Sample:
    """The sample itself if nothing is said; otherwise the sample under that design. `others` are
    those of a Design."""
    others = {
        name: value for name, value in others.items() if value is not None and value is not False
    }
    records, counted = others.get("records"), others.keys() & {"removals", "gammas"}
    if (
        scheme is None
        and not any(value for name, value in others.items() if name != "records")
        and "removal_probability" not in others
    ):
        if recensor or records:
            raise LifetestError(f"--{'recensor' if recensor else 'records'} needs --scheme")
        if units is not None and units != sample.units:
            raise LifetestError(
                f"the data hold {sample.units} units, not {units}; to add the survivors, say when "
                "the test stopped with --scheme, such as 135 or 'min(X30, 135)'"
            )
        return sample
    if units is None and not counted:
        if records:
            raise LifetestError("--records needs --units, the number of test positions")
        units = sample.units
        if not sample.survivors:
            if others.keys() & {"withdrawals", "removal_probability"}:
                raise LifetestError("the data list no survivors, so give --units")
            size = others.get("group_size", 1)
            sample.notes.append(
                f"Without --units, the {units} {'groups' if size > 1 else 'units'} listed are "
                "taken as all there were."
            )
            units *= size
    if "left_censor" not in others and not others.get("inspected"):
        others["left_censor"] = float(sample.time[sample.kind == Kind.LEFT].max(initial=0))
    design = Design(units, scheme, **others)
    if design.ordinary and sample.survivors and sample.units < design.units:
        raise LifetestError(
            f"the data list survivors, yet hold {sample.units} units and not {design.units}"
        )
    return observe(sample, design, recensor=recensor)


def accelerated_design(design: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The use group's keys, and the accelerated group's: the same unless it has its own."""
    use = {name: value for name, value in design.items() if not name.startswith("accelerated_")}
    own = {name.removeprefix("accelerated_"): design[name] for name in design.keys() - use.keys()}
    # Removals settle the number of units, so the other group's number does not carry over.
    shared = {
        name: value for name, value in use.items() if name != "units" or "removals" not in own
    }
    return use, shared | own


def designed_groups(sample: Sample, use_group: object, design: dict[str, Any]) -> dict[str, Sample]:
    """The use group, then the accelerated one. Their notes are added to the sample's."""
    groups, common = split_groups(sample, use_group), len(sample.notes)
    for (name, group), keys in zip(groups.items(), accelerated_design(design), strict=True):
        with located(f"group '{name}'"):
            groups[name] = apply_design(group, **keys)
    for name, group in groups.items():
        sample.notes += [f"Group '{name}': {note}" for note in group.notes[common:]]
    sample.warnings = list(dict.fromkeys(w for group in groups.values() for w in group.warnings))
    return groups


def note_pooling(sample: Sample) -> Sample:
    if sample.group is not None and (groups := len(np.unique(sample.group))) > 1:
        sample.notes.append(f"The {groups} groups are pooled; `lifetest palt` compares two.")
    sample.notes += sample.pooled
    return sample


def split_groups(sample: Sample, use_group: object) -> dict[str, Sample]:
    """The use group, then the accelerated one."""
    if sample.parts and _same_label(next(iter(sample.parts)), str(use_group).strip()):
        return sample.parts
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
