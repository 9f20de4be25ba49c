"""The duty tables that a command names, and how it reads them and the rosters that go with them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.evaluation_pb2 import GivenLists
from fairrota.v1.roster_pb2 import Roster
from fairrota_client.cli.column_options import ColumnOptions, Headings, pairs
from fairrota_client.files import rosters
from fairrota_client.files.duties import read_duty_sources
from fairrota_client.files.duty_columns import DUTY_COLUMNS, DutyChoices, DutySource
from fairrota_client.files.present import read_present


@dataclass(frozen=True, kw_only=True)
class DutyFiles(ColumnOptions):
    files: Annotated[
        list[str],
        typer.Argument(metavar="DUTIES", help="Duty tables or a TODS feed, each as [DAY_TYPE=]FILE[#SHEET]."),
    ]
    day_type: Annotated[
        list[str] | None,
        typer.Option(metavar="WORD=DAYS", help="Say which days a table's own word means. Repeatable."),
    ] = None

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

    @cached_property
    def duties(self) -> list[Duty]:
        return read_duty_sources(self.sources, self.choices).duties

    def read_roster(self, path: Path) -> Roster:
        return rosters.read_roster(path, self.duties, columns=self._headings[1])

    def read_present(
        self, path: Path, patterns: Path | None, drivers: int | None
    ) -> dict[str, Roster | GivenLists]:
        return read_present(path, self.duties, patterns=patterns, drivers=drivers, columns=self._headings[1])

    @property
    def _headings(self) -> list[Headings]:
        return self.split(DUTY_COLUMNS, rosters.COLUMNS)
