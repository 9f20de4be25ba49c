"""One record for years, and periods that are joined."""

import shutil

import pytest

from fairrota_client.handouts.listings import volumes
from tests.client.depot.office import all_events, cells, feb, snapshot
from tests.publishing.cases import rows

NEXT_WEEK = "--from", feb(15), "--to", feb(21)


@pytest.mark.parametrize("how", ["extend", "revise", "after", "edited roster"])
def test_holidays_names_and_rules_carry_on(office, how):
    office.publish("--country", "ES", "--drivers", "names.csv", "--max-week", 41)
    if how == "edited roster":
        roster = office.folder.parent / "roster.csv"
        roster.write_text(roster.read_text().replace("4,1,reserve", "4,1,off"))
    if how == "extend":
        printed = office("extend", "--to", "2027-03-31")
    elif how == "after":
        printed = office("publish", "--after", office.folder, "--from", feb(15), "--to", "2027-03-31")
    else:
        printed = office.revise("--to", "2027-03-31")
    assert "41:00" in printed.stdout
    assert {date for date, holiday in office.rows("dates.csv", "date", "holiday") if holiday} == {
        "2027-03-26"
    }
    assert office.hours("total_hours") == {"Name A": 336, "Name B": 336, "Name C": 336, "Name D": 0}


@pytest.mark.parametrize("first", ["earlier", "later"])
def test_rest_is_kept_across_a_join_whichever_side_changes_last(office, first):
    office("publish", "--from", feb(1), "--to", feb(2), "--out", "earlier")
    office("publish", "--from", feb(3), "--to", feb(14), "--out", "later", "--after", "earlier")
    # Each swap is lawful alone. Together they give driver 4 the late duty, and then the early one.
    swaps = {"earlier": (2, 4, feb(2)), "later": (1, 4, feb(3))}
    office("swap", *swaps.pop(first), "--publication", first, "--make")
    ((second, swap),) = swaps.items()
    for flags in ((), ("--make",)):
        printed = office("swap", *swap, "--publication", second, *flags, status=3).stdout
        assert "6:00" in printed.split("In the way")[1]


def test_a_late_finish_on_the_last_date_is_reported_and_mended_in_the_next_period(office):
    office("publish", "--from", feb(1), "--to", feb(3), "--out", "earlier")
    office("publish", "--from", feb(4), "--to", feb(14), "--after", "earlier")
    assert "10:30" in office.fairrota("amend", "earlier", "--events", "very-late-finish.csv", status=3).stdout
    office.revise()
    assert office.on(4) == ["E", "reserve", "N", "L"]
    assert office.hours("total_hours")["2"] == 72 + 5.5
    office.fairrota("amend", "earlier")
    assert '"violation_count": "0"' in (office.fairrota.folder / "earlier/publication.json").read_text()


def test_a_period_that_another_follows_is_not_extended_over_it(published):
    published("publish", "--after", published.folder, *NEXT_WEEK, "--out", "next")
    assert "holds the next period" in published("extend", "--to", feb(28), status=2).stderr
    published("sick", 1, feb(12))
    shutil.rmtree(published.fairrota.folder / "next")
    assert "no longer holds the next period" in published("extend", "--to", feb(28)).stderr
    assert published.on(26) == ["E", "L", "N", "reserve"]


def test_the_next_period_in_the_same_folder_stays_joined_to_the_copy_of_the_last(published):
    published("publish", "--after", published.folder, *NEXT_WEEK)
    published.fairrota("sick", published.folder / "2027-02-01-to-2027-02-14", 1, feb(2))
    published("amend")
    assert published.hours("total_hours")["Name D"] == 8


def test_a_revision_overwrites_neither_another_period_nor_newer_changes(published):
    published("publish", "--after", published.folder, *NEXT_WEEK, "--out", "next")
    before = snapshot(published.folder)
    said = published("publish", "--revise", "next", status=2).stderr
    assert all(words in said for words in ("holds another period", "--out next"))
    assert snapshot(published.folder) == before

    again = "publish", "--revise", "next", "--out", "copy"
    published(*again)
    published(*again)
    published("swap", 2, 4, feb(19), "--publication", "copy", "--make")
    assert "has changes that next lacks" in published(*again, status=2).stderr
    assert cells(published.fairrota.folder / "copy")[feb(19), "4"] == "L"
    published("publish", "--revise", "copy", "--out", "next")
    assert cells(published.fairrota.folder / "next")[feb(19), "4"] == "L"


def test_publishing_afresh_keeps_a_copy_of_a_record_with_changes(published):
    published("sick", 1, feb(2))
    assert "A copy stays" in published.publish().stderr
    assert cells(published.folder / "2027-02-01-to-2027-02-14")[feb(2), "1"] == "absent"


def test_fewer_dates_and_back_change_no_hours_no_cell_and_no_sequence(published):
    published("sick", 1, feb(2))
    before = cells(published.folder), published.hours("total_hours"), all_events(published.folder)
    published.revise("--from", feb(10), "--to", feb(14))
    published.revise("--from", feb(1), "--to", feb(14))
    assert (cells(published.folder), published.hours("total_hours"), all_events(published.folder)) == before


def test_two_records_of_the_same_dates_share_no_uid(published):
    published.publish("--drivers", "names.csv", "--out", "other")
    others = all_events(published.fairrota.folder / "other")
    assert len(others) == 40
    assert not others.keys() & all_events(published.folder).keys()


@pytest.fixture
def traded(office):
    """Drivers 1 and 4 have traded days off: 4 works the 2nd for 1, and 1 the 4th for 4."""
    roster = office.folder.parent / "roster.csv"
    text = roster.read_text().replace("E,E,E,E,E", "E,E,E,off,E")
    roster.write_text(text.replace("reserve,reserve,reserve,reserve", "reserve,off,reserve,E"))
    office.publish()
    office("swap", 1, 4, feb(2), feb(4), "--make")
    return office


def test_a_trade_stands_when_one_of_its_dates_becomes_a_holiday(traded):
    traded.revise("--holidays", traded.write("fair.csv", "date,day_type\n2027-02-02,weekday\n"))
    assert (traded.on(2), traded.on(4)) == (["off", "L", "N", "E"], ["E", "L", "N", "off"])


def test_a_sick_day_that_was_traded_for_is_credited(traded):
    traded("sick", 4, feb(2), status=3)
    assert (traded.on(2), traded.on(4)) == (["off", "L", "N", "absent"], ["E", "L", "N", "off"])
    assert traded.hours("credited_hours")["4"] == 8


def test_a_swap_on_the_last_date_may_not_cost_the_weekly_rest_just_after_it(fairrota, plan_once):
    fairrota.write("duties.csv", "duty,day_type,start,end,hours\nD,daily,08:00,16:00,8:00\n")
    plan_once("duties.csv", "--iterations", 1, out="P")
    week, free, sunday = "D,D,D,D,D,D,off", ",".join(["off"] * 7), "off,off,off,off,off,off,D"
    lines = f"1,1,{free}\n1,2,{week}\n2,1,{week}\n2,2,{free}\n3,1,{sunday}\n"
    fairrota.write("P/roster.csv", f"driver,week,mon,tue,wed,thu,fri,sat,sun\n{lines}")
    fairrota.write("eu.toml", 'preset = "eu-561"\n[work]\nmax_days_in_a_row = 7\n')
    fairrota("publish", "P", "--from", feb(1), "--to", feb(7), "--rules", "eu.toml")
    before = rows(fairrota.folder / "P/published/dates.csv")
    for flags in ((), ("--make",)):
        assert "rest" in fairrota("swap", "P", 1, 3, feb(7), *flags, status=3).stdout.split("In the way")[1]
    assert rows(fairrota.folder / "P/published/dates.csv") == before


def test_an_edit_is_taken_from_the_tables_of_earlier_years(office, monkeypatch):
    monkeypatch.setattr(volumes, "SPREADSHEET_ROWS", 0)
    monkeypatch.setattr(volumes, "FEWEST_DAYS", 7)
    office.publish()
    earlier = office.folder / "earlier" / "dates-2027-02-01.csv"
    earlier.write_text(earlier.read_text().replace("02-02,tue,,1,,E", "02-02,tue,,1,,absent"))
    office("extend", "--to", feb(21))
    assert [row["duty"] for row in rows(earlier) if row["date"] == feb(2)] == ["absent", "L", "N", "E"]
    assert min(cells(office.folder))[0] == feb(15)
