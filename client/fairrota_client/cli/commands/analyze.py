"""`analyze` and `check`: what follows from a problem, and whether a rotation keeps its rules."""

from itertools import groupby
from typing import Annotated

import typer

from fairrota.v1.candidate_pb2 import Analysis, PatternFigures
from fairrota_client.cli.flags.common import AsJson, ProblemFile, RotationFile
from fairrota_client.cli.flags.tables import COLUMN_FLAGS
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.rotations import about_rotation, draw_rotation
from fairrota_client.cli.output.terminal import out, print_facts, print_json, print_table
from fairrota_client.display.wording import counted
from fairrota_client.errors import NoAnswer
from fairrota_client.inputs.problems import read_problem
from fairrota_client.inputs.rosters.rotations import read_rotation, read_rotations
from fairrota_client.record.json_files import as_json
from fairrota_client.rpc.client import Client
from fairrota_client.rpc.rotation_stream import no_rotation
from fairrota_client.tables.days import DAYS, OFF
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.options.values import time_limit_of

_MOST_PATTERNS_SHOWN = 50


def analyze(
    client: Client,
    problem_file: ProblemFile,
    json: AsJson = False,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="60 by default.")] = None,
) -> None:
    """Work out the fewest drivers for a problem, and its other bounds."""
    time_limit_of(time_limit)
    problem = read_problem(problem_file)
    with naming_sources({"problem": problem_file, "time_limit": "--time-limit"}), ProgressBar("Analysing"):
        response = client.analyze(problem, time_limit=time_limit)
    if json:
        content = as_json(response.analysis)
        if response.HasField("end"):
            content["end"] = as_json(response.end)
        print_json(content)
    else:
        _print_analysis(response.analysis, is_crew_given=problem.rotation.HasField("drivers"))
    if response.HasField("end"):
        raise no_rotation(response.end)


def _print_analysis(analysis: Analysis, *, is_crew_given: bool) -> None:
    facts: list[tuple[str, object]] = [
        ("Duties a week (W)", analysis.total_demand),
        ("Most duties on one day (D)", analysis.peak_demand),
        ("Share of periods off (r)", f"{analysis.off_ratio:.4f}"),
        ("Drivers by the formula (C)", analysis.formula_drivers),
    ]
    if analysis.drivers:
        if is_crew_given:
            crew = "Drivers, as given", f"{analysis.drivers}"
        elif analysis.drivers == analysis.drivers_lower_bound:
            crew = "Fewest drivers", f"{analysis.drivers} (proved)"
        else:
            crew = (
                "Fewest drivers found",
                f"{analysis.drivers} (at least {analysis.drivers_lower_bound} are needed)",
            )
        at_least = "" if analysis.min_patterns_proved else "at least "
        facts += [
            crew,
            ("Why more than the formula", analysis.drivers_reason),
            ("Most drivers on a pattern (f)", analysis.max_drivers_per_pattern),
            ("Fewest different patterns (p)", f"{at_least}{analysis.min_patterns}"),
            ("Most subcycles (S)", analysis.max_subcycles),
            ("Value", f"at most {analysis.value_bound}"),
            ("Default strategy", analysis.default_strategy),
        ]
    print_facts(facts)
    if analysis.patterns:
        out.print()
        shown = enumerate(analysis.patterns[:_MOST_PATTERNS_SHOWN], 1)
        header = ("Pattern", "Shift", "Days off", "Value", "Most drivers (L_j)")
        print_table(header, ([number, *_about_pattern(each)] for number, each in shown), text_columns=3)
    if (hidden := len(analysis.patterns) - _MOST_PATTERNS_SHOWN) > 0:
        out.print(f"and {hidden} more, which --json lists")


def _about_pattern(figures: PatternFigures) -> list[object]:
    cells = list(figures.pattern.days)
    weeks = (zip(DAYS, cells[monday : monday + 7], strict=True) for monday in range(0, len(cells), 7))
    days_off = " / ".join(" ".join(day for day, cell in week if cell == OFF) or "none" for week in weeks)
    shifts = ", ".join(shift for shift, _ in groupby(cell for cell in cells if cell != OFF))
    return [shifts, days_off, figures.pattern.value, figures.max_drivers]


def check(
    client: Client,
    problem_file: ProblemFile,
    rotation_file: RotationFile,
    column_options: Annotated[ColumnOptions, COLUMN_FLAGS],
    candidate: Annotated[
        int | None, typer.Option(metavar="N", help="Check only this rotation of the file.")
    ] = None,
    json: AsJson = False,
) -> None:
    """Check your own rotation against a problem, and list each breach."""
    problem = read_problem(problem_file)
    shifts = [row.shift for row in problem.demand]
    if candidate is None:
        rotations = read_rotations(rotation_file, shifts, columns=column_options.headings)
    else:
        rotations = {
            candidate: read_rotation(rotation_file, candidate, shifts, columns=column_options.headings)
        }
    with naming_sources({"problem": problem_file, "rotation": rotation_file}), ProgressBar("Checking"):
        verdicts = {
            number: client.check_rotation(problem, rotation) for number, rotation in rotations.items()
        }
    if json:
        print_json({"candidates": [{"number": number, **as_json(each)} for number, each in verdicts.items()]})
    else:
        for number, verdict in verdicts.items():
            out.print(f"Candidate {number}: {about_rotation(verdict.figures)}")
            if len(verdicts) == 1:
                draw_rotation(out, rotations[number], verdict.figures)
            for breach in verdict.breaches:
                out.print(f"Breaks {breach.field}: {breach.description}", style="red")
            if not verdict.breaches:
                out.print("It keeps every rule.", style="green")
    if breaches := sum(len(verdict.breaches) for verdict in verdicts.values()):
        raise NoAnswer(f"{rotation_file} has {counted(breaches, 'breach', 'breaches')} of the rules")
