"""What a record holds, and how that is cut into parts, so that a change reads and writes only its own."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.schedule_pb2 import PersonAbsence, Schedule
from fairrota_client.inputs.people.person import Person

# The kinds of part. Days, absences and people have a part each, and the others one in all.
DAY, ABSENCE, SINGLE_ABSENCE, PERSON, NAME = "day", "absence", "single absence", "person", "name"
HOLIDAY_NAME, SETTING, SCHEDULE, DUTIES = "holiday name", "setting", "schedule", "duties"

Key = tuple[str, str]

_IN_PARTS_OF_THEIR_OWN = ("days", "absences", "people", "duties", "duty_sets")


@dataclass(frozen=True, kw_only=True)
class Contents:
    """A schedule, perhaps with only some of its days and absences, and what the service is never told.

    The dates are those that are handed out, which may be a part of the schedule's. `people` goes by the
    schedule's ids. `single_absences` were added by themselves, so no list of absences withdraws them.
    `plan_rules` are the rules that the plan had when it was last published.
    """

    schedule: Schedule = field(default_factory=Schedule)
    first_date: str = ""
    last_date: str = ""
    people: Mapping[str, Person] = field(default_factory=dict)
    holiday_names: Mapping[date, str] = field(default_factory=dict)
    single_absences: Sequence[PersonAbsence] = ()
    country: str = ""
    plan_rules: WorkRules = field(default_factory=WorkRules)

    @property
    def is_narrowed(self) -> bool:
        """Whether fewer dates are handed out than the schedule has."""
        return (self.first_date, self.last_date) != (self.schedule.first_date, self.schedule.last_date)


def to_parts(contents: Contents) -> dict[Key, bytes]:
    """Cut contents into parts, by kind and key."""
    schedule = contents.schedule
    if not schedule.first_date:
        return {}
    rest = {
        each.name: value for each, value in schedule.ListFields() if each.name not in _IN_PARTS_OF_THEIR_OWN
    }
    parts = {
        (SCHEDULE, ""): Schedule(**rest).SerializeToString(deterministic=True),
        (DUTIES, ""): Schedule(duties=schedule.duties, duty_sets=schedule.duty_sets).SerializeToString(),
        (SETTING, "first_date"): contents.first_date.encode(),
        (SETTING, "last_date"): contents.last_date.encode(),
        (SETTING, "country"): contents.country.encode(),
        (SETTING, "plan_rules"): contents.plan_rules.SerializeToString(deterministic=True),
    }
    for position, person in enumerate(schedule.people):
        parts[PERSON, f"{position:07}"] = person.SerializeToString()
    for day in schedule.days:
        parts[DAY, day.date] = day.SerializeToString()
    for kind, absences in ((ABSENCE, schedule.absences), (SINGLE_ABSENCE, contents.single_absences)):
        for absence in absences:
            value = absence.SerializeToString()
            parts[kind, f"{absence.last_date} {absence.first_date} {sha256(value).hexdigest()[:16]}"] = value
    for driver, name in contents.people.items():
        parts[NAME, driver] = json.dumps([name.name, name.employee_id]).encode()
    for when, holiday in contents.holiday_names.items():
        parts[HOLIDAY_NAME, str(when)] = holiday.encode()
    return parts


def from_parts(parts: Iterable[tuple[str, str, bytes]]) -> Contents:
    """Join parts, each kind of which comes in the order of its keys."""
    by_kind: dict[str, dict[str, bytes]] = defaultdict(dict)
    for kind, key, value in parts:
        by_kind[kind][key] = value
    schedule = Schedule.FromString(by_kind[SCHEDULE].get("", b"") + by_kind[DUTIES].get("", b""))
    for kind, messages in ((PERSON, schedule.people), (DAY, schedule.days), (ABSENCE, schedule.absences)):
        for value in by_kind[kind].values():
            messages.add().MergeFromString(value)
    settings = by_kind[SETTING]
    return Contents(
        schedule=schedule,
        first_date=settings.get("first_date", b"").decode(),
        last_date=settings.get("last_date", b"").decode(),
        people={driver: Person(*json.loads(value)) for driver, value in by_kind[NAME].items()},
        holiday_names={date.fromisoformat(key): name.decode() for key, name in by_kind[HOLIDAY_NAME].items()},
        single_absences=[PersonAbsence.FromString(value) for value in by_kind[SINGLE_ABSENCE].values()],
        country=settings.get("country", b"").decode(),
        plan_rules=WorkRules.FromString(settings.get("plan_rules", b"")),
    )
