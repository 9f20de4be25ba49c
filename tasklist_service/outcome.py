"""The result of a search: lists, roster, and an honest account of how good they are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import count

from tasklist_service.cancellation import until
from tasklist_service.evaluation.figures import Evaluation
from tasklist_service.evaluation.of_roster import evaluate_roster
from tasklist_service.model.duties import clock
from tasklist_service.model.options import Method, Order, Style
from tasklist_service.model.problem import Problem
from tasklist_service.model.result import OffTarget, TaskList
from tasklist_service.model.roster import Driver, Kind, Roster, shortest_cycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.assembly import Assembly
from tasklist_service.search.bounds import list_bound, rounding_bound
from tasklist_service.search.reach import out_of_reach
from tasklist_service.search.relaxation import relaxation_bound
from tasklist_service.search.replan import Seating
from tasklist_service.search.stop import StopReason, Watch

# Fixed lists do not come close when the busiest and the least busy driver differ by this share of the target.
UNEVEN = 0.02


class Status(Enum):
    FEASIBLE = 1
    OPTIMAL = 2
    RULES_BROKEN = 3


@dataclass(frozen=True)
class Outcome:
    order: Order
    lists: tuple[TaskList, ...]
    roster: Roster
    evaluation: Evaluation
    lower_bound: float
    off_target: tuple[OffTarget, ...]
    reason: StopReason
    iterations: int
    elapsed: float

    @property
    def status(self) -> Status:
        if self.evaluation.violation_count:
            return Status.RULES_BROKEN
        reached = self.evaluation.crew.total <= self.lower_bound * (1 + 1e-8) + 1e-6
        return Status.OPTIMAL if reached else Status.FEASIBLE

    @property
    def claim(self) -> str:
        if self.status is Status.RULES_BROKEN:
            return "The best roster found breaks a rule. One that keeps them all may still exist."
        among = "on these days off"
        if self.order.style is Style.FIXED:
            among += ", with at least as many lists and no more floating or borrowed entries"
        else:
            among += ", with lists of these lengths"
        if self.status is Status.OPTIMAL:
            return f"No roster has more equal hours {among}. Nothing is proved of the other aims."
        least = clock(self.lower_bound)
        return f"A better roster may exist, but none has under {least} of total deviation {among}."

    @property
    def unchanged_drivers(self) -> int | None:
        if self.order.replan is None:
            return None
        before = {driver.name: shortest_cycle(driver.days) for driver in self.order.replan.roster.drivers}
        return sum(before.get(driver.name) == shortest_cycle(driver.days) for driver in self.roster.drivers)

    def notices(self) -> Iterator[str]:
        evaluation, plain = self.evaluation, self.order.search.method is Method.PLAIN_GRASP
        spread = evaluation.measure("hours_range") or 0
        if self.order.style is Style.FIXED and spread > UNEVEN:
            yield (
                f"With fixed lists the busiest driver and the least busy differ by "
                f"{spread:.1%} of the target. Rotating lists "
                "(--style rotating) share long and short duties out over the weeks, and come far closer."
            )
        if evaluation.violation_count and plain:
            yield "The plain GRASP takes no account of rest or weekly hours. The tuned search does."
        elif evaluation.violation_count:
            yield (
                "The search ended with a rule broken, which does not prove that it must be. More time, more "
                "drivers, fewer pins or shorter blocks of working days may help."
            )
        if self.order.replan:
            names = {driver.name for driver in self.roster.drivers}
            if left := sum(driver.name not in names for driver in self.order.replan.roster.drivers):
                yield f"The rotation has no place with the days off of {left} of the earlier drivers."


def conclude(
    problem: Problem,
    book: Rulebook,
    order: Order,
    crews: Sequence[tuple[Assembly, Seating]],
    watch: Watch,
    reason: StopReason,
    iterations: int,
    elapsed: float,
) -> Outcome:
    """The roster is measured afresh, by code that knows nothing of the search."""
    horizon = problem.rotation.horizon
    earlier = (
        {driver.name: place for place, driver in enumerate(order.replan.roster.drivers)}
        if order.replan
        else {}
    )
    numbers = (name for name in map(str, count(1)) if name not in earlier)
    lists: list[TaskList] = []
    drivers: list[Driver] = []
    off_target, bound = [], 0.0
    for assembly, seating in crews:
        watch.check()
        weekly_target = assembly.periods.crew.weekly_target
        places = ((line, start) for line in assembly.order for start in assembly.starts(line))
        names = {place: seating.names.get(place) or next(numbers) for place in places}
        list_names = {}
        for line, task_list, its_drivers in until(watch.cancelled, assembly.build(names, horizon)):
            lists.append(task_list)
            drivers += its_drivers
            list_names[line] = task_list.name
        gaps = out_of_reach(assembly, weekly_target)
        off_target += [OffTarget(list_names[line], gap * horizon, why) for line, gap, why in gaps]
        bound += _bound(assembly, weekly_target) * horizon
    drivers.sort(key=lambda driver: earlier.get(driver.name, len(earlier)))
    roster = Roster(tuple(drivers))
    subcycles = problem.rotation.subcycles
    depots = [subcycles[driver.subcycle or 0].depot for driver in drivers] if subcycles[0].depot else []
    evaluation = evaluate_roster(problem.table, book, roster, watch.cancelled, depots)
    return Outcome(
        order, tuple(lists), roster, evaluation, bound, tuple(off_target), reason, iterations, elapsed
    )


def _bound(assembly: Assembly, weekly_target: float) -> float:
    layout, table = assembly.instance.layout, assembly.instance.table
    bound = rounding_bound(layout, table is not None, weekly_target)
    if table is None:
        return bound
    holders = assembly.periods.max_holders
    by_main_duty = list_bound(table, holders, assembly.kinds.count(Kind.FIXED), weekly_target)
    return max(bound, by_main_duty, relaxation_bound(table, holders, assembly.entries, weekly_target))
