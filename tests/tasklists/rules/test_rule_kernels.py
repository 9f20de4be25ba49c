"""Every hard rule says the same in its shapes as in its check."""

import random
from dataclasses import replace

import pytest

from tasklist_service.model.members import Member
from tasklist_service.rules.base import Rule
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.hard.qualifications import Qualifications
from tests.tasklists.grids import defined_terms, draw_settings, random_filling


def hours(*counts):
    return [60 * count for count in counts]


# By a rule's module, the values to try for each of its fields. The brute-force tests draw on them too.
SAMPLES = {
    "days_off_rest": {"days_off_rest_minutes": hours(24, 35, 40, 60, 84, 110, 168)},
    "max_days": {"max_days_minutes": [{1: 480}, {2: 780}, {3: 1200}, {7: 1500, 10: 3000}, {40: 9000}]},
    "max_days_in_a_row": {"max_days_in_a_row": [1, 2, 3, 6, 9, 40]},
    "max_kind_in_a_row": {f"max_{kind}_in_a_row": [1, 1, 2, 8] for kind in ("early", "late", "night")},
    "max_start_change": {"max_start_change_minutes": hours(1, 2, 4, 7, 24)},
    "max_week": {"max_week_minutes": hours(15, 20, 24, 40, 60)},
    "max_weekends_worked": {"max_weekends_worked": [1, 2, 3], "weekends_in": [3, 4, 8]},
    "min_week": {"min_week_minutes": hours(5, 10, 15, 40, 168)},
    "rest": {"min_rest_minutes": hours(0, 8, 11, 14, 24)},
    "weekly_rest": {"weekly_rest_minutes": hours(14, 24, 45, 90, 168), "weekly_rest_days": [2, 3, 7, 28]},
}
# These bind by what is known of people. test_dated_kernels.py holds them to their checks on real dates.
OF_PEOPLE = {"absence", "contract_days", "qualifications"}


def assert_kernel_agrees_with_check(kind, sample):
    verdicts = set()
    for seed in range(60):
        draw = random.Random(seed)
        filled = random_filling(draw)
        book = Rulebook.read(draw_settings(sample, draw) | {"week_start": draw.randint(1, 7)})
        for rule in (each for each in book.rules if isinstance(each, kind)):
            cases = [len(list(rule.check(diary))) for diary in filled.diaries]
            counted = filled.line_costs(rule.shapes(filled.frame), week_start=book.week_start)
            assert counted == cases, f"seed {seed}: {rule}"
            verdicts |= set(map(bool, cases))
    assert verdicts == {False, True}, "the sample must give lines that keep the rule and lines that break it"


@pytest.mark.parametrize("module", sorted(defined_terms(Rule).keys() - OF_PEOPLE))
def test_the_kernels_count_as_many_breaches_as_the_check_finds(module):
    assert module in SAMPLES, f"rules/{module}.py needs a line in SAMPLES"
    assert_kernel_agrees_with_check(defined_terms(Rule)[module], SAMPLES[module])


def test_the_kernels_count_as_many_unqualified_days_as_the_check_finds():
    def some(draw):
        return frozenset(word for word in ("coach", "tram") if draw.random() < 0.5)

    counts = set()
    for draw in map(random.Random, range(40)):
        filled = random_filling(draw)
        filled.activities = tuple(
            each._replace(duty=each.duty and replace(each.duty, needs=some(draw)))
            for each in filled.activities
        )
        filled.members = tuple(Member(str(line), 5, 2400, some(draw)) for line in range(len(filled.lines)))
        rule = Qualifications(has_contracts=True)
        cases = [len(list(rule.check(diary))) for diary in filled.diaries]
        assert filled.line_costs(rule.shapes(filled.frame)) == cases
        counts |= set(cases)
    assert {0, 1, 2} <= counts
