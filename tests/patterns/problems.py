"""Problems as messages, and the calls that the tests make with them."""

import tomllib

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1 import problem_pb2
from tests.outside import EXAMPLES

ALL = 2**31 - 1
SIX_DAYS = {"work_days": {"max": 6}}


def week(letters):
    """Cells from letters: a dot is a day off, and any other letter is a shift's name."""
    return ["off" if letter == "." else letter for letter in letters]


def problem(demand, rule="two-days-off", sequence=None, patterns=None, **rotation):
    rows = demand if isinstance(demand, dict) else {"d": demand}
    family = f"PATTERN_RULE_{(rule or 'unspecified').upper().replace('-', '_')}"
    return problem_pb2.PatternProblem(
        demand=[{"shift": shift, "drivers": drivers} for shift, drivers in rows.items()],
        patterns={"rule": family, **(patterns or {})},
        rotation=rotation,
        sequence=sequence,
    )


def operator(weekday, saturday, sunday, **rotation):
    """The rules that `fairrota plan` has by default."""
    return problem([weekday] * 5 + [saturday, sunday], sequence=SIX_DAYS, weekend_off=True, **rotation)


def from_file(path):
    return from_table(tomllib.loads(path.read_text()))


def from_table(table):
    rules = table.get("sequence", {})

    def block(ends):
        return {"min": ends[0], "max": ends[1]}

    sequence = {name: block(rules[name]) for name in ("work_days", "off_days") if name in rules}
    sequence["shift_days"] = [{"shift": s, "days": block(e)} for s, e in rules.get("shift_days", {}).items()]
    sequence["forbidden"] = [{"days": days} for days in rules.get("forbidden", [])]
    rule = table.get("patterns", {}).get("rule", "two-days-off")
    return problem(table["demand"], rule, sequence, **table.get("rotation", {}))


def example(name):
    return from_file(EXAMPLES / "problems" / f"{name}.toml")


def events(stub, problem, count=ALL, token="", **options):
    options = {"time_limit": {"seconds": 30}, **options}
    start = pb.StreamRotationsRequest(start={"problem": problem, "options": options, "resume_token": token})
    return list(stub.StreamRotations(iter([start, pb.StreamRotationsRequest(next={"count": count})])))


def candidates(stub, problem, count=ALL, token="", **options):
    found = events(stub, problem, count, token, **options)
    return [event.candidate for event in found if event.HasField("candidate")]


def first(stub, problem, **options):
    (candidate,) = candidates(stub, problem, 1, **options)
    return candidate


def analyze(stub, problem, **request):
    return stub.AnalyzeProblem(pb.AnalyzeProblemRequest(problem=problem, **request))


def values(candidates):
    return {candidate.figures.decomposition: candidate.figures.value for candidate in candidates}


def weeks_of(subcycle):
    return [list(week.days) for week in subcycle.weeks]
