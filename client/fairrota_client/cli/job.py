"""What `lists` and `plan` both do: search for lists on a rotation, then save and show the plan."""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.rotation_pb2 import Rotation
from fairrota.v1.tasklist_service_pb2 import SearchProgress, TaskListProblem
from fairrota_client.cli.arguments import (
    RuleOptions,
)
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.duty_files import DutyFiles
from fairrota_client.cli.evaluate import evaluate_file
from fairrota_client.cli.figures import hours
from fairrota_client.cli.list_options import ListOptions
from fairrota_client.cli.outcome import print_plan
from fairrota_client.cli.terminal import Activity, counted, out
from fairrota_client.client import Client
from fairrota_client.errors import BadInput, NoAnswer
from fairrota_client.files.output import check_writable
from fairrota_client.files.plans import is_plan, load_plan, plan_folder_of, save_plan
from fairrota_client.files.text import notice
from fairrota_client.result import Plan

_FLAGS = {
    "style": "--style",
    "search.method": "--method",
    "search.time_limit": "--time-limit",
    "search.iterations": "--iterations",
    "search.candidate_list_size": "--q",
    "replan": "--replan",
    "replan.pinned_drivers": "--pin",
    "problem.rules.min_rest_minutes": "--rest",
    "problem.rules.max_week_minutes": "--max-week",
    "problem.rules.subset_window_minutes": "--subset-window",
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
        self._client, self.duty_files, self._options = client, duty_files, options
        self.duties = duty_files.duties
        self.earlier, roster = _read_earlier(options.replan, duty_files)
        self._style, self._replan = options.list_style(roster), options.replanning(roster)
        self.rules = rules.over(self.earlier.problem.rules if self.earlier else None)
        has_times = any(duty.HasField("start_minute") for duty in self.duties)
        if rules.rest and self.rules.min_rest_minutes and not has_times:
            notice(f"--rest has no effect, as {duty_files} gives no start and end times.")

    def run(self, rotation: Rotation, rotation_source: object) -> None:
        options = self._options
        before = {}
        if options.present:
            before = evaluate_file(
                self._client,
                self.duty_files,
                options.present,
                self.rules,
                options.present_patterns,
                options.present_drivers,
            )
        with blaming({"problem.duties": self.duty_files, "problem.rotation": rotation_source, **_FLAGS}):
            result = self._search(TaskListProblem(rotation=rotation, duties=self.duties, rules=self.rules))
        with Activity("Writing the report"):
            save_plan(result, options.out, lambda folder: _write_reports(result, before, folder))
        print_plan(result, before)
        out.print(f"\nSaved in {options.out}: report.html, roster.xlsx, roster.csv, lists.csv, rotation.csv")
        if not result.keeps_rules:
            cases = counted(result.summary.evaluation.violation_count, "case")
            raise NoAnswer(
                f"the best roster found breaks a rule in {cases}; one that keeps them all may still exist"
            )

    def _search(self, problem: TaskListProblem) -> Plan:
        started, stop = threading.Event(), threading.Event()

        def report(progress: SearchProgress) -> None:
            started.set()
            words = "Ctrl-C keeps the best so far"
            if progress.HasField("total_deviation_minutes"):
                words = f"deviation {hours(progress.total_deviation_minutes)}; {words}"
            activity.report(
                "stopping; Ctrl-C again gives up" if stop.is_set() else words, progress.fraction_done
            )

        with _first_interrupt_sets(stop, once=started), Activity("Evening out hours") as activity:
            return self._client.build_lists(
                problem,
                self._style,
                self._options.search(),
                replan=self._replan,
                on_progress=report,
                stop=stop,
            )


def _read_earlier(path: Path | None, duty_files: DutyFiles) -> tuple[Plan | None, Roster | None]:
    if path is None:
        return None, None
    if folder := path if path.is_dir() else plan_folder_of(path):
        plan = load_plan(folder)
        return plan, plan.roster
    return None, duty_files.read_roster(path)


@contextmanager
def _first_interrupt_sets(stop: threading.Event, once: threading.Event) -> Iterator[None]:
    """Before the search has begun there is no best so far, and Ctrl-C ends the command as usual."""

    def interrupt(*_: object) -> None:
        if stop.is_set() or not once.is_set():
            raise KeyboardInterrupt
        stop.set()

    usual = signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def _write_reports(result: Plan, before: Mapping[str, Evaluation], folder: Path) -> None:
    from fairrota_client.report import write_report, write_workbook

    write_report(result, folder / "report.html", next(reversed(list(before.values())), None))
    write_workbook(result, folder / "roster.xlsx")
