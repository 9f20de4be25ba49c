"""The duty tables that a command names, and how it reads them and the rosters that go with them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.evaluation_pb2 import GivenLists
from fairrota.v1.roster_pb2 import Roster
from fairrota_client.files.duties import read_duties
from fairrota_client.files.present import read_present
from fairrota_client.files.rosters import read_roster


@dataclass(frozen=True)
class DutyFiles:
    files: Annotated[
        list[str], typer.Argument(metavar="DUTIES", help="Duty tables: CSV, workbooks or a TODS feed.")
    ]

    def __str__(self) -> str:
        return " and ".join(map(str, self.paths))

    @property
    def paths(self) -> list[Path]:
        return list(map(Path, self.files))

    @cached_property
    def duties(self) -> list[Duty]:
        return [duty for path in self.paths for duty in read_duties(path)]

    def read_roster(self, path: Path) -> Roster:
        return read_roster(path, self.duties)

    def read_present(
        self, path: Path, patterns: Path | None, drivers: int | None
    ) -> dict[str, Roster | GivenLists]:
        return read_present(path, self.duties, patterns=patterns, drivers=drivers)
