"""What `plan`, `lists` and `evaluate` say on the terminal."""

import json
import re

import pytest

from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.tasklist_service_pb2 import RESULT_STATUS_OPTIMAL
from fairrota_client import load_plan, read_duties, read_roster
from fairrota_client.cli.output.evaluations import print_evaluation
from fairrota_client.cli.output.plans import print_plan
from tests.client.conftest import RELEASED
from tests.outside import EXAMPLES

TOWN = EXAMPLES / "town" / "duties.csv"
CHAPTER = EXAMPLES / "chapter"
ONCE = ("--iterations", 1)
DUTIES = "duty,day_type,start,end,hours\nA,mon-fri,5:00,15:00,10:00\nB,mon-fri,17:00,23:00,6:00\n"
HEADER = "driver,kind,subcycle,week,mon,tue,wed,thu,fri,sat,sun\n"
# One driver has the long early duty for good, or the two change over every day.
STEADY = HEADER + "1,fixed,1,1,A,A,A,A,A,off,off\n2,fixed,1,1,B,B,B,B,B,off,off\n"
MIXED = HEADER + "1,fixed,1,1,A,B,A,B,A,off,off\n2,fixed,1,1,B,A,B,A,B,off,off\n"


def squeezed(text):
    return " ".join(text.split())


@pytest.fixture
def files(fairrota):
    texts = {"duties.csv": DUTIES, "steady.csv": STEADY, "mixed.csv": MIXED}
    return [fairrota.write(name, text) for name, text in texts.items()]


def test_a_plan_gives_each_measure_once_each_rule_and_its_claim(fairrota):
    shown = fairrota("plan", TOWN, "--style", "rotating", "--out", "out", *ONCE).stdout
    summary = load_plan(fairrota.folder / "out").summary
    assert {shown.count(measure.label) for measure in summary.evaluation.measures} == {1}
    assert all(f"Kept {rule.description}" in squeezed(shown) for rule in summary.evaluation.rules)
    assert summary.claim in shown
    assert len(shown.splitlines()) <= 36


def test_a_rule_that_was_not_checked_is_not_called_kept(fairrota):
    shown = fairrota("evaluate", CHAPTER / "duties.csv", CHAPTER / "example-roster.csv").stdout
    assert "Not checked At least 11:00 of rest between duties (the duties have no start" in squeezed(shown)
    assert re.findall(r"(?m)^Kept +(.*)", shown) == ["Every duty is worked once on each of its days"]
    assert "Note: Some drivers work" in shown


def test_one_roster_is_better_or_worse_than_another_in_words(fairrota, files):
    shown = squeezed(fairrota("evaluate", "duties.csv", "steady.csv", "--against", "mixed.csv").stdout)
    assert "Hours range 50.0% WORSE 10.0%" in shown
    assert "Start jumps 0.0% better 100.0%" in shown
    assert "Most days in a row 5 same 5" in shown
    assert "Kept Broken in 4 cases At least 11:00 of rest between duties" in shown


def test_json_has_the_comparison(fairrota, files):
    found = json.loads(
        fairrota("evaluate", "duties.csv", "steady.csv", "--against", "mixed.csv", "--json").stdout
    )
    changes = {each["name"]: each for each in found["comparison"]["measures"]}
    expected = {"name": "longest_week", "label": "Longest week", "value": 3000, "against": 2520}
    assert changes["longest_week"] == expected | {"verdict": "worse"}
    assert changes["crew.total_deviation_minutes"]["value"] == 1200
    assert "comparison" not in json.loads(fairrota("evaluate", "duties.csv", "steady.csv", "--json").stdout)


def test_a_plan_is_set_against_the_present_roster(fairrota, files):
    rotation = (
        "subcycle,drivers_per_week,week,mon,tue,wed,thu,fri,sat,sun\n1,2,1,day,day,day,day,day,off,off\n"
    )
    arguments = fairrota.write("rotation.csv", rotation), "duties.csv", "--present", "mixed.csv"
    shown = squeezed(fairrota("lists", *arguments, "--out", "out", *ONCE).stdout)
    assert "Present This plan" in shown
    assert "Start jumps 100.0% 0.0% better" in shown
    assert "Broken in 4 cases Kept At least 11:00" in shown


def test_pay_comes_with_its_floor_and_the_crews_year(client, files, capsys):
    duties, steady, _ = files
    rules = WorkRules(pay={"overtime_after_minutes": 38 * 60})
    print_evaluation(client.evaluate(read_duties(duties), read_roster(steady), rules))
    # Weeks of 50 and 30 hours owe 12 hours between them, where two of 40 would owe 4.
    expected = "Overtime 6:00 h floor 2:00 h; 626.1 h a year for the crew (floor 208.7 h)"
    assert expected in squeezed(capsys.readouterr().out)


def test_each_depot_has_its_own_target(fairrota):
    shown = squeezed(
        fairrota("plan", TOWN, "--per-depot", "--style", "rotating", "--out", "out", *ONCE).stdout
    )
    evaluation = load_plan(fairrota.folder / "out").summary.evaluation
    for depot in evaluation.depots:
        assert f"{depot.depot} {depot.evenness.drivers} {depot.target_minutes / 60:.1f} h" in shown
    assert len(evaluation.depots) == 2
    assert f"{evaluation.target_minutes / 60:.1f} h" not in shown


def test_an_older_plan_claims_no_rule_and_says_what_is_optimal(capsys):
    plan = load_plan(RELEASED / "format-1/rotating")
    plan.summary.status = RESULT_STATUS_OPTIMAL
    print_plan(plan, {})
    shown = capsys.readouterr().out
    assert "Optimal in hours. No roster of this style on these days off" in shown
    assert "does not say which rules were checked" in shown
    assert "Kept" not in shown
