"""The valid patterns: those of a named family, in the chapter's order, and those listed."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from pattern_service.limits import check_limit
from pattern_service.model.rules import Family, PatternRules
from pattern_service.model.weeks import OFF, SATURDAY, SUNDAY, WORK, Cells, weeks_of


def valid_patterns(rules: PatternRules, demand: Mapping[str, Sequence[int]]) -> dict[Cells, int]:
    """Give each valid pattern's days and value."""
    given: dict[Cells, int | None] = {}
    for shift, needs in demand.items():
        for days in _family_patterns(rules, shift, needs):
            given[days] = None
            check_limit("max_patterns", len(given), "rule")
    for pattern in rules.listed:
        # A pattern that says only "work" stands for one on each shift.
        shifts = list(demand) if WORK in pattern.days else [OFF]
        for shift in shifts:
            given[tuple(shift if cell == WORK else cell for cell in pattern.days)] = pattern.value
        check_limit("max_patterns", len(given), "listed")
    weeks = {week for days, value in given.items() if value is None for week in weeks_of(days)}
    values = {week: rules.value(week) for week in weeks}
    return {
        days: sum(values[week] for week in weeks_of(days)) if value is None else value
        for days, value in given.items()
    }


def _family_patterns(rules: PatternRules, shift: str, needs: Sequence[int]) -> Iterator[Cells]:
    if rules.rule in (Family.LISTED, Family.ANY):
        return
    weeks = 2 if rules.rule == Family.ALTERNATE_WEEKENDS else 1
    closed = {day for day in range(7 * weeks) if not needs[day % 7]}
    for count in sorted(set(rules.days_off or [2])):
        for off in map(set, combinations(range(7 * weeks), count * weeks)):
            if closed <= off and _in_family(rules.rule, off):
                yield tuple(OFF if day in off else shift for day in range(7 * weeks))


def _in_family(family: Family, off: set[int]) -> bool:
    if family == Family.TWO_CONSECUTIVE_DAYS_OFF:
        runs = sum((day - 1) % 7 not in off for day in off)
        return runs <= 1
    if family == Family.ALTERNATE_WEEKENDS:
        return ({SATURDAY, SUNDAY} <= off) != ({SATURDAY + 7, SUNDAY + 7} <= off)
    return True
