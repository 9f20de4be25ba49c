"""What `lists` and `plan` say of their result."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.rotation_pb2 import Rotation
from fairrota_client.cli.figures import hours, print_comparison, print_evaluation, print_violations
from fairrota_client.cli.terminal import counted, out, print_facts
from fairrota_client.result import Plan

_MOST_OFF_TARGET_SHOWN = 5
_STOPPED = {
    pb.STOP_REASON_TIME_LIMIT: "ended by the time limit",
    pb.STOP_REASON_ITERATIONS: "all that were asked for",
    pb.STOP_REASON_CALLER: "stopped early, keeping the best so far",
    pb.STOP_REASON_NOTHING_BETTER: "ended as nothing better exists",
}


def print_plan(plan: Plan, before: Mapping[str, Evaluation]) -> None:
    summary = plan.summary
    print_facts([*_crews(plan.problem.rotation), *_search_facts(summary)])
    out.print()
    print_evaluation(summary.evaluation)
    _print_off_target(summary)
    if before:
        out.print()
        print_comparison({**before, "new plan": summary.evaluation})
    for advice in summary.notices:
        out.print(f"\n{advice}", style="yellow")
    print_violations(summary.evaluation, "the roster")


def _crews(rotation: Rotation) -> Iterator[tuple[str, str]]:
    crews: dict[str, Counter[int]] = defaultdict(Counter)
    for subcycle in rotation.subcycles:
        crews[subcycle.depot][len(subcycle.weeks)] += subcycle.drivers_per_week * len(subcycle.weeks)
    if len(crews) > 1:
        yield "Crew", counted(sum(crew.total() for crew in crews.values()), "driver")
    for depot, crew in crews.items():
        cycles = (
            f"{drivers if len(crew) > 1 else 'all'} on {weeks}-week cycles" for weeks, drivers in crew.items()
        )
        yield (
            f"  {depot}" if len(crews) > 1 else "Crew",
            f"{counted(crew.total(), 'driver')}: {', '.join(cycles)}",
        )


def _search_facts(summary: pb.TaskListSummary) -> Iterator[tuple[str, str]]:
    evaluation = summary.evaluation
    if summary.style == pb.LIST_STYLE_ROTATING:
        yield "Lists", counted(summary.lists, "rotating list")
    else:
        floating = counted(summary.floating_entries, "floating entry", "floating entries")
        relief = counted(evaluation.crew.drivers - summary.lists, "relief driver")
        yield "Lists", f"{counted(summary.lists, 'fixed list')} with {floating}, and {relief}"
    if summary.HasField("unchanged_drivers"):
        yield "Unchanged", f"{summary.unchanged_drivers} of {counted(evaluation.crew.drivers, 'driver')}"
    runs = f"{counted(summary.iterations, 'run')} in {summary.elapsed.ToTimedelta().total_seconds():.1f} s"
    yield "Search", ", ".join(filter(None, (runs, _STOPPED.get(summary.stop_reason))))
    bound = hours(summary.lower_bound_minutes)
    if summary.status == pb.RESULT_STATUS_OPTIMAL:
        yield "Quality", f"optimal: the crew's total deviation equals its lower bound of {bound}"
    else:
        yield "Quality", f"not proved optimal; the lower bound on the crew's total deviation is {bound}"


def _print_off_target(summary: pb.TaskListSummary) -> None:
    if not summary.off_target:
        return
    furthest = sorted(summary.off_target, key=lambda each: -abs(each.closest_deviation_minutes))
    out.print(f"\n{counted(len(furthest), 'list')} cannot reach the equal share:", style="bold")
    for each in furthest[:_MOST_OFF_TARGET_SHOWN]:
        side = "over" if each.closest_deviation_minutes > 0 else "under"
        out.print(
            f"  list {each.list}, at best {hours(abs(each.closest_deviation_minutes))} {side}: {each.reason}"
        )
    if more := len(furthest[_MOST_OFF_TARGET_SHOWN:]):
        out.print(f"  and {more} more, in the report")
