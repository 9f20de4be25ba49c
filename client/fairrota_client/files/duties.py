"""The duty table."""

from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.files.days import OFF, RESERVE, name_days, parse_days, weekdays
from fairrota_client.files.output import csv_text
from fairrota_client.files.table import Column, Row, Table, read_table
from fairrota_client.files.text import StrPath, fold, notice
from fairrota_client.files.times import DAY, format_time, time_parsers


def _column(name: str, aliases: str, fallbacks: str = "", *, required: bool = False) -> Column:
    return Column(name, tuple(aliases.split(", ")), required, tuple(filter(None, fallbacks.split(", "))))


DEPOT = _column("depot", "garage, cochera, depósito, garaje", "base, yard, division, centro")
SUBSET = _column("subset", "compatible subset, subconjunto, subconjunto compatible")
_COLUMNS = (
    _column(
        "duty",
        "duty id, duty no, duty number, run, run id, run no, run number, jornada, id jornada, nº jornada, "
        "número de jornada",
        "duty name, id, servicio",
        required=True,
    ),
    _column(
        "day_type", "type of day, service day, tipo de día, tipo día", "day, days, día, días", required=True
    ),
    DEPOT,
    _column(
        "start",
        "start time, starts, sign on, sign on time, report time, inicio, hora inicio, hora de inicio, "
        "comienzo, entrada, hora de entrada",
        "begin, time on, from, desde",
    ),
    _column(
        "end",
        "end time, ends, finish, finish time, sign off, sign off time, fin, hora fin, hora de fin, "
        "hora final, salida, hora de salida",
        "time off, to, final, hasta",
    ),
    _column(
        "hours",
        "hrs, paid, paid hours, hours paid, paid time, pay hours, pay time, horas, horas pagadas",
        "duration, work hours, hours worked, total hours, horas trabajadas, tiempo pagado, duración",
    ),
    _column("shift", "turno"),
    SUBSET,
    Column("service_id", required=False),
)
_LONGEST_LIKELY_SPAN = 16 * 60


def read_duties(path: StrPath) -> list[Duty]:
    """Read a duty table, or a TODS feed given as its folder, its zip file or its run_events.txt."""
    from fairrota_client.files import tods

    if tods.is_feed(Path(path)):
        return tods.read_tods(path)
    table = read_table(path, _COLUMNS)
    _check_columns(table)
    parsers = time_parsers(table)
    spellings: dict[tuple[str, str], str] = {}
    first_rows: dict[tuple[str, int], int] = {}
    duties = []
    for row in table:
        duty = _read_duty(row, parsers, has_hours="hours" in table.columns)
        for column in ("depot", "shift", "subset"):
            setattr(duty, column, spellings.setdefault((column, row[column].casefold()), row[column]))
        for day in duty.days:
            if (first := first_rows.setdefault((duty.id, day), row.number)) != row.number:
                raise row.error(
                    "duty", f"{duty.id!r} already runs on {name_days((day - 1,))}, in row {first}"
                )
        duties.append(duty)
    _notice_gaps(table)
    return duties


def _check_columns(table: Table) -> None:
    for heading in table.rows[0].others:
        for column in get_close_matches(
            fold(heading), {"depot", "shift", "subset"} - table.columns, cutoff=0.6
        ):
            notice(f"{table.source}: the column {heading!r} is not read. If it is the {column}, name it so.")
    others = ", ".join(table.rows[0].others)
    unread = f" Not read: {others}." if others else ""
    if len(times := {"start", "end"} & table.columns) == 1:
        (lacking,) = {"start", "end"} - times
        raise table.rows[0].error(lacking, f"is missing: start and end go together.{unread}")
    if "hours" not in table.columns:
        if not times:
            raise table.rows[0].error("hours", f"is missing, and so are start and end.{unread}")
        notice(f"{table.source} has no hours column, so each duty is paid from its start to its end.{unread}")
    elif others and not times:
        notice(f"{table.source} has no start and end columns, so rest cannot be checked.{unread}")


def _read_duty(row: Row, parsers: Mapping[str, Callable[[str], int]], *, has_hours: bool) -> Duty:
    days = row.parse("day_type", parse_days)
    day_type = row["service_id"] or name_days(days)
    duty = Duty(id=row.parse("duty", check_duty_id), day_type=day_type, days=weekdays(days))
    if row["start"] or row["end"] or not has_hours:
        start, end = row.parse("start", parsers["start"]), row.parse("end", parsers["end"])
        if start >= 2 * DAY:
            raise row.error("start", f"{row['start']} is 48:00 or later")
        if end < start:
            end = start + (end - start) % DAY
            if end - start > _LONGEST_LIKELY_SPAN:
                notice(
                    f"{row.source}, row {row.number}: {row['end']} is taken to be on the next day. Is it PM?"
                )
        if end - start > DAY:
            raise row.error("end", f"{row['end']} is more than 24 hours after the start")
        duty.start_minute, duty.end_minute = start, end
    paid = row.parse("hours", parsers["hours"]) if has_hours else duty.end_minute - duty.start_minute
    if paid > DAY:
        raise row.error("hours", f"{row['hours']} is more than 24 hours; write paid time as 7:30 or 7.5")
    duty.paid_minutes = paid
    return duty


def check_duty_id(text: str) -> str:
    if text.casefold() in (OFF, RESERVE):
        raise ValueError(f"a roster uses {text!r} for a day with no duty; rename the duty")
    return text


def _notice_gaps(table: Table) -> None:
    for column, effect in (("depot", "form a depot of their own"), ("start", "are not checked for rest")):
        empty = [row.number for row in table if not row[column]]
        if 0 < len(empty) < len(table.rows):
            notice(f"{table.source}: duties with no {column}, as in row {empty[0]}, {effect}.")


def days_of(duty: Duty) -> tuple[int, ...]:
    return tuple(sorted(day - 1 for day in duty.days))


def duties_csv(duties: Iterable[Duty]) -> str:
    """The table in its clean form, without the columns that no duty fills."""
    rows = [
        {
            "duty": duty.id,
            "day_type": name_days(days_of(duty)),
            "depot": duty.depot,
            "start": format_time(duty.start_minute).zfill(5) if duty.HasField("start_minute") else "",
            "end": format_time(duty.end_minute).zfill(5) if duty.HasField("end_minute") else "",
            "hours": format_time(duty.paid_minutes),
            "shift": duty.shift,
            "subset": duty.subset,
            "service_id": "" if duty.day_type == name_days(days_of(duty)) else duty.day_type,
        }
        for duty in duties
    ]
    header = [column.name for column in _COLUMNS if column is DEPOT or any(row[column.name] for row in rows)]
    return csv_text(header, ([row[name] for name in header] for row in rows))
