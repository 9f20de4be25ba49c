"""Large crews under rules that make grouping slow, and the allowances of work that bound it."""

import pytest

from benchmarks.patterns.hard import many_shifts, short_subcycles
from pattern_service.api.requests import read_problem
from pattern_service.model.options import Options
from pattern_service.solver.crew.search import CrewSearch
from pattern_service.solver.enumeration.table import lazy_table
from pattern_service.solver.instance import Instance
from pattern_service.solver.parameters import CrewParameters, GroupingParameters, Parameters
from pattern_service.solver.search import Search
from pattern_service.solver.watch import TimedOut, Watch
from tests.patterns.problems import candidates, first, from_table


@pytest.mark.parametrize("problem", [short_subcycles(10), many_shifts(0)], ids=["any", "six shifts"])
def test_the_crew_and_the_value_are_proved(stub, problem):
    candidate = first(stub, from_table(problem))
    assert candidate.figures.drivers > 100
    assert candidate.fewest_drivers_proved
    assert candidate.best_value_proved


@pytest.mark.slow
def test_a_resumed_search_gives_the_same_candidates():
    problem = read_problem(from_table(short_subcycles(13)))
    whole = iter(Search(problem, Options(), Watch()))
    one, two = next(whole), next(whole)
    assert two.position.candidates == 2
    crew_known = type(one.position)(drivers=one.position.drivers, fewest_proved=one.position.fewest_proved)
    assert next(iter(Search(problem, Options(), Watch(), crew_known))) == one
    assert next(iter(Search(problem, Options(), Watch(), one.position))) == two


def test_with_no_work_for_grouping_a_rounded_cover_is_given_and_nothing_claimed(stub):
    message = from_table(short_subcycles(5))
    no_work = Parameters(
        crew=CrewParameters(work_per_size=-1, work_per_later_size=-1),
        grouping=GroupingParameters(peeling_work_if_large=-1, splitting_work=-1),
    )
    rounded = next(iter(Search(read_problem(message), Options(), Watch(), parameters=no_work)))
    (fewest,) = candidates(stub, message, 1)
    assert fewest.figures.drivers < rounded.position.drivers < 1.1 * fewest.figures.drivers
    assert not rounded.position.fewest_proved


def test_a_given_crew_with_drivers_to_spare_needs_no_grouping(monkeypatch):
    message = from_table(short_subcycles(5))
    message.rotation.drivers = 2 * read_problem(message).formula_drivers
    monkeypatch.setattr("pattern_service.solver.crew.search.split_cover", lambda *_: [])
    no_work = Parameters(crew=CrewParameters(work_per_size=-1))
    instance = Instance(read_problem(message), no_work, Watch())
    witness = CrewSearch(instance, lazy_table(instance)).smallest().witness
    assert instance.drivers(witness) == message.rotation.drivers
    assert (instance.cover(witness) >= instance.needs).all()


def spend(watch, steps):
    for _ in range(steps):
        watch.work += 1
        watch.check()


def test_an_allowance_ends_only_its_own_body():
    watch = Watch()
    with watch.allowance(10):
        with watch.allowance(3):
            spend(watch, 100)
        assert watch.work == 4
        with watch.allowance(50):
            spend(watch, 100)
        pytest.fail("the outer allowance was spent too")
    spend(watch, 100)
    assert watch.work == 111


def test_an_allowance_does_not_hide_the_time_limit():
    watch = Watch(seconds=0)
    with pytest.raises(TimedOut), watch.allowance(10):
        spend(watch, 100)
