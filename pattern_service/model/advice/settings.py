"""Takes a problem's rules one by one, to name them, drop them or loosen their settings."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pattern_service.limits import LIMITS
from pattern_service.model.advice.wording import stated
from pattern_service.model.problem import Problem
from pattern_service.model.results import RuleReference
from pattern_service.model.rules import BlockRange

_WHEN_DROPPED: dict[str, object] = {
    # First, so that the deletion filter comes to it last: every trial without it is slow.
    "rotation.max_weeks": LIMITS["max_cycle_weeks"],
    "rotation.drivers": None,
    "rotation.exact_cover": False,
    "rotation.max_subcycles": None,
    "rotation.weekend_off": False,
    "rotation.max_weekend_gap": None,
    "rotation.max_horizon_weeks": None,
    "patterns.off_ratio": None,
    "sequence.work_days": None,
    "sequence.off_days": None,
    "sequence.shift_weeks": None,
}
_LISTS = "rotation.mandatory", "sequence.shift_days", "sequence.forbidden"


def rules_of(problem: Problem) -> list[RuleReference]:
    """Give every rule that is in force, but for the demand and the valid patterns."""
    fields = [field for field, dropped in _WHEN_DROPPED.items() if _setting(problem, field) != dropped]
    fields += [f"{field}[{at}]" for field in _LISTS for at in range(len(_setting(problem, field)))]
    return [stated(field, _setting(problem, field)) for field in fields]


def without(problem: Problem, fields: Collection[str]) -> Problem:
    """Give the problem with the rules at these fields dropped."""
    for field in _WHEN_DROPPED.keys() & fields:
        problem = _with(problem, field, _WHEN_DROPPED[field])
    for field in _LISTS:
        kept = (item for at, item in enumerate(_setting(problem, field)) if f"{field}[{at}]" not in fields)
        problem = _with(problem, field, tuple(kept))
    return problem


def loosened(problem: Problem, rule: RuleReference) -> Iterator[tuple[RuleReference, Problem]]:
    """Give the problem with this one rule eased, by the least step first."""
    for setting in _looser_settings(rule.field, _setting(problem, rule.field)):
        yield stated(rule.field, setting), _with(problem, rule.field, setting)


def _looser_settings(field: str, setting: Any) -> list[Any]:
    if field.startswith("sequence.shift_days"):
        return [(setting[0], block) for block in _wider(setting[1])]
    if isinstance(setting, BlockRange):
        return _wider(setting)
    if field == "rotation.max_weekend_gap":
        return [Fraction(step, 20) for step in (1, 2, 3, 4, 5, 7, 10) if Fraction(step, 20) > setting]
    if field == "rotation.drivers":
        return [setting + step for step in (1, -1, 2, -2) if setting + step]
    if field.startswith("rotation.max_"):
        return sorted({setting + 1, setting + 2, setting + 3, setting + 4, 2 * setting, 4 * setting})
    return []


def _wider(block: BlockRange) -> list[BlockRange]:
    """Give the ranges with one end moved out by one or two, the narrowest first."""
    wider = []
    for step in 1, 2:
        if block.max and block.max + step <= LIMITS["max_block_length"]:
            wider.append(BlockRange(block.min, block.max + step))
    wider += [BlockRange(block.min - step, block.max) for step in (1, 2) if block.min > step]
    return sorted(wider, key=lambda each: (each.max or 0) - each.min)


def _setting(problem: Problem, field: str) -> Any:
    path, _, position = field.rstrip("]").partition("[")
    group, name = path.split(".")
    setting = getattr(getattr(problem, group), name)
    return setting[int(position)] if position else setting


def _with(problem: Problem, field: str, setting: Any) -> Problem:
    path, _, position = field.rstrip("]").partition("[")
    if position:
        setting = tuple(
            setting if at == int(position) else old for at, old in enumerate(_setting(problem, path))
        )
    group, name = path.split(".")
    return replace(problem, **{group: replace(getattr(problem, group), **{name: setting})})
