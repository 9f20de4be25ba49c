"""What drivers are handed of a publication."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from fairrota_client.publishing.calendars import write_calendars
from fairrota_client.publishing.publication import Person, Publication


def write_handouts(
    folder: Path,
    publication: Publication,
    people: Sequence[Person],
    holiday_names: Mapping[date, str],
    earlier: Path | None,
) -> list[str]:
    """Gives the calendars' names, in the drivers' order. `earlier` is the publication that this replaces."""
    return write_calendars(folder / "calendars", publication, people, holiday_names)
