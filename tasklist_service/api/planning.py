"""PlanRoster, from its request to its last message."""

from collections.abc import Iterator
from dataclasses import replace

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.pattern_service_pb2 import CheckRotationRequest, SearchEnd
from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.api.checkpoints import Checkpoints
from tasklist_service.api.demand import read_demand_request
from tasklist_service.api.direct import Direct
from tasklist_service.api.events import (
    write_lists,
    write_progress,
    write_roster_chunks,
    write_rotation,
    write_summary,
)
from tasklist_service.api.patterns import write_days_off_problem
from tasklist_service.api.relay import Relay, RotationsWanted
from tasklist_service.api.requests import read_replan, read_search_choices
from tasklist_service.cancellation import Signal
from tasklist_service.planning.events import NoPlan, PlanEvent, PlannedDaysOff, PlannedRoster, Step
from tasklist_service.planning.journal import Journal
from tasklist_service.planning.planner import plan
from tasklist_service.planning.questions import Waiting
from tasklist_service.planning.request import PlanRequest
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.runs.loop import Checkpoint, Progress
from tasklist_service.search.runs.stop import Caller
from tasklist_service.workers.pool import Workers

Response = pb.PlanRosterResponse


def plan_roster(
    message: pb.PlanRosterRequest, workers: Workers, caller: Caller, direct: Direct | None
) -> Iterator[Response]:
    """Answer PlanRoster. Without `direct`, the caller relays the questions to the pattern service."""
    checkpoints = Checkpoints(message)
    journal = Journal(checkpoints.read())
    patterns = direct or Relay(message.rotations_found, awaited=journal.next_number)
    request = read_plan_request(message, caller.cancelled)
    caller = replace(caller, stopped=lambda: message.finish, checkpoint_seconds=checkpoints.seconds)
    try:
        for event in plan(request, patterns, journal, workers, caller):
            for response in _write_event(event, request.demand.book, checkpoints):
                if direct and response.HasField("days_off_check"):
                    direct.confirm(response.days_off_check)
                else:
                    yield response
    except RotationsWanted as wanted:
        checkpoint = checkpoints.write(lambda _with_runs: journal.state())
        if checkpoint is None:
            advice = "the plan so far is over the limit max_checkpoint_bytes; give the crew's size"
            raise InvalidInput("duties", advice) from None
        yield Response(checkpoint=checkpoint)
        yield Response(rotations_wanted=wanted.question)
    except InvalidInput as error:
        # A search names the duties and rules as parts of its `problem`, which this request does not have.
        error.field = error.field.removeprefix("problem.")
        raise


def read_plan_request(message: pb.PlanRosterRequest, cancelled: Signal) -> PlanRequest:
    """Reads the request. Fields that cannot go together are refused before any of them is read."""
    if message.HasField("rotation"):
        clash = "cannot go with an earlier plan's rotation"
        require(not message.HasField("absence"), "absence", clash)
    else:
        require(not message.HasField("replan"), "replan", "needs the earlier plan's rotation")
    style, search = read_search_choices(message)
    return PlanRequest(
        demand=read_demand_request(message, {}, cancelled),
        style=style,
        search=search,
        replan=None if message.days_off_only else read_replan(message, cancelled),
        allow_open_duties=message.allow_open_duties,
        max_list_weeks=message.max_list_weeks if message.HasField("max_list_weeks") else None,
        days_off_only=message.days_off_only,
    )


def _write_event(event: PlanEvent, book: Rulebook, checkpoints: Checkpoints) -> Iterator[Response]:
    match event:
        case Step():
            yield Response(step=event.words)
        case Waiting():
            yield Response(progress=pb.SearchProgress(place_in_queue=event.place_in_queue))
        case Progress():
            yield Response(progress=write_progress(event))
        case Checkpoint():
            if checkpoint := checkpoints.write(event.state):
                yield Response(checkpoint=checkpoint)
        case PlannedRoster():
            yield from _write_roster(event, book)
        case PlannedDaysOff():
            rotation = write_rotation(event.subcycles)
            yield Response(days_off=pb.PlannedDaysOff(rotation=rotation, notices=event.notices))
        case NoPlan():
            end = None if event.account is None else SearchEnd.FromString(event.account)
            yield Response(no_plan=pb.NoPlan(description=event.description, end=end))


def _write_roster(planned: PlannedRoster, book: Rulebook) -> Iterator[Response]:
    for check in planned.checks:
        problem = write_days_off_problem(check.problem)
        rotation = write_rotation(check.rotation.subcycles)
        yield Response(days_off_check=CheckRotationRequest(problem=problem, rotation=rotation))
    for lists in write_lists(planned.outcome):
        yield Response(subset_lists=lists)
    for chunk in write_roster_chunks(planned.outcome.roster):
        yield Response(roster_chunk=chunk)
    summary = write_summary(planned.problem, book, planned.outcome)
    if not summary.HasField("rotation"):
        summary.rotation.CopyFrom(write_rotation(planned.problem.rotation.subcycles))
    summary.stop_reason = pb.StopReason.ValueType(planned.stop_reason.value)
    summary.notices[:] = [*planned.notices, *summary.notices]
    yield Response(summary=summary)
