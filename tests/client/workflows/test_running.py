"""`publish --running`: a record that begins from a roster with a column for each date."""

import re

import pytest

from tests.outside import EXAMPLES
from tests.publishing.cases import rows

RUN = "publish", "plan", "--running", "wall.csv"
DATES = [f"2027-02-{day:02}" for day in range(1, 8)]


@pytest.fixture
def wall(fairrota, plan_once):
    """The plan's first week, with the work of two lines exchanged so that it is not the plan's."""
    plan_once(EXAMPLES / "town" / "duties.csv", "--iterations", 1, out="plan")
    weeks = [row for row in rows(fairrota.folder / "plan" / "roster.csv") if row["week"] == "1"]
    wall = {
        row["driver"]: [row[day] for day in ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]]
        for row in weeks
    }
    wall["1"], wall["2"] = wall["2"], wall["1"]
    return wall


def write(fairrota, wall):
    lines = [["Name", *DATES], *([driver, *days] for driver, days in wall.items())]
    fairrota.write("wall.csv", "".join(",".join(line) + "\n" for line in lines))


def recorded(fairrota):
    work = {}
    for row in rows(fairrota.folder / "plan" / "published" / "dates.csv"):
        work.setdefault(row["driver"], []).append(row["duty"])
    return work


def at_work(wall, day):
    return [driver for driver, days in wall.items() if days[day] not in ("off", "reserve")]


def test_the_daily_commands_work_on_a_roster_that_was_taken_over(fairrota, wall):
    write(fairrota, wall)
    fairrota(*RUN)
    assert recorded(fairrota) == wall

    fairrota("extend", "plan", "--to", "2027-02-14")
    assert {driver: days[:7] for driver, days in recorded(fairrota).items()} == wall
    assert {len(days) for days in recorded(fairrota).values()} == {14}

    one, other = [
        driver for driver in at_work(wall, 1) if wall[driver][1][0] == wall[at_work(wall, 1)[0]][1][0]
    ][:2]
    fairrota("swap", "plan", one, other, DATES[1], "--make")
    assert recorded(fairrota)[one][1] == wall[other][1]
    fairrota("sick", "plan", one, DATES[1], status=3)  # nobody is in reserve
    assert recorded(fairrota)[one][1] == "absent"
    assert "Took over wall.csv" in " ".join(fairrota("history", "plan").output.split())


def test_absences_open_duties_and_broken_rules_come_in_unmended(fairrota, wall):
    ill, idle, *_ = at_work(wall, 2)
    left_open = {wall[ill][2], wall[idle][2]}
    wall[ill][2], wall[idle][2] = "sick", "reserve"
    tireless = next(driver for driver in at_work(wall, 0) if driver not in (ill, idle))
    for day in range(7):
        if wall[tireless][day] == "off":
            giver = next(driver for driver in at_work(wall, day) if driver not in (ill, idle))
            wall[tireless][day], wall[giver][day] = wall[giver][day], "off"
    write(fairrota, wall)
    said = " ".join(fairrota(*RUN, status=3).output.split())

    wall[ill][2] = "absent"
    out = fairrota.folder / "plan" / "published"
    assert recorded(fairrota) == wall
    assert "rule" in said.rpartition("the published dates")[2]
    assert {row["duty"] for row in rows(out / "open_duties.csv")} == left_open
    assert "sickness" in (out / "payroll_absences.csv").read_text()
    fairrota("extend", "plan", "--to", "2027-02-14", status=3)
    assert {driver: days[:7] for driver, days in recorded(fairrota).items()} == wall


def test_names_find_their_lines_through_the_drivers_file(fairrota, wall):
    write(fairrota, {f"D-{driver}": days for driver, days in wall.items()})
    assert "row 2" in fairrota(*RUN, status=2).output
    fairrota.write("drivers.csv", "driver,name\n" + "".join(f"{driver},D-{driver}\n" for driver in wall))
    fairrota(*RUN, "--drivers", "drivers.csv", "--to", DATES[4])
    assert recorded(fairrota) == {driver: days[:5] for driver, days in wall.items()}
    dates = rows(fairrota.folder / "plan" / "published" / "dates.csv")
    assert all(row["name"] == f"D-{row['driver']}" for row in dates)


def test_a_holiday_needs_its_file_and_contracts_are_kept(fairrota, wall):
    for days in wall.values():
        days[0] = days[6]
    write(fairrota, wall)
    assert "--holidays" in fairrota(*RUN, status=2).output
    fairrota.write("holidays.csv", f"date,name\n{DATES[0]},Fair\n")
    fairrota.write("drivers.csv", "driver,name,days,hours\n1,D-1,4,30:00\n")
    flags = "--holidays", "holidays.csv", "--drivers", "drivers.csv", "--rest", "1:00"
    assert "not the contract's 4" in fairrota(*RUN, *flags, status=3).output
    assert recorded(fairrota) == wall


@pytest.mark.parametrize(
    ("change", "flags", "words"),
    [
        (lambda wall: wall.update({"1": ["Z9"] * 7}), (), "row 2: no duty 'Z9'"),
        (lambda wall: wall.update({"1": wall["2"]}), (), "row 3: .* also"),
        (lambda wall: wall.update({"99": ["off"] * 7}), (), "'99'.*needs a line"),
        (lambda wall: wall.pop("3"), (), "no row for these drivers of the plan: 3"),
        (len, ("--to", "2027-02-08"), "has no 2027-02-08"),
        (len, ("--revise", "plan"), "cannot go with --running"),
    ],
)
def test_what_cannot_come_in_exactly_is_refused(fairrota, wall, change, flags, words):
    change(wall)
    write(fairrota, wall)
    assert re.search(words, " ".join(fairrota(*RUN, *flags, status=2).output.split()))
    assert not (fairrota.folder / "plan" / "published" / "dates.csv").exists()
