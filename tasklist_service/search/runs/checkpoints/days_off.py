"""The days off that a search found before its runs began."""

import numpy as np

from tasklist_service.limits import LIMITS
from tasklist_service.model.duties import OFF
from tasklist_service.model.problem import Crew
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.saved import Saved, Tree, expect
from tasklist_service.search.days_off.finding import Found


def write_days_off(crew: Crew, found: Found | None) -> Tree | None:
    if found is None:
        return None
    numbers = {shift: number for number, shift in enumerate(_shifts(crew))}
    lines = found.rotation.subcycles
    return {
        "weeks": [line.weeks for line in lines],
        "days": np.array([numbers[day] for line in lines for day in line.days]),
        "quotas": found.quotas and [found.quotas[line.weeks] for line in lines],
    }


def read_days_off(crew: Crew, saved: Saved) -> Found | None:
    """They have the crew's drivers on every day. Whoever takes them checks them against the pattern rules."""
    if not saved:
        return None
    given, shifts = crew.rotation, _shifts(crew)
    weeks = [each.whole(1, LIMITS["max_cycle_weeks"]) for each in saved["weeks"].each(1, given.drivers)]
    quotas, copies = None, [each.drivers_per_week for each in given.subcycles]
    if saved["quotas"]:
        expect(sum(weeks) == given.drivers, "the days off")
        due = zip(weeks, saved["quotas"].each(len(weeks), len(weeks)), strict=True)
        quotas, copies = {length: quota.whole(0, length) for length, quota in due}, [1] * len(weeks)
    else:
        expect(weeks == [each.weeks for each in given.subcycles], "the days off")
    rows = np.split(saved["days"].array(7 * sum(weeks), 0, len(shifts) - 1), 7 * np.cumsum(weeks)[:-1])
    days = (tuple(shifts[day] for day in row.tolist()) for row in rows)
    rotation = Rotation(tuple(Subcycle(*line, crew.depot) for line in zip(copies, days, strict=True)))
    expect(rotation.at_work == given.at_work, "the days off")
    return Found(rotation, quotas)


def _shifts(crew: Crew) -> tuple[str, ...]:
    return OFF, *crew.rotation.shifts
