"""The measure of lists that have no starting weeks, as Esclapés compares them: by their hours alone."""

from collections import Counter

from service_kit.fields import inside, require
from tasklist_service.checking.evaluation.figures import DriverFigures, Evaluation
from tasklist_service.checking.findings import RuleCheck
from tasklist_service.model.duties import Duty, DutyTable
from tasklist_service.model.given import GivenList, GivenLists, PatternLoad
from tasklist_service.rules.book import Rulebook
from tasklist_service.rules.cover import COVER, COVER_WORDS


def evaluate_lists(table: DutyTable, book: Rulebook, given: GivenLists) -> Evaluation:
    """Measure the hours of some lists. The field of an error is one of `given`."""
    duties = {(duty.day_type, duty.id): duty for duty in table.duties}
    patterns = {pattern.name: pattern for pattern in given.patterns}
    horizon = given.horizon
    target = table.weekly_minutes * horizon / given.crew_size
    figures = []
    for position, each in enumerate(given.lists):
        with inside(f"lists[{position}]"):
            days = _days_on_each_duty(each, patterns[each.pattern], duties, horizon)
        paid = sum(duty.paid * count for duty, count in days)
        subsets: Counter[str] = Counter()
        for duty, count in days:
            subsets[duty.subset] += round(count)
        subset = each.subset or max(subsets, key=subsets.__getitem__, default="")
        figures.append(DriverFigures(each.name, subset, round(paid), paid - target))
    why = "lists without starting weeks do not say who works what on a day"
    checks = (
        RuleCheck(COVER, COVER_WORDS, unchecked=why),
        *(RuleCheck(rule.name, rule.words, unchecked=why) for rule in book.rules),
    )
    return Evaluation(horizon, target, tuple(figures), checks, whole_crew=False)


def _days_on_each_duty(
    given: GivenList, pattern: PatternLoad, duties: dict[tuple[str, str], Duty], horizon: int
) -> list[tuple[Duty, float]]:
    filled = {day_type for day_type, ids in given.entries if ids}
    for day_type, count in pattern.days_worked.items():
        lack = f"pattern {pattern.name!r} works {day_type[:200]}, and list {given.name!r} has no duty then"
        require(not count or day_type in filled, "entries", lack)
    days = []
    for position, (day_type, ids) in enumerate(given.entries):
        count = pattern.days_worked.get(day_type, 0) * horizon // pattern.weeks
        for name in ids:
            field, key = f"entries[{position}]", f"{name[:200]!r} on {day_type[:200]}"
            require((day_type, name) in duties, f"{field}.duties", f"there is no duty {key}")
            require(count, f"{field}.day_type", f"pattern {pattern.name!r} never works duty {key}")
            days.append((duties[day_type, name], count / len(ids)))
    return days
