"""A rotation on the terminal."""

from rich.console import Console
from rich.text import Text

from fairrota.v1.candidate_pb2 import RotationFigures, SubcycleFigures
from fairrota.v1.rotation_pb2 import Rotation
from fairrota_client.display.wording import counted
from fairrota_client.tables.days import DAYS, OFF

_COLOURS = ("green", "cyan", "magenta", "yellow", "blue", "red")


def draw_rotation(console: Console, rotation: Rotation, figures: RotationFigures) -> None:
    shifts = [row.shift for row in figures.spare]
    width = max(4, *map(len, shifts)) + 1
    margin = max(10, width + 1)
    styles = {OFF: "dim"} | {shift: _COLOURS[place % len(_COLOURS)] for place, shift in enumerate(shifts)}
    lines = [Text(" " * margin + "".join(day.title().rjust(width) for day in DAYS), "bold")]
    for position, (subcycle, measures) in enumerate(
        zip(rotation.subcycles, figures.subcycles, strict=True), 1
    ):
        lines.append(Text.assemble((f"Subcycle {position}: ", "bold"), _about_subcycle(measures)))
        for number, week in enumerate(subcycle.weeks, 1):
            cells = (
                (("-" if cell == OFF else cell).rjust(width), styles.get(cell, "")) for cell in week.days
            )
            lines.append(Text.assemble(f"  week {number}".ljust(margin), *cells))
    lines.append(Text("Spare drivers", "bold"))
    for row in figures.spare:
        counts = "".join(str(count).rjust(width) for count in row.drivers)
        lines.append(Text(f"  {row.shift}".ljust(margin) + counts))
    console.print(Text("\n").join(lines))


def about_rotation(figures: RotationFigures) -> str:
    return (
        f"{counted(figures.drivers, 'driver')} as {figures.decomposition}, value {figures.value}\n"
        f"Repeats after {counted(figures.horizon_weeks, 'week')}; weekend gap {figures.weekend_gap:.0%}; "
        f"up to {figures.longest_work_block} days in a row; duty sharing {figures.duty_sharing:.0%}"
    )


def _about_subcycle(figures: SubcycleFigures) -> str:
    return (
        f"{counted(figures.drivers_per_week, 'driver')} on each of {counted(figures.weeks, 'week')}; "
        f"{counted(figures.weekends_off, 'weekend')} and {counted(figures.sundays_off, 'Sunday')} off"
    )
