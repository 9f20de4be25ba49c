"""The HTML pages. Each is one file that fetches nothing, and whose policy lets only its own script run."""

import base64
import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from fairrota.v1.candidate_pb2 import Candidate
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota.v1.roster_pb2 import DRIVER_KIND_RELIEF
from fairrota_client.display import hours, measures, plans, rules, wording
from fairrota_client.model.plan import Plan
from fairrota_client.report import days_off, lists
from fairrota_client.report.cells import COLOURS, RosterCells
from fairrota_client.report.charts import Bar, Chart, axis_for, chart
from fairrota_client.report.lookup import lookup_data
from fairrota_client.tables.formats.text import StrPath


def write_report(plan: Plan, path: StrPath, present: Evaluation | None = None) -> None:
    """Write a plan's report. `present` is the measure of the work now in use, to compare it with."""
    evaluation, rotation, roster_cells = plan.summary.evaluation, plans.rotation(plan), RosterCells(plan)
    planned, before = _charts(plan, present)
    _render(
        "report",
        path,
        script=(files(__package__) / "templates" / "report.js").read_text(encoding="utf-8"),
        plan=plan,
        evaluation=evaluation,
        present=present,
        rotation=rotation,
        roster_cells=roster_cells,
        subsets=lists.subsets(lists.offers(plan, roster_cells)),
        hours_chart=planned,
        present_chart=before,
        shifts=days_off.shift_styles([rotation]),
        lookup=lookup_data(plan, roster_cells) | {"bars": planned.names},
    )


def write_candidates(problem: PatternProblem, candidates: Sequence[Candidate], path: StrPath) -> None:
    shifts = days_off.shift_styles(candidate.rotation for candidate in candidates)
    _render("candidates", path, script="", problem=problem, candidates=candidates, shifts=shifts)


def _charts(plan: Plan, present: Evaluation | None) -> tuple[Chart, Chart]:
    """The plan's deviations and the present ones, on one scale and over the plan's horizon."""
    evaluation = plan.summary.evaluation
    before = []
    planned = [
        Bar("relief" if driver.kind == DRIVER_KIND_RELIEF else "list", own.deviation_minutes, driver.driver)
        for driver, own in zip(plan.roster.drivers, evaluation.drivers, strict=True)
    ]
    if present:
        scale = evaluation.horizon_weeks / present.horizon_weeks
        before = [Bar("present", own.deviation_minutes * scale, own.driver) for own in present.drivers]
    axis = axis_for(planned + before)
    return chart(planned, axis), chart(before, axis)


def load_templates() -> None:
    """Compile the templates ahead of need, which is half the work of a first report."""
    for name in _environment().list_templates(extensions=("html", "css")):
        _environment().get_template(name)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(signed=wording.signed_hours, clock=wording.clock, number=wording.number)
    environment.globals.update(days_off=days_off, hours=hours, measures=measures, plans=plans, rules=rules)
    environment.globals.update(DAYS=wording.DAY_TITLES, PRESENT=wording.PRESENT, THIS_PLAN=wording.THIS_PLAN)
    environment.globals.update(COLOURS=COLOURS, counted=wording.counted, zip=zip)
    return environment


def _render(page: str, path: StrPath, script: str, **values: Any) -> None:
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    html = _environment().get_template(f"{page}.html").render(script=script, script_digest=digest, **values)
    Path(path).write_bytes(html.encode())
