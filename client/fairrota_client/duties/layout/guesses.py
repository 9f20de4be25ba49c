"""Which of a table's columns is which, judged by their cells. A guess is only ever suggested."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import combinations

from fairrota_client.duties.columns import DAY_TYPE
from fairrota_client.tables.days import is_day_type
from fairrota_client.tables.layout.header import Header
from fairrota_client.tables.layout.rows import label_columns
from fairrota_client.tables.times import DAY, is_clock, parse_time
from fairrota_client.tables.vocabulary import is_nothing

_ROWS_SAMPLED = 200
_MOST_COLUMNS_PAIRED = 30
_WORKING_DAY = range(2 * 60, 16 * 60 + 1)


def guess_columns(header: Header) -> dict[str, str]:
    """Give headings to suggest for the columns that a header lacks, judged by the cells below."""
    labels = label_columns(header)
    rows = [row for _, row in header.body() if len(set(row) - {""}) > 1][:_ROWS_SAMPLED]
    cells = {p: [row[p] if p < len(row) and not is_nothing(row[p]) else "" for row in rows] for p in labels}
    known = {name: places[0] for name, places in header.places.items()}
    taken = {place for places in header.places.values() for place in places}
    free = [place for place in labels if place not in taken and any(cells[place])]
    clocks = [place for place in free if _mostly(map(is_clock, filter(None, cells[place])))]
    days = [place for place in free if _mostly(map(is_day_type, filter(None, cells[place])))]
    days += [place for place in free if DAY_TYPE.rank(labels[place]) is not None]
    names = [place for place in free if place not in clocks + days]
    found = {"day_type": days[0]} if days else {}
    if names:
        most = max(len(set(cells[place])) for place in names)
        found["duty"] = next(place for place in names if 3 * len(set(cells[place])) >= most)
    found |= _guess_times(
        {place: list(map(_minutes, column)) for place, column in cells.items()}, clocks, known
    )
    if "duty" not in known and found.get("hours") == found.get("duty"):
        found.pop("hours", None)
    return {name: labels[place] for name, place in found.items() if name not in known}


def _guess_times(
    minutes: Mapping[int, list[int | None]], clocks: list[int], known: Mapping[str, int]
) -> dict[str, int]:
    """Guess start and end as the columns furthest apart by a working day, and hours as a little less."""

    def spans(pair: tuple[int, int]) -> list[int]:
        both = zip(minutes[pair[0]], minutes[pair[1]], strict=True)
        return [(end - start) % DAY if start is not None and end is not None else 0 for start, end in both]

    def is_paid_time(place: int, pair: tuple[int, int]) -> bool:
        return _mostly(
            span / 2 < (paid or 0) <= span + 60
            for span, paid in zip(spans(pair), minutes[place], strict=True)
        )

    def merit(pair: tuple[int, int]) -> tuple[bool, int]:
        return any(is_paid_time(place, pair) for place in minutes if place not in pair), sum(spans(pair))

    timed = sorted([*clocks, *(known[name] for name in ("start", "end") if name in known)])[
        :_MOST_COLUMNS_PAIRED
    ]
    pairs = [
        pair
        for pair in combinations(timed, 2)
        if (known.get("start", pair[0]), known.get("end", pair[1])) == pair
        and _mostly(span in _WORKING_DAY for span in spans(pair))
    ]
    if not pairs:
        lengths = [
            place
            for place, column in minutes.items()
            if place not in known.values()
            and _mostly(each in _WORKING_DAY for each in column if each is not None)
        ]
        lengths = clocks if len(clocks) == 1 else lengths
        return {"hours": lengths[-1]} if lengths and not {"start", "end"} & known.keys() else {}
    pair = max(pairs, key=merit)
    lengths = [known[name] for name in ("hours", "spread", "platform") if name in known]
    if (
        lengths
        and known.keys().isdisjoint({"start", "end"})
        and not any(is_paid_time(p, pair) for p in lengths)
    ):
        return {}
    paid = [p for p in minutes if p not in (*pair, *known.values()) and is_paid_time(p, pair)]
    return {"start": pair[0], "end": pair[1]} | ({"hours": paid[-1]} if paid else {})


def _minutes(text: str) -> int | None:
    with suppress(ValueError):
        return parse_time(text)
    return None


def _mostly(verdicts: Iterable[bool]) -> bool:
    every = list(verdicts)
    return 3 * sum(every) > 2 * len(every)
