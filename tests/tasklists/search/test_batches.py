"""A batch is small at any size, and a search that must end waits for few. Nothing is timed."""

import threading
from dataclasses import replace
from itertools import count
from types import SimpleNamespace

import pytest

from service_kit.errors import Cancelled
from tasklist_service.api.requests import read_problem
from tasklist_service.model.options import Order, SearchOptions, Style
from tasklist_service.search import strategy as strategies
from tasklist_service.search.budget import with_a_budget
from tasklist_service.search.fixed.strategy import FixedLists
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.rotating.strategy import RotatingLists
from tasklist_service.search.runs.crew_runs import CrewRuns
from tasklist_service.search.runs.loop import Progress
from tasklist_service.search.runs.stop import Caller, StopReason, TimeShare, Watch
from tasklist_service.search.solve import solve
from tasklist_service.workers.pool import LocalWorkers
from tests.tasklists.problems import chapter, duty, problem, subcycle
from tests.tasklists.search.strategies import strategy_of

pytestmark = pytest.mark.slow
either_style = pytest.mark.parametrize("style", [FixedLists, RotatingLists])


def three_duties():
    duties = [duty("A", "12345", 480, 360), duty("B", "12345", 420, 840), duty("C", "12345", 360, 540)]
    return read_problem(problem([subcycle(3, "xxxxx..")], duties))


def set_clock(monkeypatch, step):
    """The batches' clock goes on by so many seconds each time that it is read."""
    monkeypatch.setattr(strategies, "time", SimpleNamespace(monotonic=count(0, step).__next__))


@either_style
@pytest.mark.parametrize("budget", [{"time_limit": 3600}, {"iterations": 100_000}])
def test_a_batch_holds_few_runs_however_tiny_they_are(style, budget):
    runs = CrewRuns(strategy_of(style, *three_duties(), SearchOptions(**budget)), 0, 0.0)
    runs.prefers_restarts, watch = True, Watch(budget.get("time_limit"))
    runs.record(strategies.Batch((), None, 1e9), seconds=1)
    assert 1 <= len(runs.fresh_runs(watch, side_by_side=1)) <= 20


@either_style
def test_on_a_slow_machine_a_batch_ends_after_a_few_rounds(style, monkeypatch):
    strategy, rounds, advance = strategy_of(style, *three_duties()), [], style.advance
    monkeypatch.setattr(style, "advance", lambda self, run: rounds.append(run.number) or advance(self, run))
    set_clock(monkeypatch, BALANCED.batch_seconds / 2.5)
    batch = strategy.make_batch(tuple(strategy.fresh_run(0, number, 40) for number in range(20)))
    assert rounds == [0, 0, 0]
    assert (batch.finished, batch.unfinished.number) == ((), 0)


@either_style
def test_on_a_fast_machine_a_batch_ends_with_its_work(style, monkeypatch):
    strategy = strategy_of(style, *read_problem(chapter()))
    set_clock(monkeypatch, 0)
    batch = strategy.make_batch((strategy.fresh_run(0, 0, BALANCED.most_effort),))
    assert BALANCED.batch_work <= batch.work < 2 * BALANCED.batch_work


@pytest.mark.parametrize("style", Style)
def test_where_batches_end_alters_no_roster(style, monkeypatch):
    def outcome(step):
        set_clock(monkeypatch, step)
        order = Order(style, SearchOptions(iterations=5))
        parameters = replace(BALANCED, iteration_effort=100)
        *_, last = solve(*read_problem(chapter()), order, LocalWorkers(1), parameters=parameters)
        return last.roster, last.search.iterations, last.search.reason

    assert outcome(step=0) == outcome(step=BALANCED.batch_seconds)


def test_a_search_that_must_end_makes_no_batch_that_was_waiting_for_a_core(monkeypatch):
    efforts, stopped, go_on = [], threading.Event(), threading.Event()

    def held_up(strategy, runs):
        efforts.append(runs[0].effort)
        go_on.wait(60)
        return strategy.make_batch(runs)

    monkeypatch.setattr(strategies, "make_batch", held_up)
    order = Order(Style.ROTATING, SearchOptions(iterations=100))
    for event in solve(*read_problem(chapter()), order, LocalWorkers(1), Caller(stopped=stopped.is_set)):
        if isinstance(event, Progress):
            (go_on if stopped.is_set() else stopped).set()
    assert event.search.reason is StopReason.CALLER
    assert efforts.count(BALANCED.iteration_effort) == 1


def test_a_search_that_is_already_closing_still_heeds_a_cancel(monkeypatch):
    batches, cancelled = [], threading.Event()

    def cancelling(strategy, runs):
        batches.append(runs)
        cancelled.set()
        return strategy.make_batch(runs)

    monkeypatch.setattr(strategies, "make_batch", cancelling)
    set_clock(monkeypatch, BALANCED.batch_seconds)
    caller, order = Caller(cancelled.is_set, stopped=lambda: True), Order(Style.ROTATING, SearchOptions())
    with pytest.raises(Cancelled):
        list(solve(*read_problem(chapter()), order, LocalWorkers(1), caller))
    assert len(batches) <= 2


@pytest.mark.parametrize(("span", "has_one_run"), [(900, True), (480, False)])
def test_a_search_goes_on_past_its_first_share_of_time_only_if_it_keeps_the_rules(span, has_one_run):
    case = read_problem(problem([subcycle(2, "xxxxx..")], [duty(n, "12345", 480, 360, span) for n in "ab"]))
    order = Order(Style.ROTATING, SearchOptions(time_limit=3600, iterations=30))
    parameters = replace(BALANCED, least_run_work=BALANCED.batch_work, iteration_effort=40)
    *_, outcome = solve(*case, order, LocalWorkers(1), parameters=parameters, share=TimeShare(3600, 0))
    assert outcome.search.iterations == (1 if has_one_run else 30)


def test_a_tiny_crew_gets_little_work_by_default():
    def work(drivers):
        duties = [duty(str(number), "12345", 480) for number in range(drivers)]
        case, _ = read_problem(problem([subcycle(drivers, "xxxxx..")], duties))
        return with_a_budget(SearchOptions(), case.rotation, BALANCED).work

    assert [work(drivers) for drivers in (1, 3, 6, 20, 200)] == [1, 1, 4, 17, 26]
