"""What a planner has typed into dates.csv, as edits. Each row is compared with the one that was written.

A spreadsheet may have changed the file's delimiter, encoding and order, and the form of every date, time
and number. None of that is an edit. Whatever else differs becomes an edit, or is refused by its row.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.schedule_edits_pb2 import Assignment, Edit, ExtraDuty, PersonDates, WorkedTimes
from fairrota.v1.schedule_pb2 import DutyTimes, PersonAbsence
from fairrota_client.errors import BadInput
from fairrota_client.handouts import DATED_COLUMNS, VACANT, DatedRow, Edition, Volume, dated_rows
from fairrota_client.model.publication import ABSENT, NO_DUTY
from fairrota_client.record.changes import Change
from fairrota_client.tables.dates import date_parser, parse_date
from fairrota_client.tables.folding import fold, fold_id, speller
from fairrota_client.tables.formats.text import decode
from fairrota_client.tables.output import unescape
from fairrota_client.tables.times import DAY, decimal, parse_plain_time, parse_time

_TIMES = ("start", "end", "hours")
_ADVICE = {
    "day": "it follows from the date",
    "holiday": "give holidays with --holidays",
    "name": "give people with --drivers, or change the duty of another row",
    "day_type": "it follows from the duty",
    "depot": "it follows from the duty",
}
_BARE_NUMBER = re.compile(r"\d*[.,]?\d+")
_MOST_CHANGES_COMPARED = 200

Cells = dict[str, str]


class PlacedEdit(NamedTuple):
    """An edit, and the row or flag that asked for it."""

    edit: Edit
    place: str


@dataclass
class Typed:
    """The edits in the order in which to make them, and the holidays that have other names."""

    edits: list[PlacedEdit] = field(default_factory=list)
    holiday_names: dict[date, str] = field(default_factory=dict)


def read_typed(
    path: Path, content: bytes, edition: Edition, volume: Volume, history: Iterable[Change] | None
) -> Typed:
    """Compare a table with what the edition has on its dates. `history` has the latest change first.

    With no history the edition was imported from this very table, so only times can be new.
    """
    rows = list(_rows(decode(content, path), path))
    written = {(row.date, row.line): row for row in dated_rows(edition, str(volume.first), str(volume.last))}
    date_of = _date_reader({cells[0] for _, cells in rows}, {when for when, _ in written})
    spell_line = speller({line for _, line in written}, "driver in this publication")
    line_of = cache(lambda cell: spell_line(unescape(cell.strip())))
    reader = _Reader(edition, has_fractions=_has_fractions(cells for _, cells in rows))
    seen = set()
    for number, cells in rows:
        try:
            key = date_of(cells[0]), line_of(cells[DATED_COLUMNS.index("driver")])
            if key not in written:
                raise ValueError(f"driver {key[1]} has no {key[0]} in this publication; `extend` adds dates")
            if key in seen:
                raise ValueError(f"driver {key[1]} has an earlier row for {key[0]}")
            seen.add(key)
            if cells != written[key].cells and (
                history is not None or reader.has_own_times(written[key], cells)
            ):
                reader.read(written[key], cells, f"{path}, row {number}")
        except ValueError as error:
            raise BadInput(f"{path}, row {number}: {error}") from None
    if missing := written.keys() - seen:
        when, line = min(missing)
        raise BadInput(f"{path}: has no row for driver {line} on {when}. Put it back, or delete the file")
    reader.refuse_if_outdated(islice(history or (), _MOST_CHANGES_COMPARED))
    return reader.typed()


def _rows(text: str, path: Path) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Yield each row's number and its cells, in the order in which the columns were written."""
    text = re.sub(r"\Asep=.\n", "", text)
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
    try:
        header = [heading.strip().casefold() for heading in next(reader, ())]
        if missing := [name for name in DATED_COLUMNS if name not in header]:
            raise BadInput(f"{path}, row 1: has no column {missing[0]}. Put it back, or delete the file")
        places = [header.index(name) for name in DATED_COLUMNS]
        is_as_written = tuple(header) == DATED_COLUMNS
        for number, row in enumerate(reader, start=2):
            if not any(row):
                continue
            if is_as_written and len(row) == len(places):
                yield number, tuple(row)
                continue
            if note := next((cell for at, cell in enumerate(row) if at not in places and cell.strip()), ""):
                raise BadInput(
                    f"{path}, row {number}: the record has no place for {note!r}; keep it elsewhere"
                )
            yield number, tuple(row[at] if at < len(row) else "" for at in places)
    except csv.Error as error:
        raise BadInput(f"{path}, row {reader.line_num}: {error}") from None


def _date_reader(texts: set[str], dates: set[date]) -> Callable[[str], date]:
    """Where the column does not say whether the day or the month comes first, the publication's dates do."""
    for day_first in (True, False):
        parse = partial(parse_date, day_first=day_first)
        with suppress(ValueError):
            if set(map(parse, texts)) == dates:
                return cache(parse)
    return cache(date_parser(texts))


def _has_fractions(rows: Iterable[Sequence[str]]) -> bool:
    """Say whether the times have lost their format, and so are fractions of a day."""
    hours = [text for cells in rows if (text := cells[-1])]
    return 2 * sum(bool(_BARE_NUMBER.fullmatch(text)) and 0 < decimal(text) < 1 for text in hours) > len(
        hours
    )


def _is_same_text(typed: str, written: str) -> bool:
    """A code page may have turned some letters into question marks, and a number may have lost its zeros."""
    if typed == written or fold_id(typed) == fold_id(written):
        return True
    pairs = zip(typed, written, strict=False)
    return len(typed) == len(written) and all(new == old or not old.isascii() for new, old in pairs)


class _Reader:
    """Gathers the edits of the rows that are not as they were written."""

    def __init__(self, edition: Edition, *, has_fractions: bool) -> None:
        self._edition, self._has_fractions = edition, has_fractions
        self._absences: list[PlacedEdit] = []
        self._work: list[PlacedEdit] = []
        self._times: list[PlacedEdit] = []
        self._holiday_names: dict[date, str] = {}
        self._given: dict[tuple[date, str], str] = {}
        # The rows that may be from an older file, by date and person, each with its duty if that differs.
        self._replaced: dict[tuple[str, str], tuple[str, str]] = {}
        self._speller = cache(self._speller_on)

    def typed(self) -> Typed:
        """Absences come first, so that each is credited with the duty that its driver had."""
        return Typed([*self._absences, *self._work, *self._times], self._holiday_names)

    def has_own_times(self, row: DatedRow, cells: Sequence[str]) -> bool:
        """Say whether a duty's row has times that are not left over from another duty of the date."""
        (day,) = self._edition.days.on([row.date])
        if not row.cells[-1]:
            return False
        typed = cells[-len(_TIMES) :]
        return not any(
            all(map(self._is_same_time, _TIMES, typed, duty.details[1:])) for duty in day.duties.values()
        )

    def read(self, row: DatedRow, cells: Sequence[str], place: str) -> None:
        now = {name: unescape(cell.strip()) for name, cell in zip(DATED_COLUMNS, cells, strict=True)}
        was = {name: unescape(cell.strip()) for name, cell in zip(DATED_COLUMNS, row.cells, strict=True)}
        if was["holiday"] and now["holiday"] and not _is_same_text(now["holiday"], was["holiday"]):
            self._holiday_names[row.date] = was["holiday"] = now["holiday"]
        duty = self._duty(row, now, was, place)
        usual = self._cells_of(row.date, duty) if duty != was["duty"] else was
        for name, advice in _ADVICE.items():
            allowed = (was[name], usual[name], "") if name in ("day_type", "depot") else (was[name],)
            if not any(_is_same_text(now[name], each) for each in allowed):
                raise ValueError(f"{name} cannot be changed to {now[name]!r} here: {advice}")
        is_left_over = {name: self._is_same_time(name, now[name], was[name]) for name in _TIMES}
        times = {
            name: self._minutes(now[name])
            for name in _TIMES
            if now[name] and not is_left_over[name] and not self._is_same_time(name, now[name], usual[name])
        }
        if duty == was["duty"] and not times:
            return
        if row.person is None:
            raise ValueError(f"nobody holds line {row.line} on {row.date}; give it a holder with --drivers")
        if duty != was["duty"]:
            self._change_duty(row.date, row.person, was["duty"], duty, place)
            if not all(is_left_over.values()) or not any(usual[name] or was[name] for name in _TIMES):
                self._replaced[str(row.date), row.person] = duty, place
        if times:
            if duty in NO_DUTY:
                raise ValueError(f"a day that is {duty} has no times; write the duty that was worked")
            worked = WorkedTimes(
                date=str(row.date), driver=row.person, times=_as_times(times, usual["start"])
            )
            self._times.append(PlacedEdit(Edit(record_worked=worked), place))
            if not self.has_own_times(row, cells):
                self._replaced[str(row.date), row.person] = "", place

    def _speller_on(self, when: date) -> Callable[[str], str]:
        (day,) = self._edition.days.on([when])
        return speller([*day.duties, *NO_DUTY], "duty of that date, nor off, reserve or absent")

    def _duty(self, row: DatedRow, now: Cells, was: Cells, place: str) -> str:
        """Give the row's duty. One that does not run, typed with a start, end and hours, is an extra."""
        if now["duty"] == was["duty"]:
            return was["duty"]
        if fold(now["duty"]) == VACANT:
            if was["duty"] != VACANT:
                raise ValueError(
                    "a line is vacant when nobody holds it; give its holder's last date in --drivers"
                )
            return VACANT
        try:
            return self._speller(row.date)(now["duty"])
        except ValueError:
            if _is_same_text(now["duty"], was["duty"]):
                return was["duty"]
            is_timed = all(now[name] for name in ("duty", *_TIMES))
            if not is_timed or all(self._is_same_time(name, now[name], was[name]) for name in _TIMES):
                raise
        times = _as_times({name: self._minutes(now[name]) for name in _TIMES}, "")
        duty = Duty(
            id=now["duty"], depot=now["depot"], **{each.name: value for each, value in times.ListFields()}
        )
        self._work.append(PlacedEdit(Edit(add_duty=ExtraDuty(date=str(row.date), duty=duty)), place))
        now.update(dict.fromkeys(("depot", *_TIMES), ""))
        return duty.id

    def _cells_of(self, when: date, duty: str) -> Cells:
        (day,) = self._edition.days.on([when])
        work = day.duties.get(duty)
        about = (work.day_type, *work.details) if work else ("",) * 5
        return dict(zip(DATED_COLUMNS[-len(about) :], about, strict=True))

    def _change_duty(self, when: date, person: str, was: str, duty: str, place: str) -> None:
        if duty == ABSENT:
            away = PersonAbsence(driver=person, first_date=str(when), last_date=str(when), unforeseen=True)
            if was == "off":
                raise ValueError("a day off stays off in an absence; record one with `fairrota absent`")
            self._absences.append(PlacedEdit(Edit(add_absence=away), place))
            return
        if duty not in NO_DUTY and (other := self._given.setdefault((when, duty), place)) != place:
            raise ValueError(f"duty {duty} is also given to another driver, in {other.rpartition(', ')[2]}")
        if was == ABSENT:
            back = PersonDates(driver=person, first_date=str(when), last_date=str(when))
            self._absences.append(PlacedEdit(Edit(withdraw_absence=back), place))
        assignment = Assignment(date=str(when), driver=person, duty=duty, lock=True)
        self._work.append(PlacedEdit(Edit(assign=assignment), place))

    def _minutes(self, text: str) -> int:
        if self._has_fractions and _BARE_NUMBER.fullmatch(text) and decimal(text) < 2:
            return round(DAY * decimal(text))
        return parse_plain_time(text)

    def _is_same_time(self, name: str, typed: str, written: str) -> bool:
        """A spreadsheet shows 28:30 as 04:30."""
        if typed == written or not (typed and written):
            return typed == written
        try:
            difference = self._minutes(typed) - parse_time(written)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None
        return not (difference if name == "hours" else difference % DAY)

    def refuse_if_outdated(self, history: Iterable[Change]) -> None:
        """Refuse a table that was opened before a change and saved after it, so that it lacks all of it.

        Someone who types a change out again leaves the old times beside the duty, and is not refused.
        """
        for change in history if self._replaced else ():
            worked = (edit.record_worked for edit in change.edits if edit.HasField("record_worked"))
            before = {(each.date, each.driver): "" for each in worked}
            before |= {
                (each.date, each.driver): each.before for each in change.entries if each.before != each.after
            }
            if before and all(
                key in self._replaced and self._replaced[key][0] == before[key] for key in before
            ):
                raise BadInput(
                    f"{self._replaced[min(before)][1]}: is as it was before change {change.number} "
                    f"({change.what}), so the file was probably open meanwhile. Move it away, "
                    "run `fairrota amend` for a new one, and type your edits into that. "
                    "`fairrota undo` takes a change back"
                )


def _as_times(minutes: dict[str, int], usual_start: str) -> DutyTimes:
    """An end that is before the start is on the next day."""
    start = minutes.get("start", parse_time(usual_start) if usual_start else 0)
    end = minutes.get("end")
    if end is not None and end < start:
        end += DAY
    return DutyTimes(start_minute=minutes.get("start"), end_minute=end, paid_minutes=minutes.get("hours"))
