"""The room that a days-off problem leaves the search for moving days off."""

from collections.abc import Iterator, Sequence

from service_kit.fields import require
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import OFF
from tasklist_service.model.patterns import WORK, Block, PatternRules, Weeks
from tasklist_service.planning.days_off.problem import (
    BlockRange,
    Cells,
    DaysOffProblem,
    Family,
    SequenceRules,
)
from tasklist_service.rules.book import Rulebook

# Past these sizes a rule's table would be too large, and the days off stay as they are.
LONGEST_LEAST_BLOCK = 12
LONGEST_BLOCK = 60
MOST_SEQUENCES = 100_000
MOST_FORBIDDEN = 1_000


def is_worth_moving(book: Rulebook) -> bool:
    """Whether the search has anything to gain by changing the days off."""
    return not book.hours_only or any(rule.concerns_days_off for rule in book.rules)


def rules_for_moving(problem: DaysOffProblem, shifts: int) -> PatternRules:
    """What the search must keep when it moves the days off of a rotation with this many shifts."""
    _validate(problem)
    rotation = problem.rotation
    blocks = tuple(_blocks(problem.sequence))
    forbidden = problem.sequence.forbidden[: MOST_FORBIDDEN + 1]
    for position, days in enumerate(forbidden):
        require(len(days) >= 2, f"sequence.forbidden[{position}].days", "needs at least two days")
    return PatternRules(
        weeks=_freedom_of_weeks(problem) if _fit_in_tables(blocks, forbidden, shifts) else Weeks.KEPT,
        one_shift_a_week=problem.patterns.family != Family.ANY,
        max_weeks=problem.max_weeks,
        max_horizon=rotation.max_horizon_weeks,
        weekend_off=rotation.weekend_off,
        max_weekend_gap=rotation.max_weekend_gap,
        blocks=blocks,
        forbidden=forbidden,
    )


def _validate(problem: DaysOffProblem) -> None:
    rotation = problem.rotation
    lengths = {"max_weeks": rotation.max_weeks, "max_horizon_weeks": rotation.max_horizon_weeks}
    for field, weeks in lengths.items():
        require(weeks is None or weeks >= 1, f"rotation.{field}", "must be at least 1")
    check_limit("max_cycle_weeks", problem.max_weeks, "rotation.max_weeks")
    check_limit("max_shifts", len(problem.sequence.shift_days), "sequence.shift_days")
    require(0 <= (rotation.max_weekend_gap or 0) <= 1, "rotation.max_weekend_gap", "must be 0 to 1")
    require(problem.patterns.family in list(Family), "patterns.rule", "is not one of its values")


def _blocks(sequence: SequenceRules) -> Iterator[Block]:
    yield _block(WORK, sequence.work_days, "work_days")
    yield _block(OFF, sequence.off_days, "off_days")
    for position, each in enumerate(sequence.shift_days):
        yield _block(each.shift, each.days, f"shift_days[{position}].days")


def _block(of: str, days: BlockRange | None, field: str) -> Block:
    days = days or BlockRange()
    least = days.least or 1
    is_possible = least >= 1 and (days.most is None or days.most >= least)
    advice = "needs a min of 0 or more, and a max that is at least the min and 1"
    require(is_possible, f"sequence.{field}", advice)
    return Block(of, least, days.most)


def _fit_in_tables(blocks: Sequence[Block], forbidden: Sequence[Cells], shifts: int) -> bool:
    longest_forbidden = max(map(len, forbidden), default=0)
    return (
        all(block.least <= LONGEST_LEAST_BLOCK for block in blocks)
        and all((block.most or 0) <= LONGEST_BLOCK for block in blocks)
        and len(forbidden) <= MOST_FORBIDDEN
        and longest_forbidden <= LONGEST_BLOCK
        and (shifts + 1) ** longest_forbidden <= MOST_SEQUENCES
    )


def _freedom_of_weeks(problem: DaysOffProblem) -> Weeks:
    patterns, rotation = problem.patterns, problem.rotation
    has_long_patterns = any(len(each.days) > 7 for each in patterns.listed)
    if has_long_patterns or patterns.family == Family.ALTERNATE_WEEKENDS or problem.sequence.shift_weeks:
        return Weeks.KEPT
    if rotation.mandatory or rotation.max_subcycles is not None:
        return Weeks.REORDERED
    # A planner's own values are for whole weeks, and only redrawing weeks could lower their total.
    if patterns.listed or patterns.values or patterns.family not in (Family.TWO_DAYS_OFF, Family.ANY):
        return Weeks.EXCHANGED
    return Weeks.REDRAWN
