"""The measures of rosters and lists, on the terminal."""

from collections.abc import Callable, Mapping

from fairrota.v1.evaluation_pb2 import Evaluation, Evenness
from fairrota_client.cli.terminal import counted, out, print_facts, print_table
from fairrota_client.files.times import format_time

_MOST_CASES_ON_SCREEN = 100
_WEEKS_A_YEAR = 365.25 / 7


def hours(minutes: float) -> str:
    """To a tenth of an hour, or to a hundredth where a tenth would hide most of it."""
    return f"{minutes / 60:.{2 if abs(minutes) < 60 else 1}f} h"


def _yearly_range(evaluation: Evaluation) -> str:
    if not (evaluation.crew.drivers and evaluation.target_minutes):
        return ""
    spread = evaluation.crew.range_minutes
    yearly = spread * _WEEKS_A_YEAR / evaluation.horizon_weeks
    return f"{hours(yearly)} a year ({spread / evaluation.target_minutes:.2%})"


def _weekends(evaluation: Evaluation) -> str:
    if not evaluation.crew.drivers:
        return ""
    counts = sorted({driver.weekends_off for driver in evaluation.drivers})
    return f"{counts[0]}{f' to {counts[-1]}' if counts[1:] else ''} in {evaluation.horizon_weeks}"


def _share(field: str) -> Callable[[Evaluation], str]:
    return lambda each: f"{getattr(each, field):.1%}" if each.HasField(field) else ""  # type: ignore[arg-type]


def _of_group(group: str, field: str) -> Callable[[Evaluation], str]:
    return lambda each: hours(getattr(getattr(each, group), field)) if getattr(each, group).drivers else ""


_SETTING: dict[str, Callable[[Evaluation], object]] = {
    "Drivers": lambda each: each.crew.drivers or "",
    "Drivers with a list": lambda each: each.lists.drivers or "",
    "Horizon": lambda each: counted(each.horizon_weeks, "week"),
    "Equal share": lambda each: hours(each.target_minutes),
}
_EVENNESS = {
    f"{who}: {measure}": _of_group(group, field)
    for group, who in (("lists", "List holders"), ("crew", "Whole crew"))
    for measure, field in (
        ("total deviation", "total_deviation_minutes"),
        ("range", "range_minutes"),
        ("mean deviation", "mean_deviation_minutes"),
    )
}
_WORKING_LIFE: dict[str, Callable[[Evaluation], object]] = {
    "Busiest less least busy": _yearly_range,
    "Weekends off": _weekends,
    "Most days in a row": lambda each: each.longest_work_block_days or "",
    "Shortest rest": lambda each: (
        format_time(each.shortest_rest_minutes) if each.HasField("shortest_rest_minutes") else ""
    ),
    "Days on own duty": _share("own_duty_share"),
    "Same duty next day": _share("same_duty_next_day_share"),
    "Days away from depot": _share("away_from_depot_share"),
    "Broken rules": lambda each: each.violation_count or "none" if each.crew.drivers else "not checked",
}


def print_evaluation(evaluation: Evaluation) -> None:
    """The three measures of evenness for each group of drivers, then the rest."""
    groups = [("Whole crew", evaluation.crew)]
    if evaluation.lists.drivers != evaluation.crew.drivers:
        groups.append(("List holders", evaluation.lists))
    if len(evaluation.subsets) > 1:
        groups += [(f"  {each.subset or '(no name)'}", each.evenness) for each in evaluation.subsets]
    horizon = counted(evaluation.horizon_weeks, "week")
    out.print(f"Hours over {horizon}, against an equal share of {hours(evaluation.target_minutes)}:")
    rows = ([name, *_measures(group)] for name, group in groups if group.drivers)
    print_table(("", "Drivers", "Total deviation", "Range", "Mean deviation"), rows)
    out.print()
    print_facts((label, measure(evaluation)) for label, measure in _WORKING_LIFE.items())


def _measures(group: Evenness) -> list[object]:
    minutes = (group.total_deviation_minutes, group.range_minutes, group.mean_deviation_minutes)
    return [group.drivers, *map(hours, minutes)]


def print_comparison(evaluations: Mapping[str, Evaluation]) -> None:
    measures = _SETTING | _EVENNESS | _WORKING_LIFE
    rows = ([label, *map(measure, evaluations.values())] for label, measure in measures.items())
    print_table(("", *evaluations), (row for row in rows if any(row[1:])))
    if len({each.horizon_weeks for each in evaluations.values()}) > 1:
        out.print("The horizons differ, so compare the hours a year rather than the totals.")


def print_violations(evaluation: Evaluation, owner: str) -> None:
    if not evaluation.violation_count:
        return
    out.print(f"\nBroken rules in {owner}:", style="bold red")
    shown = evaluation.violations[: _MOST_CASES_ON_SCREEN if out.is_terminal else None]
    out.print("\n".join(f"  {violation.description}" for violation in shown))
    if more := evaluation.violation_count - len(shown):
        out.print(f"  and {more} more{'; send the output to a file to see them' * out.is_terminal}")
