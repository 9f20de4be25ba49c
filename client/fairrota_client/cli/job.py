"""What `lists` and `plan` both do: have the client make a plan, then save and show it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.rotation_pb2 import Rotation
from fairrota.v1.tasklist_service_pb2 import TaskListProblem
from fairrota_client.cli.arguments import RuleOptions
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.crew_options import CrewOptions, with_crew
from fairrota_client.cli.duty_files import DutyFiles
from fairrota_client.cli.evaluate import evaluate_file
from fairrota_client.cli.handing_over import hand_over
from fairrota_client.cli.list_options import ListOptions
from fairrota_client.cli.watching import Watching
from fairrota_client.errors import BadInput
from fairrota_client.record.plan import Plan
from fairrota_client.record.plan_folder import is_plan, load_plan, plan_folder_of
from fairrota_client.rpc.client import Client
from fairrota_client.tables.formats.text import notice
from fairrota_client.tables.output import check_writable

_LIST_WEEKS = 8
_FLAGS = {
    "style": "--style",
    "search.method": "--method",
    "search.time_limit": "--time-limit",
    "search.iterations": "--iterations",
    "search.work": "--work",
    "search.candidate_list_size": "--q",
    "replan": "--replan",
    "replan.pinned_drivers": "--pin",
    "max_list_weeks": "--list-weeks",
}


def is_output(path: Path, directory: Path) -> bool:
    names = ("rotation.csv", "lists.csv", "roster.csv", "roster.xlsx")
    return any(path.resolve() == (directory / name).resolve() for name in names)


class Job:
    """All that can be refused without a rotation is refused on creation."""

    def __init__(
        self, client: Client, duty_files: DutyFiles, options: ListOptions, rules: RuleOptions
    ) -> None:
        check_writable(options.out)
        for path in filter(None, (*duty_files.paths, options.present)):
            if is_output(path, options.out) and not is_plan(options.out):
                raise BadInput(f"{path} would be overwritten by the new plan; choose another --out")
        self.earlier, roster = _read_earlier(options.replan, duty_files)
        duty_files = duty_files.as_in(self.earlier) if self.earlier else duty_files
        self._client, self.duty_files, self._options = client, duty_files, options
        self.duties = duty_files.duties
        self._style, self._replan = options.list_style(roster), options.replanning(roster)
        self.rules = options.aimed(rules.over(self.earlier.problem.rules if self.earlier else None))
        self.sources = {"duties": duty_files, **_FLAGS, **rules.sources}
        has_times = any(duty.HasField("start_minute") for duty in self.duties)
        if rules.rest and self.rules.min_rest_minutes and not has_times:
            notice(f"--rest has no effect, as {duty_files} gives no start and end times.")

    def take_crew(self, path: Path) -> None:
        self.rules = with_crew(self.rules, self.duty_files.read_crew(path))

    def make_lists(self, rotation: Rotation, rotation_source: object) -> None:
        """On days off that stay as they are."""
        before = self._measure_present(per_depot=bool(rotation.subcycles[0].depot))
        sources = {"problem.duties": self.duty_files, "problem.rotation": rotation_source, **self.sources}
        with blaming(sources), Watching() as watching:
            watching.step("Building the lists")
            result = self._client.build_lists(
                TaskListProblem(rotation=rotation, duties=self.duties, rules=self.rules),
                self._style,
                self._options.search(),
                replan=self._replan,
                max_list_weeks=self._options.list_weeks or _LIST_WEEKS,
                on_progress=watching.progress,
                stop=watching.stop,
            )
        self._hand_over(result, before)

    def make_plan(
        self, days_off_rules: PatternProblem | None, source: Path | None, per_depot: bool, crew: CrewOptions
    ) -> None:
        """An earlier plan's days off stay."""
        earlier = self.earlier.problem if self.earlier else None
        before = self._measure_present(bool(earlier.rotation.subcycles[0].depot) if earlier else per_depot)
        sources = {
            "days_off_rules.demand": self.duty_files,
            "rotation": f"the rotation of {self._options.replan}" if earlier else "the rotation",
            "days_off_rules": source or "the default rules",
            "per_depot": "--per-depot",
        }
        with blaming(sources | self.sources | crew.sources), Watching() as watching:
            result = self._client.plan(
                self.duties,
                self.rules,
                self._style,
                self._options.search(),
                days_off_rules=days_off_rules,
                per_depot=per_depot,
                drivers=crew.drivers,
                absence=crew.absence,
                allow_open=crew.allow_open or bool(earlier and earlier.allow_open_duties),
                rotation=earlier.rotation if earlier else None,
                replan=self._replan,
                max_list_weeks=self._options.list_weeks,
                on_step=watching.step,
                on_progress=watching.progress,
                stop=watching.stop,
            )
        self._hand_over(result, before)

    def _measure_present(self, per_depot: bool) -> dict[str, Evaluation]:
        options = self._options
        if not options.present:
            return {}
        with blaming(self.sources):
            return evaluate_file(
                self._client,
                self.duty_files,
                options.present,
                with_crew(self.rules, ()),
                options.present_patterns,
                options.present_drivers,
                per_depot and not options.present_patterns,
            )

    def _hand_over(self, result: Plan, before: Mapping[str, Evaluation]) -> None:
        hand_over(replace(result, year=self.duty_files.year), before, self._options.out)


def _read_earlier(path: Path | None, duty_files: DutyFiles) -> tuple[Plan | None, Roster | None]:
    if path is None:
        return None, None
    if folder := path if path.is_dir() else plan_folder_of(path):
        plan = load_plan(folder)
        return plan, plan.roster
    return None, duty_files.read_roster(path)
