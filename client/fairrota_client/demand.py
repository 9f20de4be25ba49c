"""From a duty table to the days-off problem that it poses."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations
from math import inf

from fairrota.v1 import problem_pb2 as pb
from fairrota.v1.duty_pb2 import Duty, WorkRules
from fairrota.v1.rotation_pb2 import Rotation
from fairrota_client.errors import BadInput
from fairrota_client.files.days import OFF
from fairrota_client.files.times import DAY

_ONLY_SHIFT = "day"
_DEFAULT_REST = 11 * 60


def default_rules() -> pb.PatternProblem:
    """Two days off a week, six days in a row at most, subcycles of up to eight weeks with a weekend off."""
    return pb.PatternProblem(
        patterns=pb.PatternRules(rule=pb.PATTERN_RULE_TWO_DAYS_OFF),
        rotation=pb.RotationRules(max_weeks=8, weekend_off=True),
        sequence=pb.SequenceRules(work_days=pb.BlockRange(min=1, max=6)),
    )


def pattern_problem(
    duties: Sequence[Duty], rules: pb.PatternProblem | None = None, work_rules: WorkRules | None = None
) -> pb.PatternProblem:
    """The duties' demand under the rules of another problem, or under the default rules.

    No handing out of duties can mend a rotation that goes from late shifts straight to early ones. So a
    change of shift overnight is forbidden where no two duties allow the rest; by the default rules, where
    most do not.
    """
    problem = pb.PatternProblem()
    problem.CopyFrom(default_rules() if rules is None else rules)
    if any(duty.shift for duty in duties):
        _require_all(duties, "shift", "as others have one")
    # Rules may name the only shift, so duties without one take the problem's name for it.
    unnamed = problem.demand[0].shift if len(problem.demand) == 1 else _ONLY_SHIFT
    counts: dict[str, list[int]] = defaultdict(lambda: [0] * 7)
    for duty in duties:
        for day in duty.days:
            counts[duty.shift or unnamed][day - 1] += 1
    del problem.demand[:]
    problem.demand.extend(pb.ShiftDemand(shift=shift, drivers=row) for shift, row in counts.items())
    rest = (
        work_rules.min_rest_minutes
        if work_rules and work_rules.HasField("min_rest_minutes")
        else _DEFAULT_REST
    )
    for shifts, rested in _changes_of_shift(duties, rest):
        if rested == 0 or (rules is None and rested < 0.5):
            problem.sequence.forbidden.add(days=shifts)
    return problem


def _changes_of_shift(duties: Sequence[Duty], rest: int) -> Iterator[tuple[tuple[str, str], float]]:
    """For each two shifts, the share of the pairs of their duties that may be worked on neighbouring days."""
    starts, ends = defaultdict(list), defaultdict(list)
    for duty in duties:
        timed = duty.HasField("start_minute")
        starts[duty.shift].append(duty.start_minute if timed else inf)
        ends[duty.shift].append(
            duty.end_minute + DAY * (duty.end_minute < duty.start_minute) if timed else -inf
        )
    for today, tomorrow in permutations(starts, 2):
        following = sorted(starts[tomorrow])
        too_early = sum(bisect_left(following, end + rest - DAY) for end in ends[today])
        yield (today, tomorrow), 1 - too_early / (len(ends[today]) * len(following))


def shortfalls(rotation: Rotation, duties: Sequence[Duty]) -> Iterator[tuple[str, pb.PatternProblem]]:
    """For each depot and shift of a rotation that has too few drivers, the problem of making them up."""
    at_work: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0] * 7)
    for subcycle in rotation.subcycles:
        for week in subcycle.weeks:
            for day, shift in enumerate(week.days):
                at_work[subcycle.depot, shift][day] += subcycle.drivers_per_week
    for (depot, shift), drivers in at_work.items():
        own = (duty for duty in duties if depot in ("", duty.depot) and duty.shift in ("", shift))
        needed = Counter(day - 1 for duty in own for day in duty.days)
        lacking = [max(0, needed[day] - drivers[day]) for day in range(7)]
        if shift != OFF and any(lacking):
            problem = default_rules()
            # The named rules would keep the newcomers at home on every day that lacks nobody.
            problem.patterns.CopyFrom(pb.PatternRules(rule=pb.PATTERN_RULE_ANY, days_off=[2]))
            problem.demand.add(shift=shift, drivers=lacking)
            yield depot, problem


def by_depot(duties: Sequence[Duty]) -> dict[str, list[Duty]]:
    _require_all(duties, "depot", "if each depot is to have its own crew")
    depots = defaultdict(list)
    for duty in duties:
        depots[duty.depot].append(duty)
    return dict(depots)


def _require_all(duties: Sequence[Duty], field: str, reason: str) -> None:
    for duty in duties:
        if not getattr(duty, field):
            cause = f"duty {duty.id!r} ({duty.day_type}) needs a {field}, {reason}"
            raise BadInput(cause, [("problem.demand", cause)])
