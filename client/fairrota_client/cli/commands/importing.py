"""`import`: the clean duty table for any file that `plan` reads."""

from collections import Counter
from datetime import date
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from fairrota_client.cli.flags.tables import DUTY_TABLE_FLAGS
from fairrota_client.cli.output.terminal import err, out, print_file
from fairrota_client.display.wording import counted
from fairrota_client.duties.files import DutyReading, duties_csv, read_duty_sources
from fairrota_client.duties.rows import is_used
from fairrota_client.errors import BadInput
from fairrota_client.feeds.tods import MAX_PAID_GAP, is_feed, read_tods
from fairrota_client.notices import notice
from fairrota_client.tables.days import days_of, name_days
from fairrota_client.tables.output import atomic_file, check_writable, write_text
from fairrota_client.workflows.options.columns import choices_toml
from fairrota_client.workflows.options.duty_files import DutyTables


def import_duties(
    duty_files: Annotated[DutyTables, DUTY_TABLE_FLAGS],
    out_file: Annotated[
        Path | None, typer.Option("--out", metavar="DUTIES.csv", help="Save the table rather than print it.")
    ] = None,
    save_columns: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Keep the --column and --day-type choices, for --columns."),
    ] = None,
    gtfs: Annotated[
        Path | None, typer.Option(metavar="FEED", help="For TODS: the GTFS feed, if it is kept apart.")
    ] = None,
    week: Annotated[
        str | None,
        typer.Option(
            metavar="DATE", help="For TODS: a date in the week to take; the commonest week by default."
        ),
    ] = None,
    max_paid_gap: Annotated[
        int, typer.Option(metavar="MINUTES", min=0, help="For TODS: longer breaks and gaps are not paid.")
    ] = MAX_PAID_GAP,
) -> None:
    """Print the clean duty table for your own tables or a TODS feed, and say how each column was read."""
    try:
        day = date.fromisoformat(week) if week else None
    except ValueError:
        raise BadInput(f"--week: {week!r} is not a date written YYYY-MM-DD") from None
    if (gtfs or week or max_paid_gap != MAX_PAID_GAP) and not any(map(is_feed, duty_files.paths)):
        raise BadInput("--gtfs, --week and --max-paid-gap apply only to a TODS feed")
    taken = [path.resolve() for path in duty_files.paths]
    for path in filter(None, (out_file, save_columns)):
        check_writable(path.parent)
        if path.resolve() in taken:
            raise BadInput(f"{path} would be overwritten; choose another name")
        taken.append(path.resolve())
    read_feed = partial(read_tods, gtfs=gtfs, week=day, max_paid_gap=max_paid_gap)
    reading = read_duty_sources(duty_files.sources, duty_files.choices, read_feed)
    _print_reading(reading)
    if any(map(is_feed, duty_files.paths)):
        notice(
            "The table is one week. To follow the feed's calendar, give the feed to `publish` as --seasons."
        )
    if save_columns:
        _save(
            save_columns,
            choices_toml({"columns": duty_files.headings, "day_types": duty_files.choices.day_types}),
        )
        err.print(f"Saved the choices. Give them to any command as --columns {save_columns}")
    if out_file:
        _save(out_file, duties_csv(reading.duties))
        out.print(f"Saved {out_file}.")
    else:
        print_file(duties_csv(reading.duties))


def _print_reading(reading: DutyReading) -> None:
    for table in reading.tables:
        names = {h: name for name, each in table.headings.items() for h in each if is_used(table, name)}
        labels = {heading: " ".join(heading.split()) for heading in table.all_headings}
        width = max(map(len, labels.values()))
        err.print(table.source, style="bold")
        for heading, label in labels.items():
            err.print(f"  {label.ljust(width)}  {names.get(heading, 'not read')}")
    counts = Counter(map(days_of, reading.duties))
    parts = ", ".join(f"{counts[days]} {name_days(days)}" for days in sorted(counts))
    err.print(f"{counted(len(reading.duties), 'duty', 'duties')}: {parts}")


def _save(path: Path, text: str) -> None:
    with atomic_file(path) as scratch:
        write_text(scratch, text)
