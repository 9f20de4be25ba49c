"""`--replan` as a planner uses it: after edits by hand, with locks, and for a crew that has changed."""

import math
import random
import shutil

import pytest

from fairrota.v1.roster_pb2 import DRIVER_KIND_FIXED
from fairrota_client import load_plan
from fairrota_client.inputs.rosters.files import roster_csv
from tests.client.conftest import RELEASED
from tests.outside import EXAMPLES

TOWN, DUTIES, CREW = EXAMPLES / "town/duties.csv", EXAMPLES / "crew/duties.csv", EXAMPLES / "crew/crew.csv"
QUICKLY = "--iterations", 1
WED, IDLE = 2, ("off", "reserve")
styles = pytest.mark.parametrize("style", ["fixed", "rotating"])


class Desk:
    """A plan in the folder `p`, which is edited and then planned again in place."""

    def __init__(self, fairrota, duties):
        self.fairrota, self.duties, self.folder = fairrota, duties, fairrota.folder / "p"

    @property
    def plan(self):
        return load_plan(self.folder)

    @property
    def days(self):
        drivers = self.plan.roster.drivers
        return {each.driver: [cell for week in each.weeks for cell in week.days] for each in drivers}

    def edit(self, cells):
        roster = self.plan.roster
        by_name = {driver.driver: driver for driver in roster.drivers}
        for (driver, day), cell in cells.items():
            by_name[driver].weeks[day // 7].days[day % 7] = cell
        (self.folder / "roster.csv").write_text(roster_csv(roster))
        return cells

    def trade(self, one, other, *dates):
        days = self.days
        return self.edit({(a, day): days[b][day] for a, b in ((one, other), (other, one)) for day in dates})

    def at_work(self, day):
        return [name for name, days in self.days.items() if days[day] not in IDLE]

    def replan(self, *flags, status=0, duties=None):
        done = self.fairrota(
            "plan", duties or self.duties, "--replan", "p", "--out", "p", *QUICKLY, *flags, status=status
        )
        return " ".join(done.output.split())

    def holds(self, cells):
        days = self.days
        return all(days[driver][day % len(days[driver])] == cell for (driver, day), cell in cells.items())


@pytest.fixture
def desk(fairrota, plan_once):
    def desk(duties, *flags):
        plan_once(duties, *QUICKLY, "--seed", 1, *flags, out="p")
        return Desk(fairrota, duties)

    return desk


def share_changed(before, after, of=lambda cell: cell):
    """The share of the days of those in both rosters on which `of` their cell differs."""
    shares = []
    for name in before.keys() & after.keys():
        old, new = before[name], after[name]
        days = range(math.lcm(len(old), len(new)))
        shares.append(sum(of(old[day % len(old)]) != of(new[day % len(new)]) for day in days) / len(days))
    return sum(shares) / len(shares)


def is_off(cell):
    return cell == "off"


@styles
@pytest.mark.parametrize("crew", [("--drivers", 24), ("--per-depot",)])
def test_two_drivers_who_trade_a_wednesday_keep_it_and_their_names(desk, style, crew):
    town = desk(TOWN, "--style", style, *crew)
    before, subcycles = town.days, {each.driver: each.subcycle for each in town.plan.roster.drivers}
    one, *others = town.at_work(WED)
    traded = town.trade(one, next(name for name in others if subcycles[name] == subcycles[one]), WED)
    assert "Locked days were kept, 2 in all" in town.replan()
    assert town.holds(traded)
    assert list(town.days) == list(before)
    assert share_changed(before, town.days) < 0.1
    assert share_changed(before, town.days, is_off) == 0
    town.fairrota("evaluate", TOWN, "p/roster.csv")
    town.fairrota("publish", "p", "--from", "2027-02-01", "--to", "2027-02-14")

    town.replan("--seed", 5, duties=EXAMPLES / "town/autumn-duties.csv")
    assert town.holds(traded)


@pytest.mark.parametrize(("style", "other"), [("fixed", "rotating"), ("rotating", "fixed")])
def test_a_change_of_style_keeps_names_and_days_off(desk, style, other):
    town = desk(TOWN, "--style", style, "--drivers", 24)
    before = town.days
    town.replan("--style", other)
    assert list(town.days) == list(before)
    assert share_changed(before, town.days, is_off) == 0


def test_lists_that_an_edit_leaves_alone_are_still_lists(desk):
    town = desk(TOWN, "--style", "rotating", "--drivers", 24)
    before = town.plan.lists
    town.trade(*town.at_work(WED)[:2], WED)
    town.replan()
    assert [each for each in town.plan.lists if len(each.drivers) > 1] == list(before[1:])


def test_fixed_lists_stay_lists_after_a_trade_and_as_they_are_after_none(desk):
    town = desk(TOWN, "--style", "fixed", "--drivers", 24)
    before, lists = town.days, town.plan.summary.lists
    town.replan()
    assert town.days == before
    one, other = town.at_work(WED)[:2]
    town.trade(one, other, WED)
    town.replan()
    assert town.plan.summary.lists == lists
    assert {each.kind for each in town.plan.lists if each.name in (one, other)} == {DRIVER_KIND_FIXED}


@styles
@pytest.mark.parametrize("crew", [(TOWN, "--drivers", 24), (DUTIES, "--crew", "crew.csv")])
def test_a_day_off_that_is_typed_in_is_kept_and_its_duty_covered(fairrota, desk, style, crew):
    fairrota.write("crew.csv", CREW.read_text() + "D18,5,39:00,coach\nD19,5,39:00,coach\n")
    plan = desk(*crew, "--style", style)
    before = plan.days
    typed = plan.edit({(plan.at_work(WED)[0], WED): "off"})
    plan.replan()
    assert plan.holds(typed)
    assert list(plan.days) == list(before)
    assert share_changed(before, plan.days, is_off) < 0.01


@styles
def test_days_off_that_two_drivers_trade_survive_plan_and_lists(desk, style):
    town = desk(TOWN, "--style", style, "--drivers", 24)
    before = town.days
    one, other = next(
        (a, b) for a in town.at_work(1) for b in town.at_work(WED) if before[a][WED] == before[b][1] == "off"
    )
    traded = town.trade(one, other, 1, WED)
    town.fairrota("lists", "p/rotation.csv", TOWN, "--replan", "p", "--out", "q", *QUICKLY)
    town.replan()
    assert town.holds(traded)
    assert list(town.days) == list(before)
    town.folder = town.fairrota.folder / "q"
    assert town.holds(traded)
    assert list(town.days) == list(before)


@styles
def test_locked_days_and_lines_hold_while_the_crew_changes_round_them(desk, style):
    town = desk(TOWN, "--style", style, "--drivers", 24)
    before = town.days
    town.replan("--drivers", 21, "--lock", 24, "--lock", "23:2", "--lock", "22:wed", "--lock", "3:1:mon-thu")
    locked = {"24": range(56), "23": range(7, 14), "22": range(WED, 56, 7), "3": range(4)}
    assert town.holds({(name, day): before[name][day] for name, days in locked.items() for day in days})
    assert len(town.days) == 21
    assert "75 in all" in town.replan()
    assert "4 in all: driver 3" in town.replan("--unlock", 24, "--unlock", "23:2", "--unlock", 22)
    assert "Locked" not in town.replan("--unlock", "all")
    assert len(town.days) == 21


@styles
def test_a_lock_that_cannot_be_kept_is_refused_by_name_and_nothing_is_written(desk, style):
    town = desk(TOWN, "--style", style, "--drivers", 24)
    one, other, third = town.at_work(WED)[:3]
    duty = town.days[one][WED]
    typed = town.edit({(other, WED): duty})
    said = town.replan("--lock", f"{one}:1:wed", status=2)
    assert f"cannot keep '{duty}' on wednesday of week 1" in said
    assert f"driver {one}" in said
    assert f"driver {other}" in said
    typed |= town.edit({(third, WED): "X9"})
    said = town.replan(status=2)
    assert f"roster.csv (--unlock {third}:1:wed lets it change): driver {third} cannot keep 'X9'" in said
    assert town.holds(typed)
    town.replan("--unlock", f"{third}:1:wed")
    assert town.holds({(other, WED): duty})


@pytest.mark.parametrize(
    ("lock", "words"),
    [("99", "has no driver '99'"), ("3:9", "has weeks 1 to 8"), ("3:1:noon", "as in 3:1:wed")],
)
def test_a_lock_that_is_miswritten_says_how(desk, lock, words):
    assert words in desk(TOWN, "--style", "fixed", "--drivers", 24).replan("--lock", lock, status=2)


def test_days_off_that_leave_a_date_without_drivers_are_refused(desk):
    town = desk(TOWN, "--style", "rotating", "--drivers", 24)
    town.edit({(name, WED): "off" for name in list(town.days)[:15]})
    assert "cannot keep 'off' on wednesday of week 1: a duty would stay open" in town.replan(status=2)


@styles
def test_pins_hold_in_a_plan_that_leaves_duties_open(fairrota, style):
    flags = "--drivers", 12, "--allow-open", "--max-week", 36, "--style", style
    fairrota("plan", DUTIES, *flags, *QUICKLY, "--out", "p", status=3)
    short = Desk(fairrota, DUTIES)
    before = short.days
    assert any("reserve" in days for days in before.values())
    assert "duties open" in short.replan("--pin", ",".join(before), status=3)
    assert short.days == before
    short.replan("--pin", 1, status=3)
    assert (list(short.days), short.days["1"]) == (list(before), before["1"])
    assert {rule.name for rule in short.plan.summary.evaluation.rules if rule.cases} == {"cover"}


@styles
def test_a_joiner_gets_a_fair_part_and_the_others_keep_their_days_off(desk, style):
    town = desk(TOWN, "--style", style, "--drivers", 24)
    before = town.days
    assert "Joined the crew, on a new line: driver 25" in town.replan("--drivers", 25)
    assert list(town.days) == [*before, "25"]
    assert share_changed(before, town.days, is_off) == 0
    assert share_changed(before, town.days) < 0.1
    *others, joiner = (each.paid_minutes for each in town.plan.summary.evaluation.drivers)
    assert joiner > 0.8 * min(others)


@styles
def test_a_smaller_crew_moves_few_days_off_and_one_too_small_is_told(desk, style):
    town = desk(TOWN, "--style", style, "--drivers", 24)
    before = town.days
    assert "15 drivers leave 136 duties open in 8 weeks" in town.replan("--drivers", 15, status=3)
    assert town.days == before
    assert "Days off changed to cover the duties" in town.replan("--drivers", 19)
    assert town.days.keys() < before.keys()
    assert 0 < share_changed(before, town.days, is_off) < 0.03
    assert town.plan.summary.evaluation.longest_work_block_days <= 6
    assert "leaves 136 duties open" in town.replan("--drivers", 15, "--allow-open", status=3)


@styles
def test_a_driver_whose_rows_are_deleted_leaves_and_one_who_is_renamed_stays(desk, style):
    town = desk(TOWN, "--style", style, "--drivers", 24)
    roster = town.plan.roster
    roster.drivers[0].driver = "Ana"
    del roster.drivers[4]
    (town.folder / "roster.csv").write_text(roster_csv(roster))
    assert "Locked" not in town.replan()
    assert list(town.days) == [each.driver for each in roster.drivers]


@styles
def test_named_drivers_come_and_go_and_change_their_contracts(fairrota, desk, style):
    crew = CREW.read_text() + "D18,5,39:00,coach\nD19,5,39:00,coach\n"
    fairrota.write("crew.csv", crew)
    named = desk(DUTIES, "--crew", "crew.csv", "--style", style)
    for old, new, words in [
        ("D08", "N01", "Took over the line of a driver who left: driver N01 from D08"),
        ("D09,5,39:00,\n", "", "Left the crew, or found no place with their days off: driver D09"),
        ("D10,5,39:00", "D10,4,31:00", "Days off changed to fit the contract's days"),
        ("D11,", "N02,3,22:00,\nD11,", "Joined the crew, on a new line: driver N02"),
    ]:
        before, crew = named.days, crew.replace(old, new)
        assert words in named.replan("--crew", fairrota.write("now.csv", crew), "--iterations", 2)
        assert list(named.days) == [row.split(",")[0] for row in crew.splitlines()[1:]]
        assert share_changed(before, named.days, is_off) < 0.04
        fairrota("evaluate", DUTIES, "p/roster.csv", "--crew", "now.csv")
    without = fairrota.write("now.csv", crew.replace("D07,5,39:00,\n", ""))
    assert "--pin D07: driver D07 is no longer in" in named.replan(
        "--crew", without, "--pin", "D07", status=2
    )
    assert "give the new crew with --crew" in named.replan("--drivers", 20, status=2)


def test_moved_days_off_keep_a_rules_file(fairrota, desk):
    rules = fairrota.write("rules.toml", "[work]\nmax_days_in_a_row = 5\n")
    town = desk(TOWN, "--style", "rotating", "--drivers", 24, "--rules", rules)
    assert "Days off changed to cover the duties" in town.replan("--drivers", 19)
    assert town.plan.summary.evaluation.longest_work_block_days <= 5


@pytest.mark.parametrize("name", ["format-1/fixed", "format-1/rotating", "format-2/plan"])
def test_a_trade_in_a_released_plan_survives(fairrota, name):
    shutil.copytree(RELEASED / name, fairrota.folder / "p")
    old = Desk(fairrota, (RELEASED / name).parent / "duties.csv")
    before = old.days
    traded = old.trade(*old.at_work(WED)[:2], WED)
    assert "Locked days were kept, 2 in all" in old.replan()
    assert old.holds(traded)
    assert list(old.days) == list(before)


@styles
@pytest.mark.parametrize("seed", range(3))
def test_a_run_of_edits_and_crew_changes_loses_nothing(desk, style, seed):
    town, rng, typed = desk(TOWN, "--style", style, "--per-depot"), random.Random(seed), {}
    for step in range(3):
        names, day = list(town.days), 2 * step
        one, other = rng.sample(town.at_work(day)[:5], 2)
        typed |= town.edit({(one, day): "off"}) if step == 1 else town.trade(one, other, day)
        size = len(names) + (3 if step == 0 else rng.choice([-1, 0, 1]))
        town.replan("--drivers", size)
        assert town.holds(typed)
        assert len(town.days) == size
        assert len(town.days.keys() & names) == min(size, len(names))
