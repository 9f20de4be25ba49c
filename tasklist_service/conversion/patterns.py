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
    ranges = [
        (WORK, sequence.work_days),
        (OFF, sequence.off_days),
        *((each.shift, each.days) for each in sequence.shift_days),
    ]
    blocks = tuple(
        Block(of, max(1, days.min), days.max if days.HasField("max") else None) for of, days in ranges
    )
    forbidden = tuple(tuple(each.days) for each in sequence.forbidden[: MOST_FORBIDDEN + 1])
    tabulated = (
        all(
            block.least <= LONGEST_LEAST_BLOCK and 0 <= (block.most or 0) <= LONGEST_BLOCK for block in blocks
        )
        and all(
            2 <= len(days) <= LONGEST_BLOCK and (shifts + 1) ** len(days) <= MOST_SEQUENCES
            for days in forbidden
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
