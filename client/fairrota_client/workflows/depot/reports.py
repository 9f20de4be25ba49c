"""Keeping a record's report true, by measuring again only the dates that a change can reach."""

from collections import Counter
from collections.abc import Iterable
from copy import copy
from datetime import date, timedelta

from fairrota.v1.evaluation_pb2 import RULE_OUTCOME_BROKEN, RULE_OUTCOME_KEPT, RULE_OUTCOME_NOT_CHECKED
from fairrota.v1.publishing_pb2 import DatedViolation, OpenDuty
from fairrota.v1.schedule_calls_pb2 import ScheduleReport
from fairrota.v1.schedule_edits_pb2 import Effect
from fairrota_client.record.contents import Contents
from fairrota_client.record.store import Dates
from fairrota_client.rpc.client import Client


def shifted(day: str, days: int) -> str:
    """The date so many days later, or the first or last that there is."""
    ordinal = min(max(1, date.fromisoformat(day).toordinal() + days), date.max.toordinal())
    return str(date.min + timedelta(ordinal - 1))


def widened(dates: Dates, days: int) -> Dates:
    return dates[0] and shifted(dates[0], -days), shifted(dates[1], days)


def refreshed(
    client: Client, contents: Contents, old: ScheduleReport, dates: Dates, effect: Effect | None = None
) -> ScheduleReport:
    """Give the report after a change to some dates. `contents` has the days within twice their reach.

    A change that breaks and mends nothing can only alter who could be asked to work an open duty.
    """
    first, last = widened(dates, contents.schedule.reach_days)
    first, last = max(first, contents.first_date), min(last, contents.last_date)
    is_whole = (first, last) == (contents.first_date, contents.last_date)
    if last < first or (effect and not (is_whole or effect.broken or effect.mended)):
        report = copy(old)
        report.ClearField("evenness")
        report.ClearField("shortest_rest_minutes")
        if nearby := [duty.date for duty in old.open_duties if first <= duty.date <= last]:
            first, last = min(nearby), max(nearby)
            found = client.open_duties(contents.schedule, first, last)
            del report.open_duties[:]
            report.open_duties.extend(_with_open_duties(old, found, first, last))
        return report
    new = client.measure_schedule(contents.schedule, first, last, skip_measures=True)
    return new if is_whole else _merged(old, new, contents)


def _merged(old: ScheduleReport, new: ScheduleReport, contents: Contents) -> ScheduleReport:
    """Lay the report of some dates over that of all, which lists every one of its cases."""

    def is_measured(case: DatedViolation) -> bool:
        return new.first_date <= min(max(case.date, contents.first_date), contents.last_date) <= new.last_date

    kept = [case for case in old.violations if not is_measured(case)]
    found = [case for case in new.violations if is_measured(case)]
    beside = _by_rule(kept)
    beside.subtract(_by_rule(case for case in new.violations if not is_measured(case)))
    reasons = {rule.name: rule.reason for rule in old.rules}
    for rule in new.rules:
        rule.cases += beside[rule.name]
        rule.reason = reasons.get(rule.name) or rule.reason
        unbroken = RULE_OUTCOME_NOT_CHECKED if rule.reason else RULE_OUTCOME_KEPT
        rule.outcome = RULE_OUTCOME_BROKEN if rule.cases else unbroken
    names = {rule.name for rule in new.rules}
    rules = [*new.rules, *(rule for rule in old.rules if rule.name not in names)]
    return ScheduleReport(
        first_date=contents.first_date,
        last_date=contents.last_date,
        rules=rules,
        violations=sorted([*kept, *found], key=lambda case: case.date),
        violation_count=sum(rule.cases for rule in rules),
        open_duties=_with_open_duties(old, new.open_duties, new.first_date, new.last_date),
        evenness=new.evenness,
        notices=list(dict.fromkeys([*old.notices, *new.notices])),
    )


def _with_open_duties(
    old: ScheduleReport, found: Iterable[OpenDuty], first: str, last: str
) -> list[OpenDuty]:
    """Give a report's open duties, with those `found` in place of the ones between two dates."""
    # The order of the names moves with every hour worked, and is no reason to write a date's files again.
    known = {_offers(duty): duty for duty in old.open_duties if first <= duty.date <= last}
    within = [known.get(_offers(duty), duty) for duty in found]
    beside = [duty for duty in old.open_duties if not first <= duty.date <= last]
    return sorted([*beside, *within], key=lambda duty: duty.date)


def _offers(duty: OpenDuty) -> tuple[str, str, frozenset[str]]:
    return duty.date, duty.duty, frozenset(duty.could_be_asked)


def with_other_offers(old: ScheduleReport, new: ScheduleReport) -> frozenset[str]:
    """Give the people who could be asked to work some open duty in only one of two reports."""
    was, now = ({(duty.date, duty.duty): duty for duty in each.open_duties} for each in (old, new))
    people: set[str] = set()
    for key in was | now:
        before, after = was.get(key, OpenDuty()), now.get(key, OpenDuty())
        if before != after:
            people |= set(before.could_be_asked) ^ set(after.could_be_asked)
    return frozenset(people)


def _by_rule(cases: Iterable[DatedViolation]) -> Counter[str]:
    return Counter(case.rule_name for case in cases)
