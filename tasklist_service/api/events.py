"""A search's progress and outcome, as the messages of its stream."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar

from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message

from fairrota.v1 import roster_pb2, rotation_pb2
from fairrota.v1 import tasklist_service_pb2 as service_pb2
from tasklist_service.api.checkpoints import Checkpoints
from tasklist_service.api.evaluation import write_evaluation
from tasklist_service.api.rules import write_rules
from tasklist_service.api.tables import write_driver, write_kind, write_weeks
from tasklist_service.model.problem import Problem
from tasklist_service.model.result import TaskList
from tasklist_service.model.roster import Kind, Roster
from tasklist_service.model.rotation import Subcycle
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.result.outcome import Outcome
from tasklist_service.search.runs.loop import Progress
from tasklist_service.search.solve import Event

# This is well under the 4 MiB that a gRPC client takes by default.
CHUNK_BYTES = 512 * 1024

Response = service_pb2.BuildTaskListsResponse
Item = TypeVar("Item", bound=Message)


def write_events(
    problem: Problem, book: Rulebook, event: Event, checkpoints: Checkpoints
) -> Iterator[Response]:
    if isinstance(event, Progress):
        yield Response(progress=write_progress(event))
    elif isinstance(event, Outcome):
        for lists in write_lists(event):
            yield Response(subset_lists=lists)
        for chunk in write_roster_chunks(event.roster):
            yield Response(roster_chunk=chunk)
        yield Response(summary=write_summary(problem, book, event))
    elif checkpoint := checkpoints.write(event.state):
        yield Response(checkpoint=checkpoint)


def write_lists(outcome: Outcome) -> Iterator[service_pb2.SubsetLists]:
    """Yields each subset's lists, in several messages where one would be too large."""
    deviations = {driver.name: driver.deviation for driver in outcome.evaluation.drivers}
    by_subset = defaultdict(list)
    for task_list in outcome.lists:
        by_subset[task_list.subset].append(task_list)
    for subset, lists in by_subset.items():
        for chunk in _chunks(_write_list(each, deviations) for each in lists):
            yield service_pb2.SubsetLists(subset=subset, lists=chunk)


def write_roster_chunks(roster: Roster) -> Iterator[roster_pb2.Roster]:
    for drivers in _chunks(map(write_driver, roster.drivers)):
        yield roster_pb2.Roster(drivers=drivers)


def _chunks(items: Iterable[Item]) -> Iterator[list[Item]]:
    chunk: list[Item] = []
    size = 0
    for item in items:
        chunk.append(item)
        size += item.ByteSize()
        if size >= CHUNK_BYTES:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


def _duration(seconds: float) -> Duration:
    return Duration(seconds=int(seconds), nanos=int(seconds % 1 * 1e9))


def write_progress(progress: Progress) -> service_pb2.SearchProgress:
    return service_pb2.SearchProgress(
        elapsed=_duration(progress.elapsed),
        fraction_done=progress.fraction,
        iterations=progress.iterations,
        total_deviation_minutes=progress.deviation,
    )


def _write_list(task_list: TaskList, deviations: Mapping[str, float]) -> roster_pb2.TaskList:
    """The list, with the deviation in minutes that its first driver has in `deviations`."""
    first_driver, _ = task_list.drivers[0]
    return roster_pb2.TaskList(
        name=task_list.name,
        kind=write_kind(task_list.kind),
        subset=task_list.subset,
        subcycle=task_list.subcycle + 1,
        drivers=[
            roster_pb2.ListDriver(driver=name, start_week=start + 1) for name, start in task_list.drivers
        ],
        entries=[
            roster_pb2.ListEntry(
                period_type=entry.period_type,
                duty=entry.duty or "",
                floating=entry.duty is None,
                borrowed=entry.borrowed,
                shared_with=entry.shared_with,
            )
            for entry in task_list.entries
        ],
        weeks=write_weeks(task_list.days),
        paid_minutes=task_list.paid,
        deviation_minutes=deviations[first_driver],
    )


def write_summary(problem: Problem, book: Rulebook, outcome: Outcome) -> service_pb2.TaskListSummary:
    lists = [each for each in outcome.lists if each.kind is not Kind.RELIEF]
    return service_pb2.TaskListSummary(
        status=service_pb2.ResultStatus.ValueType(outcome.status.value),
        stop_reason=service_pb2.StopReason.ValueType(outcome.search.reason.value),
        style=service_pb2.ListStyle.ValueType(outcome.order.style.value),
        method=service_pb2.SearchMethod.ValueType(outcome.order.search.method.value),
        evaluation=write_evaluation(outcome.evaluation, problem.table, book.kinds),
        lower_bound_minutes=outcome.lower_bound,
        off_target=[
            service_pb2.OffTarget(list=each.name, closest_deviation_minutes=each.closest, reason=each.reason)
            for each in outcome.off_target
        ],
        lists=len(lists),
        floating_entries=sum(entry.duty is None for each in lists for entry in each.entries),
        rules=write_rules(book, problem.table),
        iterations=outcome.search.iterations,
        seed=outcome.order.search.seed,
        elapsed=_duration(outcome.search.elapsed),
        unchanged_drivers=outcome.unchanged_drivers,
        notices=outcome.notices(),
        claim=outcome.claim,
        work=outcome.order.search.work or 0,
        rotation=write_rotation(outcome.rotation.subcycles) if outcome.rotation else None,
    )


def write_rotation(subcycles: Iterable[Subcycle]) -> rotation_pb2.Rotation:
    message = rotation_pb2.Rotation()
    for subcycle in subcycles:
        mondays = range(0, len(subcycle.days), 7)
        weeks = [rotation_pb2.Week(days=subcycle.days[monday : monday + 7]) for monday in mondays]
        message.subcycles.add(drivers_per_week=subcycle.drivers_per_week, weeks=weeks, depot=subcycle.depot)
    return message
