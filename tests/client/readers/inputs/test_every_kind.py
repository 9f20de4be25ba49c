"""What the one table reader gives every kind of file: languages, pages, and the reading of numbers."""

import pytest

from fairrota.v1.duty_pb2 import Duty
from fairrota_client import BadInput, read_crew
from fairrota_client.duties.columns import DUTY_COLUMNS
from fairrota_client.inputs.people.absences import ABSENCE_COLUMNS, read_absences
from fairrota_client.inputs.people.crews import CREW_COLUMNS
from fairrota_client.inputs.people.drivers import DRIVER_COLUMNS
from fairrota_client.tables.vocabulary import languages
from fairrota_client.workflows.options.columns import ColumnOptions
from tests.client.readers.books import ONE_SHEET, rows_of, xlsx

CREW = "driver,days,hours\n1,5,37:30\n2,4,30:15"


def contracts(path):
    return [(member.driver, member.days, member.weekly_minutes) for member in read_crew(path)]


def headings(language, *keys):
    return [language.get(key, language.get(key.replace("headings", "vague_headings")))[0] for key in keys]


@pytest.mark.parametrize("code", languages())
def test_crews_and_leave_in_every_language(saved, code):
    # Norwegian leaves out the words that it shares with Danish.
    words = languages()["da"] | languages()[code]
    driver, days, hours, last = headings(
        words, "headings.driver", "headings.contract_days", "headings.contract_hours", "headings.last_date"
    )
    assert contracts(saved(f"{driver};{days};{hours}\n1;5;37:30")) == [("1", 5, 2250)]
    first = words["vague_headings.date"][0]
    (absence,) = read_absences(saved(f"{driver};{first};{last}\n1;15.02.2027;17.02.2027"), ["1"])
    assert (absence.driver, absence.first_date, absence.last_date) == ("1", "2027-02-15", "2027-02-17")


@pytest.mark.parametrize(
    "text",
    [
        "Crew list,,Page 1\ndriver,days,hours\n1,5,37:30\nCrew list,,Page 2\nDriver,Days,Hours\n2,4,30:15",
        "North depot\ndriver,days,hours\n1,5,37:30\nPage 1\nSouth depot\ndriver,days,hours\n2,4,30:15",
        "driver,days,hours\n1.0,5.0,37.5\n2.0,4.0,30.25",
        "Driver,1,2\nDays,5,4\nHours,37:30,30:15",
        "driverId,daysPerWeek,weeklyHours\n1,5,37.5\n2,4,30.25",
        "driver,days,hours\n1,5,1.5625\n2,4,1.2604166667",
        "driver,days,Hours (min)\n1,5,2250\n2,4,1815",
    ],
)
@pytest.mark.parametrize("kind", ["csv", "xlsx", "ods"])
def test_ways_of_laying_out_a_crew(tmp_path, saved, text, kind):
    ONE_SHEET[kind](tmp_path / "crew", rows_of(text))
    assert contracts(tmp_path / "crew") == contracts(saved(CREW)) == [("1", 5, 2250), ("2", 4, 1815)]


@pytest.mark.parametrize("hours", [("37.30", "38.45"), ("37,30", "40:00"), ("37.30 h", "40")])
def test_hours_that_may_be_dotted_are_refused_in_any_company(saved, hours):
    with pytest.raises(BadInput, match="could be 37:30"):
        read_crew(saved("driver;days;hours\n1;5;{}\n2;5;{}".format(*hours)))


def test_a_fraction_that_can_be_no_minutes_shows_decimal_hours(saved):
    assert contracts(saved("driver,days,hours\n1,5,37.30\n2,5,38.75"))[0] == ("1", 5, 2238)


def test_a_workbook_that_shows_37_30_is_as_doubtful_as_its_csv(tmp_path):
    book = xlsx(tmp_path / "crew.xlsx", {"Crew": rows_of(CREW)})
    book.active["C2"], book.active["C2"].number_format = 37.3, "0.00"
    book.save(tmp_path / "crew.xlsx")
    with pytest.raises(BadInput, match="could be 37:30"):
        read_crew(tmp_path / "crew.xlsx")


def test_a_crew_s_words_are_spelt_as_the_duties_spell_them(saved):
    duties = [Duty(id="1", needs=["coach", "artic"], depot="North")]
    (member,) = read_crew(saved('driver,days,hours,skills,depot\n1,5,39,"Coach; ARTIC",NORTH'), duties)
    assert (list(member.qualifications), member.depot) == (["coach", "artic"], "North")


def test_a_saved_choice_may_name_its_kind_of_file(saved):
    options = ColumnOptions(columns=saved('[columns]\nhours = "Paid"\ncrew.hours = "Etat"', "ours.toml"))
    assert options.split(DUTY_COLUMNS, CREW_COLUMNS) == [{"hours": ["Paid"]}, {"hours": ["Etat"]}]


def test_a_plain_from_is_the_absences_though_the_drivers_file_may_have_dates_too():
    options = ColumnOptions(column=["from=Od", "driver=Nr", "drivers.from=Start"])
    assert options.split(DRIVER_COLUMNS, ABSENCE_COLUMNS) == [
        {"driver": ["Nr"], "from": ["Start"]},
        {"from": ["Od"]},
    ]
