"""A pattern problem, as the room that it leaves for moving days off."""

from fairrota.v1 import problem_pb2 as pb
from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import OFF
from tasklist_service.model.patterns import WORK, Block, PatternRules, Weeks

# Past these a rule's table would be too large, and the days off stay as they are.
LONGEST_LEAST_BLOCK, LONGEST_BLOCK, MOST_SEQUENCES, MOST_FORBIDDEN = 12, 60, 100_000, 1_000


def read_pattern_rules(message: pb.PatternProblem, shifts: int) -> PatternRules:
    rotation, sequence = message.rotation, message.sequence
    for field in ("max_weeks", "max_horizon_weeks"):
        require(
            not rotation.HasField(field) or getattr(rotation, field) >= 1,
            f"rotation.{field}",
            "must be at least 1",
        )
    check_limit("max_cycle_weeks", rotation.max_weeks, "rotation.max_weeks")
    check_limit("max_shifts", len(sequence.shift_days), "sequence.shift_days")
    require(0 <= rotation.max_weekend_gap <= 1, "rotation.max_weekend_gap", "must be 0 to 1")
    require(message.patterns.rule in pb.PatternRule.values(), "patterns.rule", "is not one of its values")
    blocks = (
        _read_block(WORK, sequence.work_days, "work_days"),
        _read_block(OFF, sequence.off_days, "off_days"),
        *(
            _read_block(each.shift, each.days, f"shift_days[{n}].days")
            for n, each in enumerate(sequence.shift_days)
        ),
    )
    forbidden = tuple(tuple(each.days) for each in sequence.forbidden[: MOST_FORBIDDEN + 1])
    for position, days in enumerate(forbidden):
        require(len(days) >= 2, f"sequence.forbidden[{position}].days", "needs at least two days")
    tabulated = (
        all(block.least <= LONGEST_LEAST_BLOCK and (block.most or 0) <= LONGEST_BLOCK for block in blocks)
        and all(
            len(days) <= LONGEST_BLOCK and (shifts + 1) ** len(days) <= MOST_SEQUENCES for days in forbidden
        )
        and len(forbidden) <= MOST_FORBIDDEN
    )
    return PatternRules(
        weeks=_weeks(message) if tabulated else Weeks.KEPT,
        one_shift_a_week=message.patterns.rule != pb.PATTERN_RULE_ANY,
        max_weeks=rotation.max_weeks or PatternRules.max_weeks,
        max_horizon=rotation.max_horizon_weeks or None,
        weekend_off=rotation.weekend_off,
        max_weekend_gap=rotation.max_weekend_gap if rotation.HasField("max_weekend_gap") else None,
        blocks=blocks,
        forbidden=forbidden,
    )


def _read_block(of: str, days: pb.BlockRange, field: str) -> Block:
    block = Block(of, days.min or 1, days.max if days.HasField("max") else None)
    possible = block.least >= 1 and (block.most is None or block.most >= block.least)
    require(
        possible, f"sequence.{field}", "needs a min of 0 or more, and a max that is at least the min and 1"
    )
    return block


def _weeks(message: pb.PatternProblem) -> Weeks:
    patterns = message.patterns
    spans_weeks = patterns.rule == pb.PATTERN_RULE_ALTERNATE_WEEKENDS or any(
        len(each.days) > 7 for each in patterns.listed
    )
    if spans_weeks or message.sequence.HasField("shift_weeks"):
        return Weeks.KEPT
    if message.rotation.mandatory or message.rotation.HasField("max_subcycles"):
        return Weeks.REORDERED
    any_days = patterns.rule in (pb.PATTERN_RULE_TWO_DAYS_OFF, pb.PATTERN_RULE_ANY)
    # A planner's own values are for whole weeks, whose total only redrawing could lower.
    return Weeks.REDRAWN if any_days and not (patterns.listed or patterns.values) else Weeks.EXCHANGED
