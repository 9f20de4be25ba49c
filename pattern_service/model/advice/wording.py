"""A rule with its setting, both as a problem file has it and as a planner would say it."""

from fractions import Fraction
from typing import Any

from pattern_service.model.results import RuleReference
from pattern_service.model.rules import BlockRange

_WORDS = {
    "max_weeks": "subcycles of up to {weeks}",
    "drivers": "a crew of {setting}",
    "exact_cover": "no spare driver on any day",
    "max_subcycles": "at most {subcycles}",
    "weekend_off": "a weekend off in every subcycle",
    "max_weekend_gap": "shares of weekends off that differ by at most {percent}",
    "max_horizon_weeks": "a rotation that repeats within {weeks}",
    "off_ratio": "{percent} of all periods off",
}
_RUNS = {"work_days": "working days", "off_days": "days off", "shift_weeks": "weeks on one shift"}


def stated(field: str, setting: Any) -> RuleReference:
    name, _, position = field.split(".")[1].rstrip("]").partition("[")
    if name == "mandatory":
        mandatory = f"the mandatory set {setting.name or int(position) + 1}"
        return RuleReference(field, mandatory, f"a week of {mandatory} in every subcycle")
    if name == "forbidden":
        days = ", ".join(setting)
        return RuleReference(field, f"the forbidden sequence {days}", f"never {' then '.join(setting)}")
    if name == "shift_days":
        shift, block = setting
        return RuleReference(field, f"shift_days.{shift} = {block}", _in_a_row(block, f"days of {shift}"))
    if name in _RUNS:
        return RuleReference(field, f"{name} = {setting}", _in_a_row(setting, _RUNS[name]))
    words = _WORDS[name].format(
        setting=setting,
        weeks=counted(setting, "week"),
        subcycles=counted(setting, "subcycle"),
        percent=f"{float(setting):.0%}",
    )
    value = f"{float(setting):.3g}" if isinstance(setting, Fraction) else str(setting).lower()
    return RuleReference(field, f"{name} = {value}", words)


def counted(number: int, noun: str) -> str:
    return f"one {noun}" if number == 1 else f"{number} {noun}s"


def _in_a_row(block: BlockRange, what: str) -> str:
    if block.max is None:
        lengths = f"at least {block.min}"
    elif block.min == block.max:
        lengths = f"exactly {block.min}"
    else:
        lengths = f"up to {block.max}" if block.min == 1 else f"{block.min} to {block.max}"
    return f"{lengths} {what} in a row"
