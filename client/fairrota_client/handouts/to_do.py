"""What the depot must act on: the duties that are open, and what each driver must be told."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from fairrota_client.handouts.tables import describe
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import Day, Publication
from fairrota_client.tables.days import DAYS
from fairrota_client.tables.output import unescape, write_csv
from fairrota_client.tables.times import format_time

_ABOUT = ("depot", "start", "end", "hours")
_OPEN = ("date", "day", "duty", *_ABOUT, "could_be_asked", "their_names")
_CHANGES = ("driver", "name", "date", "day", "before", "after", *_ABOUT, "far_start")


def write_open_duties(path: Path, publication: Publication, people: Sequence[Person]) -> None:
    names = {driver.driver: person.name for driver, person in zip(publication.drivers, people, strict=True)}

    def rows() -> Iterator[tuple[str, ...]]:
        for duty in publication.open_duties:
            day, able = _day(publication, duty.date), duty.could_be_asked
            more = ["…"] if duty.cut_short else []
            named = [names[driver] or driver for driver in able] if any(map(names.get, able)) else []
            who = "; ".join([*able, *more]), "; ".join(named)
            yield duty.date, DAYS[day.date.weekday()], duty.duty, *_about(day, duty.duty), *who

    write_csv(path, _OPEN, rows())


def write_changes(path: Path, publication: Publication, people: Sequence[Person]) -> None:
    def rows() -> Iterator[tuple[str, ...]]:
        for driver, person in zip(publication.drivers, people, strict=True):
            for change in driver.changes:
                day = _day(publication, change.date)
                moved = publication.far_starts.get((driver.driver, change.date))
                when = change.date, DAYS[day.date.weekday()]
                yield (
                    driver.driver,
                    person.name,
                    *when,
                    change.before,
                    change.after,
                    *_about(day, change.after),
                    "" if moved is None else start_moved(moved),
                )

    write_csv(path, _CHANGES, rows())


def _day(publication: Publication, text: str) -> Day:
    return publication.days[(date.fromisoformat(text) - publication.days[0].date).days]


def _about(day: Day, cell: str) -> list[str]:
    duty = day.duties.get(cell)
    return list(map(unescape, describe(duty)[-len(_ABOUT) :])) if duty else [""] * len(_ABOUT)


def start_moved(minutes: int) -> str:
    """Say how far a start has moved, as in "13:40 later"."""
    return f"{format_time(abs(minutes))} {'later' if minutes > 0 else 'earlier'}"
