"""The drivers that an operator has, with their contracts."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DAY


@dataclass(frozen=True, slots=True)
class Member:
    """One of the crew. `days` and `minutes` are a week's."""

    name: str
    days: int
    minutes: int
    qualifications: frozenset[str] = frozenset()
    depot: str = ""

    def __post_init__(self) -> None:
        require(self.name.strip(), "driver", "a driver needs a name")
        for field, text in (("driver", self.name), ("depot", self.depot)):
            check_limit("max_name_length", len(text), field)
        check_limit("max_name_length", len(" ".join(self.qualifications)), "qualifications")
        require(1 <= self.days <= 7, "days", f"driver {self.name!r} must work 1 to 7 days a week")
        possible = 0 < self.minutes <= self.days * DAY
        require(possible, "weekly_minutes", f"driver {self.name!r} needs over 0 hours, and at most 24 a day")

    @property
    def contract(self) -> tuple[int, int]:
        return self.days, self.minutes

    @property
    def team(self) -> tuple[int, int, list[str], str]:
        """The same for drivers who can take each other's place."""
        return self.days, self.minutes, sorted(self.qualifications), self.depot


def teams(members: Iterable[Member]) -> list[list[Member]]:
    alike = defaultdict(list)
    for member in members:
        alike[replace(member, name="any")].append(member)
    return sorted(alike.values(), key=lambda team: team[0].team)


def sets_needed(needs: Iterable[frozenset[str]]) -> list[frozenset[str]]:
    """What some duty needs, and each single qualification: a day must have enough drivers for each."""
    whole = set(filter(None, needs))
    return sorted(whole | {frozenset([one]) for each in whole for one in each}, key=sorted)


def in_common(members: Sequence[Member]) -> Member:
    """What drivers who work one list can all be given."""
    first = members[0]
    return replace(
        first,
        minutes=round(sum(each.minutes for each in members) / len(members)),
        qualifications=first.qualifications.intersection(*(each.qualifications for each in members)),
        depot=first.depot if all(each.depot == first.depot for each in members) else "",
    )
