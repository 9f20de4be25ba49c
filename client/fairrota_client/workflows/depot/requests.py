"""The request with which a plan is laid on dates, from the options and the files that they name."""

from dataclasses import replace

from fairrota.v1.publishing_pb2 import PublishingProgress, PublishRosterRequest
from fairrota.v1.schedule_calls_pb2 import (
    Holidays,
    PublishedSchedule,
    PublishScheduleRequest,
    Seasons,
)
from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota_client.display.wording import counted
from fairrota_client.inputs.events import EVENT_COLUMNS, read_events
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS, read_person_absences
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS, read_holders
from fairrota_client.model.plan import Plan
from fairrota_client.notices import notice
from fairrota_client.record.contents import Contents
from fairrota_client.record.store import Dates
from fairrota_client.record.typed_edits import PlacedEdit
from fairrota_client.workflows.depot import absences, revise
from fairrota_client.workflows.depot.editor import Editor
from fairrota_client.workflows.depot.people import holders_of, staffing
from fairrota_client.workflows.depot.reports import shifted
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.columns import Headings
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.rules import with_crew
from fairrota_client.workflows.options.timetable import TIMETABLE_COLUMNS
from fairrota_client.workflows.options.values import iso_date
from fairrota_client.workflows.progress import OnProgress, Progress

_FLAGS = {"first_date": "--from", "last_date": "--to", "week_one": "--week-one", "time_zone": "--time-zone"}


class Request:
    """A call of PublishSchedule, made from the options and laid over the `earlier` contents, if any.

    A schedule never loses a date, so a revision with fewer dates only hands out fewer.
    """

    def __init__(self, options: PublishOptions, plan: Plan, earlier: Contents | None, period: Dates) -> None:
        self._options, self._plan, self._earlier = options, plan, earlier
        self._message = message = PublishScheduleRequest(
            roster=plan.roster,
            first_date=period[0],
            last_date=period[1],
            week_one=options.week_one and iso_date(options.week_one, "--week-one"),
            revise=bool(options.revise) and not options.extends,
        )
        if earlier:
            message.schedule.CopyFrom(earlier.schedule)
            message.last_date = max(period[1], earlier.schedule.last_date)
            if options.revise:
                message.first_date = min(period[0], earlier.schedule.first_date)
        rules = revise.new_rules(options.rules, plan, earlier) if earlier else options.rules.over_plan(plan)
        if rules is not None:
            message.rules.CopyFrom(rules)
        self._edits: list[PlacedEdit] = []
        self._frozen_until = message.schedule.frozen_until
        if options.frozen_until:
            self._frozen_until = iso_date(options.frozen_until, "--frozen-until")
            self._edits.append(PlacedEdit(Edit(freeze_until=self._frozen_until), "--frozen-until"))
        self._contents = replace(
            earlier or Contents(),
            first_date=period[0],
            last_date=period[1],
            country=revise.country_of(options, earlier),
            plan_rules=with_crew(plan.summary.rules, ()),
        )
        driver_headings, absence_headings, timetable_headings, event_headings = options.column_options.split(
            DRIVER_COLUMNS if options.drivers_file else (),
            ABSENCE_COLUMNS if options.absences else (),
            TIMETABLE_COLUMNS,
            EVENT_COLUMNS if options.events else (),
        )
        self._add_timetable(timetable_headings)
        self._add_people(driver_headings)
        self._add_absences(absence_headings)
        self._add_events(event_headings)
        message.edits.extend(self.edits)

    @property
    def edits(self) -> list[Edit]:
        return [each.edit for each in self._edits]

    def _add_timetable(self, headings: Headings) -> None:
        """Give the request its duties, holidays, seasons and time zone."""
        message, options, plan = self._message, self._options, self._plan
        timetable = PublishRosterRequest(
            duties=plan.problem.duties,
            first_date=message.first_date,
            last_date=message.last_date,
            time_zone=options.time_zone or message.schedule.time_zone,
        )
        if self._earlier:
            names = revise.lay_timetable(timetable, plan, self._earlier, options, headings)
        else:
            names = options.timetable.lay_on(timetable, plan, headings)
        message.MergeFrom(
            PublishScheduleRequest(
                duties=timetable.duties,
                holidays=Holidays(holidays=timetable.holidays),
                seasons=Seasons(seasons=timetable.seasons, other_duties=timetable.other_duties),
                time_zone=timetable.time_zone,
                gtfs_times=timetable.gtfs_times,
            )
        )
        self._contents = replace(
            self._contents, holiday_names={day: name for day, name in names.items() if name}
        )

    def _add_people(self, headings: Headings) -> None:
        options, message = self._options, self._message
        lines = [each.driver for each in self._plan.roster.drivers]
        rows = []
        if options.drivers_file:
            rows = read_holders(options.drivers_file, lines, headings, known=holders_of(self._contents))
        since = message.first_date if self._earlier else ""
        if last_unchanged := message.schedule.last_date if options.extends else self._frozen_until:
            since = max(since, shifted(last_unchanged, 1))
        staff = staffing(self._contents, rows, lines, since, may_rename=message.revise)
        message.people.extend(staff.changed)
        self._holders = staff.holders
        self._contents = replace(self._contents, people=staff.names)

    def _add_absences(self, headings: Headings) -> None:
        if paths := self._options.absences:
            rows = [row for path in paths for row in read_person_absences(path, self._holders, headings)]
            if self._options.extends:
                self._edits += absences.adding(self._contents, rows)
            else:
                self._edits += absences.replacing(self._contents, rows, self._message.first_date)

    def _add_events(self, headings: Headings) -> None:
        first, last = self._message.first_date, self._message.last_date
        for path in self._options.events or ():
            rows = read_events(path, self._holders, headings)
            self._edits += (PlacedEdit(row.edit, row.place) for row in rows if first <= row.date <= last)
            if outside := list(dict.fromkeys(row.place for row in rows if not first <= row.date <= last)):
                notice(
                    f"{outside[0]}: is outside these dates, and was not taken "
                    f"({counted(len(outside), 'row')} in all). Give it once its date is published."
                )

    def send(self, editor: Editor, on_progress: OnProgress) -> tuple[PublishedSchedule, Contents]:
        """Give the service's answer, and the contents that it makes."""
        step = "Laying out the dates"

        def report(progress: PublishingProgress) -> None:
            on_progress(Progress(step, progress.stage, progress.done))

        on_progress(Progress(step))
        with editor.naming(self._edits), naming_sources(_sources(self._options)):
            answer = editor.client.publish_schedule(self._message, report)
        return answer, replace(self._contents, schedule=answer.schedule)


def _sources(options: PublishOptions) -> dict[str, object]:
    """The file or flag behind each field of the request."""
    sources: dict[str, object] = {
        **_FLAGS,
        **options.timetable.sources,
        **options.rules.sources(),
        "schedule": options.revise or options.after,
        "roster": options.plan_folder / "roster.csv",
        "people": options.drivers_file,
    }
    for name, source in options.timetable.sources.items():
        message = "holidays" if name.startswith("holidays") else "seasons"
        sources[f"{message}.{name}"] = source
    return sources
