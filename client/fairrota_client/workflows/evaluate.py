"""Measuring anyone's roster or lists."""

from dataclasses import dataclass, field
from pathlib import Path

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.record.plan_folder import load_plan, plan_folder_of
from fairrota_client.rpc.client import Client
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.duty_files import DutyFiles
from fairrota_client.workflows.options.rules import RuleOptions, with_crew
from fairrota_client.workflows.progress import OnProgress, Progress, gathering_notices, ignore_progress


@dataclass(frozen=True, kw_only=True)
class EvaluateOptions:
    """A roster or a file of lists, and another to compare it with. `patterns` and `drivers` go with lists."""

    duty_files: DutyFiles
    roster_file: Path
    against: Path | None = None
    patterns: Path | None = None
    drivers: int | None = None
    per_depot: bool = False
    crew_file: Path | None = None
    rules: RuleOptions = field(default_factory=RuleOptions)


@dataclass(frozen=True)
class Measured:
    """The evaluations of the roster's file and of the one to compare with, each under a name to show."""

    own: dict[str, Evaluation]
    others: dict[str, Evaluation]
    notices: list[str]


def evaluate(client: Client, options: EvaluateOptions, on_progress: OnProgress = ignore_progress) -> Measured:
    """Measure a roster. That of a plan is held to the rules and the season that it was made for."""
    client.start(pattern_service=False)
    with gathering_notices() as notices:
        duty_files = options.duty_files
        if folder := plan_folder_of(options.roster_file):
            plan = load_plan(folder)
            rules, duty_files = options.rules.over_plan(plan), duty_files.as_in(plan)
        else:
            rules = options.rules.over()
        if options.crew_file:
            rules = with_crew(rules, duty_files.read_crew(options.crew_file))

        def measure(path: Path, rules: WorkRules) -> dict[str, Evaluation]:
            return evaluate_file(
                client, duty_files, path, rules, options.patterns, options.drivers, options.per_depot
            )

        on_progress(Progress("Measuring"))
        with naming_sources(options.rules.sources() | {"rules.crew": options.crew_file or folder}):
            own = measure(options.roster_file, rules)
        others = measure(options.against, with_crew(rules, ())) if options.against else {}
    others = {f"{name} (against)" if name in own else name: each for name, each in others.items()}
    return Measured(own, others, notices)


def evaluate_file(
    client: Client,
    duty_files: DutyFiles,
    path: Path,
    rules: WorkRules,
    patterns: Path | None,
    drivers: int | None,
    per_depot: bool = False,
) -> dict[str, Evaluation]:
    """The measure of the roster in a file, or of each of its sets of lists, by a name to show."""
    found = duty_files.read_present(path, patterns, drivers)
    sources = {"roster": path, "lists": path, "lists.crew_size": "the crew given", "duties": duty_files}
    with naming_sources(sources | {"per_depot": "--per-depot"}):
        return {
            name or str(path): client.evaluate(duty_files.duties, work, rules, per_depot=per_depot)
            for name, work in found.items()
        }
