"""`lists` and `plan`: from duties to every driver's roster."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.rotation_pb2 import Rotation
from fairrota_client.cli.arguments import (
    CandidateNumber,
    RotationFile,
    RuleOptions,
)
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.duty_files import DutyFiles
from fairrota_client.cli.job import Job, is_output
from fairrota_client.cli.list_options import ListOptions
from fairrota_client.cli.terminal import Activity, counted
from fairrota_client.client import Client
from fairrota_client.demand import pattern_problem, shortfalls
from fairrota_client.errors import BadInput
from fairrota_client.files.problems import read_problem
from fairrota_client.files.rotations import read_rotation, read_rotations
from fairrota_client.files.text import notice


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
    job.run(rotation, rotation_file)


def plan(
    client: Client,
    duty_files: DutyFiles,
    rules: RuleOptions,
    options: ListOptions,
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
    client.start(pattern_service=not options.replan)
    job = Job(client, duty_files, options, rules)
    if job.earlier:
        job.run(
            _with_enough_drivers(client, job.earlier.problem.rotation, job.duties),
            f"the rotation of {options.replan}",
        )
    elif options.replan:
        raise BadInput(f"--replan: {options.replan} comes with no rotation; give that to `fairrota lists`")
    else:
        job.run(_choose_rotation(client, job, problem_file, per_depot), "the rotation")


def _choose_rotation(client: Client, job: Job, path: Path | None, per_depot: bool) -> Rotation:
    duties = job.duties
    problem = read_problem(path, {duty.shift for duty in duties}) if path else None
    if problem and any(row not in pattern_problem(duties, problem).demand for row in problem.demand):
        notice(f"The demand in {path} differs from the duty table's, which is the one used.")
    with (
        blaming({"problem": path, "problem.demand": job.duty_files}),
        Activity("Finding days off") as activity,
    ):
        return client.choose_rotation(
            duties,
            problem,
            work_rules=job.rules,
            per_depot=per_depot,
            on_progress=lambda progress: activity.report(progress.activity),
        )


def _with_enough_drivers(client: Client, earlier: Rotation, duties: Sequence[Duty]) -> Rotation:
    """A new rotation would change everyone's days off, so new duties get subcycles of their own."""
    rotation = Rotation(subcycles=earlier.subcycles)
    for depot, problem in shortfalls(earlier, duties):
        with Activity("Finding days off"), client.rotations(problem) as stream:
            added = next(stream)
        for subcycle in added.rotation.subcycles:
            subcycle.depot = depot
            rotation.subcycles.append(subcycle)
        crew, more = f"crew of {depot}" if depot else "crew", counted(added.figures.drivers, "more driver")
        notice(f"The earlier {crew} cannot cover the duties, and gets {more}. A fresh plan may need fewer.")
    return rotation
