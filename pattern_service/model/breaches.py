"""Checks a rotation against a problem, straight from the rules and without the network."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pattern_service.model.figures import read_patterns
from pattern_service.model.problem import Problem
from pattern_service.model.rotation import Rotation, Subcycle, blocks
from pattern_service.model.rules import BlockRange, SequenceRules
from pattern_service.model.weeks import DAYS, OFF


class Breach(NamedTuple):
    """One broken rule. `subcycle` and `week` count from 1, and are 0 where the breach is not in one."""

    field: str
    description: str
    week: int = 0
    subcycle: int = 0


def breaches(problem: Problem, rotation: Rotation, check: Callable[[], None]) -> Iterator[Breach]:
    yield from _cover(problem, rotation)
    yield from _crew(problem, rotation)
    for number, subcycle in enumerate(rotation.subcycles, 1):
        check()
        for field, fault, week, _ in (*_weeks(problem, subcycle), *_sequence(problem.sequence, subcycle)):
            place = f"subcycle {number}, week {week}" if week else f"subcycle {number}"
            yield Breach(field, f"{place}: {fault}", week, number)


def _cover(problem: Problem, rotation: Rotation) -> Iterator[Breach]:
    for period, (have, need) in enumerate(zip(rotation.cover(problem.shifts), problem.needs, strict=True)):
        if have < need or (have > need and problem.rotation.exact_cover):
            row, day = divmod(period, 7)
            field = f"demand[{row}]" if have < need else "rotation.exact_cover"
            yield Breach(field, f"{problem.shifts[row]} on {DAYS[day]} has {have} drivers for {need} duties")


def _crew(problem: Problem, rotation: Rotation) -> Iterator[Breach]:
    rules = problem.rotation
    if rules.drivers not in (None, rotation.drivers):
        yield Breach("rotation.drivers", f"there are {rotation.drivers} drivers, not {rules.drivers}")
    if problem.patterns.off_ratio is not None and rotation.drivers < problem.formula_drivers:
        yield Breach("patterns.off_ratio", f"it calls for at least {problem.formula_drivers} drivers")
    for name, have, most in (
        ("max_subcycles", len(rotation.subcycles), rules.max_subcycles),
        ("max_horizon_weeks", rotation.horizon, rules.max_horizon_weeks),
        ("max_weekend_gap", rotation.weekend_gap, rules.max_weekend_gap),
    ):
        if most is not None and have > most:
            yield Breach(f"rotation.{name}", f"{have} is over {name} = {most}")


def _weeks(problem: Problem, subcycle: Subcycle) -> Iterator[Breach]:
    rules, weeks = problem.rotation, subcycle.weeks
    if len(weeks) > rules.max_weeks:
        yield Breach("rotation.max_weeks", f"{len(weeks)} weeks is over max_weeks = {rules.max_weeks}")
    if rules.weekend_off and not subcycle.weekends_off:
        yield Breach("rotation.weekend_off", "no weekend off")
    for position, mandatory in enumerate(rules.mandatory):
        if not any(week in mandatory for week in weeks):
            name = mandatory.name or position + 1
            yield Breach(f"rotation.mandatory[{position}]", f"no week of the mandatory set {name}")
    for at in sorted(read_patterns(problem, subcycle).stray_weeks):
        yield Breach("patterns", f"{' '.join(weeks[at])} is not a valid pattern here", at + 1)


def _sequence(rules: SequenceRules, subcycle: Subcycle) -> Iterator[Breach]:
    days = subcycle.days
    working = [cell != OFF for cell in days]
    if rules.work_days:
        yield from _runs(working, rules.work_days, "work_days", "working days")
    if rules.off_days:
        yield from _runs([not works for works in working], rules.off_days, "off_days", "days off")
    for position, (shift, block) in enumerate(rules.shift_days):
        yield from _runs(
            [cell == shift for cell in days], block, f"shift_days[{position}]", f"days of {shift}"
        )
    for position, banned in enumerate(rules.forbidden):
        endless = days * (len(banned) // len(days) + 2)
        for at, cell in enumerate(days):
            if cell == banned[0] and endless[at : at + len(banned)] == banned:
                fault = f"{', '.join(banned)} from {DAYS[at % 7]} is forbidden"
                yield Breach(f"sequence.forbidden[{position}]", fault, at // 7 + 1)
    if rules.shift_weeks:
        yield from _shift_weeks(rules.shift_weeks, subcycle)


def _runs(inside: list[bool], block: BlockRange, name: str, what: str) -> Iterator[Breach]:
    for counts, start, length in blocks(inside):
        if counts and not block.allows(length):
            is_endless = length >= len(inside)
            run = f"only {what}" if is_endless else f"{length} {what} in a row from {DAYS[start % 7]}"
            yield Breach(f"sequence.{name}", f"{run}, where the rule is {block}", start // 7 + 1)


def _shift_weeks(block: BlockRange, subcycle: Subcycle) -> Iterator[Breach]:
    worked = [(at, shifts) for at, week in enumerate(subcycle.weeks, 1) if (shifts := set(week) - {OFF})]
    for week, shifts in worked:
        if len(shifts) > 1:
            yield Breach("sequence.shift_weeks", "the week mixes shifts", week)
    for shifts, start, length in blocks([shifts for _, shifts in worked]):
        if len(shifts) == 1 and not block.allows(length):
            run = f"{length} weeks in a row" if length < len(worked) else "every week"
            fault = f"{run} on {min(shifts)}, where the rule is {block}"
            yield Breach("sequence.shift_weeks", fault, worked[start][0])
