import pytest
from google.protobuf.text_format import Parse

from fairrota.v1.problem_pb2 import PatternProblem
from fairrota_client import BadInput, read_problem

EVERY_KEY = """\
[demand]
"mañana" = [3, 3, 3, 3, 3, 2, 0]
[patterns]
rule = "two-consecutive-days-off"
days_off = [2, 3]
listed = [["work", "off"], { days = ["mañana", "off"], value = 0 }]
values = [{ off = ["sat", "sun"], value = 5 }, { shifts = "mañana", value = -1 }]
off_ratio = "1/4"
[rotation]
max_weeks = 6
max_subcycles = 2
weekend_off = true
drivers = 5
exact_cover = true
mandatory = [{ name = "long", templates = ["*", "off"] }]
max_weekend_gap = 0.0
max_horizon_weeks = 12
[sequence]
work_days = [1, 6]
off_days = [2, 4]
shift_days = { "mañana" = [2, 5] }
forbidden = [["off", "mañana", "off"]]
shift_weeks = 2
"""
MESSAGE = """
demand { shift: "mañana" drivers: [3, 3, 3, 3, 3, 2, 0] }
patterns {
  rule: PATTERN_RULE_TWO_CONSECUTIVE_DAYS_OFF days_off: [2, 3] off_ratio: 0.25
  listed { days: ["work", "off"] } listed { days: ["mañana", "off"] value: 0 }
  values { weeks { templates { days: ["*", "*", "*", "*", "*", "off", "off"] } } value: 5 }
  values { weeks { shifts: "mañana" } value: -1 }
}
rotation {
  max_weeks: 6 max_subcycles: 2 weekend_off: true drivers: 5 exact_cover: true
  mandatory { name: "long" templates { days: ["*", "off"] } } max_weekend_gap: 0 max_horizon_weeks: 12
}
sequence {
  work_days { min: 1 max: 6 } off_days { min: 2 max: 4 } shift_weeks { min: 2 max: 2 }
  shift_days { shift: "mañana" days { min: 2 max: 5 } } forbidden { days: ["off", "mañana", "off"] }
}
"""


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "problem.toml").write_bytes(text.encode(encoding))
    return read_problem(tmp_path / "problem.toml")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("\n", "\r\n"),
        ("[rotation]\nmax_weeks", "[Rotation]\nMax-Weeks"),
        ('"two-consecutive-days-off"', "“Two consecutive days off”"),
        ("= true", "= True"),
        ("= true", '= "yes"'),
        ("= 6", '= "6"'),
        ("= 6", "= 6.0"),
        ('"mañana" =', "mañana ="),
        ('[["off", "mañana", "off"]]', '["OFF", "Mañana", "libre"]'),
        ('"1/4"', '"25%"'),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_key_however_it_is_typed(tmp_path, old, new, encoding):
    assert read(tmp_path, EVERY_KEY.replace(old, new), encoding) == Parse(MESSAGE, PatternProblem())


def test_every_field_of_the_message_has_a_key(tmp_path):
    problem = read(tmp_path, EVERY_KEY)
    for table in (problem, problem.patterns, problem.rotation, problem.sequence):
        assert len(table.ListFields()) == len(table.DESCRIPTOR.fields)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("max_weeks", "max_weks", "rotation.max_weks: unknown key; did you mean 'max_weeks'"),
        ("[sequence]", "[sequnce]", "sequnce: unknown key; did you mean 'sequence'"),
        ("[sequence]\n", "", r"rotation.work_days: unknown key; it belongs under \[sequence\]"),
        ("consecutive", "consecutve", "patterns.rule: .* did you mean 'two-consecutive-days-off'"),
        ("name =", "nmae =", r"mandatory\[0\].nmae: unknown key"),
        ("drivers = 5", "drivers = 5\nDrivers = 6", "rotation.Drivers: repeats rotation.drivers"),
        ("drivers = 5", "drivers = true", "rotation.drivers: must be a whole number"),
        ("drivers = 5", "drivers = 5000000000", "rotation.drivers: 5000000000 is too large"),
        ("2, 0]", "2.5, 0]", r"demand.mañana\[5\]: must be a whole number"),
        ("exact_cover = true", "exact_cover = 2", "must be true or false"),
        ("[1, 6]", "6", r"sequence.work_days: must be \[shortest, longest\]"),
        ("= 0.0", "= nan", "max_weekend_gap: must be a number"),
        ("max_weeks = 6", "max_weeks: 6", "line 10.*: max_weeks: 6"),
    ],
)
def test_mistakes_are_named(tmp_path, old, new, message):
    with pytest.raises(BadInput, match=message):
        read(tmp_path, EVERY_KEY.replace(old, new))
