"""Random duties and rotas, written in every supported layout and format, read back equal."""

import random
from typing import NamedTuple

import pytest

from fairrota.v1.duty_pb2 import Duty
from fairrota_client import read_duties, read_roster
from fairrota_client.tables.days import DAY_NAMES
from fairrota_client.tables.vocabulary import languages
from tests.client.readers.books import ONE_SHEET, WORKBOOKS

DAY_TYPES = {
    "mon-fri": ("weekday", [1, 2, 3, 4, 5]),
    "saturday": ("saturday", [6]),
    "sunday": ("sunday", [7]),
}
SEEDS = range(24)


class Work(NamedTuple):
    name: str
    day: str
    times: list
    paid: int


def colon(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def run_sheet(minutes):
    return f"{(minutes // 60 - 1) % 12 + 1}{minutes % 60:02}{'APX'[minutes // 720]}"


CLOCKS = [colon, run_sheet, lambda m: colon(m % 1440), lambda m: colon(m).replace(":", "h")]


class Table:
    """Random work, and one random way to spell it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.language = self.random.choice(list(languages().values()))
        self.clock, self.nothing = self.random.choice(CLOCKS), self.random.choice(["", "-", "none", "nan"])
        self.work = [
            self._work(n, day)
            for day in DAY_TYPES
            for n in self.random.sample(range(1, 99), self.random.randint(1, 6))
        ]
        self.duty, self.day, self.start, self.end, self.hours = map(
            self._heading, ("duty", "day_type", "start", "end", "hours")
        )

    def _work(self, number, day):
        times = [self.random.randrange(200, 1000)]
        for _ in range(self.random.choice([1, 3])):
            times.append(times[-1] + self.random.randrange(100, 290))
        return Work(
            self.random.choice(["", "A", "N-"]) + str(number), day, times, sum(times[1::2]) - sum(times[::2])
        )

    def _heading(self, name):
        word = self.random.choice(self.language.get(f"headings.{name}", [name]))
        return self.random.choice([str.upper, str.title, str])(word)

    def days(self, key):
        return self.language[f"days.{key}"][0].title()

    def of(self, day):
        return [work for work in self.work if work.day == day]

    def outline(self, work):
        return [self.clock(work.times[0]), self.clock(work.times[-1]), colon(work.paid)]

    def pairs(self, work):
        return [*map(self.clock, work.times), self.nothing, self.nothing][:4]

    def without_days(self, day):
        return [
            [self.duty, self.start, self.end, self.hours],
            *([w.name, *self.outline(w)] for w in self.of(day)),
        ]

    def assert_read_from(self, source):
        expected = [
            Duty(
                id=w.name,
                day_type=DAY_TYPES[w.day][0],
                days=DAY_TYPES[w.day][1],
                start_minute=w.times[0],
                end_minute=w.times[-1],
                paid_minutes=w.paid,
            )
            for w in self.work
        ]
        assert read_duties(source) == expected


def shuffled_columns(t):
    rows = [
        [t.duty, t.day, t.start, t.end, t.hours],
        *([w.name, t.days(w.day), *t.outline(w)] for w in t.work),
    ]
    order = t.random.sample(range(5), 5)
    return [["Winter"], [], *([row[place] for place in order] for row in rows)]


def cells_beyond_the_header(t):
    yield [t.duty, t.day, t.start, t.end, t.hours]
    yield from ([w.name, t.days(w.day), *t.outline(w), *t.random.choice([[], ["", "4:00"]])] for w in t.work)


def two_pairs_of_columns(t):
    yield [t.duty, t.day, t.start, t.end, f"{t.start} 2", f"{t.end} 2"]
    yield from ([w.name, t.days(w.day), *t.pairs(w)] for w in t.work)


def two_rows_of_headings(t):
    yield [t.duty, t.day, "Part 1", "", "Part 2", "", t.hours]
    yield ["", "", t.start, t.end, t.start, t.end]
    yield from ([w.name, t.days(w.day), *t.pairs(w), colon(w.paid)] for w in t.work)


def a_row_for_each_piece(t):
    yield [t.duty, t.day, t.start, t.end, t.hours]
    repeats_id, repeats_total = t.random.random() < 0.5, t.random.random() < 0.5
    for w in t.work:
        for start, end in zip(w.times[::2], w.times[1::2], strict=True):
            names = [w.name, t.days(w.day)] if repeats_id or start == w.times[0] else [t.nothing] * 2
            yield [*names, t.clock(start), t.clock(end), colon(w.paid if repeats_total else end - start)]


def activity_rows(t):
    yield [t.duty, t.day, "Activity", t.start, t.end, t.hours]
    for w in t.work:
        yield [w.name, t.days(w.day), "", *t.outline(w)]
        for start, end in zip(w.times[::2], w.times[1::2], strict=True):
            yield [t.nothing, "", "drive", *t.random.choice([[], [t.clock(start), t.clock(end)]])]


def sections(t):
    for day in DAY_TYPES:
        yield from [[t.days(day)], *t.without_days(day), []]


def side_by_side(t):
    blocks = [[[t.days(day), "", "", ""], *t.without_days(day)] for day in DAY_TYPES]
    for index in range(max(map(len, blocks))):
        yield [cell for block in blocks for cell in (block[index] if index < len(block) else [""] * 4)]


LAYOUTS = [
    shuffled_columns,
    cells_beyond_the_header,
    two_pairs_of_columns,
    two_rows_of_headings,
    a_row_for_each_piece,
    activity_rows,
    sections,
    side_by_side,
]


@pytest.mark.parametrize("kind", ONE_SHEET)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_table(tmp_path, layout, kind):
    for seed in SEEDS[:6]:
        table = Table(f"{layout.__name__} {kind} {seed}")
        ONE_SHEET[kind](tmp_path / "table.xls", list(layout(table)))
        table.assert_read_from(tmp_path / "table.xls")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sheet_or_file_for_each_day_type(tmp_path, seed):
    table = Table(seed)
    sheets = {table.days(day): table.without_days(day) for day in DAY_TYPES}
    table.random.choice(list(WORKBOOKS.values()))(tmp_path / "book.ods", sheets)
    table.assert_read_from(tmp_path / "book.ods")
    named, numbered = [tmp_path / f"{name}.ods" for name in sheets], [tmp_path / f"{n}.ods" for n in range(3)]
    for path, rows in zip(named + numbered, [*sheets.values()] * 2, strict=True):
        table.random.choice(list(ONE_SHEET.values()))(path, rows)
    table.assert_read_from(named)
    table.assert_read_from(dict(zip(DAY_TYPES, numbered, strict=True)))


@pytest.mark.parametrize("parted_by", ["column", "caption", "numbers", "sheet", "driver"])
@pytest.mark.parametrize("seed", SEEDS[:14])
def test_rotas_that_start_on_any_day(tmp_path, seed, parted_by):
    table, first = Table(seed), seed % 7
    choice, off = table.random.choice, table.random.choice(["OFF", "RD", "R", "X", "-", ""])
    cycles = [
        [choice(["off", "reserve", "7", "8", "E1"]) for _ in range(7 * choice([2, 3, 5]))] for _ in range(3)
    ]
    drivers = [cycle[start:] + cycle[:start] for cycle in cycles for start in range(0, len(cycle), 7)]
    names = [choice(table.language[f"days.{DAY_NAMES[(first + step) % 7]}"][:2]) for step in range(7)]

    def lines(days):
        # The row of week 1 holds its Monday.
        cells = [{"off": off, "reserve": "Spare"}.get(day, day) for day in days]
        cells = cells[first - 7 :] + cells[: first - 7] if first else cells
        return [[str(start // 7 + 1), *cells[start : start + 7]] for start in range(0, len(cells), 7)]

    header, rotas = ["Line", *names], {f"Rota {n}": lines(cycle) for n, cycle in enumerate(cycles, 1)}
    rows = {
        "column": [["Rota", *header], *([name, *line] for name in rotas for line in rotas[name])],
        "caption": [row for name in rotas for row in [[name], header, *rotas[name], []]],
        "numbers": [header, *(line for name in rotas for line in rotas[name])],
        "driver": [
            ["Driver", "Week", *names],
            *([str(n), *x] for n, d in enumerate(drivers, 1) for x in lines(d)),
        ],
    }
    if parted_by == "sheet":
        choice(list(WORKBOOKS.values()))(
            tmp_path / "rota.ods", {name: [header, *rotas[name]] for name in rotas}
        )
    else:
        choice(list(ONE_SHEET.values()))(tmp_path / "rota.ods", rows[parted_by])
    roster = read_roster(tmp_path / "rota.ods", [Duty(id=name) for name in ("7", "8", "E1")])
    assert [[day for week in driver.weeks for day in week.days] for driver in roster.drivers] == drivers
