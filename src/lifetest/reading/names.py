"""What a column's name suggests. A name alone settles nothing: see roles.py."""

import re
from collections.abc import Sequence
from functools import cached_property

from lifetest.reading.options import ReadOptions


def _set(text: str) -> frozenset[str]:
    return frozenset(name.replace("_", " ") for name in text.split())


_TIME_UNIT = re.compile(
    r"(kilo|mega|milli|k|m)?"
    r"(hour|hr|minute|second|sec|day|week|month|year|yr|mile|cycle|rev|revolution)s?"
    r"|mins|km|kilomet(er|re)s?|mileage|odometer"
)
_LIFE = _set("life lives lifetime lifetimes ttf futime")
_TIME = _LIFE | _set("time times duration age runtime")
_FAILURE = _set(
    "failed failure failures fail fails dead death deaths died event events rejects returns"
)
_WITHDRAWN = _set("censored censor cens suspended suspension suspensions removed withdrawn runouts")
_SURVIVING = _set("survived survivors surviving passed")
_TRUE_MEANS_FAILED = _set(
    "status event events failed failure failures fail observed event_observed delta dead death "
    "is_failed is_failure has_failed"
)
_TRUE_MEANS_CENSORED = _set(
    "censored is_censored right_censored suspended suspension suspensions survived survivors "
    "runout run_out runouts"
)
_CODED = _set(
    "state c code cens censor censoring censor_code censoring_code censoring_indicator "
    "f_s f_or_s s_f state_f_or_s event_type outcome failure_status indicator"
)
_ABOUT_OUTCOME = (_FAILURE | _WITHDRAWN | _SURVIVING) | _set(
    "status state censoring mode cause reason result outcome runout broke broken alive running"
)
_COUNT = _set("count counts qty quantity")
_NUMBER = _set("n no nr num number")
_COUNTED = _set(
    "units items parts pieces specimens samples devices components obs observations shipped sold "
    "population"
)
_PERHAPS_COUNT = _set("n number frequency freq weight weights units")
_COUNT_UNITS = _COUNT | _NUMBER | _COUNTED | _set("pcs each")
_SIDES = {
    "start": _set("start begin from lower low lo left l lb xl time1 t1"),
    "end": _set("end stop to upper high hi up right r u ub xr time2 t2"),
}
_CLOCK_SIDES = _set("start begin from time1 t1 end stop to time2 t2")
_LAST_INSPECTED = re.compile(r"(last|previous|prior) (inspect|check|good|ok|seen working)")
_PERHAPS_BOUND = _set("last previous prev inspection min max limit before after since until")
# These only ever waive a question about a column; they never give it a role.
_SOMETHING_ELSE = _set(
    "id index serial sn unit item specimen sample part lot batch operator site rig machine oven "
    "position supplier vendor manufacturer customer country plant line model material design "
    "treatment group grp sex gender date voltage volts volt kv current temperature temp celsius "
    "fahrenheit kelvin stress strain load pressure force torque speed humidity rh ph percent "
    "mpa ksi psi hz hertz rpm kg mm"
)


def normalise(name: object) -> str:
    """Without case, punctuation or a unit in brackets: "Time (h)" is "time"."""
    bare = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", str(name)[:200])
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", bare.replace("#", " number "))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


class Name:
    def __init__(self, text: object) -> None:
        self.text, self.plain = str(text), normalise(text)
        self.words = frozenset(self.plain.split())
        bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", self.text[:200])
        self.unit = frozenset(normalise(" ".join(bracketed)).split())

    @cached_property
    def timed(self) -> bool:
        short = self.unit & {"h", "min"} or "mm:ss" in self.text.lower()
        return bool(self.words & _TIME or short) or any(
            map(_TIME_UNIT.fullmatch, self.words | self.unit)
        )

    @cached_property
    def time_rank(self) -> int:
        """3 says "lifetime", 2 is a bare measure of time, 1 only mentions one, 0 is none."""
        if self.plain in ("time", "state end time") or (
            self.timed and self.words & (_LIFE | _FAILURE | {"survival"})
        ):
            return 3
        if self.plain in ("t", "x", "survival") or (self.timed and len(self.words) == 1):
            return 2
        return int(self.timed)

    @property
    def vague_time(self) -> bool:
        """As likely to name a condition of the test as its result."""
        return self.time_rank == 1 or self.plain in ("t", "x", "age", "year", "month", "day")

    @property
    def true_means_failed(self) -> bool | None:
        """What a flag in this column means. "Status (0 = failed)" may defy the convention."""
        if any(character in self.text for character in "01="):
            return None
        if self.plain in _TRUE_MEANS_FAILED | _TRUE_MEANS_CENSORED:
            return self.plain in _TRUE_MEANS_FAILED
        return None

    @property
    def status_rank(self) -> int:
        if self.plain in _TRUE_MEANS_FAILED | _TRUE_MEANS_CENSORED | _CODED:
            return 2 + (self.plain == "status")
        return int("status" in self.words)

    @property
    def about_outcome(self) -> bool:
        return bool(self.status_rank or self.words & _ABOUT_OUTCOME)

    @property
    def about_censoring(self) -> bool:
        return self.true_means_failed is False or "censored" in self.words

    @property
    def measured(self) -> bool:
        """In a physical unit, such as "Weight (kg)": no count."""
        return bool(self.unit - _COUNT_UNITS or self.words & {"hz", "kg", "g", "lb", "lbs"})

    @cached_property
    def _counted(self) -> frozenset[str] | None:
        """What the name says is counted: nothing for "count", units for "number of units"."""
        if self.measured or self.timed:
            return None
        if self.words & (_COUNT | {"frequency"}) or self.plain.partition(" ")[0] in _NUMBER:
            return self.words - _COUNT - _NUMBER - {"of", "in", "frequency"}
        return None

    @property
    def counts_units(self) -> bool:
        if self._counted is None or self.plain in _NUMBER | _PERHAPS_COUNT:
            return False
        return self._counted <= _COUNTED | {"unit", "item", "state", "total"}

    @property
    def perhaps_count(self) -> bool:
        return self.plain in _PERHAPS_COUNT and not self.measured

    @property
    def counts_something(self) -> bool:
        named = self.plain in ("sample size", "lot size") or bool(self.words & _COUNTED)
        return self._counted is not None or self.perhaps_count or named

    @property
    def tally(self) -> str | None:
        """Whose number the column might hold, beside another such column."""
        subject = self.words - _COUNT - _NUMBER - _COUNTED - {"of", "right"}
        if self.measured or self.words - {"no", "nr", "number", "of"} in (
            {"event"},
            {"failure"},
            {"death"},
        ):
            return None  # one event is a status, and its number no count
        for tally, words in {
            "failed": _FAILURE,
            "withdrawn": _WITHDRAWN,
            "surviving": _SURVIVING,
            "inspected": {"inspected", "tested", "examined"},
        }.items():
            if subject and subject <= words:
                return tally
        return None

    @property
    def outcome_list(self) -> str:
        """For a column of times: "failed" or "censored" if it lists only those."""
        if (
            self.words & (_WITHDRAWN | {"censoring", "survivors", "running"})
            and "left" not in self.words
        ):
            return "censored"
        return "failed" if self.words & _FAILURE else ""

    @property
    def running_total(self) -> bool:
        return bool(self.words & {"risk", "cum", "cumulative", "remaining"})

    @cached_property
    def side(self) -> tuple[str, frozenset[str]] | None:
        """("start" or "end", the rest of the name), if it names an end of an interval."""
        words = self.words
        if len(words) == 1 and Name(stem := self.plain[:-1]).timed and not self.timed:
            words = frozenset([stem, self.plain[-1]])  # hoursl, hoursu
        for side, marks in _SIDES.items():
            if words & marks and not words & _ABOUT_OUTCOME:
                return side, words - marks
        return None

    @property
    def clock_side(self) -> bool:
        """A start and an end may as well be read off a clock as bracket a failure."""
        return bool(self.words & _CLOCK_SIDES)

    @property
    def last_inspected(self) -> bool:
        return bool(_LAST_INSPECTED.search(self.plain))

    @property
    def perhaps_bound(self) -> bool:
        limit = self.timed and self.outcome_list == "censored"
        other = self.words & _SOMETHING_ELSE and not self.timed
        return bool(self.side or limit or self.words & _PERHAPS_BOUND) and not other

    @property
    def truncation(self) -> bool:
        return self.plain in ("tl", "tr") or any(
            word == "entry" or re.match(r"trun(c|$|time|type)", word) for word in self.words
        )

    @property
    def logarithm(self) -> bool:
        return bool(
            re.match(
                r"(log ?10|ln|lg|log(?= ?\(|[ _.](time|life|cycles)))(?![a-z])", self.text.lower()
            )
        )

    @property
    def identifies_units(self) -> bool:
        return bool(self.words - _NUMBER) and self.words - _NUMBER <= {"id", "serial", "sn", "unit"}

    @property
    def group(self) -> bool:
        return self.plain in ("group", "groups")

    @property
    def something_else(self) -> bool:
        """Plainly an identifier or a condition of the test."""
        if self.about_outcome or self.counts_something or self.perhaps_bound:
            return False
        return bool(self.words & _SOMETHING_ELSE) or (self.measured and not self.timed)

    @property
    def known(self) -> bool:
        roles = self.time_rank, self.status_rank, self.counts_units, self.perhaps_count, self.tally
        plain_side = self.side and not self.side[1] - {"bound", "date"}
        return any((*roles, plain_side, self.group, self.last_inspected, self.truncation))


def recognised(header: Sequence[object], options: ReadOptions) -> int:
    """How many of a row's cells look like column names that we know or were given."""
    given = {normalise(name) for name in options.columns().values()}
    return sum(name.known or name.plain in given - {""} for name in map(Name, header))
