"""On real dates, every rule charges for an entry just where its check finds that the entry matters."""

import random
from dataclasses import replace
from datetime import date, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from tasklist_service.cancellation import never
from tasklist_service.checking.audit import Audit
from tasklist_service.model.members import Member
from tasklist_service.model.schedule.days import (
    ABSENT,
    OFF,
    RELEASED,
    RESERVE,
    UNEMPLOYED,
    Day,
    NumberedDuties,
)
from tasklist_service.model.schedule.draft import Draft, Task
from tasklist_service.model.schedule.people import EARLIEST, Absence, Contract, Person
from tasklist_service.model.schedule.schedule import Period, Schedule
from tasklist_service.model.schedule.span import Span
from tasklist_service.rules.base import Aim, Rule
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.dated.dealing import Dealing
from tasklist_service.search.dated.parameters import DatedParameters
from tests.tasklists.grids import defined_terms, draw_settings, random_filling
from tests.tasklists.rules.test_rule_kernels import SAMPLES

pytestmark = pytest.mark.slow

# The clocks go forward on the 28th.
PERIOD = Period(date(2027, 3, 17), date(2027, 4, 6))


def random_schedule(draw):
    """Six people on random days, with contracts that change, and absences of some hours."""

    def words():
        return frozenset(word for word in ("coach", "tram") if draw.random() < 0.7)

    def some_date():
        return PERIOD.first + timedelta(draw.randrange(PERIOD.days))

    duties = NumberedDuties()
    for activity in random_filling(draw).activities[:-2]:
        duties.add(replace(activity.duty, needs=words() if draw.random() < 0.2 else frozenset()))
    schedule = Schedule(PERIOD, date(2027, 3, 15), duties, lambda: None, zone=ZoneInfo("Europe/Madrid"))
    for name in "abcdef":
        contracts = (
            Contract(first, Member(name, draw.randint(3, 5), 600, words()))
            for first in (EARLIEST, some_date())
        )
        schedule.put_person(Person(name, contracts=tuple(contracts)))
        when = some_date()
        schedule.add_absence(Absence(name, when, when, 60 * draw.randrange(12), 60 * draw.randrange(12, 24)))
    choices = [*range(len(duties)), RESERVE, OFF, ABSENT, RELEASED, UNEMPLOYED]
    odds = [[draw.choice([1, 6]) / len(duties)] * len(duties) + [0.5, 2, 0.2, 0.2, 0.1] for _ in range(6)]
    for when in PERIOD.dates():
        entries = np.array([draw.choices(choices, own)[0] for own in odds], np.int32)
        schedule.put_day(when, Day.of(entries, np.arange(len(duties), dtype=np.int32)))
    return schedule


def assert_dated_kernel_agrees_with_check(kind, sample):
    """Whoever the search charges nothing on any day has no case, and everyone else has one."""
    verdicts = set()
    for draw in map(random.Random, range(12)):
        schedule = random_schedule(draw)
        book = Rulebook.read(draw_settings(sample, draw), has_contracts=True, has_absences=True)
        book = replace(book, rules=tuple(rule for rule in book.rules if isinstance(rule, kind)))
        draft = Draft(schedule, schedule, Task(list(PERIOD.dates())), book.reach)
        dealing, audit = (
            Dealing(draft, book, DatedParameters(), never),
            Audit(Span(schedule, PERIOD, book.reach), book),
        )
        lines = np.arange(6)
        charges = sum(dealing.breaches(day, lines, dealing.grid.activity[:, day]) for day in dealing.days)
        found = [any(audit.of_diary(row, audit.diary(row))) for row in lines]
        assert (np.zeros(6) + charges > 0).tolist() == found, book.rules
        verdicts.update(found)
    assert verdicts == {False, True}


@pytest.mark.parametrize("module", sorted(defined_terms(Rule)))
def test_a_rule_is_priced_on_real_dates_as_it_is_checked(module):
    sample = SAMPLES.get(module, {"max_extra_days": [0, 1, 3]})
    assert_dated_kernel_agrees_with_check(defined_terms(Rule)[module], sample)


@pytest.mark.parametrize("module", sorted(defined_terms(Aim)))
def test_an_aim_changes_what_the_search_pays_on_real_dates_or_says_why_not(module):
    kind = defined_terms(Aim)[module]
    if kind.why_not_on_dates:
        assert module == "weekends"
        return
    differs = False
    for draw in map(random.Random, range(4)):
        schedule, book = random_schedule(draw), Rulebook.read({"pay": {"guarantee_minutes": 2400}})
        book = replace(book, aims=tuple(replace(aim, weight=100) for aim in book.aims))
        prices = []
        for each in (book, replace(book, aims=tuple(aim for aim in book.aims if not isinstance(aim, kind)))):
            dealing = Dealing(
                Draft(schedule, schedule, Task(list(PERIOD.dates())), 7), each, DatedParameters(), never
            )
            grid, ranks = dealing.grid, dealing.ranks.for_cover
            cells = {day: grid.cells(day, np.arange(6)) for day in dealing.days}
            prices.append(
                sum(
                    np.sum(rank(own, grid.activity.take(own)))
                    for day, own in cells.items()
                    for rank in ranks(day)
                )
            )
        differs |= prices[0] != prices[1]
    assert differs
