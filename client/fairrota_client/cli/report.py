"""`report`: a plan's folder for a plan that another program made."""

from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.handing_over import hand_over
from fairrota_client.errors import BadInput
from fairrota_client.record.saved_calls import read_saved_call
from fairrota_client.rpc.client import Client
from fairrota_client.tables.output import check_writable


def report(
    client: Client,
    saved: Annotated[
        Path, typer.Argument(metavar="SAVED.json", help="A request of PlanRoster and its answer.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the roster, lists and report.")],
) -> None:
    """Write the report, workbook and tables of a plan that a program got over gRPC."""
    client.start(pattern_service=False)
    check_writable(out)
    if saved.resolve() in {(out / name).resolve() for name in ("plan.json", "summary.json")}:
        raise BadInput(f"{saved} would be overwritten by the plan's own {saved.name}; choose another --out")
    plan = read_saved_call(saved)
    with blaming({part: f"{saved}: {part}" for part in ("duties", "rules", "roster")}):
        measured = client.evaluate(plan.problem.duties, plan.roster, plan.problem.rules)
    if difference := _difference(plan.summary.evaluation, measured):
        raise BadInput(f"{saved}: the answer is not for this request, or one was edited: {difference}")
    hand_over(plan, {}, out)


def _difference(claimed: Evaluation, measured: Evaluation) -> str | None:
    """The report repeats the summary's claims, so they must be true of this roster on these duties."""
    if claimed.violation_count != measured.violation_count:
        return (
            f"the roster breaks a rule in {measured.violation_count} cases, "
            f"and the summary says {claimed.violation_count}"
        )
    paid = {each.driver: each.paid_minutes * claimed.horizon_weeks for each in measured.drivers}
    for each in claimed.drivers:
        if claimed.horizon_weeks < 1 or each.paid_minutes * measured.horizon_weeks != paid[each.driver]:
            return f"driver {each.driver}'s paid time is not the summary's"
    return None
