"""What `lists` and `plan` say of their result."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.output.comparison import Comparison
from fairrota_client.cli.output.evaluations import (
    print_evaluation,
    print_notices,
    print_rules,
    print_violations,
)
from fairrota_client.cli.output.terminal import out, print_facts
from fairrota_client.display import plans
from fairrota_client.display.wording import PRESENT, THIS_PLAN, counted, hours
from fairrota_client.model.plan import Plan

_STOPPED = {
    pb.STOP_REASON_TIME_LIMIT: "ended by the time limit",
    pb.STOP_REASON_ITERATIONS: "all that were asked for",
    pb.STOP_REASON_CALLER: "stopped early, keeping the best so far",
    pb.STOP_REASON_NOTHING_BETTER: "ended as the hours cannot be more equal",
    pb.STOP_REASON_DEADLINE: "cut short by the call's deadline",
    pb.STOP_REASON_SHUTDOWN: "cut short as the service shut down",
}


def print_plan(plan: Plan, before: Mapping[str, Evaluation]) -> None:
    """Print a plan beside the present work in `before`. Of several sets of lists, it faces the last."""
    summary = plan.summary
    print_facts([*_crews(plan), *_search_facts(summary)])
    out.print()
    if before:
        present = {PRESENT: next(iter(before.values()))} if len(before) == 1 else before
        comparison = Comparison({**present, THIS_PLAN: summary.evaluation}, THIS_PLAN, list(present)[-1])
        comparison.print_measures()
        comparison.print_rules()
    else:
        print_evaluation(summary.evaluation)
        print_rules(summary.evaluation)
    print_notices([*_off_target(summary), *plans.notices(summary)])
    print_violations(summary.evaluation, "the roster")


def _crews(plan: Plan) -> Iterator[tuple[str, str]]:
    """Count the roster's drivers, of whom a re-plan may have more or fewer than the rotation has places."""
    drivers_on = Counter(driver.subcycle for driver in plan.roster.drivers)
    crews: dict[str, Counter[int]] = defaultdict(Counter)
    for number, subcycle in enumerate(plans.rotation(plan).subcycles, 1):
        crews[subcycle.depot] += Counter({len(subcycle.weeks): drivers_on[number]})
    if len(crews) > 1:
        yield "Crew", counted(sum(crew.total() for crew in crews.values()), "driver")
    for depot, crew in crews.items():
        cycles = (
            f"{drivers if len(crew) > 1 else 'all'} on {weeks}-week subcycles"
            for weeks, drivers in sorted(crew.items())
        )
        yield (
            f"  {depot}" if len(crews) > 1 else "Crew",
            f"{counted(crew.total(), 'driver')}: {', '.join(cycles)}",
        )


def _search_facts(summary: pb.TaskListSummary) -> Iterator[tuple[str, str]]:
    yield "Lists", plans.about_lists(summary)
    if summary.HasField("unchanged_drivers"):
        yield (
            "Unchanged",
            f"{summary.unchanged_drivers} of {counted(summary.evaluation.crew.drivers, 'driver')}",
        )
    work = (
        f"{counted(summary.iterations, 'iteration')} in {summary.elapsed.ToTimedelta().total_seconds():.1f} s"
    )
    repeats = f"the same again with --work {summary.work} --seed {summary.seed}"
    why = repeats if summary.stop_reason == pb.STOP_REASON_WORK else _STOPPED.get(summary.stop_reason)
    yield "Search", ", ".join(filter(None, (work, why)))
    yield "Quality", plans.claim(summary)


def _off_target(summary: pb.TaskListSummary) -> Iterator[str]:
    if summary.off_target:
        furthest = max(summary.off_target, key=lambda each: abs(each.closest_deviation_minutes))
        side = "over" if furthest.closest_deviation_minutes > 0 else "under"
        yield (
            f"{counted(len(summary.off_target), 'list')} cannot reach the target; the report says why. "
            f"List {furthest.list} is at best {hours(abs(furthest.closest_deviation_minutes))} {side}."
        )
