"""From a duty table to a plan's folder: every driver's roster, with its report and workbook."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from fairrota.v1.demand_pb2 import DeriveDemandRequest
from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.pattern_service_pb2 import RotationProgress
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.rotation_pb2 import Rotation
from fairrota.v1.tasklist_service_pb2 import Replan, SearchProgress, TaskListProblem
from fairrota_client.display.wording import hours
from fairrota_client.errors import BadInput
from fairrota_client.inputs.problems import read_problem
from fairrota_client.model.plan import Plan
from fairrota_client.notices import notice
from fairrota_client.record.plan_edits import edited_and_locked_days
from fairrota_client.record.plan_folder import is_plan, load_plan, plan_folder_of, save_plan
from fairrota_client.record.saved_calls import read_saved_call
from fairrota_client.rpc.client import Client
from fairrota_client.tables.formats.sheets import split_sheet
from fairrota_client.tables.output import check_writable
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.evaluate import evaluate_file
from fairrota_client.workflows.locks import Locks
from fairrota_client.workflows.options.duty_files import DutyFiles
from fairrota_client.workflows.options.planning import ListOptions, PlanOptions
from fairrota_client.workflows.options.rules import with_crew
from fairrota_client.workflows.progress import OnProgress, Progress, gathering_notices, ignore_progress

_DEFAULT_LIST_WEEKS = 8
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
    "per_depot": "--per-depot",
    "drivers": "--drivers",
    "absence": "--absence-rate",
    "absence.rate": "--absence-rate",
    "absence.max_open_share": "--open-under",
}


@dataclass(frozen=True)
class Planned:
    """A plan that has been saved. `present` has the measure of today's work, where that was given."""

    plan: Plan
    folder: Path
    present: Mapping[str, Evaluation]
    notices: list[str]


def make_plan(
    client: Client,
    options: PlanOptions,
    on_progress: OnProgress = ignore_progress,
    stop: threading.Event | None = None,
) -> Planned:
    """Find the crew, its days off and its lists. Setting `stop` ends the search with the best so far."""
    client.start(pattern_service=not options.replan)
    with gathering_notices() as notices:
        inputs = _read_inputs(options)
        if options.crew_file:
            crew = inputs.duty_files.read_crew(options.crew_file)
            inputs = replace(inputs, rules=with_crew(inputs.rules, crew))
        earlier = inputs.earlier_plan.problem if inputs.earlier_plan else None
        if options.replan and not earlier:
            raise BadInput(
                f"--replan: {options.replan} comes with no rotation; give that to `fairrota lists`"
            )
        days_off_rules = _read_days_off_rules(client, inputs, options.problem_file)
        per_depot = _is_per_depot(earlier.rotation) if earlier else options.per_depot
        present = _measure_present(client, options, inputs, per_depot, on_progress)
        sources = {
            "days_off_rules.demand": inputs.duty_files,
            "days_off_rules": options.problem_file or "the default rules",
            "rotation": f"the rotation of {options.replan}" if earlier else "the rotation",
            **inputs.sources,
            "rules.crew": options.crew_file,
        }
        watcher = _SearchWatcher(on_progress)
        with naming_sources(sources):
            plan = client.plan(
                inputs.duty_files.duties,
                inputs.rules,
                options.list_style(inputs.earlier_roster),
                options.search(),
                days_off_rules=days_off_rules,
                per_depot=options.per_depot,
                drivers=_crew_size(options, inputs),
                absence=options.absence(),
                allow_open=options.allow_open or bool(earlier and earlier.allow_open_duties),
                rotation=earlier.rotation if earlier else None,
                replan=inputs.replan,
                max_list_weeks=options.list_weeks,
                on_step=watcher.begin,
                on_progress=watcher.report,
                stop=stop,
            )
        plan = replace(plan, year=inputs.duty_files.year)
        _save(plan, present, options.out, on_progress, inputs.locks)
    return Planned(plan, options.out, present, notices)


def make_lists(
    client: Client,
    options: ListOptions,
    rotation_file: Path,
    candidate: int | None = None,
    on_progress: OnProgress = ignore_progress,
    stop: threading.Event | None = None,
) -> Planned:
    """Hand out the duties on the days off of a rotation file, which stay as they are."""
    client.start(pattern_service=False)
    with gathering_notices() as notices:
        inputs = _read_inputs(options)
        duties = inputs.duty_files.duties
        rotation = inputs.duty_files.read_rotation(rotation_file, candidate)
        if _is_output(rotation_file, options.out) and inputs.duty_files.count_candidates(rotation_file) > 1:
            raise BadInput(
                f"{rotation_file} would be overwritten with one of its candidates; choose another --out"
            )
        present = _measure_present(client, options, inputs, _is_per_depot(rotation), on_progress)
        sources = {
            "problem.duties": inputs.duty_files,
            "problem.rotation": rotation_file,
            **options.rules.sources("problem.rules"),
            **inputs.sources,
        }
        watcher = _SearchWatcher(on_progress)
        watcher.begin("Building the lists")
        allow_open = bool(inputs.earlier_plan and inputs.earlier_plan.problem.allow_open_duties)
        with naming_sources(sources):
            plan = client.build_lists(
                TaskListProblem(
                    rotation=rotation, duties=duties, rules=inputs.rules, allow_open_duties=allow_open
                ),
                options.list_style(inputs.earlier_roster),
                options.search(),
                replan=inputs.replan,
                max_list_weeks=options.list_weeks or _DEFAULT_LIST_WEEKS,
                on_progress=watcher.report,
                stop=stop,
            )
        plan = replace(plan, year=inputs.duty_files.year)
        _save(plan, present, options.out, on_progress, inputs.locks)
    return Planned(plan, options.out, present, notices)


def adopt_plan(client: Client, saved: Path, out: Path, on_progress: OnProgress = ignore_progress) -> Planned:
    """Make a plan's folder from a call of PlanRoster that another program has saved."""
    client.start(pattern_service=False)
    check_writable(out)
    if saved.resolve() in {(out / name).resolve() for name in ("plan.json", "summary.json")}:
        raise BadInput(f"{saved} would be overwritten by the plan's own {saved.name}; choose another --out")
    with gathering_notices() as notices:
        plan = read_saved_call(saved)
        with naming_sources({part: f"{saved}: {part}" for part in ("duties", "rules", "roster")}):
            measured = client.evaluate(plan.problem.duties, plan.roster, plan.problem.rules)
        if difference := _difference(plan.summary.evaluation, measured):
            raise BadInput(f"{saved}: the answer is not for this request, or one was edited: {difference}")
        _save(plan, {}, out, on_progress)
    return Planned(plan, out, {}, notices)


@dataclass(frozen=True)
class _Inputs:
    """What the options' files hold. `sources` has the file or flag behind each field of a request."""

    duty_files: DutyFiles
    rules: WorkRules
    earlier_plan: Plan | None
    earlier_roster: Roster | None
    replan: Replan | None
    locks: Locks | None
    sources: Mapping[str, object]


def _read_inputs(options: ListOptions) -> _Inputs:
    """Read the files, and refuse all that can be refused before any search."""
    duty_files = options.duty_files
    check_writable(options.out)
    for path in filter(None, (*duty_files.paths, options.present)):
        if _is_output(path, options.out) and not is_plan(options.out):
            raise BadInput(f"{path} would be overwritten by the new plan; choose another --out")
    plan, locks = _read_earlier(options.replan, duty_files)
    roster = locks.roster if locks else None
    if plan:
        duty_files = duty_files.as_in(plan)
    has_times = any(duty.HasField("start_minute") for duty in duty_files.duties)
    replan = options.replanning(roster)
    rules = options.work_rules(plan.problem.rules if plan else None)
    if options.rules.rest and rules.min_rest_minutes and not has_times:
        notice(f"--rest has no effect, as {duty_files} gives no start and end times.")
    sources = {"duties": duty_files, **_FLAGS, **options.rules.sources()}
    if replan and locks:
        locks.change(options.lock or (), options.unlock or ())
        for position, (lock, source) in enumerate(locks.messages()):
            replan.locks.append(lock)
            sources[f"replan.locks[{position}]"] = source
        for position, driver in enumerate(replan.pinned_drivers):
            sources[f"replan.pinned_drivers[{position}]"] = f"--pin {driver}"
    return _Inputs(duty_files, rules, plan, roster, replan, locks, sources)


def _read_earlier(path: Path | None, duty_files: DutyFiles) -> tuple[Plan | None, Locks | None]:
    """Read a plan's folder, or a roster file that may belong to no plan. The locks hold the roster."""
    if path is None:
        return None, None
    folder = path if path.is_dir() else plan_folder_of(path)
    if folder is None:
        return None, Locks(duty_files.read_roster(path))
    plan = load_plan(folder)
    locks = Locks(plan.roster)
    locks.add_of_plan(folder, *edited_and_locked_days(plan, folder))
    return plan, locks


def _crew_size(options: PlanOptions, inputs: _Inputs) -> int | None:
    """The drivers asked for. A re-plan keeps to a roster that has more or fewer than its rotation."""
    if not inputs.earlier_plan:
        return options.drivers
    if inputs.rules.crew:
        if options.drivers:
            raise BadInput(f"--drivers: {options.replan} has named drivers; give the new crew with --crew")
        return None
    places = sum(
        each.drivers_per_week * len(each.weeks) for each in inputs.earlier_plan.problem.rotation.subcycles
    )
    drivers = len(inputs.earlier_plan.roster.drivers)
    return options.drivers or (None if drivers == places else drivers)


def _read_days_off_rules(client: Client, inputs: _Inputs, path: Path | None) -> PatternProblem | None:
    if path is None:
        return None
    duties = inputs.duty_files.duties
    problem = read_problem(path, {duty.shift for duty in duties})
    if problem.demand:
        with naming_sources({"days_off_rules": path, **inputs.sources}):
            (crew,) = client.derive_demand(DeriveDemandRequest(duties=duties, days_off_rules=problem)).crews
        if any(row not in crew.duties for row in problem.demand):
            notice(f"The demand in {path} differs from the duty table's, which is the one used.")
    return problem


def _is_output(path: Path, folder: Path) -> bool:
    names = ("rotation.csv", "lists.csv", "roster.csv", "roster.xlsx")
    file = Path(split_sheet(path)[0]).resolve()
    return any(file == (folder / name).resolve() for name in names)


def _is_per_depot(rotation: Rotation) -> bool:
    return bool(rotation.subcycles[0].depot)


def _measure_present(
    client: Client, options: ListOptions, inputs: _Inputs, per_depot: bool, on_progress: OnProgress
) -> dict[str, Evaluation]:
    if not options.present:
        return {}
    on_progress(Progress("Measuring"))
    with naming_sources(inputs.sources):
        return evaluate_file(
            client,
            inputs.duty_files,
            options.present,
            with_crew(inputs.rules, ()),
            options.present_patterns,
            options.present_drivers,
            per_depot and not options.present_patterns,
        )


class _SearchWatcher:
    """Turns the steps and progress messages of both services into `Progress`."""

    def __init__(self, on_progress: OnProgress) -> None:
        self._on_progress = on_progress
        self._step = ""
        self._has_searched = False

    def begin(self, step: str) -> None:
        self._step = step
        self._tell("")

    def report(self, message: RotationProgress | SearchProgress) -> None:
        if isinstance(message, RotationProgress):
            self._tell(message.activity)
        elif message.place_in_queue:
            self._tell(f"the service is busy, and this call is number {message.place_in_queue} in its queue")
        else:
            self._report_search(message)

    def _report_search(self, message: SearchProgress) -> None:
        is_first = not self._has_searched
        self._has_searched = True
        detail = ""
        if message.HasField("total_deviation_minutes"):
            detail = f"deviation {hours(message.total_deviation_minutes)}"
        self._tell(detail, message.fraction_done)
        if is_first:
            # The report comes next, and its templates can load while the service is busy.
            from fairrota_client.report.pages import load_templates

            load_templates()

    def _tell(self, detail: str, done: float | None = None) -> None:
        self._on_progress(Progress(self._step, detail, done, can_stop=self._has_searched))


def _save(
    plan: Plan,
    present: Mapping[str, Evaluation],
    out: Path,
    on_progress: OnProgress,
    locks: Locks | None = None,
) -> None:
    """Save the plan with its reports, which compare it with the last of the present sets of lists."""
    from fairrota_client.report import write_report, write_workbook

    baseline = list(present.values())[-1] if present else None

    def write_reports(folder: Path) -> None:
        write_report(plan, folder / "report.html", baseline)
        write_workbook(plan, folder / "roster.xlsx", baseline)

    on_progress(Progress("Writing the report"))
    save_plan(plan, out, write_reports, locks.carried_into(plan.roster) if locks else None)


def _difference(claimed: Evaluation, measured: Evaluation) -> str | None:
    """Say where the summary's claims, which the report repeats, are untrue of its roster and duties."""
    if claimed.violation_count != measured.violation_count:
        return (
            f"the roster breaks a rule in {measured.violation_count} cases, "
            f"and the summary says {claimed.violation_count}"
        )
    paid = {each.driver: each.paid_minutes * claimed.horizon_weeks for each in measured.drivers}
    for each in claimed.drivers:
        if claimed.horizon_weeks < 1 or each.paid_minutes * measured.horizon_weeks != paid[each.driver]:
            return f"driver {each.driver}'s paid time is not the summary's"
    return None
