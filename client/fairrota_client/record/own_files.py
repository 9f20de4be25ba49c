"""Which files in a publication's folder are fairrota's own. No other file is ever replaced or deleted."""

import re
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from fairrota_client.errors import BadInput
from fairrota_client.record.json_files import read_json
from fairrota_client.tables.formats.text import read_bytes

_FORMAT_1 = ("publication.json", "dates.csv", "hours.csv", "employee_run_dates.txt")
_FORMAT_2 = ("request.binpb", "index.html", "changes.csv", "open_duties.csv")
_LINK = re.compile(r'href="((?:drivers|wall)/[^"/]+)"')


def released_files(folder: Path) -> set[str]:
    """Give the files of a publication that lists none, by their paths in its folder.

    Its index links to its pages, and its calendars name their maker.
    """
    try:
        read_json(folder / "publication.json")
    except BadInput:
        return set()
    names = set(_FORMAT_1)
    if (folder / "request.binpb").is_file():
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
