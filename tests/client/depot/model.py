"""A plain model of a depot: what it has been told, and what its files must then show. It uses no fairrota."""

import json
import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from tests.publishing.cases import rows

ZONE, FIRST, REST = "Europe/Madrid", date(2027, 3, 22), 11 * 60
# The clocks go forward on 28 March.
HOLIDAYS = {date(2027, 3, 26), date(2027, 4, 7)}
BREAK = date(2027, 3, 31), date(2027, 4, 4)
DUTIES = """duty,day_type,start,end,hours,season
E,daily,06:00,14:00,8:00,
L,daily,11:30,19:00,7:30,
S,weekday,07:00,17:00,6:00,term
"""
SEASONS = f"""from,to,season
2027-01-01,{BREAK[0] - timedelta(1)},term
{BREAK[1] + timedelta(1)},2027-12-31,term
"""
ROSTER = """driver,week,mon,tue,wed,thu,fri,sat,sun
1,1,E,E,E,E,E,off,off
2,1,L,L,L,L,L,off,off
3,1,S,S,S,S,S,off,off
4,1,off,off,reserve,reserve,reserve,E,E
5,1,reserve,off,off,reserve,reserve,L,L
6,1,reserve,reserve,reserve,off,off,reserve,reserve
"""
NO_DUTY = ("off", "reserve", "absent", "vacant")


def minutes(text):
    hours, rest = text.split(":")
    return 60 * int(hours) + int(rest)


def instant(day, text):
    return (datetime.combine(day, time(), ZoneInfo(ZONE)) + timedelta(minutes=minutes(text))).timestamp() / 60


@dataclass
class Model:
    """`tenures` has each person's line, first date and last date. The rest goes by date and name."""

    last: date
    tenures: dict = field(default_factory=lambda: {f"P{n}": (str(n), FIRST, date.max) for n in range(1, 7)})
    away: set = field(default_factory=set)
    cancelled: set = field(default_factory=set)
    extra: set = field(default_factory=set)
    locked: dict = field(default_factory=dict)
    ends: dict = field(default_factory=dict)

    @property
    def dates(self):
        return [FIRST + timedelta(n) for n in range((self.last - FIRST).days + 1)]

    def holder(self, day, line):
        held = (
            name for name, (own, first, last) in self.tenures.items() if own == line and first <= day <= last
        )
        return next(held, "")

    def running(self, day):
        has_school = day.weekday() < 5 and day not in HOLIDAYS and not BREAK[0] <= day <= BREAK[1]
        timetabled = {duty for duty in ("E", "L", *"S" * has_school) if (day, duty) not in self.cancelled}
        return timetabled | {duty for when, duty in self.extra if when == day}


class Files:
    """A publication's files. `work` has the row of dates.csv for each date and name."""

    def __init__(self, folder):
        self.folder = folder
        self.table = [row | {"date": date.fromisoformat(row["date"])} for row in rows(folder / "dates.csv")]
        self.work = {(row["date"], row["name"]): row for row in self.table if row["name"]}
        self.duties = {key: row for key, row in self.work.items() if row["duty"] not in NO_DUTY}
        self.cells = {key: row["duty"] for key, row in self.work.items()}
        self.summary = json.loads((folder / "publication.json").read_text())

    def check(self, model):
        self.check_nothing_is_lost(model)
        self.check_cover(model)
        self.check_rest()
        self.check_hours()

    def check_nothing_is_lost(self, model):
        held = [(day, line, model.holder(day, line)) for day in model.dates for line in "123456"]
        assert [(row["date"], row["driver"], row["name"]) for row in self.table] == held
        for key, cell in self.cells.items():
            assert cell in ("absent", "off") if key in model.away else cell != "absent", key
        assert {key: self.cells[key] for key in model.locked} == model.locked
        assert {key: self.work[key]["end"] for key in model.ends} == model.ends

    def check_cover(self, model):
        worked = Counter((day, row["duty"]) for (day, _), row in self.duties.items())
        left_open = Counter(
            (date.fromisoformat(row["date"]), row["duty"]) for row in self.rows("open_duties.csv")
        )
        assert worked + left_open == Counter(
            (day, duty) for day in model.dates for duty in model.running(day)
        )
        assert self.cases("cover") == left_open.total()
        runs = [
            (row["date"], row["run_id"], row["employee_id"]) for row in self.rows("employee_run_dates.txt")
        ]
        assert sorted(runs) == sorted(
            (f"{day:%Y%m%d}", row["duty"], name) for (day, name), row in self.duties.items()
        )

    def check_rest(self):
        spans = defaultdict(list)
        for (day, name), row in self.duties.items():
            spans[name].append((instant(day, row["start"]), instant(day, row["end"]), str(day)))
        short = [
            day
            for own in spans.values()
            for (_, end, day), (start, _, _) in pairwise(own)
            if start - end < REST
        ]
        listed = [case["date"] for case in self.summary["violations"] if case["rule_name"] == "rest"]
        # The roster stands in for the dates on either side, and only the service knows that.
        edges = str(FIRST - timedelta(1)), self.summary["last_date"]
        assert sorted(day for day in listed if day not in edges) == sorted(short)
        assert self.cases("rest") == len(listed)

    def check_hours(self):
        paid = Counter()
        for (_, name), row in self.duties.items():
            paid[name] += minutes(row["hours"])
        totals = {row["name"]: round(60 * float(row["hours"])) for row in self.rows("hours.csv")}
        assert totals == {name: paid[name] for _, name in self.work}

    def check_untold(self, believed):
        """`believed` has what each person was last told of each date."""
        listed = {(date.fromisoformat(row["date"]), row["name"]) for row in self.rows("to_tell.csv")}
        keys = (key for key in {*believed, *self.cells} if key[0] <= self.table[-1]["date"])
        assert listed == {key for key in keys if believed.get(key, "off") != self.cells.get(key, "off")}

    def check_calendars(self, seen):
        """`seen` has each event's last SEQUENCE and body by its UID, and is brought up to date."""
        for row in self.rows("hours.csv"):
            text, shown = (self.folder / "calendars" / row["calendar"]).read_text(), {}
            for uid, sequence, body in re.findall(r"(?s)UID:(\S+).*?SEQUENCE:(\d+)(.*?)END:VEVENT", text):
                old_sequence, old_body = seen.get(uid, (-1, ""))
                assert int(sequence) >= old_sequence + (body != old_body)
                seen[uid] = int(sequence), body
                if duty := re.search(r"SUMMARY:Duty (\w+)", body):
                    shown[uid[:8]] = duty[1]
            own = {
                f"{day:%Y%m%d}": work["duty"]
                for (day, name), work in self.duties.items()
                if name == row["name"]
            }
            assert shown == own

    def rows(self, name):
        return rows(self.folder / name)

    def cases(self, rule):
        (check,) = (each for each in self.summary["rules"] if each["name"] == rule)
        assert (check["outcome"] == "RULE_OUTCOME_KEPT") == (check["cases"] == "0")
        return int(check["cases"])
