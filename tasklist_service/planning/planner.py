"""The one entry point of a plan: demand, days off and lists, on a larger crew if the rules need one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from tasklist_service.model.options import SearchOptions
from tasklist_service.planning.crew_size import SizeSearch, TimeLeft, TrialParameters, why_this_size
from tasklist_service.planning.crews import (
    Choices,
    CrewChoice,
    at_depot,
    choose,
    subcycles_of,
    wanted_rotations,
)
from tasklist_service.planning.demand.derive import derive
from tasklist_service.planning.demand.result import CrewDemand, DerivedDemand
from tasklist_service.planning.events import NoPlan, PlanEvent, PlannedDaysOff, PlannedRoster, Step
from tasklist_service.planning.journal import Journal
from tasklist_service.planning.questions import NoRotation, PatternService, Question, Waiting
from tasklist_service.planning.request import PlanRequest
from tasklist_service.planning.searches import Attempt, Reporting, Searches
from tasklist_service.search.refit.fitting import CrewTooSmall
from tasklist_service.search.runs.stop import Caller
from tasklist_service.workers.pool import Workers

_USUAL_TRIALS = TrialParameters()


def plan(
    request: PlanRequest,
    patterns: PatternService,
    journal: Journal,
    workers: Workers,
    caller: Caller,
    trials: TrialParameters = _USUAL_TRIALS,
) -> Iterator[PlanEvent]:
    """Yields steps, progress and checkpoints, and last a PlannedRoster, a PlannedDaysOff or a NoPlan.

    It recalls what `journal` already holds, and notes there whatever it finds out.
    """
    derived = DerivedDemand(()) if request.has_its_crew else derive(request.demand, caller.cancelled)
    searches = Searches(request, derived, journal, workers, caller)
    result = yield from _Planner(request, derived, patterns, journal, searches, trials).plan()
    yield result


@dataclass(frozen=True)
class _Planner:
    request: PlanRequest
    derived: DerivedDemand
    patterns: PatternService
    journal: Journal
    searches: Searches
    trials: TrialParameters

    def plan(self) -> Reporting[PlannedRoster | PlannedDaysOff | NoPlan]:
        request = self.request
        yield from self._step("Finding days off")
        if self._shortages and not request.allow_open_duties:
            return _too_small(self._shortages)
        choices, failures = yield from self._find_days_off(self.derived.crews)
        if failures:
            return NoPlan(failures[0].description, failures[0].account)
        if request.days_off_only:
            reasons = [why_this_size(choice, choice) for choice in choices.values()]
            subcycles = request.earlier_subcycles + subcycles_of(choices)
            return PlannedDaysOff(subcycles, self._notices(choices, reasons))
        try:
            return (yield from self._build_lists(choices))
        except CrewTooSmall as error:
            return _too_small(error.description.splitlines())

    def _find_days_off(
        self, demands: Sequence[CrewDemand]
    ) -> Reporting[tuple[dict[str, CrewChoice], list[NoRotation]]]:
        """Asks the pattern service, unless an earlier call has. No other place asks it anything."""
        if not demands:
            return {}, []
        answer = self.journal.recall_answer(len(demands))
        if answer is None:
            question = Question(self.journal.next_number, wanted_rotations(demands))
            for heard in self.patterns.find_rotations(question):
                if isinstance(heard, Waiting):
                    yield heard
                else:
                    answer = heard
            assert answer is not None
            self.journal.note_answer(answer)
        return choose(demands, answer)

    def _build_lists(self, choices: Choices) -> Reporting[PlannedRoster]:
        yield from self._step("Building the lists")
        search = self.request.search
        may_grow = self.request.may_change_crews and not self.request.allow_open_duties
        share = self._time.for_first_search if may_grow else None
        first = yield from self.searches.attempt(choices, search, share)
        has_saved_time = share is not None and not first.keeps_rules
        quick = self.trials.quick_search(search)
        if self._may_need_more_drivers(first):
            # A busy machine or a short time limit is no reason to take on drivers.
            yield from self._step("Searching once more")
            again = yield from self.searches.attempt(choices, quick, self._time.for_trial)
            first = self._better(first, again)

        chosen, broken = first, first.findings.broken
        sizes: dict[str, SizeSearch] = {}
        if broken and self._may_need_more_drivers(first):
            sizes = {depot: SizeSearch(choices[depot], self.trials) for depot in broken}
            chosen = yield from self._with_larger_crews(first, sizes, quick)
        elif has_saved_time and not (self._must_end or self._time.is_up):
            yield from self._step("Searching for the rest of the time")
            last = yield from self.searches.attempt(choices, search, self._time.for_last_search)
            chosen = self._better(last, first)
        reasons = [
            why_this_size(choice, chosen.choices[depot], broken.get(depot, ()), sizes.get(depot))
            for depot, choice in choices.items()
        ]
        return (yield from self.searches.roster(chosen, self._notices(choices, reasons)))

    def _better(self, usual: Attempt, other: Attempt) -> Attempt:
        """Gives `usual` unless `other` breaks fewer rules, and forgets the roster of the one left over."""
        if other.findings.cases < usual.findings.cases:
            usual, other = other, usual
        self.journal.forget_roster(other.entry)
        return usual

    def _may_need_more_drivers(self, attempt: Attempt) -> bool:
        """Whether the attempt breaks rules, and only such as a larger crew may keep."""
        if attempt.keeps_rules or not self.request.may_change_crews or self._must_end:
            return False
        return all(
            set(rules) <= set(attempt.choices[depot].demand.eased_by_drivers)
            for depot, rules in attempt.findings.broken.items()
        )

    def _with_larger_crews(
        self, first: Attempt, sizes: Mapping[str, SizeSearch], quick: SearchOptions
    ) -> Reporting[Attempt]:
        """Gives a full search on the smallest crews that worked or, if that breaks a rule, the best trial."""
        best = first
        for _ in range(self.trials.most_trials):
            wanted = {depot: size for depot, each in sizes.items() if (size := each.next_size())}
            if not wanted or any(each.is_hopeless for each in sizes.values()) or self._must_end:
                break
            if self._time.is_up:
                for depot in wanted:
                    sizes[depot].ran_out_of_time = True
                break
            trial = yield from self._trial(_smallest_working(first, sizes), wanted, sizes, quick)
            if trial and trial.keeps_rules:
                self.journal.forget_roster(best.entry)
                best = trial
            elif trial:
                self.journal.forget_roster(trial.entry)
        if self._must_end or not all(each.smallest_working for each in sizes.values()):
            return best
        if self._time.is_up and best.keeps_rules:
            return best

        choices = _smallest_working(first, sizes)
        drivers = sum(choice.drivers for choice in choices.values())
        yield from self._step(f"Building the lists for {drivers} drivers")
        full = yield from self.searches.attempt(choices, self.request.search, self._time.for_last_search)
        # A trial that ran to its end is worth more than a full search that was cut short.
        if not full.keeps_rules or (self._must_end and best.keeps_rules):
            return best
        return full

    def _trial(
        self,
        choices: Choices,
        wanted: Mapping[str, int],
        sizes: Mapping[str, SizeSearch],
        quick: SearchOptions,
    ) -> Reporting[Attempt | None]:
        """Tries the `wanted` numbers of drivers at their depots, and tells `sizes` how each of them did.

        There is no search if none of those sizes has days off.
        """
        drivers = sum(wanted.get(depot, choice.drivers) for depot, choice in choices.items())
        yield from self._step(f"Trying {drivers} drivers")
        derived = derive(replace(self.request.demand, least_drivers=wanted), self.searches.caller.cancelled)
        demands = [demand for demand in derived.crews if demand.depot in wanted]
        larger, _ = yield from self._find_days_off(demands)
        choices = {**choices, **larger}
        with_days_off = {depot for depot, size in wanted.items() if choices[depot].drivers == size}

        trial, working = None, set()
        if with_days_off:
            trial = yield from self.searches.attempt(choices, quick, self._time.for_trial)
            working = with_days_off - trial.findings.broken.keys()
        for depot, size in wanted.items():
            if depot in working:
                sizes[depot].note_success(choices[depot])
            elif not self._must_end:
                sizes[depot].note_failure(size)
        return trial

    @property
    def _time(self) -> TimeLeft:
        return TimeLeft(self.request.search.time_limit, self.searches.seconds, self.trials)

    @property
    def _must_end(self) -> bool:
        """Whether to begin no more searches. A stopped call still comes to those begun before it."""
        return self.searches.is_interrupted and not self.journal.has_search_ahead

    def _step(self, words: str) -> Iterator[Step]:
        """Yields the step, unless an earlier call has announced it."""
        if not (self.journal.is_recalling or self.patterns.has_answer_waiting):
            yield Step(words)

    @property
    def _shortages(self) -> list[str]:
        return [at_depot(crew.depot, lack) for crew in self.derived.crews for lack in crew.shortages]

    def _notices(self, choices: Choices, reasons: Iterable[str]) -> tuple[str, ...]:
        """All that a planner is told of the crews. `reasons` say why each has its size."""
        if self.request.earlier_subcycles:
            reasons = [_why_added(depot, choice.drivers) for depot, choice in choices.items()]
        return (
            *(f"The crew is too small: {lack}." for lack in self._shortages),
            *(reason for reason in reasons if reason),
            *(at_depot(crew.depot, words) for crew in self.derived.crews for words in crew.notices),
        )


def _smallest_working(first: Attempt, sizes: Mapping[str, SizeSearch]) -> Choices:
    """The first attempt's crews, each replaced by the smallest that has worked at its depot, if any has."""
    working = {depot: each.smallest_working for depot, each in sizes.items() if each.smallest_working}
    return {**first.choices, **working}


def _too_small(shortages: Iterable[str]) -> NoPlan:
    remedy = "Add drivers, or allow open duties (--allow-open) for the best roster with these."
    return NoPlan("\n".join(["the crew is too small:", *(f"  {lack}" for lack in shortages), remedy]))


def _why_added(depot: str, drivers: int) -> str:
    whose = f"crew of {depot}" if depot else "crew"
    more = "1 more driver" if drivers == 1 else f"{drivers} more drivers"
    return f"The earlier {whose} cannot cover the duties, and gets {more}. A fresh plan may need fewer."
