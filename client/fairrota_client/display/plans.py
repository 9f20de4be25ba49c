"""What a plan is, and what is claimed for it."""

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.rotation_pb2 import Rotation
from fairrota_client.display.hours import mean_week
from fairrota_client.display.wording import counted, hours
from fairrota_client.model.plan import Plan
from fairrota_client.tables.days import name_days


def rotation(plan: Plan) -> Rotation:
    """The days off as they are worked, which the search may have changed."""
    return plan.summary.rotation if plan.summary.HasField("rotation") else plan.problem.rotation


def title(plan: Plan) -> str:
    return f"Roster for {counted(len(plan.roster.drivers), 'driver')}"


def subtitle(plan: Plan) -> str:
    duties, evaluation = plan.problem.duties, plan.summary.evaluation
    depots = sorted({duty.depot for duty in duties} - {""})
    where = f" at {depots[0] if len(depots) == 1 else counted(len(depots), 'depot')}" if depots else ""
    work = counted(sum(len(duty.days) for duty in duties), "duty", "duties")
    weeks = evaluation.horizon_weeks
    return (
        f"{work} a week{where}, on {about_lists(plan.summary)}. The mean week is "
        f"{mean_week(evaluation)}, and everything repeats after {counted(weeks, 'week')}."
    )


def about_lists(summary: pb.TaskListSummary) -> str:
    if summary.style == pb.LIST_STYLE_ROTATING:
        return counted(summary.lists, "rotating list")
    floating = counted(summary.floating_entries, "floating entry", "floating entries")
    relief = counted(summary.evaluation.crew.drivers - summary.lists, "relief driver")
    lists = counted(summary.lists, "fixed list")
    if summary.floating_entries:
        return f"{lists} with {floating}, and {relief}"
    return f"{lists} and {relief}"


def claim(summary: pb.TaskListSummary) -> str:
    """Whether the plan is proved optimal, always followed by what that is a claim about."""
    status = {
        pb.RESULT_STATUS_OPTIMAL: "Optimal in hours. ",
        pb.RESULT_STATUS_FEASIBLE: "Not proved optimal. ",
    }.get(summary.status, "")
    return status + (summary.claim or _claim_of_format_1(summary))


def _claim_of_format_1(summary: pb.TaskListSummary) -> str:
    if summary.status == pb.RESULT_STATUS_RULES_BROKEN:
        return "A roster that keeps every rule may still exist."
    among = "of this style on these days off"
    if summary.style != pb.LIST_STYLE_ROTATING:
        among += ", with at least as many lists and no more floating or borrowed entries,"
    return f"No roster {among} has under {hours(summary.lower_bound_minutes)} of total deviation."


def notices(summary: pb.TaskListSummary) -> list[str]:
    return list(dict.fromkeys([*summary.evaluation.notices, *summary.notices]))


def week_start(plan: Plan) -> int:
    """The first day of the week for hours and pay; 0 is Monday."""
    return max(0, plan.summary.rules.week_start - 1)


def how_lists_work(plan: Plan) -> str:
    if plan.summary.style == pb.LIST_STYLE_ROTATING:
        how = "A list's drivers each begin on a different week, move down one a week, and then start again."
    else:
        how = (
            "A list has its own duty for each day type. Floating entries and relief drivers cover for those "
            "who are off, and a borrowed duty belongs to another subset."
        )
    if first := week_start(plan):
        how += f" Hours count from {name_days((first,)).title()}; week 1 is the one with the first Monday."
    return how
