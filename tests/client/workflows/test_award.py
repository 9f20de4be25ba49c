"""`fairrota award` on a plan whose drivers have contracts and qualifications."""

import csv

import pytest

from fairrota_client import load_plan
from tests.outside import EXAMPLES

DUTIES, CREW = EXAMPLES / "crew/duties.csv", EXAMPLES / "crew/crew.csv"
NAMES = [f"D{number:02}" for number in range(17, 0, -1)]


@pytest.fixture
def plan(fairrota, plan_once):
    plan_once(DUTIES, "--crew", CREW, "--style", "rotating", "--iterations", 1, out="p")
    return load_plan(fairrota.folder / "p")


def awarded(fairrota, bids, *flags):
    said = " ".join(fairrota("award", "p", fairrota.write("bids.csv", bids), *flags).stdout.split())
    with (fairrota.folder / "p/awards.csv").open(encoding="utf-8-sig") as file:
        return said, {row["name"]: row for row in csv.DictReader(file)}


def test_everyone_wins_a_list_that_they_may_work_and_it_can_be_published(fairrota, plan):
    said, rows = awarded(fairrota, "name,choices\n" + "".join(f"{name},RD01 RD12 RD16\n" for name in NAMES))
    assert "D17 did not get list RD01: its duties need coach" in said
    assert "not checked" not in said.lower()
    assert (rows["D17"]["list"], rows["D15"]["list"], rows["D06"]["list"]) == ("RD16", "RD12", "RD01")
    assert rows["D15"]["passed_over"] == "RD01: it has 5 days a week, and the contract has 4"

    roster = (fairrota.folder / "p/roster.csv").read_text().splitlines()
    winners = {row["driver"]: name for name, row in rows.items()}
    won = [roster[0], *(winners[line[:3]] + line[3:] for line in roster[1:])]
    fairrota("evaluate", DUTIES, fairrota.write("won.csv", "\n".join(won)), "--crew", CREW)
    fairrota("publish", "p", "--from", "2027-02-01", "--to", "2027-02-07", "--drivers", "p/awards.csv")


def test_terms_come_from_the_bids_or_a_crew_file_and_are_otherwise_not_checked(fairrota, plan):
    bids = "name,choices,days,hours,qualifications\nAna,RD01 RD07,5,39:00,\nBo,RD01,5,39:00,Coach\n"
    said, rows = awarded(fairrota, bids)
    assert (rows["Ana"]["list"], rows["Bo"]["list"], rows["Bo"]["qualifications"]) == (
        "RD07",
        "RD01",
        "coach",
    )

    bids = "name,choices\nAna,RD01 RD12\n"
    said, rows = awarded(
        fairrota, bids, "--crew", fairrota.write("crew.csv", "driver,days,hours\nAna,4,33:00\n")
    )
    assert rows["Ana"]["list"] == "RD12"

    said, rows = awarded(fairrota, bids)
    assert rows["Ana"]["list"] == "RD01"
    assert said.lower().count("not checked") == 3
    assert "kept" not in said.lower()


def test_a_bidder_who_may_work_no_list_gets_none(fairrota, plan):
    said, rows = awarded(fairrota, "name,choices,days,hours\nAna,RD07,3,20:00\n")
    assert rows["Ana"]["choice"] == "no place"
    assert "Ana may work none of the places that are left" in said
