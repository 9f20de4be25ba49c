"""Reads the parts of a search's request into the service's own data."""

from collections.abc import Sequence
from enum import Enum
from itertools import product
from typing import TypeVar

from fairrota.v1 import evaluation_pb2, rotation_pb2
from fairrota.v1 import tasklist_service_pb2 as service_pb2
from service_kit.fields import inside, require
from tasklist_service.api.patterns import read_pattern_rules
from tasklist_service.api.rules import read_people, read_rules
from tasklist_service.api.tables import read_duties, read_roster
from tasklist_service.cancellation import Signal, never, until
from tasklist_service.limits import check_limit
from tasklist_service.model.given import GivenList, GivenLists, PatternLoad
from tasklist_service.model.options import Comparison, Method, Order, Replan, SearchOptions, Style
from tasklist_service.model.problem import Problem
from tasklist_service.model.roster import Roster
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.rules.book import Rulebook

Choice = TypeVar("Choice", bound=Enum)
SearchRequest = service_pb2.BuildTaskListsRequest | service_pb2.PlanRosterRequest


def read_problem(message: service_pb2.TaskListProblem, cancelled: Signal = never) -> tuple[Problem, Rulebook]:
    with inside("problem"):
        with inside("rotation"):
            rotation = read_rotation(message.rotation)
        book = read_rules(message.rules)
        people = read_people(message.rules)
        table = read_duties(message.duties, book.subset_window, cancelled)
        return Problem(rotation, table, book.reserve_paid, message.allow_open_duties, people), book


def read_rotation(message: rotation_pb2.Rotation) -> Rotation:
    check_limit("max_subcycles", len(message.subcycles), "subcycles")
    check_limit("max_rotation_weeks", sum(len(each.weeks) for each in message.subcycles), "subcycles")
    subcycles = []
    for position, subcycle in enumerate(message.subcycles):
        with inside(f"subcycles[{position}]"):
            for number, week in enumerate(subcycle.weeks):
                require(len(week.days) == 7, f"weeks[{number}].days", "a week needs seven cells")
            days = tuple(cell for week in subcycle.weeks for cell in week.days)
            subcycles.append(Subcycle(subcycle.drivers_per_week, days, subcycle.depot))
    return Rotation(tuple(subcycles))


def read_order(
    request: service_pb2.BuildTaskListsRequest, problem: Problem, cancelled: Signal = never
) -> Order:
    style, search = read_search_choices(request)
    replan = read_replan(request, cancelled)
    patterns = None
    if request.HasField("days_off_rules"):
        with inside("days_off_rules"):
            patterns = read_pattern_rules(request.days_off_rules, len(problem.rotation.shifts))
    return Order(style, search, replan, patterns, request.max_list_weeks)


def read_replan(request: SearchRequest, cancelled: Signal) -> Replan | None:
    if not request.HasField("replan"):
        return None
    with inside("replan"):
        pinned = request.replan.pinned_drivers
        check_limit("max_drivers", len(pinned), "pinned_drivers")
        roster = read_roster(request.replan.roster, cancelled)
        return Replan(roster, tuple(pinned), _read_locks(request.replan.locks, roster, cancelled))


def _read_locks(
    locks: Sequence[service_pb2.LockedDays], roster: Roster, cancelled: Signal
) -> dict[str, dict[int, str]]:
    """Gives each driver's locked days, with the field of the first lock on each."""
    weeks_of = {driver.name: driver.weeks for driver in roster.drivers}
    locked: dict[str, dict[int, str]] = {}
    for position, lock in enumerate(until(cancelled, locks)):
        with inside(f"locks[{position}]"):
            require(lock.driver in weeks_of, "driver", "the earlier roster has no such driver")
            last = weeks_of[lock.driver]
            require(0 <= lock.week <= last, "week", f"driver {lock.driver} has weeks 1 to {last}")
            require(0 <= lock.day <= 7, "day", "must be Monday to Sunday")
        weeks = [lock.week - 1] if lock.week else range(last)
        days = [lock.day - 1] if lock.day else range(7)
        own, field = locked.setdefault(lock.driver, {}), f"replan.locks[{position}]"
        for week, day in product(weeks, days):
            own.setdefault(7 * week + day, field)
    return locked


def read_search_choices(request: SearchRequest) -> tuple[Style, SearchOptions]:
    with inside("search"):
        search = _read_search(request.search)
    return _read_choice(Style, request.style, "style"), search


def _read_search(message: service_pb2.SearchOptions) -> SearchOptions:
    limit = message.time_limit
    return SearchOptions(
        method=_read_choice(Method, message.method, "method"),
        time_limit=limit.seconds + limit.nanos / 1e9 if message.HasField("time_limit") else None,
        iterations=message.iterations or None,
        seed=message.seed,
        candidate_list_size=message.candidate_list_size or SearchOptions.candidate_list_size,
        comparison=_read_choice(Comparison, message.comparison, "comparison"),
        work=message.work or None,
    )


def _read_choice(choices: type[Choice], number: int, field: str) -> Choice:
    """Reads an enum that is numbered as the contract's. An unspecified one takes its first value."""
    require(0 <= number <= len(choices), field, f"{number} is not one of its values")
    return choices(number or 1)


def read_lists(message: evaluation_pb2.GivenLists) -> GivenLists:
    check_limit("max_drivers", len(message.lists), "lists")
    check_limit("max_subcycles", len(message.patterns), "patterns")
    patterns, lists = [], []
    for position, pattern in enumerate(message.patterns):
        with inside(f"patterns[{position}]"):
            patterns.append(PatternLoad(pattern.name, pattern.weeks, dict(pattern.days_worked)))
    for position, given in enumerate(message.lists):
        with inside(f"lists[{position}]"):
            entries = tuple((entry.day_type, tuple(entry.duties)) for entry in given.entries)
            lists.append(GivenList(given.name, given.pattern, entries, given.subset))
    return GivenLists(tuple(patterns), tuple(lists), message.crew_size)
