"""Each file in layouts/ reads as its clean twin does."""

import re
from pathlib import Path

import pytest

from fairrota_client import BadInput, read_crew, read_duties, read_roster
from fairrota_client.publishing import read_absences
from tests.outside import EXAMPLES

FILES = Path(__file__).with_name("layouts")
DUTIES = read_duties(FILES / "depot/duties.csv")


def twin(name):
    return FILES / f"{name}.clean.csv"


@pytest.mark.parametrize(
    ("name", "day_type", "notices"),
    [
        ("duty-rest-rows", "saturday=", ["rows 3, 5 were skipped, each as no duty"]),
        ("duty-end-on-last-row", "weekday=", ["take several rows"]),
        ("duty-summary-row-last", "weekday=", []),
        ("duty-per-column", "", ["has no hours column"]),
        ("duty-camel-case", "weekday=", []),
        ("duty-subheading-su", "", ["skipped as a sub-heading", "going by 'Dienste Montag bis Donnerstag'"]),
        ("duty-subheading-su", "mon-thu=", ["skipped as a sub-heading"]),
    ],
)
def test_duty_tables(standalone, name, day_type, notices):
    done = standalone("import", f"{day_type}{FILES / name}.csv")
    assert done.stdout == twin(name).read_text()
    given = [line for line in done.stderr.splitlines() if line.startswith("Note:")]
    assert all(words in line for words, line in zip(notices, given, strict=True))


@pytest.mark.parametrize("name", ["empty-fill.xlsx", "strict.xlsx"])
def test_workbooks_of_other_programs(name):
    assert read_duties(FILES / name) == read_duties(EXAMPLES / "town/duties.csv")


@pytest.mark.parametrize("name", ["roster-dated-columns", "roster-empty-lines"])
def test_rosters(name):
    assert read_roster(FILES / f"{name}.csv", DUTIES) == read_roster(twin(name), DUTIES)


def test_a_rosters_sheet():
    summer = read_roster(FILES / "roster-two-sheets.xlsx#Summer", DUTIES)
    assert summer == read_roster(FILES / "depot/roster.csv", DUTIES)


def test_a_crew_and_its_leave_in_german():
    assert read_crew(FILES / "crew-german.csv") == read_crew(twin("crew-german"))
    assert (
        read_absences(FILES / "leave-german.csv", ["1"]) == read_absences(twin("leave-german"), ["1"]) != []
    )


def test_dotted_hours_are_as_doubtful_in_a_crew_as_in_duties():
    with pytest.raises(
        BadInput, match=r"row 2, column hours: 37\.30 could be 37:30 or, in decimal hours, 37:18"
    ):
        read_crew(FILES / "crew-dotted-hours.csv")


def test_rest_is_not_called_kept_where_no_id_is_a_duty(fairrota):
    shown = fairrota(
        "evaluate", FILES / "depot/duties.csv", FILES / "roster-unknown-ids.csv", status=3
    ).stdout
    assert re.search(r"Not checked +At least 11:00 of rest", shown)
    assert not re.search(r"Kept .*rest", shown)
