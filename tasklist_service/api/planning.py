"""PlanRoster, from its request to its last message."""

from collections.abc import Iterator
from dataclasses import replace

from fairrota.v1 import tasklist_service_pb2 as pb
from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.api.checkpoints import Checkpoints
from tasklist_service.planning.crews import NoPlan
from tasklist_service.planning.job import Job
from tasklist_service.planning.journal import Journal, RotationsWanted
from tasklist_service.planning.planner import Planner
from tasklist_service.planning.searches import Searches
from tasklist_service.search.runs.stop import Caller
from tasklist_service.workers.pool import Workers


def plan_roster(
    request: pb.PlanRosterRequest, workers: Workers, caller: Caller
) -> Iterator[pb.PlanRosterResponse]:
    checkpoints = Checkpoints(request)
    journal = Journal(
        checkpoints.read(), request.rotations_found if request.HasField("rotations_found") else None
    )
    caller = replace(caller, stopped=lambda: request.finish, checkpoint_seconds=checkpoints.seconds)
    job = Job(request, caller.cancelled)
    try:
        yield from Planner(job, journal, Searches(job, journal, checkpoints, workers, caller)).plan()
    except RotationsWanted as wanted:
        checkpoint = checkpoints.write(journal.state())
        require(
            checkpoint,
            "duties",
            "the plan so far is over the limit max_checkpoint_bytes; give the crew's size",
        )
        yield pb.PlanRosterResponse(checkpoint=checkpoint or b"")
        yield pb.PlanRosterResponse(rotations_wanted=wanted.question)
    except NoPlan as none:
        yield pb.PlanRosterResponse(no_plan=pb.NoPlan(description=none.description, end=none.end))
    except InvalidInput as error:
        # A search has the plan's duties and rules in its `problem`.
        error.field = error.field.removeprefix("problem.")
        raise
