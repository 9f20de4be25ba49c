"""A whole plan: demand, days off and lists, on a larger crew where the first cannot keep the rules."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.demand_pb2 import CrewDemand
from tasklist_service.planning.attempts import Attempt
from tasklist_service.planning.crew_size import MOST_TRIALS, CrewSize, quick_search, why_this_crew
from tasklist_service.planning.crews import Crew, NoPlan, all_found, by_depot, question_for, read_answer
from tasklist_service.planning.job import Job
from tasklist_service.planning.journal import Journal
from tasklist_service.planning.searches import Searches

T = TypeVar("T")
Steps = Generator[pb.PlanRosterResponse, None, T]


@dataclass(frozen=True)
class Planner:
    job: Job
    journal: Journal
    searches: Searches

    def plan(self) -> Iterator[pb.PlanRosterResponse]:
        """Raises RotationsWanted where it needs the pattern service, and NoPlan where there is none."""
        job = self.job
        yield from self._step("Finding days off")
        job.require_enough_drivers()
        crews = by_depot(all_found(self._find(job.derived.crews)))
        if job.request.days_off_only:
            notices = job.notices(crews, [why_this_crew(crew, crew, (), None) for crew in crews.values()])
            yield pb.PlanRosterResponse(
                days_off=pb.PlannedDaysOff(rotation=job.rotation(crews), notices=notices)
            )
            return
        yield from self._step("Building the lists")
        first = yield from self.searches.attempt(crews, job.request.search)
        quick = quick_search(job.request.search, first.verdict.seconds)
        if self._may_be_eased(first):
            # A busy machine or a short time limit is no reason to take on drivers.
            yield from self._step("Searching once more")
            again = yield from self.searches.attempt(crews, quick)
            first = (
                again.instead_of(first)
                if again.verdict.cases < first.verdict.cases
                else first.instead_of(again)
            )
        broken = first.verdict.broken
        sizes = {depot: CrewSize(crews[depot]) for depot in broken} if self._may_be_eased(first) else {}
        chosen = (yield from self._with_larger_crews(first, sizes, quick)) if sizes else first
        reasons = [
            why_this_crew(crew, chosen.crews[depot], broken.get(depot, ()), sizes.get(depot))
            for depot, crew in crews.items()
        ]
        yield from self.searches.answer(chosen, job.notices(crews, reasons))

    @property
    def _must_end(self) -> bool:
        """A call that is stopped still comes to every search that was begun before it."""
        return self.searches.is_interrupted and not self.journal.knows_more

    def _step(self, words: str) -> Iterator[pb.PlanRosterResponse]:
        if not self.journal.is_recalling:
            yield pb.PlanRosterResponse(step=words)

    def _find(self, demands: Sequence[CrewDemand]) -> list[Crew | NoPlan]:
        return read_answer(demands, self.journal.rotations(question_for(demands))) if demands else []

    def _may_be_eased(self, attempt: Attempt) -> bool:
        """Whether it breaks rules, and only such as more drivers may keep."""
        if attempt.keeps_rules or not self.job.may_grow or self._must_end:
            return False
        broken = attempt.verdict.broken.items()
        return all(set(rules) <= set(attempt.crews[depot].demand.eased_by_drivers) for depot, rules in broken)

    def _with_larger_crews(
        self, first: Attempt, sizes: Mapping[str, CrewSize], quick: pb.SearchOptions
    ) -> Steps[Attempt]:
        """A full search on the smallest crews that worked; failing that, the trial that showed them to."""
        best = first
        for _ in range(MOST_TRIALS):
            wanted = {depot: size for depot, each in sizes.items() if (size := each.to_try())}
            is_hopeless = not all(each.worked or depot in wanted for depot, each in sizes.items())
            if not wanted or is_hopeless or self._must_end:
                break
            if trial := (yield from self._trial(first.crews | _worked(sizes), wanted, sizes, quick)):
                best = trial.instead_of(best) if trial.keeps_rules else best.instead_of(trial)
        if self._must_end or not all(each.worked for each in sizes.values()):
            return best
        crews = first.crews | _worked(sizes)
        yield from self._step(
            f"Building the lists for {sum(crew.drivers for crew in crews.values())} drivers"
        )
        full = yield from self.searches.attempt(crews, self.job.request.search)
        return full if full.keeps_rules and not (self._must_end and best.keeps_rules) else best

    def _trial(
        self,
        crews: dict[str, Crew],
        wanted: Mapping[str, int],
        sizes: Mapping[str, CrewSize],
        quick: pb.SearchOptions,
    ) -> Steps[Attempt | None]:
        drivers = sum(wanted.get(depot, crew.drivers) for depot, crew in crews.items())
        yield from self._step(f"Trying {drivers} drivers")
        demands = [each for each in self.job.derive(wanted).crews if each.depot in wanted]
        crews = crews | by_depot(each for each in self._find(demands) if isinstance(each, Crew))
        found = {depot for depot, size in wanted.items() if crews[depot].drivers == size}
        trial = (yield from self.searches.attempt(crews, quick)) if found else None
        for depot, size in wanted.items():
            if trial and depot in found and depot not in trial.verdict.broken:
                sizes[depot].worked = crews[depot]
            elif not self._must_end:
                sizes[depot].fail(size)
        return trial


def _worked(sizes: Mapping[str, CrewSize]) -> dict[str, Crew]:
    return {depot: each.worked for depot, each in sizes.items() if each.worked}
