"""A crew's deduced figures, as a message."""

from collections.abc import Iterator

import numpy as np

from fairrota.v1 import description_pb2, rotation_pb2
from tasklist_service.model.duties import Duty
from tasklist_service.model.periods import Periods
from tasklist_service.model.problem import Crew
from tasklist_service.model.subsets import ordered_subsets
from tasklist_service.rules.book import Rulebook


def write_day(day: int) -> rotation_pb2.Weekday.ValueType:
    return rotation_pb2.Weekday.ValueType(day + 1)


def write_description(crew: Crew, book: Rulebook) -> description_pb2.ProblemDescription:
    periods = Periods(crew)
    periods.check_size()
    return description_pb2.ProblemDescription(
        depot=crew.depot,
        crew_size=crew.rotation.drivers,
        horizon_weeks=crew.rotation.horizon,
        target_minutes=crew.weekly_target * crew.rotation.horizon,
        period_types=[
            description_pb2.PeriodType(
                name=kind.name,
                shift=kind.shift,
                days=map(write_day, kind.days),
                duties=len(kind.duties),
                periods=periods.totals[number],
                periods_worked=periods.worked[:, number].tolist(),
                max_lists_per_duty=periods.max_holders[number],
            )
            for number, kind in enumerate(periods.types)
        ],
        compatibilities=_compatibilities(periods),
        subsets=[
            description_pb2.CompatibleSubset(
                name=subset.name,
                duties=map(len, subset.duties),
                max_lists=subset.max_lists,
                borrows=[periods.types[kind].name for kind in subset.borrows],
            )
            for subset in ordered_subsets(periods)
        ],
        unrepeatable_duties=[
            description_pb2.DutyKey(id=duty.id, day_type=duty.day_type)
            for duty in crew.duties
            if _runs_two_days_in_a_row(duty) and not book.rest.allows(duty, duty)
        ],
    )


def _runs_two_days_in_a_row(duty: Duty) -> bool:
    return any((day + 1) % 7 in duty.days for day in duty.days)


def _compatibilities(periods: Periods) -> Iterator[description_pb2.Compatibility]:
    """Yields, for each period type, the pairs of starting weeks that both work it but never on one date."""
    starts = [
        description_pb2.StartingWeek(subcycle=periods.crew.numbers[subcycle] + 1, week=week + 1)
        for subcycle, week in periods.starts
    ]
    for kind, clashes in zip(periods.types, periods.clashes, strict=True):
        works = clashes.diagonal()
        compatible = np.outer(works, works) & ~clashes
        for one, other in np.argwhere(np.triu(compatible)).tolist():
            yield description_pb2.Compatibility(
                period_type=kind.name, first=starts[one], second=starts[other]
            )
