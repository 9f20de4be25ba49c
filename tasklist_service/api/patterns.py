"""A problem for the pattern service, from its message and back, with nothing lost on the way."""

from collections.abc import Iterable
from typing import Any

from google.protobuf.message import Message

from fairrota.v1 import problem_pb2 as pb
from tasklist_service.model.patterns import PatternRules
from tasklist_service.planning.days_off.moving import rules_for_moving
from tasklist_service.planning.days_off.problem import (
    BlockRange,
    DaysOffProblem,
    Pattern,
    RotationRules,
    SequenceRules,
    ShiftBlock,
    ShiftDemand,
    ValidPatterns,
    WeekSet,
    WeekValue,
)


def read_pattern_rules(message: pb.PatternProblem, shifts: int) -> PatternRules:
    """What the search must keep of the problem, when it moves the days off of this many shifts."""
    return rules_for_moving(read_days_off_problem(message), shifts)


def read_days_off_problem(message: pb.PatternProblem) -> DaysOffProblem:
    return DaysOffProblem(
        demand=tuple(ShiftDemand(row.shift, tuple(row.drivers)) for row in message.demand),
        patterns=_read_patterns(message.patterns),
        rotation=_read_rotation_rules(message.rotation),
        sequence=_read_sequence_rules(message.sequence),
    )


def _read_patterns(message: pb.PatternRules) -> ValidPatterns:
    return ValidPatterns(
        family=message.rule,
        days_off=tuple(message.days_off),
        listed=tuple(Pattern(tuple(each.days), _if_set(each, "value")) for each in message.listed),
        values=tuple(WeekValue(_read_week_set(each.weeks), each.value) for each in message.values),
        off_ratio=_if_set(message, "off_ratio"),
    )


def _read_week_set(message: pb.WeekSet) -> WeekSet:
    templates = tuple(tuple(each.days) for each in message.templates)
    return WeekSet(message.name, templates, tuple(message.shifts))


def _read_rotation_rules(message: pb.RotationRules) -> RotationRules:
    return RotationRules(
        max_weeks=_if_set(message, "max_weeks"),
        max_subcycles=_if_set(message, "max_subcycles"),
        weekend_off=message.weekend_off,
        drivers=_if_set(message, "drivers"),
        exact_cover=message.exact_cover,
        mandatory=tuple(map(_read_week_set, message.mandatory)),
        max_weekend_gap=_if_set(message, "max_weekend_gap"),
        max_horizon_weeks=_if_set(message, "max_horizon_weeks"),
    )


def _read_sequence_rules(message: pb.SequenceRules) -> SequenceRules:
    return SequenceRules(
        work_days=_read_range(message, "work_days"),
        off_days=_read_range(message, "off_days"),
        shift_days=tuple(ShiftBlock(each.shift, _read_range(each, "days")) for each in message.shift_days),
        forbidden=tuple(tuple(each.days) for each in message.forbidden),
        shift_weeks=_read_range(message, "shift_weeks"),
    )


def _read_range(parent: Message, field: str) -> BlockRange | None:
    message = _if_set(parent, field)
    return None if message is None else BlockRange(message.min, _if_set(message, "max"))


def _if_set(message: Message, field: str) -> Any:
    return getattr(message, field) if message.HasField(field) else None


def write_days_off_problem(problem: DaysOffProblem) -> pb.PatternProblem:
    return pb.PatternProblem(
        demand=[write_shift_demand(row.shift, row.drivers) for row in problem.demand],
        patterns=_write_patterns(problem.patterns),
        rotation=_write_rotation_rules(problem.rotation),
        sequence=_write_sequence_rules(problem.sequence),
    )


def write_shift_demand(shift: str, drivers: Iterable[int]) -> pb.ShiftDemand:
    return pb.ShiftDemand(shift=shift, drivers=drivers)


def _write_patterns(patterns: ValidPatterns) -> pb.PatternRules:
    return pb.PatternRules(
        rule=pb.PatternRule.ValueType(patterns.family),
        days_off=patterns.days_off,
        listed=[pb.Pattern(days=each.days, value=each.value) for each in patterns.listed],
        values=[
            pb.WeekValue(weeks=_write_week_set(each.weeks), value=each.value) for each in patterns.values
        ],
        off_ratio=patterns.off_ratio,
    )


def _write_week_set(weeks: WeekSet) -> pb.WeekSet:
    templates = [pb.WeekTemplate(days=days) for days in weeks.templates]
    return pb.WeekSet(name=weeks.name, templates=templates, shifts=weeks.shifts)


def _write_rotation_rules(rules: RotationRules) -> pb.RotationRules:
    return pb.RotationRules(
        max_weeks=rules.max_weeks,
        max_subcycles=rules.max_subcycles,
        weekend_off=rules.weekend_off,
        drivers=rules.drivers,
        exact_cover=rules.exact_cover,
        mandatory=map(_write_week_set, rules.mandatory),
        max_weekend_gap=rules.max_weekend_gap,
        max_horizon_weeks=rules.max_horizon_weeks,
    )


def _write_sequence_rules(rules: SequenceRules) -> pb.SequenceRules:
    return pb.SequenceRules(
        work_days=_write_range(rules.work_days),
        off_days=_write_range(rules.off_days),
        shift_days=[
            pb.ShiftBlock(shift=each.shift, days=_write_range(each.days)) for each in rules.shift_days
        ],
        forbidden=[pb.ForbiddenSequence(days=days) for days in rules.forbidden],
        shift_weeks=_write_range(rules.shift_weeks),
    )


def _write_range(block: BlockRange | None) -> pb.BlockRange | None:
    return None if block is None else pb.BlockRange(min=block.least, max=block.most)
