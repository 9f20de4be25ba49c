"""Taking a change back. That is a change too, and is refused where a later one builds on it."""

from collections.abc import Collection, Iterator, Mapping
from copy import copy
from datetime import date, timedelta
from itertools import takewhile, zip_longest

from fairrota.v1.schedule_edits_pb2 import EntryChange
from fairrota.v1.schedule_pb2 import Balance, Person, PersonAbsence, ScheduleDay
from fairrota_client.errors import BadInput
from fairrota_client.model.schedule import NOT_EMPLOYED
from fairrota_client.record.changes import Author, Change, Kind
from fairrota_client.record.contents import ABSENCE, DAY, NAME, PERSON, SCHEDULE, SETTING, Key
from fairrota_client.record.store import EVERY_DATE, Dates, Record

Parts = Mapping[Key, tuple[bytes | None, bytes | None]]

# An absence bars the duties of up to this many days before it.
_LONGEST_DUTY_DAYS = 2


class _Conflict(Exception):
    """A part is no longer as the change left it."""


def change_to_undo(record: Record, number: int | None, unmeant: Collection[int] = ()) -> Change:
    """Find a change by its number, or else the latest change of work that stands and is not `unmeant`."""
    for change in record.history():
        if change.number == number or (number is None and _stands(change) and change.number not in unmeant):
            break
    else:
        raise BadInput(f"{record.folder}: has no change {number}; `fairrota history` lists them")
    if change.undone_by:
        raise BadInput(f"change {change.number} has already been undone, by change {change.undone_by}")
    if change.kind is Kind.START:
        raise BadInput(f"change {change.number} began the record, and cannot be undone")
    if change.kind is Kind.JOIN:
        raise BadInput(f"change {change.number} came from a neighbouring period; undo it there")
    return change


def _stands(change: Change) -> bool:
    return change.kind in (Kind.WORK, Kind.START) and not change.undone_by


def dates_of(record: Record, change: Change) -> Dates:
    """The dates whose days and absences a change concerned."""
    parts = _parts_of(record, change)
    dates = [key for kind, key in parts if kind == DAY]
    dates += [each for kind, key in parts if kind == ABSENCE for each in key.split()[:2]]
    is_local = dates and not any(kind in (SCHEDULE, SETTING) for kind, _ in parts)
    return (min(dates), max(dates)) if is_local else EVERY_DATE


def undo(record: Record, change: Change, author: Author) -> Change:
    """Put back what a change replaced. Balances and what has been told since are kept right."""
    parts = _parts_of(record, change)
    later = takewhile(lambda each: each.number > change.number, record.history())
    standing = [(each, _parts_of(record, each)) for each in later if not each.undone_by]
    for other, its_parts in standing:
        if other.kind is Kind.START or (other.kind is Kind.WORK and _builds_on(its_parts, change, parts)):
            raise _refusal(change, other)
    hired = {
        Person.FromString(new).id
        for (kind, _), (old, new) in parts.items()
        if kind == PERSON and new and not old
    }
    restored = {}
    for key, (before, after) in parts.items():
        row = record.database.execute("SELECT value FROM parts WHERE kind = ? AND key = ?", key).fetchone()
        now = row[0] if row else None
        try:
            if not (key[0] == NAME and key[1] in hired):
                restored[key] = now, _reverted(key[0], before, after, now)
        except _Conflict:
            others = sorted((each for each, its_parts in standing if key in its_parts), key=_stands)
            raise _refusal(change, others[-1] if others else None) from None
    entries = list(map(_reversed, change.entries))
    what = f"Undid change {change.number}: {change.what}"
    made = record.write_parts(restored, Change(what=what, author=author, kind=Kind.UNDO, entries=entries))
    # Whatever this change had undone stands again.
    record.database.execute("UPDATE changes SET undone_by = NULL WHERE undone_by = ?", (change.number,))
    record.database.execute("UPDATE changes SET undone_by = ? WHERE number = ?", (made.number, change.number))
    return made


def _parts_of(record: Record, change: Change) -> Parts:
    query = "SELECT kind, key, before, after FROM changed_parts WHERE change = ?"
    return {
        (kind, key): (old, new) for kind, key, old, new in record.database.execute(query, (change.number,))
    }


def _refusal(change: Change, later: Change | None) -> BadInput:
    if later is None:
        return BadInput(f"change {change.number} cannot be undone, as its dates have changed since")
    advice = "" if later.kind is Kind.START else f". Undo {later.number} first"
    cause = f"change {later.number} ({later.what}) builds on it"
    return BadInput(f"change {change.number} cannot be undone, as {cause}{advice}")


def _builds_on(later: Parts, change: Change, parts: Parts) -> bool:
    """Say whether a later change rests on this one, though the two may have no part in common.

    New dates and rules rest on all that went before. So does an absence on the work that it found.
    """
    if change.kind is Kind.TOLD:
        return False
    if (SCHEDULE, "") in later or ((SCHEDULE, "") in parts and later):
        return True
    concerned = [(entry.driver, entry.date, entry.date) for entry in change.entries]
    concerned += [(away.driver, away.first_date, away.last_date) for away in _absences(parts)]
    for away in _absences(later):
        eve = str(date.fromisoformat(away.first_date) - timedelta(_LONGEST_DUTY_DAYS))
        if any(
            who == away.driver and first <= away.last_date and eve <= last for who, first, last in concerned
        ):
            return True
    return False


def _absences(parts: Parts) -> Iterator[PersonAbsence]:
    for (kind, _), (before, after) in parts.items():
        if kind == ABSENCE:
            yield PersonAbsence.FromString(before or after or b"")


def _reverted(kind: str, before: bytes | None, after: bytes | None, now: bytes | None) -> bytes | None:
    """Give a part as it would be without the change that led from `before` to `after`."""
    if kind == PERSON and after and now:
        return _reverted_person(*map(Person.FromString, (before or b"", after, now))).SerializeToString()
    if kind == DAY and after and now:
        old, new, present = map(ScheduleDay.FromString, (before or b"", after, now))
        was_only_told = _work_of(old) == _work_of(new)
        if not was_only_told and _work_of(present) == _work_of(new):
            return before and _as_told(old, present).SerializeToString()
    if now != after:
        raise _Conflict
    return before


def _reverted_person(before: Person, after: Person, now: Person) -> Person:
    """Someone whose hire is undone keeps their position, and holds no line."""
    for field in ("tenures", "contracts"):
        old, new, present = (getattr(each, field) for each in (before, after, now))
        if old != new:
            if present != new:
                raise _Conflict
            del present[:]
            present.extend(old)
    for field in ("carried", "balance"):
        old, new, present = (getattr(each, field) for each in (before, after, now))
        for figure in Balance.DESCRIPTOR.fields_by_name:
            gained = getattr(new, figure) - getattr(old, figure)
            setattr(present, figure, max(0, getattr(present, figure) - gained))
    return now


def _work_of(day: ScheduleDay) -> ScheduleDay:
    """Give a day without what was handed out, and without the people who joined the record after it."""
    work = copy(day)
    work.ClearField("handed_out")
    while work.entries and work.entries[-1] == NOT_EMPLOYED:
        work.entries.pop()
    return work


def _as_told(day: ScheduleDay, present: ScheduleDay) -> ScheduleDay:
    """Give an earlier state of a day, with the entries that people believe in at present as handed out."""
    untold = dict(zip(present.handed_out.people, present.handed_out.values, strict=True))
    day.ClearField("handed_out")
    for person, (entry, now) in enumerate(zip_longest(day.entries, present.entries, fillvalue=NOT_EMPLOYED)):
        if (believed := untold.get(person, now)) != entry:
            day.handed_out.people.append(person)
            day.handed_out.values.append(believed)
    return day


def _reversed(entry: EntryChange) -> EntryChange:
    return EntryChange(date=entry.date, driver=entry.driver, before=entry.after, after=entry.before)
