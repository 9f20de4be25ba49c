"""The figures that lead the page and the workbook, and the comparison with the present roster."""

from collections.abc import Iterator
from dataclasses import dataclass

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.report.wording import WEEKS_A_YEAR, between, counted, duration, hours
from fairrota_client.result import Plan


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    detail: str


@dataclass(frozen=True)
class Change:
    """A measure of the present roster and of the plan, as numbers and as text."""

    label: str
    before: float
    after: float
    before_text: str
    after_text: str
    more_is_better: bool = False

    @property
    def verdict(self) -> str:
        if self.before_text == self.after_text:
            return "same"
        return "better" if (self.after > self.before) == self.more_is_better else "worse"

    @property
    def words(self) -> str:
        if self.verdict == "same" or not self.before:
            return self.verdict
        return f"{abs(self.after / self.before - 1):.0%} {'more' if self.after > self.before else 'less'}"


def title(plan: Plan) -> str:
    return f"Roster for {counted(len(plan.roster.drivers), 'driver')}"


def subtitle(plan: Plan) -> str:
    duties, weeks = plan.problem.duties, plan.summary.evaluation.horizon_weeks
    depots = sorted({duty.depot for duty in duties} - {""})
    where = f" at {depots[0] if len(depots) == 1 else counted(len(depots), 'depot')}" if depots else ""
    work = counted(sum(len(duty.days) for duty in duties), "duty", "duties")
    style = "rotating" if plan.summary.style == pb.LIST_STYLE_ROTATING else "fixed"
    return f"{work} a week{where}, on {style} lists. Everything repeats after {counted(weeks, 'week')}."


def verdict(plan: Plan) -> str:
    evaluation, rules = plan.summary.evaluation, plan.summary.rules
    if evaluation.violation_count:
        return f"This roster breaks a rule in {counted(evaluation.violation_count, 'case')}."
    timed = [duty.HasField("start_minute") for duty in plan.problem.duties]
    if not any(timed):
        rest = "Rest was not checked, as the duties have no times."
    elif rules.min_rest_minutes:
        where = "" if all(timed) else " between duties that have times"
        rest = f"Everyone has at least {duration(rules.min_rest_minutes)} of rest{where}."
    else:
        rest = "No rule on rest was applied."
    cap = f" No week is over {duration(rules.max_week_minutes)}." if rules.max_week_minutes else ""
    return f"Every duty is worked exactly once. {rest}{cap}"


def quality(plan: Plan) -> str:
    summary = plan.summary
    if summary.status == pb.RESULT_STATUS_OPTIMAL:
        return "The total deviation equals its lower bound: no roster of this style is more even."
    among = " with as many lists and no more floating entries" * (summary.style != pb.LIST_STYLE_ROTATING)
    bound = f" None of this style{among} has a total deviation under {hours(summary.lower_bound_minutes)}."
    return "A more even roster may exist." + bound * (summary.lower_bound_minutes >= 1)


def headlines(plan: Plan) -> Iterator[Figure]:
    summary, evaluation = plan.summary, plan.summary.evaluation
    crew, weeks, target = evaluation.crew, evaluation.horizon_weeks, evaluation.target_minutes
    if summary.style == pb.LIST_STYLE_ROTATING:
        held = f"on {counted(summary.lists, 'rotating list')}"
    else:
        held = f"{crew.drivers - summary.lists:,} of them on relief"
    yield Figure("Drivers", f"{crew.drivers:,}", held)
    yield Figure("Average week", duration(target / weeks), "of paid time")
    share = f" ({crew.range_minutes / target:.2%})" if target else ""
    yield Figure("Largest gap in hours", hours(crew.range_minutes * WEEKS_A_YEAR / weeks), f"a year{share}")
    weekends = _yearly_weekends(evaluation)
    yield Figure("Weekends off", between(min(weekends), max(weekends)), "a year")
    yield Figure("Most days in a row", str(evaluation.longest_work_block_days), "at work")
    if evaluation.HasField("shortest_rest_minutes"):
        yield Figure("Shortest rest", duration(evaluation.shortest_rest_minutes), "between duties")


def steadiness(evaluation: Evaluation) -> Iterator[Figure]:
    if evaluation.HasField("own_duty_share"):
        yield Figure(
            "Own duty", f"{evaluation.own_duty_share:.1%}", "of list holders' days are on their own duty"
        )
    if evaluation.HasField("same_duty_next_day_share"):
        detail = "of working days are followed by the same duty, where it runs"
        yield Figure("Same duty next day", f"{evaluation.same_duty_next_day_share:.1%}", detail)
    if evaluation.away_from_depot_share:
        detail = "of duties take a list holder to another depot"
        yield Figure("Away from depot", f"{evaluation.away_from_depot_share:.1%}", detail)


def changes(before: Evaluation, after: Evaluation) -> Iterator[Change]:
    """Lists are set against list holders and a whole roster against the crew, over the plan's horizon."""
    whole = bool(before.crew.drivers)
    old, new = (before.crew, after.crew) if whole else (before.lists, after.lists)
    scale = after.horizon_weeks / before.horizon_weeks
    for label, field in (
        ("Total deviation from the target", "total_deviation_minutes"),
        ("Largest gap between two drivers", "range_minutes"),
        ("Mean deviation", "mean_deviation_minutes"),
    ):
        was, now = getattr(old, field) * scale, getattr(new, field)
        yield Change(label, was, now, hours(was), hours(now))
    if not whole:
        return
    was, now = (min(_yearly_weekends(each)) for each in (before, after))
    yield Change("Fewest weekends off a year", was, now, f"{was:.0f}", f"{now:.0f}", more_is_better=True)
    if before.HasField("shortest_rest_minutes") and after.HasField("shortest_rest_minutes"):
        was, now = (max(0, each.shortest_rest_minutes) for each in (before, after))
        yield Change("Shortest rest", was, now, duration(was), duration(now), more_is_better=True)
    for label, was, now in (
        ("Most days in a row", before.longest_work_block_days, after.longest_work_block_days),
        ("Cases of broken rules", before.violation_count, after.violation_count),
        ("Drivers", old.drivers, new.drivers),
    ):
        yield Change(label, was, now, f"{was:,}", f"{now:,}")


def _yearly_weekends(evaluation: Evaluation) -> list[float]:
    return [driver.weekends_off * WEEKS_A_YEAR / evaluation.horizon_weeks for driver in evaluation.drivers]
