"""The duty tables that a command names, and how it reads them and the rosters that go with them."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Self

from fairrota.v1.duty_pb2 import CrewMember, Duty
from fairrota.v1.evaluation_pb2 import GivenLists
from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.rotation_pb2 import Rotation
from fairrota_client.duties.columns import DUTY_COLUMNS, DutyChoices, DutySource
from fairrota_client.duties.files import read_duty_sources
from fairrota_client.feeds.tods import is_feed, read_feed
from fairrota_client.feeds.year import Year, one_season
from fairrota_client.inputs.people.crews import CREW_COLUMNS, read_crew
from fairrota_client.inputs.rosters.files import ROSTER_COLUMNS, read_roster
from fairrota_client.inputs.rosters.present import LIST_COLUMNS, PATTERN_COLUMNS, read_present
from fairrota_client.inputs.rosters.rotations import ROTATION_COLUMNS, read_rotation, read_rotations
from fairrota_client.model.plan import Plan
from fairrota_client.notices import muted, notice
from fairrota_client.workflows.options.columns import ColumnOptions, Headings, pairs


@dataclass(frozen=True, kw_only=True)
class DutyTables(ColumnOptions):
    files: list[str]
    day_type: list[str] | None = None

    def __str__(self) -> str:
        return " and ".join(dict.fromkeys(map(str, self.paths)))

    @cached_property
    def sources(self) -> list[DutySource]:
        return list(map(DutySource.parse, self.files))

    @property
    def paths(self) -> list[Path]:
        return [source.path for source in self.sources]

    @cached_property
    def choices(self) -> DutyChoices:
        saved = {word: days.text() for word, days in self.saved("day_types").items()}
        return DutyChoices(self._headings[0], saved | dict(pairs(self.day_type, "--day-type", "WORD=DAYS")))

    @property
    def _headings(self) -> list[Headings]:
        return self.split(
            DUTY_COLUMNS, ROSTER_COLUMNS, CREW_COLUMNS, ROTATION_COLUMNS, LIST_COLUMNS, PATTERN_COLUMNS
        )


@dataclass(frozen=True, kw_only=True)
class DutyFiles(DutyTables):
    """The tables, for a command that works on the week of one season."""

    season: str | None = None

    def as_in(self, plan: Plan) -> Self:
        """Take an earlier plan's season, unless another was asked for."""
        return replace(self, season=plan.year.season) if plan.year.season and not self.season else self

    @property
    def duties(self) -> list[Duty]:
        return self._reading[0]

    @property
    def year(self) -> Year:
        return self._reading[1]

    @cached_property
    def _reading(self) -> tuple[list[Duty], Year]:
        first, *others = self.sources
        if is_feed(first.path) and not first.days and not others:
            week, year = read_feed(first.path, self.season)
            return read_duty_sources([first], self.choices, lambda _: week).duties, year
        reading = read_duty_sources(self.sources, self.choices)
        if any(map(is_feed, self.paths)):
            notice("A feed's calendar is kept for `publish` only where the feed is the one source of duties.")
        return one_season(reading.duties, self.season, reading.season_rows, self)

    def read_crew(self, path: Path) -> list[CrewMember]:
        """Read a crew, whose qualifications may be for the duties of any season."""
        return read_crew(path, [*self.duties, *self.year.other_duties], self._headings[2])

    def read_roster(self, path: Path) -> Roster:
        return read_roster(path, self.duties, columns=self._headings[1])

    def read_rotation(self, path: Path, candidate: int | None) -> Rotation:
        shifts = {duty.shift for duty in self.duties}
        return read_rotation(path, candidate, shifts, columns=self._headings[3])

    def count_candidates(self, path: Path) -> int:
        with muted():
            return len(read_rotations(path, columns=self._headings[3]))

    def read_present(
        self, path: Path, patterns: Path | None, drivers: int | None
    ) -> dict[str, Roster | GivenLists]:
        kinds = {"roster": self._headings[1], "lists": self._headings[4], "patterns": self._headings[5]}
        columns = {f"{kind}.{name}": each for kind, own in kinds.items() for name, each in own.items()}
        return read_present(path, self.duties, patterns=patterns, drivers=drivers, columns=columns)
