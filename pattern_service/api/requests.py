"""Reads requests into the model. Each list's length is checked before the list is copied."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from enum import Enum
from fractions import Fraction
from itertools import chain
from typing import TypeVar

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message

from fairrota.v1 import pattern_service_pb2, rotation_pb2
from fairrota.v1 import problem_pb2 as pb
from pattern_service.limits import check_limit
from pattern_service.model.options import Criterion, Grouping, Options, Order, Part, Strategy
from pattern_service.model.problem import Problem, ShiftDemand
from pattern_service.model.rotation import Rotation, Subcycle
from pattern_service.model.rules import BlockRange, Family, PatternRules, RotationRules, SequenceRules
from pattern_service.model.weeks import DEFAULT_VALUES, Cells, Pattern, WeekSet, WeekValue
from service_kit.fields import inside, require

DEFAULT_SECONDS = 60.0

Source = TypeVar("Source")
Target = TypeVar("Target")
Choice = TypeVar("Choice", bound=Enum)


def read_problem(message: pb.PatternProblem) -> Problem:
    demand = _each(message.demand, _demand, "demand", "max_shifts")
    with inside("patterns"):
        patterns = _pattern_rules(message.patterns)
    with inside("rotation"):
        rotation = _rotation_rules(message.rotation)
    with inside("sequence"):
        sequence = _sequence_rules(message.sequence)
    return Problem(demand, patterns, rotation, sequence)


def _each(
    messages: Sequence[Source], read: Callable[[Source], Target], field: str, limit: str
) -> tuple[Target, ...]:
    """Read a repeated field within its limit, so that a refusal names the item."""
    check_limit(limit, len(messages), field)
    items = []
    for position, message in enumerate(messages):
        with inside(f"{field}[{position}]"):
            items.append(read(message))
    return tuple(items)


def _enum(kind: type[Choice], number: int, field: str) -> Choice:
    require(number in [member.value for member in kind], field, f"{number} is not a known value")
    return kind(number)


def _week(days: Sequence[str]) -> Cells:
    require(len(days) == 7, "days", f"needs seven cells, and has {len(days)}")
    return _cells(days)


def _week_set(message: pb.WeekSet, field: str = "") -> WeekSet:
    with inside(field) if field else nullcontext():
        templates = _each(message.templates, lambda week: _week(week.days), "templates", "max_templates")
        check_limit("max_shifts", len(message.shifts), "shifts")
        return WeekSet(message.name, templates, _cells(message.shifts, "shifts"))


def _cells(cells: Iterable[str], field: str = "days") -> Cells:
    check_limit("max_name_length", max(map(len, cells), default=0), field)
    return tuple(cells)


def _demand(message: pb.ShiftDemand) -> ShiftDemand:
    check_limit("max_demand_weeks", math.ceil(len(message.drivers) / 7), "drivers")
    return ShiftDemand(message.shift, tuple(message.drivers))


def _pattern_rules(message: pb.PatternRules) -> PatternRules:
    require(len(message.days_off) <= 7, "days_off", "names a number twice")
    return PatternRules(
        _enum(Family, message.rule, "rule"),
        tuple(message.days_off),
        _each(message.listed, _pattern, "listed", "max_patterns"),
        _each(message.values, _value, "values", "max_week_sets") or DEFAULT_VALUES,
        _share(message, "off_ratio"),
    )


def _pattern(message: pb.Pattern) -> Pattern:
    check_limit("max_pattern_weeks", math.ceil(len(message.days) / 7), "days")
    return Pattern(_cells(message.days), _optional(message, "value"))


def _value(message: pb.WeekValue) -> WeekValue:
    return WeekValue(_week_set(message.weeks, "weeks"), message.value)


def _rotation_rules(message: pb.RotationRules) -> RotationRules:
    return RotationRules(
        message.max_weeks if message.HasField("max_weeks") else RotationRules.max_weeks,
        _optional(message, "max_subcycles"),
        message.weekend_off,
        _optional(message, "drivers"),
        message.exact_cover,
        _each(message.mandatory, _week_set, "mandatory", "max_week_sets"),
        _share(message, "max_weekend_gap"),
        _optional(message, "max_horizon_weeks"),
    )


def _sequence_rules(message: pb.SequenceRules) -> SequenceRules:
    return SequenceRules(
        _block(message, "work_days"),
        _block(message, "off_days"),
        _each(message.shift_days, _shift_block, "shift_days", "max_shifts"),
        _each(message.forbidden, _forbidden, "forbidden", "max_forbidden_sequences"),
        _block(message, "shift_weeks"),
    )


def _shift_block(message: pb.ShiftBlock) -> tuple[str, BlockRange]:
    return message.shift, _block(message, "days") or BlockRange()


def _forbidden(message: pb.ForbiddenSequence) -> Cells:
    check_limit("max_block_length", len(message.days), "days")
    return _cells(message.days)


def _block(parent: Message, field: str) -> BlockRange | None:
    if not parent.HasField(field):
        return None
    message: pb.BlockRange = getattr(parent, field)
    with inside(field):
        return BlockRange(message.min or 1, _optional(message, "max"))


def _optional(message: Message, field: str) -> int | None:
    return int(getattr(message, field)) if message.HasField(field) else None


def _share(message: Message, field: str) -> Fraction | None:
    """Give the simplest fraction within rounding at the fourth decimal, so that 0.2857 is 2/7."""
    if not message.HasField(field):
        return None
    share = getattr(message, field)
    require(0 <= share <= 1, field, "must be a share, from 0 to 1")
    fractions = (Fraction(share).limit_denominator(most) for most in (64, 1_000_000))
    return next(fraction for fraction in fractions if abs(fraction - share) <= 5e-5)


def read_options(message: pattern_service_pb2.RotationOptions, problem: Problem) -> Options:
    with inside("grouping"):
        grouping = Grouping(
            _enum(Criterion, message.grouping.criterion, "criterion"),
            message.grouping.weeks,
            _each(message.grouping.mandatory, _week_set, "mandatory", "max_week_sets"),
            _each(message.grouping.proportion, _part, "proportion", "max_week_sets"),
        )
        grouping.check_against(problem)
    order = _enum(Order, message.order or Order.FEWEST_SUBCYCLES.value, "order")
    return Options(_enum(Strategy, message.strategy, "strategy"), order, grouping, message.explain)


def read_seconds(time_limit: Duration) -> float:
    seconds = time_limit.seconds + time_limit.nanos / 1e9
    require(seconds >= 0, "time_limit", "must not be negative")
    check_limit("max_search_seconds", seconds, "time_limit")
    return seconds or DEFAULT_SECONDS


def read_rotation(message: rotation_pb2.Rotation) -> Rotation:
    check_limit("max_checked_subcycles", len(message.subcycles), "subcycles")
    check_limit("max_rotation_weeks", sum(len(subcycle.weeks) for subcycle in message.subcycles), "subcycles")
    return Rotation(_each(message.subcycles, _subcycle, "subcycles", "max_checked_subcycles"))


def _part(message: pattern_service_pb2.ProportionPart) -> Part:
    return Part(_week_set(message.weeks, "weeks"), message.parts)


def _subcycle(message: rotation_pb2.Subcycle) -> Subcycle:
    weeks = _each(message.weeks, lambda week: _week(week.days), "weeks", "max_cycle_weeks")
    return Subcycle(message.drivers_per_week, tuple(chain.from_iterable(weeks)))
