"""The chapter's examples and the plain cases."""

import json

import pytest

from fairrota.v1 import candidate_pb2
from fairrota.v1 import pattern_service_pb2 as pb
from tests.outside import EXAMPLES
from tests.patterns.problems import analyze, candidates, events, example, first, problem, values, weeks_of

CASES = ["one-shift", "one-shift-six-days", "post-office", "flat-ten", "busy-weekend"]
THREE_SHIFTS = EXAMPLES / "problems" / "three-shifts.toml"


@pytest.mark.parametrize("name", CASES)
def test_exactly_the_expected_decompositions_with_fewest_subcycles_first(stub, name):
    expected = json.loads((EXAMPLES / "problems" / f"{name}.expected.json").read_text())
    *found, last = events(stub, example(name))
    given = [event.candidate for event in found if event.HasField("candidate")]
    assert values(given) == expected["values"]
    assert [c.number for c in given] == list(range(1, len(expected["values"]) + 1))
    assert {(c.figures.drivers, c.fewest_drivers_proved, c.best_value_proved) for c in given} == {
        (expected["drivers"], True, True)
    }
    sizes = [len(c.rotation.subcycles) for c in given]
    assert sizes == sorted(sizes)
    assert last.end.outcome == pb.SEARCH_OUTCOME_COMPLETE


@pytest.mark.parametrize("name", CASES)
def test_the_checker_accepts_every_candidate(stub, accepted, name):
    for candidate in candidates(stub, example(name)):
        accepted(EXAMPLES / "problems" / f"{name}.toml", candidate)


def test_deduced_parameters(stub):
    found = analyze(stub, example("one-shift")).analysis
    assert (found.periods, found.total_demand, found.peak_demand) == (7, 164, 25)
    assert (found.formula_drivers, found.drivers, found.drivers_reason) == (33, 33, "")
    assert [p.max_drivers for p in found.patterns] == [8] * 20 + [12]
    assert "".join(str(p.pattern.value) for p in found.patterns) == "100002100021002102123"
    assert (found.max_drivers_per_pattern, found.min_patterns, found.min_patterns_proved) == (12, 5, True)
    assert (found.max_subcycles, found.value_bound, found.default_strategy) == (3, 58, 1)


def test_deduced_parameters_with_three_shifts(stub):
    found = analyze(stub, example("three-shifts")).analysis
    assert (found.periods, found.total_demand, found.peak_demand, len(found.patterns)) == (21, 1152, 178, 43)
    assert (found.drivers, found.value_bound, found.default_strategy) == (231, 409, 2)
    assert found.off_ratio == pytest.approx(16 / 21)


@pytest.mark.parametrize(
    ("name", "formula", "drivers", "cause"),
    [("post-office", 21, 23, "valid patterns"), ("busy-weekend", 9, 11, "weekend_off")],
)
def test_says_why_the_formula_is_too_low(stub, name, formula, drivers, cause):
    found = analyze(stub, example(name)).analysis
    assert (found.formula_drivers, found.drivers, found.drivers_lower_bound) == (formula, drivers, drivers)
    assert f"{drivers - 1} drivers cannot" in found.drivers_reason
    assert cause in found.drivers_reason


def test_the_trace_has_the_chapters_verdicts(stub):
    found = events(stub, example("one-shift"), 3, explain=True)
    reasons = {
        event.rejection.decomposition: candidate_pb2.RejectionReason.Name(event.rejection.reason)
        for event in found
    }
    verdicts = {
        "CYCLE_TOO_LONG": "1*33 1*1+1*32 2*1+1*31 5*1+1*28 1*7+1*26",
        "TOO_FEW_PATTERNS": "11*3 3*1+10*3 6*1+9*3",
        "TOO_MANY_PER_PATTERN": "33*1",
        "DAYS_OFF_TEST": "1*1+8*4 1*3+5*6 3*1+5*6 1*3+6*5 3*1+6*5 1*3+10*3 "
        "5*1+4*7 5*1+7*4 1*6+9*3 2*3+9*3 3*2+9*3",
    }
    for reason, decompositions in verdicts.items():
        assert {reasons[written] for written in decompositions.split()} == {f"REJECTION_REASON_{reason}"}
    given = [event.candidate for event in found if event.HasField("candidate")]
    assert given == candidates(stub, example("one-shift"), 3)
    assert list(values(given)) == ["1*5+4*7", "1*5+7*4", "2*6+3*7"]


def test_sundays_off_are_spread_evenly(stub):
    for candidate in candidates(stub, example("one-shift")):
        for weeks in map(weeks_of, candidate.rotation.subcycles):
            free = [at for at, week in enumerate(weeks) if week[6] == "off"]
            gaps = [b - a for a, b in zip(free, [*free[1:], free[0] + len(weeks)], strict=True)]
            assert max(gaps) - min(gaps) <= 1


def test_sundays_off_are_spread_in_one_long_cycle(stub):
    (cycle,) = first(stub, problem([25] * 5 + [21, 18], max_weeks=33, max_subcycles=1)).rotation.subcycles
    sundays = "".join("." if week[6] == "off" else "w" for week in weeks_of(cycle))
    assert len(sundays) == 33
    assert "www" not in sundays * 2


def grouped(stub, accepted, criterion, **data):
    candidate = first(stub, example("three-shifts"), grouping={"criterion": criterion, **data})
    accepted(THREE_SHIFTS, candidate)
    assert (candidate.figures.drivers, candidate.figures.value, candidate.note) == (231, 409, "")
    return [weeks_of(subcycle) for subcycle in candidate.rotation.subcycles]


def test_three_shifts_in_few_subcycles_with_alternatives(stub, accepted):
    found = candidates(stub, example("three-shifts"), 4)
    assert len(found[0].rotation.subcycles) <= 4
    assert list(values(found).values()) == [409] * 4
    for candidate in found:
        accepted(THREE_SHIFTS, candidate)


def test_grouping_by_a_given_length(stub, accepted):
    lengths = sorted(map(len, grouped(stub, accepted, pb.GROUPING_CRITERION_GIVEN_LENGTH, weeks=6)))
    assert lengths == [3] + [6] * (len(lengths) - 1)


def test_grouping_by_mandatory_patterns(stub, accepted):
    sets = [{"shifts": ["morning"]}, {"shifts": ["afternoon"]}]
    for weeks in grouped(stub, accepted, pb.GROUPING_CRITERION_MANDATORY_PATTERNS, mandatory=sets):
        assert {"morning", "afternoon"} <= {cell for week in weeks for cell in week}


def test_grouping_by_a_proportion(stub, accepted):
    parts = [{"weeks": {"shifts": [shift]}, "parts": 1} for shift in ("morning", "afternoon")]
    for weeks in grouped(stub, accepted, pb.GROUPING_CRITERION_PROPORTION, proportion=parts):
        assert abs(sum(("morning" in week) - ("afternoon" in week) for week in weeks)) <= 1


def test_a_criterion_that_cannot_be_met_is_noted(stub):
    grouping = {"criterion": pb.GROUPING_CRITERION_GIVEN_LENGTH, "weeks": 1}
    assert "given length" in first(stub, example("one-shift"), grouping=grouping).note
