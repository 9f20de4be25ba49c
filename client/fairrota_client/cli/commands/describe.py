"""`describe`: what follows from a rotation and duties before any search."""

from collections import defaultdict
from typing import Annotated

from fairrota.v1.description_pb2 import ProblemDescription, StartingWeek
from fairrota.v1.tasklist_service_pb2 import TaskListProblem
from fairrota_client.cli.flags.common import RULE_FLAGS, AsJson, CandidateNumber, RotationFile
from fairrota_client.cli.flags.tables import DUTY_FILE_FLAGS
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.terminal import out, print_facts, print_json, print_table
from fairrota_client.display.wording import counted, hours
from fairrota_client.record.json_files import as_json
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.duty_files import DutyFiles
from fairrota_client.workflows.options.rules import RuleOptions


def describe(
    client: Client,
    rotation_file: RotationFile,
    duty_files: Annotated[DutyFiles, DUTY_FILE_FLAGS],
    rules: Annotated[RuleOptions, RULE_FLAGS],
    candidate: CandidateNumber = None,
    json: AsJson = False,
) -> None:
    """Show what a rotation and duties imply. That is the horizon, period types, subsets and sharing."""
    client.start(pattern_service=False)
    duties = duty_files.duties
    rotation = duty_files.read_rotation(rotation_file, candidate)
    sources = {
        "problem.duties": duty_files,
        "problem.rotation": rotation_file,
        **rules.sources("problem.rules"),
    }
    with naming_sources(sources), ProgressBar("Describing"):
        crews = client.describe(TaskListProblem(rotation=rotation, duties=duties, rules=rules.over()))
    if json:
        print_json({"crews": list(map(as_json, crews))})
    else:
        for crew in crews:
            _print_crew(crew)


def _print_crew(crew: ProblemDescription) -> None:
    print_facts(
        [
            ("Depot", crew.depot),
            ("Drivers (C)", crew.crew_size),
            ("Horizon (T)", counted(crew.horizon_weeks, "week")),
            ("Target (H/C)", hours(crew.target_minutes)),
            (
                "Too long to repeat",
                ", ".join(f"{key.id} ({key.day_type})" for key in crew.unrepeatable_duties),
            ),
        ]
    )
    out.print()
    print_table(
        ("Period type", "Duties", "Periods", "Worked, by subcycle", "Lists a duty (e)"),
        (
            [
                each.name,
                each.duties,
                each.periods,
                ", ".join(map(str, each.periods_worked)),
                each.max_lists_per_duty,
            ]
            for each in crew.period_types
        ),
    )
    out.print()
    print_table(
        ("Subset", "Borrows", *(each.name for each in crew.period_types), "Most lists (C')"),
        ([each.name, ", ".join(each.borrows), *each.duties, each.max_lists] for each in crew.subsets),
        text_columns=2,
    )
    pairs = defaultdict(list)
    for pair in crew.compatibilities:
        pairs[pair.period_type].append(f"{_week(pair.first)}+{_week(pair.second)}")
    out.print("\nStarting weeks (subcycle.week) that can share a duty:", style="bold")
    print_facts((each.name, "  ".join(pairs[each.name]) or "none") for each in crew.period_types)
    out.print()


def _week(start: StartingWeek) -> str:
    return f"{start.subcycle}.{start.week}"
