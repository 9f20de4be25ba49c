"""Long random mixes of every change, with undo and a second writer, against a plain model.

FAIRROTA_TEST_MIXES=N runs N seeds.
"""

import os
import random
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from datetime import date, timedelta

import pytest

from fairrota_client.publishing import load_schedule
from fairrota_client.workflows import amend, history, publish, swap, telling
from fairrota_client.workflows.depot import editor
from fairrota_client.workflows.options.publishing import PublishOptions
from tests.client.depot.model import DUTIES, FIRST, HOLIDAYS, ROSTER, SEASONS, ZONE, Files, Model
from tests.client.depot.office import snapshot

STEPS, DAYS = 40, 49


class Mix:
    """Each step makes a change, and notes in the model what must come of it."""

    def __init__(self, fairrota, client, seed):
        self.write, self.client, self.random = fairrota.write, client, random.Random(seed)
        self.plan = fairrota.folder / "P"
        self.folder = self.plan / "published"
        self.model, self.files = Model(FIRST + timedelta(DAYS - 1)), Files(self.folder)
        self.believed, self.events, self.undoable = dict(self.files.cells), {}, []
        self.latest = 1

    def run(self, step):
        model, cells = deepcopy(self.model), self.files.cells
        step()
        made = history.history(history.HistoryOptions(publication=self.folder, count=1)).changes[0]
        if step == self.two_at_once:
            self.undoable.clear()
        elif made.number != self.latest and step not in (self.undo, self.tell):
            self.undoable.append((model, cells))
        self.latest, self.files = made.number, Files(self.folder)
        if step == self.extend:
            self.believed = {key: cell for key, cell in self.believed.items() if key[0] <= model.last}
            self.believed |= {key: cell for key, cell in self.files.cells.items() if key[0] > model.last}
        self.files.check(self.model)
        self.files.check_untold(self.believed)
        self.files.check_calendars(self.events)

    def pick(self, keys):
        """A date and name that no lock or time worked holds, mostly in the weeks of the holidays."""
        free = sorted(key for key in keys if key not in self.model.locked and key not in self.model.ends)
        return self.random.choices(free, [8 if (day - FIRST).days < 18 else 1 for day, _ in free])[0]

    def dates(self, day, name):
        return amend.DriverDates(publication=self.folder, driver=name, first_date=str(day))

    def amend(self, **files):
        amend.amend(self.client, amend.AmendOptions(publication=self.folder, **files))

    def event(self, row):
        self.amend(events=[self.write("events.csv", f"date,event,name,duty,start,end,hours\n{row}\n")])

    def sick(self):
        key = self.pick(self.files.work)
        amend.sick_call(self.client, self.dates(*key))
        self.model.away.add(key)

    def two_at_once(self):
        keys = [self.pick(self.files.duties) for _ in range(2)]
        with ThreadPoolExecutor() as threads:
            list(threads.map(lambda key: amend.sick_call(self.client, self.dates(*key)), keys))
        self.model.away.update(keys)

    def back(self):
        if keys := self.model.away & self.files.work.keys():
            key = self.pick(keys)
            amend.withdraw_absence(self.client, self.dates(*key))
            self.model.away.remove(key)

    def swap(self):
        day, name = self.pick(self.files.duties)
        other = self.random.choice([each for when, each in self.files.work if when == day and each != name])
        options = swap.SwapOptions(
            plan_folder=self.plan, driver=name, other_driver=other, dates=[str(day)], make=True
        )
        expected = dict(self.files.cells)
        if swap.swap(self.client, options).effect.allowed:
            expected[day, name], expected[day, other] = expected[day, other], expected[day, name]
        assert Files(self.folder).cells == expected

    def cancel(self):
        key = self.pick(key for key, row in self.files.duties.items() if row["duty"] in "ELS")
        self.event(f"{key[0]},cancel,,{self.files.cells[key]},,,")
        self.model.cancelled.add((key[0], self.files.cells[key]))

    def extra(self):
        day, duty = self.pick(self.files.work)[0], f"X{self.latest}"
        self.event(f"{day},extra,,{duty},15:00,22:00,7:00")
        self.model.extra.add((day, duty))

    def assign(self):
        day, holder = self.pick(self.files.duties)
        if spare := [key for key, cell in self.files.cells.items() if key[0] == day and cell == "reserve"]:
            self.event(f"{day},assign,{spare[0][1]},{self.files.cells[day, holder]},,,")
            self.model.locked[spare[0]] = self.files.cells[day, holder]

    def type_a_late_finish(self):
        key = self.pick(self.files.duties)
        row, path = self.files.work[key], self.folder / "dates.csv"
        end = self.random.choice(["19:30", "23:15", "26:00"])
        line = ",".join(map(str, row.values()))
        path.write_text(
            path.read_text().replace(line, ",".join(map(str, (row | {"end": end, "hours": "9:45"}).values())))
        )
        self.amend()
        self.model.ends[key] = end

    def replace_someone(self):
        model = self.model
        day, name = self.pick(key for key in self.files.work if model.tenures[key[1]][2] == date.max)
        if not any(who == name and when > day for when, who in (*model.locked, *model.ends)):
            line, first, _ = model.tenures[name]
            joiner, start = f"H{self.latest}", day + timedelta(self.random.randint(1, 4))
            rows = f"{line},{name},{name},{first},{day}\n{line},{joiner},{joiner},{start},\n"
            self.amend(drivers_file=self.write("people.csv", f"driver,name,employee_id,from,to\n{rows}"))
            model.tenures |= {name: (line, first, day), joiner: (line, start, date.max)}

    def extend(self):
        self.model.last += timedelta(self.random.randint(1, 9))
        publish.extend(
            self.client, publish.ExtendOptions(publication=self.folder, last_date=str(self.model.last))
        )

    def revise(self):
        publish.publish(self.client, PublishOptions(plan_folder=self.plan, revise=self.folder))

    def tell(self):
        telling.mark_told(self.client, telling.TellingOptions(publication=self.folder))
        self.believed = dict(self.files.cells)

    def undo(self):
        if self.undoable:
            history.undo(self.client, history.UndoOptions(publication=self.folder))
            self.model, cells = self.undoable.pop()
            assert Files(self.folder).cells == cells


@pytest.mark.parametrize("seed", range(int(os.environ.get("FAIRROTA_TEST_MIXES", "2"))))
def test_nothing_is_lost_no_rule_is_falsely_kept_and_the_files_agree(
    fairrota, plan_once, client, monkeypatch, seed
):
    # A depot as small as this would be read and measured whole, which is the easier case.
    monkeypatch.setattr(editor, "MOST_DAYS_READ_WHOLE", 0)
    plan_once(fairrota.write("duties.csv", DUTIES), "--iterations", 1, out="P")
    fairrota.write("P/roster.csv", ROSTER)
    names = "driver,name,employee_id\n" + "".join(f"{n},P{n},P{n}\n" for n in range(1, 7))
    fairrota(
        *("publish", "P", "--from", FIRST, "--to", FIRST + timedelta(DAYS - 1), "--time-zone", ZONE),
        *(
            "--drivers",
            fairrota.write("names.csv", names),
            "--seasons",
            fairrota.write("seasons.csv", SEASONS),
        ),
        *("--holidays", fairrota.write("holidays.csv", "date\n" + "".join(f"{day}\n" for day in HOLIDAYS))),
    )
    mix = Mix(fairrota, client, seed)
    kinds = [mix.sick, mix.two_at_once, mix.back, mix.swap, mix.cancel, mix.extra, mix.assign, mix.tell]
    kinds += [mix.type_a_late_finish, mix.replace_someone, mix.extend, mix.revise, mix.undo, mix.undo]
    for step in mix.random.sample(kinds * 3, STEPS):
        mix.run(step)

    # The files and the report were brought up to date in parts. Made whole, they are the same.
    report = client.measure_schedule(load_schedule(mix.folder), skip_measures=True)
    assert {rule.name: mix.files.cases(rule.name) for rule in report.rules} == {
        rule.name: rule.cases for rule in report.rules
    }
    before = snapshot(mix.folder)
    mix.amend()
    differing = {str(path) for path, _ in before.items() ^ snapshot(mix.folder).items()}
    assert differing <= {"record.sqlite"}
