"""`analyze`, `patterns` and `check`, through a real server."""

import json
import re

import pytest

from fairrota_client import read_rotations
from tests.client.cli.terminal import Terminal
from tests.outside import EXAMPLES, checker

PROBLEMS = EXAMPLES / "problems"
ONE_SHIFT, THREE_SHIFTS = PROBLEMS / "one-shift.toml", PROBLEMS / "three-shifts.toml"
PROMPT = "[n]ext, [k]eep or [q]uit?"


def checked(fairrota, problem, *flags):
    rotation = fairrota.write("found.csv", fairrota("patterns", problem, "--csv", *flags).stdout)
    results = checker("check_rotation").check_file(problem, rotation)
    assert results
    assert not any(result["faults"] for result in results)
    return results


@pytest.mark.parametrize("name", ["one-shift", "post-office", "flat-ten", "busy-weekend"])
def test_all_gives_exactly_the_expected_decompositions_and_values(fairrota, name):
    expected = json.loads((PROBLEMS / f"{name}.expected.json").read_text())
    results = checked(fairrota, PROBLEMS / f"{name}.toml", "--all")
    assert sorted((each["decomposition"], each["value"]) for each in results) == sorted(
        expected["values"].items()
    )


@pytest.mark.parametrize(
    "flags",
    [[], ["--group-weeks", 7], ["--mandatory", "off:sat+sun"], ["--group", "proportion"]],
    ids=["fewest", "length", "mandatory", "proportion"],
)
def test_three_shifts_by_each_grouping_criterion(fairrota, flags):
    (result,) = checked(fairrota, THREE_SHIFTS, *flags)
    assert result["drivers"] == 231
    assert flags or result["value"] == 409


def test_analyze_says_why_the_formula_falls_short(fairrota):
    analysis = json.loads(fairrota("analyze", PROBLEMS / "post-office.toml", "--json").stdout)
    assert (analysis["formula_drivers"], analysis["drivers"]) == (21, 23)
    shown = fairrota("analyze", PROBLEMS / "post-office.toml").stdout
    assert re.search(r"Fewest drivers +23 \(proved\)", shown)
    assert analysis["drivers_reason"] in shown


def test_the_trace_stays_out_of_the_rotation_file(fairrota):
    done = fairrota("patterns", ONE_SHIFT, "--explain", "--csv", "--count", 3)
    assert list(read_rotations(fairrota.write("found.csv", done.stdout))) == [1, 2, 3]
    assert "Rejected " in done.stderr
    assert "Rejected " not in done.stdout


def test_a_token_goes_on_in_another_run_but_not_with_another_problem(fairrota):
    first = fairrota("patterns", ONE_SHIFT, "--csv", "--count", 2)
    token = first.stderr.split("--resume ")[1].strip()
    rest = fairrota("patterns", ONE_SHIFT, "--csv", "--count", 2, "--resume", token).stdout.partition("\n")[2]
    assert first.stdout + rest == fairrota("patterns", ONE_SHIFT, "--csv", "--count", 4).stdout
    assert (
        "--resume: " in fairrota("patterns", PROBLEMS / "flat-ten.toml", "--resume", token, status=2).stderr
    )


@pytest.mark.parametrize("command", [["analyze"], ["patterns", "--csv"]])
def test_no_answer_names_the_conflict_and_a_remedy(fairrota, command):
    problem = fairrota.write(
        "p.toml", ONE_SHIFT.read_text().replace("[rotation]", "[rotation]\ndrivers = 32")
    )
    done = fairrota(*command, problem, status=3)
    assert "drivers = 32" in done.stderr
    assert "33" in done.stderr
    assert "--csv" not in command or not done.stdout


def test_running_out_of_time_is_not_called_infeasible(fairrota):
    done = fairrota("patterns", THREE_SHIFTS, "--strategy", 1, "--time-limit", 0.001, status=3)
    assert "ran out of time" in done.stderr
    assert "--resume " in done.stderr


def test_a_services_refusal_names_the_file_and_key(fairrota):
    fairrota.write("p.toml", ONE_SHIFT.read_text().replace("max_weeks = 7", "max_weeks = 0"))
    assert "p.toml: rotation.max_weeks: " in fairrota("patterns", "p.toml", status=2).stderr


def test_check_lists_each_breach(fairrota):
    rotation = EXAMPLES / "chapter/rotation.csv"
    assert "keeps every rule" in fairrota("check", ONE_SHIFT, rotation).stdout
    done = fairrota("check", PROBLEMS / "one-shift-six-days.toml", rotation, status=3)
    assert "Breaks sequence.work_days" in done.stdout


def test_next_then_keep_saves_the_second_candidate_beside_an_older_file(fairrota):
    older = fairrota.write("rotation.csv", "mine")
    with Terminal(fairrota, "patterns", ONE_SHIFT) as terminal:
        assert re.search(r"(?s)Candidate 1: 33 drivers.*Mon +Tue.*week 1 ", terminal.read(PROMPT))
        terminal.type("what\n")
        assert "Candidate" not in terminal.read(PROMPT)
        terminal.type("n\n")
        assert "Candidate 2" in terminal.read(PROMPT)
        terminal.type("Keep\n")
        assert "Saved rotation-2.csv" in terminal.read()
        assert terminal.process.wait() == 0
    fairrota("patterns", ONE_SHIFT, "--count", 2, "--out", "two.csv", "--html", "two.html")
    assert read_rotations(fairrota.folder / "rotation-2.csv") == {
        2: read_rotations(fairrota.folder / "two.csv")[2]
    }
    assert older.read_text() == "mine"
    assert "<html" in (fairrota.folder / "two.html").read_text()


@pytest.mark.parametrize("keys", ["q\n", "\x04"], ids=["quit", "end of input"])
def test_quit_saves_nothing(fairrota, keys):
    with Terminal(fairrota, "patterns", ONE_SHIFT) as terminal:
        terminal.read(PROMPT)
        terminal.type(keys)
        terminal.read()
        assert terminal.process.wait() == 0
    assert not list(fairrota.folder.iterdir())
