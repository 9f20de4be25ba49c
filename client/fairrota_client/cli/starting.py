"""`init` and `import`: two ways to come by the input files."""

from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from fairrota_client.cli.terminal import out, print_file
from fairrota_client.errors import BadInput
from fairrota_client.files.duties import duties_csv
from fairrota_client.files.output import atomic_file, atomic_output, write_text
from fairrota_client.files.tods import MAX_PAID_GAP, read_tods

_STARTERS = ("duties.csv", "problem.toml")


def init(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a commented duties.csv and problem.toml to start from."""
    missing = [name for name in _STARTERS if not (directory / name).exists()]
    if not missing:
        raise BadInput(f"{' and '.join(_STARTERS)} are already in {directory}, and were left as they are")
    with atomic_output(directory) as folder:
        for name in missing:
            (folder / name).write_bytes((files("fairrota_client") / "starters" / name).read_bytes())
    for name in _STARTERS:
        out.print(f"{'Wrote' if name in missing else 'Kept your'} {directory / name}")
    duties, problem = (directory / name for name in _STARTERS)
    out.print(f"Edit them, then run: fairrota plan {duties} --problem {problem} --out {directory / 'plan'}")


def import_feed(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A TODS feed: a folder or a zip file.")],
    out_file: Annotated[
        Path | None, typer.Option("--out", metavar="DUTIES.csv", help="Save the table rather than print it.")
    ] = None,
    gtfs: Annotated[
        Path | None, typer.Option(metavar="FEED", help="The GTFS feed, if it is kept apart.")
    ] = None,
    week: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="A date in the week to take; the commonest week by default."),
    ] = None,
    max_paid_gap: Annotated[
        int, typer.Option(metavar="MINUTES", min=0, help="Longer breaks and gaps are not paid.")
    ] = MAX_PAID_GAP,
) -> None:
    """Make a duty table from a TODS 2.1 feed's run_events.txt."""
    try:
        day = date.fromisoformat(week) if week else None
    except ValueError:
        raise BadInput(f"--week: {week!r} is not a date written YYYY-MM-DD") from None
    table = duties_csv(read_tods(feed, gtfs=gtfs, week=day, max_paid_gap=max_paid_gap))
    if out_file is None:
        print_file(table)
        return
    with atomic_file(out_file) as scratch:
        write_text(scratch, table)
    out.print(f"Saved {out_file}.")
