"""What the page's search needs to show any driver. Each distinct duty and week is stored once."""

from typing import Any

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.roster_pb2 import DRIVER_KIND_RELIEF
from fairrota_client.files.days import OFF
from fairrota_client.files.rosters import kind_name
from fairrota_client.files.times import format_time
from fairrota_client.report.wording import hours, signed_hours
from fairrota_client.result import Plan


def lookup_data(plan: Plan) -> dict[str, Any]:
    """A week is seven positions in `cells`, and a driver has positions in `weeks`."""
    cells: list[list[object]] = [[duty.id, _times(duty), duty.paid_minutes] for duty in plan.problem.duties]
    places = {(duty.id, day - 1): n for n, duty in enumerate(plan.problem.duties) for day in duty.days}

    def place(cell: str, day: int) -> int:
        if (cell, day) not in places:
            places[cell, day] = len(cells)
            cells.append([cell, "", None if cell == OFF else 0])
        return places[cell, day]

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
            figures.paid_minutes,
            figures.weekends_off,
            [weeks.setdefault(tuple(week.days), len(weeks)) for week in driver.weeks],
        ]
        for driver, figures in zip(plan.roster.drivers, plan.summary.evaluation.drivers, strict=True)
    ]
    return {
        "horizon": plan.summary.evaluation.horizon_weeks,
        "weeks": [[place(cell, day) for day, cell in enumerate(week)] for week in weeks],
        "cells": cells,
        "drivers": drivers,
    }


def _times(duty: Duty) -> str:
    if not duty.HasField("start_minute"):
        return ""
    return f"{format_time(duty.start_minute)}–{format_time(duty.end_minute)}"
