"""The flags that name tables, and say how to read them."""

import typer

from fairrota_client.cli.flags.common import Flags

COLUMN_FLAGS = Flags(
    column=typer.Option(
        metavar="NAME=HEADING", help="Say what a column is, as hours=Paid or crew.hours=#3. Repeatable."
    ),
    columns=typer.Option(metavar="FILE", help="Such choices, as `import --save-columns` keeps them."),
)

DUTY_TABLE_FLAGS = Flags(
    **COLUMN_FLAGS.by_field,
    files=typer.Argument(
        metavar="DUTIES", help="Duty tables or a TODS feed, each as [DAY_TYPE=]FILE[#SHEET]."
    ),
    day_type=typer.Option(metavar="WORD=DAYS", help="Say which days a table's own word means. Repeatable."),
)

DUTY_FILE_FLAGS = Flags(
    **DUTY_TABLE_FLAGS.by_field,
    season=typer.Option(
        metavar="NAME", help="Whose duties to take; by default the season with the most work."
    ),
)

TIMETABLE_FLAGS = Flags(
    holidays=typer.Option(metavar="FILE", help="Dates on which the Sunday duties, or others, run."),
    country=typer.Option(
        metavar="CODE", help="Take its public holidays: ES, a region ES-MD, or more with SE+de_facto."
    ),
    seasons=typer.Option(metavar="FILE", help="When each season runs: a table, or a GTFS feed."),
)
