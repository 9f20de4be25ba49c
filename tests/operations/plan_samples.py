"""Made-up, valid requests for PlanRoster and FindRotations, and requests that go on from a checkpoint."""

from copy import copy

from fairrota.v1 import pattern_service_pb2 as patterns
from fairrota.v1 import tasklist_service_pb2 as lists

OFTEN = {"nanos": 1}


def answered_plan(problem, **fields):
    """A plan that already has the problem's rotation as the answer to its first question."""
    found = {"question": 1, "crews": [{"rotation": problem.rotation, "fewest_drivers_proved": True}]}
    return lists.PlanRosterRequest(duties=problem.duties, rotations_found=found, **fields)


def going_on(request, responses):
    """The request, with the last checkpoint that it was sent."""
    again = copy(request)
    again.checkpoint = [each.checkpoint for each in responses if each.checkpoint][-1]
    return again


def plan_requests(problem, rules, roster, call):
    """`call(request)` gives PlanRoster's responses."""
    quick = {"search": {"iterations": 1}, "style": "LIST_STYLE_ROTATING"}
    yield lists.PlanRosterRequest(duties=problem.duties, rules=rules, per_depot=True)
    yield lists.PlanRosterRequest(duties=problem.duties, drivers=9, allow_open_duties=True)
    yield answered_plan(problem, absence={"rate": 0.05, "max_open_share": 0.01}, days_off_only=True)
    yield lists.PlanRosterRequest(
        duties=problem.duties,
        rotation=problem.rotation,
        replan={"roster": roster, "pinned_drivers": ["1"]},
        search={"work": 1},
    )
    yield (answered := answered_plan(problem, checkpoint_interval=OFTEN, **quick))
    yield going_on(answered, call(answered))
    asking = copy(answered)
    asking.ClearField("rotations_found")
    yield going_on(answered, call(asking))


def question(*problems):
    """Of two depots. The first problem of one has too few drivers, so its next is taken."""
    too_few = copy(problems[0])
    too_few.rotation.drivers = 2
    crews = [{"depot": "N", "problems": [too_few, problems[0]]}, {"depot": "S", "problems": problems[1:]}]
    return patterns.FindRotationsRequest(crews=crews, question=1)
