"""The end of every command that has a plan: save it with its reports, and show it."""

from collections.abc import Mapping
from pathlib import Path

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.outcome import print_plan
from fairrota_client.cli.terminal import Activity, counted, out
from fairrota_client.errors import NoAnswer
from fairrota_client.record.plan import Plan
from fairrota_client.record.plan_folder import save_plan


def hand_over(result: Plan, before: Mapping[str, Evaluation], directory: Path) -> None:
    """`before` is the present work. Raises NoAnswer, once all is saved, if the roster breaks a rule."""
    with Activity("Writing the report"):
        save_plan(result, directory, lambda folder: _write_reports(result, before, folder))
    print_plan(result, before)
    out.print(f"\nSaved in {directory}: report.html, roster.xlsx, roster.csv, lists.csv, rotation.csv")
    if not result.keeps_rules:
        evaluation = result.summary.evaluation
        if {rule.name for rule in evaluation.rules if rule.cases} == {"cover"}:
            weeks = counted(evaluation.horizon_weeks, "week")
            raise NoAnswer(f"the roster leaves {evaluation.violation_count} duties open in {weeks}")
        cases = counted(evaluation.violation_count, "case")
        raise NoAnswer(
            f"the best roster found breaks a rule in {cases}; one that keeps them all may still exist"
        )


def _write_reports(result: Plan, before: Mapping[str, Evaluation], folder: Path) -> None:
    from fairrota_client.report import write_report, write_workbook

    present = next(reversed(list(before.values())), None)
    write_report(result, folder / "report.html", present)
    write_workbook(result, folder / "roster.xlsx", present)
