"""A depot of four, with three duties and a reserve from Monday to Friday, seen through its files."""

import re
from pathlib import Path

from tests.publishing.cases import rows

FILES = Path(__file__).parent / "files"
FORTNIGHT = "--from", "2027-02-01", "--to", "2027-02-14", "--time-zone", "Europe/Madrid"


def feb(day):
    return f"2027-02-{day:02}"


def cells(folder):
    return {(row["date"], row["driver"]): row["duty"] for row in rows(folder / "dates.csv")}


def snapshot(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def events(path):
    """Each event's SEQUENCE and whether it is cancelled, by its UID."""
    blocks = path.read_text().split("BEGIN:VEVENT")[1:]
    return {
        re.search(r"UID:(\S+)", block)[1]: (int(re.search(r"SEQUENCE:(\d+)", block)[1]), "CANCELLED" in block)
        for block in blocks
    }


def all_events(folder):
    return {uid: state for path in folder.glob("calendars/*.ics") for uid, state in events(path).items()}


class Office:
    """Runs commands on the plan P, whose publication is in `folder`."""

    def __init__(self, fairrota):
        self.fairrota, self.write, self.folder = fairrota, fairrota.write, fairrota.folder / "P" / "published"

    def __call__(self, command, *arguments, status=0):
        return self.fairrota(command, "P", *arguments, status=status)

    def publish(self, *flags, status=0):
        return self("publish", *FORTNIGHT, *flags, status=status)

    def revise(self, *flags, status=0):
        return self("publish", "--revise", self.folder, *flags, status=status)

    def rows(self, name, *columns):
        return [tuple(row[column] for column in columns) for row in rows(self.folder / name)]

    def on(self, day):
        """What each line has on a date of February."""
        return [cell for (date, _), cell in cells(self.folder).items() if date == feb(day)]

    def hours(self, column="hours"):
        return {row["name"] or row["driver"]: float(row[column]) for row in rows(self.folder / "hours.csv")}

    def type(self, old, new):
        text = (self.folder / "dates.csv").read_text()
        assert text.count(old) == 1
        (self.folder / "dates.csv").write_text(text.replace(old, new))
