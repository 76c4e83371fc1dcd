"""Refusals that say which options would settle a doubt."""

import shlex
from collections.abc import Mapping

from lifetest.errors import LifetestError

Choice = tuple[Mapping[str, object], str]  # options, and when they are the right ones


class Question(LifetestError):
    """Each choice is complete: its options, as given, read the data as its condition says."""

    def __init__(self, doubt: str, *choices: Choice) -> None:
        self.doubt, self.choices = doubt, choices
        super().__init__(self.worded())

    def worded(self, python: bool = False) -> str:
        spell, joint = (_argument, ", ") if python else (_flag, " ")
        lines = [
            f"\n  {joint.join(spell(*option) for option in options.items())}"
            + f"  if {condition}" * bool(condition)
            for options, condition in self.choices
        ]
        verb = "Pass to read_sample" if python else "Give"
        return f"{self.doubt}. {verb}{' one of' * (len(lines) > 1)}:{''.join(lines)}"


def _flag(name: str, value: object) -> str:
    flag = f"--{name.replace('_', '-')}"
    return flag if value is True else f"{flag} {shlex.quote(str(value))}"


def _argument(name: str, value: object) -> str:
    return f"{name}={value!r}"
