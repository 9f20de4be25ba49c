"""The planner in this process, with a stand-in for the pattern service and no message at all."""

from dataclasses import replace

import pytest

from service_kit.errors import InvalidInput
from tasklist_service.model.duties import OFF, Duty, DutyTable
from tasklist_service.model.members import Member
from tasklist_service.model.options import SearchOptions
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.planning.crew_size import SizeSearch, TrialParameters
from tasklist_service.planning.crews import CrewChoice
from tasklist_service.planning.demand.derive import DemandRequest
from tasklist_service.planning.demand.result import CrewDemand
from tasklist_service.planning.events import NoPlan, Step
from tasklist_service.planning.journal import Journal
from tasklist_service.planning.planner import plan
from tasklist_service.planning.questions import FoundRotation, NoRotation
from tasklist_service.planning.request import PlanRequest
from tasklist_service.rules.book import Rulebook
from tasklist_service.saved import pack, unpack
from tasklist_service.search.runs.stop import Caller
from tasklist_service.workers.pool import LocalWorkers


class EndOfCall(Exception):
    pass


class StandIn:
    """Answers at most `answers` questions, each crew by `find`, and then ends the call."""

    has_answer_waiting = False

    def __init__(self, find=None, answers=99):
        self.find = find or greedy_rotation
        self.answers = answers
        self.questions = []

    def find_rotations(self, question):
        if len(self.questions) == self.answers:
            raise EndOfCall
        self.questions.append(question)
        yield tuple(map(self.find, question.crews))


def greedy_rotation(wanted):
    """Gives each driver a week of their own, on the days that still lack the most drivers."""
    problem = wanted.problems[0]
    (row,) = problem.demand
    days_a_week = 7 - min(problem.patterns.days_off or [2])
    lacking, subcycles = list(row.drivers), []
    while max(lacking) > 0 or len(subcycles) < (problem.rotation.drivers or 0):
        worked = sorted(range(7), key=lambda day: -lacking[day])[:days_a_week]
        lacking = [count - (day in worked) for day, count in enumerate(lacking)]
        week = tuple(row.shift if day in worked else OFF for day in range(7))
        subcycles.append(Subcycle(1, week, wanted.depot))
    return FoundRotation(0, Rotation(tuple(subcycles)), fewest_drivers_proved=True)


def daily(count, depot="", span=480):
    return [
        Duty(f"{depot}{n}", "daily", tuple(range(7)), 480, depot=depot, start=360, end=360 + span)
        for n in range(count)
    ]


def request(duties, rules=None, **crews):
    demand = DemandRequest(DutyTable(tuple(duties)), Rulebook.read(rules or {}), **crews)
    return PlanRequest(demand, search=SearchOptions(iterations=1), days_off_only=True)


def run(asked, patterns, journal=None, **more):
    return list(plan(asked, patterns, journal or Journal(), LocalWorkers(1), Caller(), **more))


def as_sent_back(journal):
    return Journal(unpack(pack(journal.state())))


def drivers_at(depot, subcycles):
    return sum(each.drivers for each in subcycles if each.depot == depot)


def test_one_question_asks_for_every_depots_days_off():
    patterns = StandIn()
    step, result = run(request(daily(5, "Hill") + daily(10, "Vale"), per_depot=True), patterns)
    (question,) = patterns.questions
    assert step == Step("Finding days off")
    assert [crew.depot for crew in question.crews] == ["Hill", "Vale"]
    assert (drivers_at("Hill", result.subcycles), drivers_at("Vale", result.subcycles)) == (7, 14)
    assert result.notices == ()


def test_a_later_call_recalls_the_answer_and_repeats_no_step():
    asked, journal = request(daily(5, "Tøyen"), per_depot=True), Journal()
    *_, result = run(asked, StandIn(), journal)
    assert run(asked, StandIn(answers=0), as_sent_back(journal)) == [result]


def test_a_crew_that_is_not_proved_smallest_is_said_not_to_be():
    unproved = StandIn(lambda wanted: replace(greedy_rotation(wanted), fewest_drivers_proved=False))
    *_, result = run(request(daily(5)), unproved)
    assert result.notices == ("7 drivers are the fewest found, but not proved fewest.",)


def test_a_depot_without_a_rotation_ends_the_plan_with_the_pattern_services_account():
    def find(wanted):
        return NoRotation("it timed out", b"account") if wanted.depot == "Vale" else greedy_rotation(wanted)

    *_, result = run(request(daily(5, "Hill") + daily(5, "Vale"), per_depot=True), StandIn(find))
    assert result == NoPlan("Depot Vale: it timed out", b"account")


def test_a_crew_that_is_too_small_is_refused_without_a_question():
    *_, result = run(request(daily(5), drivers=6), StandIn(answers=0))
    assert result.account is None
    assert "6 drivers work 30 days a week, and leave 5 of the 35 duties open" in result.description


def test_each_number_of_contracted_days_gets_its_own_problem():
    days = [5, 5, 5, 5, 5, 4, 4, 4]
    people = {f"D{n}": Member(f"D{n}", count, 480 * count) for n, count in enumerate(days)}
    patterns = StandIn()
    *_, result = run(request(daily(5), people=people), patterns)
    problems = [crew.problems[0] for crew in patterns.questions[0].crews]
    assert [(each.patterns.days_off, each.rotation.drivers) for each in problems] == [((2,), 5), ((3,), 3)]
    assert [7 - each.days.count(OFF) for each in result.subcycles] == days


@pytest.mark.parametrize(("duties", "added"), [(5, 0), (6, 2)])
def test_an_earlier_rotation_stays_and_gets_only_the_drivers_that_it_lacks(duties, added):
    *_, first = run(request(daily(5)), StandIn())
    patterns = StandIn()
    *_, second = run(request(daily(duties), rotation=Rotation(first.subcycles)), patterns)
    assert second.subcycles[:7] == first.subcycles
    assert len(second.subcycles) == 7 + added
    assert len(patterns.questions) == len(second.notices) == bool(added)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"problem": 1}, "problem"),
        ({"rotation": Rotation((Subcycle(5, ("day",) * 7, "Vale"),))}, "rotation.subcycles"),
    ],
)
def test_an_answer_to_something_else_is_refused(change, field):
    patterns = StandIn(lambda wanted: replace(greedy_rotation(wanted), **change))
    with pytest.raises(InvalidInput) as refusal:
        run(request(daily(5)), patterns)
    assert refusal.value.field == f"rotations_found.crews[0].{field}"


def crew_of(drivers, **bounds):
    return CrewChoice(CrewDemand("", (), {}, **bounds), (Subcycle(drivers, ("day",) * 7),), "")


def sizes_tried(sizes, enough):
    tried = []
    while size := sizes.next_size():
        tried.append(size)
        if size >= enough:
            sizes.note_success(crew_of(size))
        else:
            sizes.note_failure(size)
    return tried


def test_the_smallest_size_that_works_is_found_and_none_is_tried_twice():
    for enough in range(41, 121):
        sizes = SizeSearch(crew_of(40), TrialParameters())
        tried = sizes_tried(sizes, enough)
        assert sizes.smallest_working.drivers == enough
        assert len(tried) == len(set(tried))


def test_no_size_is_tried_that_is_proved_too_small_or_too_large():
    sizes = SizeSearch(crew_of(40, least_drivers=45, most_drivers=50), TrialParameters())
    assert sizes_tried(sizes, enough=51) == [45, 47, 50]
    assert sizes.is_hopeless


@pytest.fixture(scope="module")
def needs_more_drivers():
    """Nobody can work these duties on neighbouring days, which takes more drivers than a bound shows."""
    return replace(request(daily(3, span=900)), days_off_only=False)


@pytest.mark.slow
def test_a_plan_that_tries_larger_crews_is_the_same_in_one_call_as_in_many(needs_more_drivers):
    patterns = StandIn()
    *events, whole = run(needs_more_drivers, patterns)
    assert any(isinstance(each, Step) and each.words.startswith("Trying") for each in events)
    assert whole.outcome.evaluation.violation_count == 0
    assert "the fewest found that keep every rule" in whole.notices[0]

    journal, questions = Journal(), []
    for _ in patterns.questions[1:]:
        one_answer = StandIn(answers=1)
        with pytest.raises(EndOfCall):
            run(needs_more_drivers, one_answer, journal)
        questions += one_answer.questions
        journal = as_sent_back(journal)
    last_answer = StandIn(answers=1)
    *_, relayed = run(needs_more_drivers, last_answer, journal)
    assert questions + last_answer.questions == patterns.questions
    assert (relayed.outcome.roster, relayed.notices) == (whole.outcome.roster, whole.notices)


@pytest.mark.slow
def test_with_no_trials_the_first_crew_stays_and_its_broken_rule_is_reported(needs_more_drivers):
    patterns = StandIn()
    *_, result = run(needs_more_drivers, patterns, trials=TrialParameters(most_trials=0))
    assert len(patterns.questions) == 1
    assert {case.rule for case in result.outcome.evaluation.violations} == {"rest"}
