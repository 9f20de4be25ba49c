"""The options with which `publish` is told what has happened: absences, and earlier publications."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.cli.column_options import Headings
from fairrota_client.cli.terminal import counted
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.absences import read_absences
from fairrota_client.record.earlier import SavedPublication
from fairrota_client.record.publication import ABSENT, Person
from fairrota_client.tables.dates import parse_date
from fairrota_client.tables.formats.text import notice


def iso_date(text: str, flag: str) -> str:
    try:
        return parse_date(text).isoformat()
    except ValueError as error:
        raise BadInput(f"{flag}: {error}") from None


@dataclass(frozen=True)
class RecordOptions:
    absences: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Leave and sickness: driver, from, to. Repeatable."),
    ] = None
    after: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="An earlier publication to carry on from and make up for."),
    ] = None
    revise: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="A publication to change as little as possible.")
    ] = None
    frozen_until: Annotated[
        str, typer.Option(metavar="DATE", help="With --revise: no work changes up to this date, included.")
    ] = ""

    def __post_init__(self) -> None:
        if self.frozen_until and not self.revise:
            raise BadInput("--frozen-until: needs --revise, which names what was handed out")

    def carry_on(self, request: PublishRosterRequest, earlier: SavedPublication) -> None:
        follows = earlier.days[-1].date + timedelta(1)
        last = earlier.request.last_date
        if request.first_date < str(follows):
            raise BadInput(f"--from: {self.after} runs to {last}, so the next period starts on {follows}")
        if request.first_date > str(follows):
            notice(f"{self.after} ends on {last}; work between then and --from is not counted.")
        earlier.carry_into(request)

    def keep(self, request: PublishRosterRequest, revised: SavedPublication) -> None:
        first, last = revised.request.first_date, revised.request.last_date
        if request.first_date > last or request.last_date < first:
            raise BadInput(
                f"--revise: {self.revise} runs from {first} to {last}, and has no date of this period. "
                "To carry on from it, give --after"
            )
        revised.carry_into(request)
        request.handed_out.CopyFrom(revised.handed_out())
        given = self.frozen_until and iso_date(self.frozen_until, "--frozen-until")
        request.frozen_until = given or revised.request.frozen_until

    def add_absences(
        self,
        request: PublishRosterRequest,
        earlier: SavedPublication | None,
        people: Mapping[str, Person],
        headings: Headings,
    ) -> None:
        """The files hold all the absences. With no file, those that `earlier` knew of stand."""
        drivers = {driver.driver for driver in request.roster.drivers}
        for path in self.absences or ():
            request.absences.extend(read_absences(path, drivers, people, headings))
        if earlier and not self.absences:
            request.absences.extend(away for away in earlier.request.absences if away.driver in drivers)
        if earlier and self.revise and (back := _back_at_work(request, earlier)):
            day, driver = min(back)
            notice(
                f"{self.revise} has {counted(len(back), 'day')} of absence that --absences does not, "
                f"the first being driver {driver}'s on {day}. These are working days again."
            )

    @property
    def sources(self) -> dict[str, object]:
        """For `blaming`."""
        earlier = self.after or self.revise
        return {"carried": earlier, "worked": earlier, "handed_out": self.revise, "absences": "--absences"}


def _back_at_work(request: PublishRosterRequest, revised: SavedPublication) -> list[tuple[date, str]]:
    spans: dict[str, list[tuple[str, str]]] = {}
    for away in request.absences:
        spans.setdefault(away.driver, []).append((away.first_date, away.last_date))
    return [
        (day.date, driver)
        for driver, cells in revised.cells.items()
        for day, cell in zip(revised.days, cells, strict=True)
        if isinstance(cell, str) and cell == ABSENT
        if request.first_date <= (text := str(day.date)) <= request.last_date and text > request.frozen_until
        if not any(first <= text <= last for first, last in spans.get(driver, ()))
    ]
