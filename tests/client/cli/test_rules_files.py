"""Rules files: how they are read, and how they meet presets, flags and a plan's stored rules."""

import json
import re
import shutil
from importlib.resources import files

import pytest
from google.protobuf.message import Message

from fairrota.v1.duty_pb2 import AIM_HOURS, WorkRules
from fairrota_client import BadInput, load_plan, read_rules
from fairrota_client.inputs.rules import rule_keys
from tests.client.conftest import RELEASED
from tests.outside import EXAMPLES

TOWN = EXAMPLES / "town/duties.csv"
QUICKLY = ("--out", "out", "--work", 1)
JANUARY = ("--from", "2027-01-04", "--to", "2027-01-31")


@pytest.fixture
def read(tmp_path):
    def read(text, over=None):
        (tmp_path / "rules.toml").write_text(text, encoding="utf-8")
        return read_rules(tmp_path / "rules.toml", over)

    return read


def test_each_kind_of_key(read):
    text = """
        preset = "GB domestic"
        [work]
        rest = "10:30"
        max_week = 48
        max_7_days = 55.5
        "Max 28 days" = "190:00"
        max_start_change = 3:00
        max_days_in_a_row = 5
        week_start = "Sunday"
        [kinds]
        early_before = 05:30:00
        [aims]
        aim = "hours"
        heavy_7_days = 2
        heavy_7_days_over = "50:00"
        [pay]
        guarantee = "37h30"
        overtime_rate = 1,75
    """
    assert read(text) == WorkRules(
        preset="gb-domestic",
        min_rest_minutes=630,
        max_week_minutes=2880,
        max_days_minutes={7: 3330, 28: 11400},
        max_start_change_minutes=180,
        max_days_in_a_row=5,
        week_start="WEEKDAY_SUNDAY",
        kinds={"early_before_minutes": 330},
        aims={"aim": AIM_HOURS, "heavy_7_days": 2, "heavy_7_days_over_minutes": 3000},
        pay={"guarantee_minutes": 2250, "overtime_rate": 1.75},
    )


def test_every_field_has_a_key_of_its_own_that_sets_it(read):
    keys = dict(rule_keys())
    fields = [field for field in WorkRules.DESCRIPTOR.fields if field.name != "crew"]
    sections = [field.message_type for field in fields if field.message_type]
    inner = sum(len(each.fields) - 1 for each in sections if not each.GetOptions().map_entry)
    assert len(set(keys.values())) == len(fields) + inner
    for path, key in keys.items():
        value = {"preset": '"spain"', "week_start": '"friday"', "aims.aim": '"hours"'}.get(path, 3)
        found, names = read(f"{key.replace('N', '9')} = {value}"), []
        while isinstance(found, Message):
            ((field, found),) = found.ListFields()
            names.append(field.name)
        assert ".".join(names) == path


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[work]\nday_off_rest = "35:00"', "work.day_off_rest: unknown key; did you mean 'days_off_rest'?"),
        ('[work]\nmax_14_day = "90:00"', "did you mean 'max_14_days'?"),
        ('[work]\nmax_N_days = "90:00"', "needs a number in place of N"),
        ("[work]\nmax_7_days = 50\nmax-7-days = 51", "repeats work.max_7_days"),
        ('max_7_days = "55:00"', "it belongs under [work]"),
        ('[work]\nguarantee = "40:00"', "it belongs under [pay]"),
        ('[work]\npreset = "spain"', "it belongs at the top"),
        ("[wrok]", "did you mean 'work'?"),
        ("work = 3", "work: must be a table"),
        ('[work]\nrest = "long"', "work.rest: must be a time"),
        ("[work]\nrest = -1", "work.rest: must be a time"),
        ("[work]\nrest = 10.30", 'could be "10:30" or, in decimal hours, "10:18"'),
        ("[work]\nmax_days_in_a_row = 5.5", "must be a whole number"),
        ('[work]\nweek_start = "sundy"', "did you mean 'sunday'?"),
    ],
)
def test_a_mistake_is_named(read, text, message):
    with pytest.raises(BadInput, match=re.escape(message)):
        read(text)


def test_a_file_changes_only_what_it_names_and_0_turns_a_rule_off(read):
    earlier = WorkRules(max_week_minutes=2400, min_rest_minutes=600, max_days_minutes={7: 3000})
    expected = WorkRules(min_rest_minutes=600, max_days_minutes={7: 3000, 14: 5400})
    assert read("[work]\nmax_week = 0\nmax_14_days = 90", earlier) == expected
    assert earlier.max_week_minutes == 2400


def test_every_setting_of_the_starter_can_be_turned_on(fairrota, read, client):
    starter = (files("fairrota_client") / "starters/rules.toml").read_text()
    assert read(starter) == WorkRules()
    rules = fairrota.write("all.toml", re.sub(r"(?m)^# (\w+ = )", r"\1", starter))
    assert read_rules(rules).pay.overtime_rate == 1.5
    fairrota("describe", EXAMPLES / "chapter/rotation.csv", EXAMPLES / "chapter/duties.csv", "--rules", rules)


def test_flags_override_the_file_which_overrides_the_preset(fairrota):
    fairrota.write(
        "rules.toml", 'preset = "us-federal"\nwork = {rest = 9, max_week = 60}\naims.aim = "balanced"'
    )
    fairrota("plan", TOWN, "--rules", "rules.toml", "--max-week", 70, "--aim", "hours", *QUICKLY)
    rules = load_plan(fairrota.folder / "out").summary.rules
    assert (rules.max_days_minutes[8], rules.min_rest_minutes, rules.max_week_minutes) == (4200, 540, 4200)
    assert rules.aims.aim == AIM_HOURS

    fairrota("plan", TOWN, "--replan", "out", "--out", "again", "--work", 1)
    assert load_plan(fairrota.folder / "again").summary.rules == rules


def test_another_preset_is_not_hidden_by_the_defaults_that_a_plan_stored(fairrota):
    fairrota("plan", TOWN, *QUICKLY)
    fairrota.write("rules.toml", 'preset = "us-federal"')
    done = fairrota("evaluate", TOWN, "out/roster.csv", "--rules", "rules.toml", "--json")
    checked = {
        rule["name"]: rule["description"] for rule in json.loads(done.stdout)["evaluations"][0]["rules"]
    }
    assert ("8:00" in checked["rest"], "max_8_days" in checked) == (True, True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("work.rest = 660", "rules.toml: work.rest: must be 0 to 24 hours"),
        ("aims.breaks = 101", "rules.toml: aims.breaks: must be a weight"),
        ("aims.heavy_7_days_over = 999", "rules.toml: aims.heavy_7_days_over: must be 0 to"),
        ('preset = "mars"', "rules.toml: preset: 'mars' is none of"),
    ],
)
def test_the_services_complaints_name_the_key_in_every_command(fairrota, plan_once, text, message):
    plan_once(TOWN, "--iterations", 1, out="out")
    fairrota.write("rules.toml", text)
    for command in (
        ("plan", TOWN, *QUICKLY),
        ("plan", TOWN, "--replan", "out", *QUICKLY),
        ("lists", "out/rotation.csv", TOWN, *QUICKLY),
        ("evaluate", TOWN, "out/roster.csv"),
        ("publish", "out", *JANUARY),
    ):
        assert message in fairrota(*command, "--rules", "rules.toml", status=2).stderr


def test_publishing_a_released_plan_starts_from_its_rules(fairrota):
    shutil.copytree(RELEASED / "format-1/fixed", fairrota.folder / "old")
    fairrota.write("rules.toml", "work.rest = 20")
    fairrota("publish", "old", *JANUARY, "--out", "kept")
    done = fairrota("publish", "old", *JANUARY, "--out", "tight", "--rules", "rules.toml", status=3)
    assert "20:00" in done.stdout
