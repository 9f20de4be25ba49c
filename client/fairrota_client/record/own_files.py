"""Which files in a publication's folder are fairrota's own. No other file is ever replaced or deleted."""

import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from fairrota_client.errors import BadInput
from fairrota_client.record.json_files import read_json
from fairrota_client.tables.formats.text import read_bytes

SUMMARY, REQUEST = "publication.json", "request.binpb"
_FORMAT_1 = (SUMMARY, "dates.csv", "hours.csv", "employee_run_dates.txt")
_FORMAT_2 = (REQUEST, "index.html", "changes.csv", "open_duties.csv")
_LINK = re.compile(r'href="((?:drivers|wall)/[^"/]+)"')


def is_released(folder: Path) -> bool:
    """Say whether a folder's files were saved without a record: by an earlier release, or by a program."""
    try:
        return "record" not in read_json(folder / SUMMARY)
    except BadInput:
        return False


def released_files(folder: Path) -> set[str]:
    """Give the files of a publication that lists none, by their paths in its folder.

    Its index links to its pages, and its calendars name their maker.
    """
    if not is_released(folder):
        return set()
    names = set(_FORMAT_1)
    if (folder / REQUEST).is_file():
        names.update(_FORMAT_2)
        with suppress(BadInput):
            index = read_bytes(folder / "index.html").decode(errors="replace")
            names.update(map(unquote, _LINK.findall(index)))
    for path in folder.glob("calendars/*.ics"):
        if path.is_file() and b"PRODID:-//fairrota//" in read_bytes(path)[:200]:
            names.add(f"calendars/{path.name}")
    return names


def in_the_way(path: Path) -> BadInput:
    """The refusal to replace a file of the user's."""
    return BadInput(
        f"{path}: fairrota did not write this, and publishing here would replace it. Nothing was changed. "
        "Move it, or give --out a folder of its own"
    )
