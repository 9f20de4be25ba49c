"""The rows of absences files as edits: added to what a record has, or in place of the rows given before."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from fairrota.v1.schedule_edits_pb2 import Edit, PersonDates
from fairrota.v1.schedule_pb2 import PersonAbsence
from fairrota_client.inputs.people.absences import AbsenceRow
from fairrota_client.record.contents import Contents
from fairrota_client.record.typed_edits import PlacedEdit
from fairrota_client.workflows.depot.reports import shifted

_FLAG = "--absences"


def adding(contents: Contents, rows: Sequence[AbsenceRow]) -> list[PlacedEdit]:
    """Add the absences that stand. One that the record has, and that is now cancelled, is withdrawn."""
    standing = {_when(row.absence) for row in rows if row.stands}
    cancelled = {_when(row.absence) for row in rows if row.status == "cancelled"} - standing
    stored = contents.schedule.absences
    withdrawn = [_dates(away, away.first_date, away.last_date) for away in stored if _when(away) in cancelled]
    return _edits(withdrawn, [away for away in stored if _when(away) not in cancelled], rows)


def replacing(contents: Contents, rows: Sequence[AbsenceRow], first_date: str) -> list[PlacedEdit]:
    """Add the absences that stand, and withdraw from `first_date` on those that the rows no longer list.

    Those that were added by themselves stay.
    """
    singles = _by_driver(contents.single_absences)
    listed = _by_driver(row.absence for row in rows if row.stands)
    withdrawn: list[PersonDates] = []
    staying = []
    for away in contents.schedule.absences:
        if any(_is_part_of(away, single) for single in singles[away.driver]):
            staying.append(away)
        else:
            alike = (each for each in listed[away.driver] if _is_alike(away, each))
            withdrawn += _unlisted(away, alike, first_date)
    return _edits(withdrawn, staying, rows)


def _edits(
    withdrawn: Sequence[PersonDates], staying: Iterable[PersonAbsence], rows: Iterable[AbsenceRow]
) -> list[PlacedEdit]:
    """A withdrawal clears its dates of every absence, so those that are to stay are added again."""
    edits = [PlacedEdit(Edit(withdraw_absence=dates), _FLAG) for dates in withdrawn]
    of_driver = _by_driver(staying) if withdrawn else {}
    for dates in withdrawn:
        for away in of_driver[dates.driver]:
            if away.first_date <= dates.last_date and dates.first_date <= away.last_date:
                edits.append(PlacedEdit(Edit(add_absence=away), _FLAG))
    return edits + [PlacedEdit(Edit(add_absence=row.absence), row.place) for row in rows if row.stands]


def _by_driver(absences: Iterable[PersonAbsence]) -> dict[str, list[PersonAbsence]]:
    grouped = defaultdict(list)
    for away in absences:
        grouped[away.driver].append(away)
    return grouped


def _when(away: PersonAbsence) -> tuple[object, ...]:
    return away.driver, away.first_date, away.last_date, *_hours(away)


def _hours(away: PersonAbsence) -> tuple[int, int | None]:
    return away.start_minute, away.end_minute if away.HasField("end_minute") else None


def _is_part_of(away: PersonAbsence, whole: PersonAbsence) -> bool:
    return (
        whole.first_date <= away.first_date and away.last_date <= whole.last_date and away.kind == whole.kind
    )


def _is_alike(old: PersonAbsence, new: PersonAbsence) -> bool:
    """Say whether a listed absence can stand for a stored one on the dates that they share."""
    are_whole_days = _hours(old) == _hours(new) == (0, None)
    return old.kind == new.kind and (are_whole_days or _when(old) == _when(new))


def _dates(away: PersonAbsence, first_date: str, last_date: str) -> PersonDates:
    return PersonDates(driver=away.driver, first_date=first_date, last_date=last_date)


def _unlisted(away: PersonAbsence, listed: Iterable[PersonAbsence], first_date: str) -> Iterator[PersonDates]:
    """The stretches of an absence, from `first_date` on, that none of the listed ones covers."""
    start = max(away.first_date, first_date)
    for other in sorted(listed, key=lambda each: each.first_date):
        if other.last_date < start or other.first_date > away.last_date:
            continue
        if start < other.first_date:
            yield _dates(away, start, shifted(other.first_date, -1))
        if other.last_date >= away.last_date:
            return
        start = shifted(other.last_date, 1)
    if start <= away.last_date:
        yield _dates(away, start, away.last_date)
