"""What the page's search needs to show any driver. Each distinct cell and week is stored once."""

from typing import Any

from fairrota.v1.roster_pb2 import DRIVER_KIND_RELIEF
from fairrota_client.display.wording import hours, signed_hours
from fairrota_client.inputs.rosters.files import kind_name
from fairrota_client.model.plan import Plan
from fairrota_client.report.cells import Cell, RosterCells


def lookup_data(plan: Plan, roster_cells: RosterCells) -> dict[str, Any]:
    """The data for the page's script, where a week is seven positions in `cells`, Monday first.

    A driver's roster is a list of positions in `weeks`.
    """
    weeks: dict[tuple[str, ...], int] = {}
    list_of = {one.driver: each.name for each in plan.lists for one in each.drivers}
    drivers = [
        [
            driver.driver,
            kind_name(driver.kind),
            "" if driver.kind == DRIVER_KIND_RELIEF else list_of.get(driver.driver, ""),
            figures.subset,
            hours(figures.paid_minutes),
            signed_hours(figures.deviation_minutes),
            figures.weekends_off,
            [weeks.setdefault(tuple(week.days), len(weeks)) for week in driver.weeks],
        ]
        for driver, figures in zip(plan.roster.drivers, plan.summary.evaluation.drivers, strict=True)
    ]
    cells: dict[Cell, int] = {}
    return {
        "horizon": plan.summary.evaluation.horizon_weeks,
        "days": roster_cells.day_titles,
        "weekStart": roster_cells.week_start,
        "weeks": [
            [cells.setdefault(roster_cells.cell(name, day), len(cells)) for day, name in enumerate(week)]
            for week in weeks
        ],
        "cells": [[cell.name, cell.colour, cell.times, cell.marks, cell.paid] for cell in cells],
        "drivers": drivers,
    }
