"""The HTML pages. Each is one file that fetches nothing, and whose policy lets only its own script run."""

import base64
import hashlib
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from fairrota.v1.candidate_pb2 import Candidate
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota.v1.roster_pb2 import DRIVER_KIND_RELIEF
from fairrota_client.files.text import StrPath
from fairrota_client.report import days_off, lists, summary, wording
from fairrota_client.report.charts import Bar, Chart, axis_for, chart
from fairrota_client.report.lookup import lookup_data
from fairrota_client.result import Plan


def write_report(plan: Plan, path: StrPath, present: Evaluation | None = None) -> None:
    """`present` is the measure of the roster or lists now in use, for a before-and-after comparison."""
    evaluation, rotation = plan.summary.evaluation, plan.problem.rotation
    bars = [
        Bar(
            "relief" if driver.kind == DRIVER_KIND_RELIEF else "list",
            figures.deviation_minutes,
            driver.driver,
        )
        for driver, figures in zip(plan.roster.drivers, evaluation.drivers, strict=True)
    ]
    _render(
        "report",
        path,
        script=(files(__package__) / "templates" / "report.js").read_text(encoding="utf-8"),
        plan=plan,
        evaluation=evaluation,
        present=present,
        hours_chart=chart(bars, axis_for(bars)),
        compared=_compared(present, evaluation, bars) if present else None,
        shifts=days_off.shift_styles([rotation]),
        lookup=lookup_data(plan),
    )


def write_candidates(problem: PatternProblem, candidates: Sequence[Candidate], path: StrPath) -> None:
    shifts = days_off.shift_styles(candidate.rotation for candidate in candidates)
    _render("candidates", path, script="", problem=problem, candidates=candidates, shifts=shifts)


def _compared(present: Evaluation, planned: Evaluation, bars: list[Bar]) -> tuple[Chart, Chart]:
    """Before and after on one scale. Present lists say nothing of relief drivers, so those are left out."""
    scale = planned.horizon_weeks / present.horizon_weeks
    before = [
        Bar("present", figures.deviation_minutes * scale, figures.driver) for figures in present.drivers
    ]
    after = [bar for bar in bars if present.crew.drivers or bar.series != "relief"]
    axis = axis_for(before + after)
    return chart(before, axis), chart(after, axis)


def _render(page: str, path: StrPath, script: str, **values: Any) -> None:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.filters.update(hours=wording.hours, signed=wording.signed_hours, number="{:,}".format)
    environment.globals.update(days_off=days_off, lists=lists, summary=summary, counted=wording.counted)
    environment.globals.update(DAYS=wording.DAY_TITLES, between=wording.between, zip=zip)
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    html = environment.get_template(f"{page}.html").render(script=script, script_digest=digest, **values)
    Path(path).write_bytes(html.encode())
