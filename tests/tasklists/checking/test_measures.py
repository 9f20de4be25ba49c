"""What an evaluation says of comfort, of the rules that it checked, and of depots; and what it refuses."""

import csv

import pytest

from fairrota.v1 import evaluation_pb2 as pb
from fairrota.v1.duty_pb2 import WorkRules
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota.v1.roster_pb2 import Roster
from fairrota_client import BadInput, read_duties
from tasklist_service.rules.presets import PRESETS
from tests.outside import EXAMPLES, SHARED, checker
from tests.tasklists.problems import FIXED, ROTATING, duty, problem, runs, subcycle

# The checker's figure, and the measure that is so many times it.
COMFORT = {
    "week_sd_h": ("week_spread", 60),
    "week_min_h": ("shortest_week", 60),
    "week_max_h": ("longest_week", 60),
    "overtime_h": ("overtime", 60),
    "least_overtime_h": ("least_overtime", 60),
    "most_in_7_days_h": ("heaviest_7_days", 60),
    "shortest_break_h": ("shortest_break", 60),
    "start_jumps_pct": ("start_jumps", 0.01),
    "lone_days_off": ("lone_days_off", 1),
    "lone_work_days": ("lone_working_days", 1),
    **{f"{kind}_gap_pct": (f"{kind}_gap", 0.01) for kind in ("weekend", "early", "late", "split")},
}
DAY_NAMES = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def roster_of(**mondays):
    weeks = {name: [{"days": [monday] + ["off"] * 6}] for name, monday in mondays.items()}
    return Roster(drivers=[{"driver": name, "weeks": own} for name, own in weeks.items()])


@pytest.mark.parametrize("style", [FIXED, ROTATING])
def test_the_measures_are_the_independent_checkers(client, style, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(SHARED)
    measure, table = checker("check_comfort").measure, EXAMPLES / "town/duties.csv"
    roster = client.plan(read_duties(table), style=style, search=runs(1)).roster
    with (tmp_path / "roster.csv").open("w", newline="") as file:
        rows = ([d.driver, "fixed", 1, n, *w.days] for d in roster.drivers for n, w in enumerate(d.weeks, 1))
        csv.writer(file).writerows([["driver", "kind", "subcycle", "week", *DAY_NAMES], *rows])
    rules = WorkRules(pay={"overtime_after_minutes": 2400})
    measures = {each.name: each for each in client.evaluate(read_duties(table), roster, rules).measures}
    values = {name: each.value for name, each in measures.items()}
    values["least_overtime"] = measures["overtime"].floor
    found = {figure: values[name] / scale for figure, (name, scale) in COMFORT.items()}
    assert found == pytest.approx(measure(table, tmp_path / "roster.csv"), abs=0.006)


@pytest.mark.parametrize(("start", "reason"), [(None, "the duties have no"), (480, "1 of the 2 duties")])
def test_a_rule_that_needs_times_is_not_kept_without_them(client, start, reason):
    rules = WorkRules(days_off_rest_minutes=2100, max_week_minutes=450, max_days_in_a_row=5)
    duties = [duty("a", "1", 400), duty("b", "1", 500, start)]
    checks = {each.name: each for each in client.evaluate(duties, roster_of(x="a", y="b"), rules).rules}
    assert {name: each.outcome for name, each in checks.items()} == {
        "cover": pb.RULE_OUTCOME_KEPT,
        "max_days_in_a_row": pb.RULE_OUTCOME_KEPT,
        "max_week": pb.RULE_OUTCOME_BROKEN,
        "rest": pb.RULE_OUTCOME_NOT_CHECKED,
        "days_off_rest": pb.RULE_OUTCOME_NOT_CHECKED,
    }
    assert reason in checks["days_off_rest"].reason


def test_each_depot_is_measured_against_its_own_target(client):
    duties = [duty(name, "1", paid, depot=name[0]) for name, paid in (("N1", 300), ("N2", 320), ("S1", 500))]
    roster = roster_of(x="N1", y="N2", z="S1")
    apart, together = (client.evaluate(duties, roster, per_depot=each) for each in (True, False))
    assert {each.depot: each.target_minutes for each in apart.depots} == {"N": 310, "S": 500}
    assert [each.deviation_minutes for each in apart.drivers] == [-10, 10, 0]
    assert (apart.crew.range_minutes, together.crew.range_minutes, len(together.depots)) == (20, 200, 0)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_sets_its_rules_and_says_what_it_leaves_out(client, name):
    case = problem([subcycle(1, "x......")], [duty("a", "1", 400, 480)], preset=name, min_rest_minutes=7)
    summary, values = client.build_lists(case, ROTATING, runs(1)).summary, PRESETS[name].values
    merged = WorkRules(**{**values, "min_rest_minutes": 7}, preset=name, kinds=summary.rules.kinds)
    assert summary.rules == merged
    assert len(summary.evaluation.rules) > 2
    notices = " ".join(summary.evaluation.notices)
    assert f"It leaves out {PRESETS[name].leaves_out}. Keeping it is no proof" in notices


def bad_rules(descriptor=WorkRules.DESCRIPTOR):
    """Each field's path, with values that it cannot have."""
    for field in descriptor.fields:
        if field.message_type and field.message_type.GetOptions().map_entry:
            values = [{0: 60}, {7: -1}, {10**6: 60}, {1: 2000}, dict.fromkeys(range(1, 30), 60)]
        elif field.name == "crew":
            good = {"driver": "A", "days": 1, "weekly_minutes": 400}
            for name, value in (("driver", " "), ("days", 0), ("days", 8), ("weekly_minutes", -1)):
                yield f"crew[0].{name}", {"crew": [good | {name: value}]}
            continue
        elif field.message_type:
            yield from ((f"{field.name}.{p}", {field.name: v}) for p, v in bad_rules(field.message_type))
            continue
        elif field.type == field.TYPE_DOUBLE:
            values = [-1, 101, float("nan"), float("inf")]
        else:
            values = ["nowhere"] if field.type == field.TYPE_STRING else [-1, 2**31 - 1]
        yield from ((field.name, {field.name: value}) for value in values)


def refused_field(client, rules=None, **more):
    case = problem([subcycle(1, "x......")], [duty("a", "1", 400, 480)], **rules or {})
    try:
        client.build_lists(case, ROTATING, runs(1), **more)
    except BadInput as refusal:
        return refusal.fields[0][0]
    return None


def test_a_bad_value_of_any_rule_names_its_field(client):
    found = [(f"problem.rules.{path}", refused_field(client, rules), rules) for path, rules in bad_rules()]
    assert len(found) > 80
    assert [each for each in found if each[0] != each[1]] == []


@pytest.mark.parametrize("weeks", [-1, 521])
def test_a_bad_length_of_lists_names_its_field(client, weeks):
    assert refused_field(client, max_list_weeks=weeks) == "max_list_weeks"


@pytest.mark.parametrize(
    ("field", "rules"),
    [
        ("rotation.max_weeks", {"rotation": {"max_weeks": 0}}),
        ("rotation.max_weeks", {"rotation": {"max_weeks": 521}}),
        ("rotation.max_horizon_weeks", {"rotation": {"max_horizon_weeks": -1}}),
        ("rotation.max_weekend_gap", {"rotation": {"max_weekend_gap": float("nan")}}),
        ("rotation.max_weekend_gap", {"rotation": {"max_weekend_gap": -0.1}}),
        ("patterns.rule", {"patterns": {"rule": 99}}),
        ("sequence.work_days", {"sequence": {"work_days": {"min": 5, "max": 4}}}),
        ("sequence.off_days", {"sequence": {"off_days": {"min": -1}}}),
        ("sequence.shift_days[0].days", {"sequence": {"shift_days": [{"shift": "day", "days": {"max": 0}}]}}),
        ("sequence.forbidden[0].days", {"sequence": {"forbidden": [{"days": ["day"]}]}}),
    ],
)
def test_a_bad_rule_on_days_off_names_its_field(client, field, rules):
    assert refused_field(client, days_off_rules=PatternProblem(**rules)) == f"days_off_rules.{field}"
