"""`lists` and `plan`: from duties to every driver's roster."""

from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.demand_pb2 import DeriveDemandRequest
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota_client.cli.arguments import (
    CandidateNumber,
    RotationFile,
    RuleOptions,
)
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.crew_options import CrewOptions
from fairrota_client.cli.duty_files import DutyFiles
from fairrota_client.cli.job import Job, is_output
from fairrota_client.cli.list_options import ListOptions
from fairrota_client.errors import BadInput
from fairrota_client.inputs.problems import read_problem
from fairrota_client.inputs.rosters.rotations import read_rotation, read_rotations
from fairrota_client.rpc.client import Client
from fairrota_client.tables.formats.text import notice


def lists(
    client: Client,
    rotation_file: RotationFile,
    duty_files: DutyFiles,
    rules: RuleOptions,
    options: ListOptions,
    candidate: CandidateNumber = None,
) -> None:
    """Hand out the duties to the drivers of a rotation."""
    client.start(pattern_service=False)
    job = Job(client, duty_files, options, rules)
    rotation = read_rotation(rotation_file, candidate, {duty.shift for duty in job.duties})
    if is_output(rotation_file, options.out) and len(read_rotations(rotation_file)) > 1:
        raise BadInput(
            f"{rotation_file} would be overwritten with one of its candidates; choose another --out"
        )
    job.make_lists(rotation, rotation_file)


def plan(
    client: Client,
    duty_files: DutyFiles,
    rules: RuleOptions,
    options: ListOptions,
    crew: CrewOptions,
    problem_file: Annotated[
        Path | None, typer.Option("--problem", metavar="PROBLEM.toml", help="Rules for the days off.")
    ] = None,
    per_depot: Annotated[
        bool, typer.Option("--per-depot", help="Give each depot a crew of its own.")
    ] = False,
) -> None:
    """Make a whole roster from a duty table. Finds the fewest drivers, their days off and their lists."""
    if options.replan and (problem_file or per_depot):
        raise BadInput(
            "--replan keeps the earlier plan's rotation, so --problem and --per-depot do not apply"
        )
    if options.replan and (crew.drivers or crew.absence):
        raise BadInput("--replan keeps the earlier plan's crew, so --drivers and --absence-rate do not apply")
    client.start(pattern_service=not options.replan)
    job = Job(client, duty_files, options, rules)
    if crew.crew:
        job.take_crew(crew.crew)
    if options.replan and not job.earlier:
        raise BadInput(f"--replan: {options.replan} comes with no rotation; give that to `fairrota lists`")
    days_off_rules = _read_days_off_rules(client, job, problem_file) if problem_file else None
    job.make_plan(days_off_rules, problem_file, per_depot, crew)


def _read_days_off_rules(client: Client, job: Job, path: Path) -> PatternProblem:
    problem = read_problem(path, {duty.shift for duty in job.duties})
    if problem.demand:
        with blaming({"days_off_rules": path, **job.sources}):
            (crew,) = client.derive_demand(
                DeriveDemandRequest(duties=job.duties, days_off_rules=problem)
            ).crews
        if any(row not in crew.duties for row in problem.demand):
            notice(f"The demand in {path} differs from the duty table's, which is the one used.")
    return problem
