"""A plan's searches: each is made, gone on with, or recalled from the journal."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass

from fairrota.v1 import tasklist_service_pb2 as pb
from tasklist_service.api.checkpoints import Checkpoints
from tasklist_service.api.events import write_outcome, write_progress
from tasklist_service.api.requests import read_order, read_problem
from tasklist_service.model.problem import Problem
from tasklist_service.planning.attempts import Attempt, Verdict
from tasklist_service.planning.crews import Crew, checks_of
from tasklist_service.planning.job import Job
from tasklist_service.planning.journal import Journal
from tasklist_service.rules.book import Rulebook
from tasklist_service.saved import Saved, expect
from tasklist_service.search.result.outcome import Outcome
from tasklist_service.search.runs.loop import Progress
from tasklist_service.search.runs.stop import Caller, StopReason
from tasklist_service.search.solve import solve
from tasklist_service.workers.pool import Workers

Response = pb.PlanRosterResponse


@dataclass
class Searches:
    job: Job
    journal: Journal
    checkpoints: Checkpoints
    workers: Workers
    caller: Caller
    cut_by: StopReason | None = None  # a deadline or a shutdown, after which no search begins

    @property
    def is_interrupted(self) -> bool:
        return self.cut_by is not None or self.caller.stopped()

    def attempt(self, crews: dict[str, Crew], search: pb.SearchOptions) -> Generator[Response, None, Attempt]:
        request = self.job.lists_request(crews, search)
        if saved := self.journal.finished_search():
            verdict = Verdict.read(saved["verdict"], crews)
            return Attempt(
                crews, request, verdict, self.journal.note_search(verdict._asdict(), saved["state"].value)
            )
        result = problem, _, outcome = yield from self._solve(request, self.journal.search_under_way())
        if outcome.search.reason in (StopReason.DEADLINE, StopReason.SHUTDOWN):
            self.cut_by = outcome.search.reason
        verdict = Verdict.of(problem, outcome)
        return Attempt(
            crews, request, verdict, self.journal.note_search(verdict._asdict(), outcome.search.state), result
        )

    def answer(self, attempt: Attempt, notices: Sequence[str]) -> Iterator[Response]:
        if (result := attempt.result) is None:
            state = Saved(attempt.entry["state"], "state")
            expect(state["ended"], "state")
            result = yield from self._solve(attempt.request, state)
        *parts, last = write_outcome(*result)
        summary = last.summary
        for check in checks_of(summary.rotation, self.job.derived) if summary.HasField("rotation") else ():
            yield Response(days_off_check=check)
        for part in parts:
            is_lists = part.HasField("subset_lists")
            yield (
                Response(subset_lists=part.subset_lists)
                if is_lists
                else Response(roster_chunk=part.roster_chunk)
            )
        if not summary.HasField("rotation"):
            summary.rotation.CopyFrom(attempt.request.problem.rotation)
        if self.cut_by:
            summary.stop_reason = pb.StopReason.ValueType(self.cut_by.value)
        summary.notices[:] = [*notices, *summary.notices]
        yield Response(summary=summary)

    def _solve(
        self, request: pb.BuildTaskListsRequest, saved: Saved
    ) -> Generator[Response, None, tuple[Problem, Rulebook, Outcome]]:
        problem, book = read_problem(request.problem, self.caller.cancelled)
        order = read_order(request, problem, self.caller.cancelled)
        for event in solve(problem, book, order, self.workers, self.caller, saved):
            if isinstance(event, Outcome):
                break
            if isinstance(event, Progress):
                yield Response(progress=write_progress(event))
            elif checkpoint := self.checkpoints.write(self.journal.state(event.state)):
                yield Response(checkpoint=checkpoint)
        assert isinstance(event, Outcome)
        return problem, book, event
