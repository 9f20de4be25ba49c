"""Made-up, valid requests for every RPC."""

import random
import threading

import grpc
from google.protobuf.message_factory import GetMessageClass

from fairrota.v1 import pattern_service_pb2 as patterns
from fairrota.v1 import publishing_pb2 as publishing
from fairrota.v1 import schedule_calls_pb2 as schedules
from fairrota.v1 import tasklist_service_pb2 as lists
from fairrota.v1.demand_pb2 import DeriveDemandRequest
from fairrota.v1.duty_pb2 import Duty, WorkRules
from fairrota.v1.problem_pb2 import PatternProblem
from tests.operations.plan_samples import OFTEN, answered_plan, going_on, plan_requests, question

SERVICES = {
    "pattern_service": patterns.DESCRIPTOR.services_by_name["PatternService"],
    "tasklist_service": lists.DESCRIPTOR.services_by_name["TaskListService"],
}
METHODS = {method.name: method for service in SERVICES.values() for method in service.methods}

DAY_TYPES = {"weekday": [1, 2, 3, 4, 5], "saturday": [6], "sunday": [7]}
# Seven weeks in which two days off slide along, so that five are at work on every day.
WEEKS = [["off" if (day - week) % 7 < 2 else "day" for day in range(7)] for week in range(7)]


def start(channel: grpc.Channel, name, messages, timeout=120, keep_open=False):
    """Call any RPC as a stream each way, which is the same on the wire. Messages may be raw bytes."""
    method = METHODS[name]
    stream = channel.stream_stream(
        f"/{method.containing_service.full_name}/{name}",
        lambda message: message if isinstance(message, bytes) else message.SerializeToString(),
        GetMessageClass(method.output_type).FromString,
    )
    ended = threading.Event()

    def requests():
        yield from messages
        if keep_open:
            ended.wait()

    call = stream(requests(), timeout=timeout)
    call.add_done_callback(lambda _: ended.set())
    return call


def pattern_problem(drivers=(9, 9, 9, 9, 9, 6, 4)):
    return PatternProblem(
        demand=[{"shift": "day", "drivers": drivers}],
        patterns={"rule": "PATTERN_RULE_TWO_DAYS_OFF"},
        rotation={"max_weeks": 8, "weekend_off": True},
        sequence={"work_days": {"min": 1, "max": 6}},
    )


def list_problem(drivers_per_week=2):
    """A crew of 7 * drivers_per_week, at two depots."""
    draw, duties = random.Random(drivers_per_week), []
    for day_type, days in DAY_TYPES.items():
        for number in range(5 * drivers_per_week):
            begins, paid = draw.randrange(300, 540), draw.randrange(360, 540)
            times = {"paid_minutes": paid, "start_minute": begins, "end_minute": begins + paid}
            duties.append(
                Duty(id=f"D{number}", day_type=day_type, days=days, depot="NS"[number % 2], **times)
            )
    subcycle = {"drivers_per_week": drivers_per_week, "weeks": [{"days": week} for week in WEEKS]}
    return lists.TaskListProblem(rotation={"subcycles": [subcycle]}, duties=duties)


def search(drivers_per_week=2, style="LIST_STYLE_ROTATING", **options):
    return lists.BuildTaskListsRequest(problem=list_problem(drivers_per_week), style=style, search=options)


def roster_of(responses):
    return [driver for response in responses for driver in response.roster_chunk.drivers]


def rotation_stream(problem, count, **start):
    opening = patterns.StreamRotationsRequest(start={"problem": problem, **start})
    return [opening, patterns.StreamRotationsRequest(next={"count": count})]


def pattern_calls(channel):
    """Each is an RPC's name and the messages of one call."""
    small = pattern_problem()
    mixed = PatternProblem(
        demand=[{"shift": "early", "drivers": [3] * 7}, {"shift": "late", "drivers": [2] * 5 + [1, 0]}],
        patterns={
            "rule": "PATTERN_RULE_ANY",
            "values": [{"weeks": {"templates": [{"days": ["*"] * 6 + ["off"]}]}, "value": 2}],
        },
        rotation={"max_weeks": 8, "mandatory": [{"name": "earlies", "shifts": ["early"]}]},
        sequence={
            "work_days": {"min": 2, "max": 6},
            "off_days": {"min": 1, "max": 4},
            "shift_days": [{"shift": "late", "days": {"min": 2, "max": 5}}],
            "forbidden": [{"days": ["late", "early"]}],
        },
    )
    listed = PatternProblem(demand=small.demand, patterns={"listed": [{"days": week} for week in WEEKS]})
    calls = [
        ("CheckRotation", [patterns.CheckRotationRequest(problem=small, rotation=list_problem().rotation)])
    ]
    calls += [("AnalyzeProblem", [patterns.AnalyzeProblemRequest(problem=one)]) for one in (small, listed)]
    calls += [("FindRotations", [question(small, other)]) for other in (mixed, listed)]
    for problem in (small, mixed, listed):
        for strategy in (patterns.STRATEGY_ENUMERATE, patterns.STRATEGY_COVER_AND_GROUP):
            page = patterns.ListRotationsRequest(problem=problem, options={"strategy": strategy}, page_size=1)
            calls.append(("ListRotations", [page]))
            token = next(start(channel, "ListRotations", [page])).next_page_token
            calls.append(
                ("StreamRotations", rotation_stream(problem, 1, options=page.options, resume_token=token))
            )
    return calls


def demand_requests():
    problem = list_problem()
    rules = {
        "max_week_minutes": 1800,
        "max_days_in_a_row": 5,
        "max_weekends_worked": 3,
        "min_week_minutes": 60,
    }
    listed = PatternProblem(
        patterns={"listed": [{"days": week} for week in WEEKS]}, rotation={"max_weeks": 7}
    )
    yield DeriveDemandRequest(duties=problem.duties, rules=rules, per_depot=True, least_drivers={"N": 12})
    yield DeriveDemandRequest(duties=problem.duties, rules=rules, days_off_rules=pattern_problem())
    yield DeriveDemandRequest(duties=problem.duties, days_off_rules=listed, least_drivers={"": 20})
    yield DeriveDemandRequest(duties=list_problem(3).duties, rotation=problem.rotation)


def slow_demand():
    """Thirty depots, for each of which the longest limits on hours are worked out."""
    duties = [
        Duty(id=str(n), days=range(1, 8), depot=str(n % 30), paid_minutes=n % 600) for n in range(30_000)
    ]
    limits = {days: 600 * days for days in range(175, 183)}
    return DeriveDemandRequest(duties=duties, rules={"max_days_minutes": limits}, per_depot=True)


def every_rule():
    return WorkRules(
        preset="uk-rail-fatigue",
        max_week_minutes=3000,
        min_week_minutes=600,
        days_off_rest_minutes=2100,
        weekly_rest_minutes=2100,
        weekly_rest_days=8,
        max_days_minutes={10: 4800},
        max_late_in_a_row=3,
        max_days_in_a_row=6,
        max_weekends_worked=6,
        weekends_in=7,
        week_start="WEEKDAY_SUNDAY",
        kinds={"early_before_minutes": 330, "night_from_minutes": 1320},
        aims={"breaks": 2, "least_break_minutes": 2400},
        pay={"guarantee_minutes": 2100, "overtime_after_minutes": 2400, "overtime_rate": 2},
    )


def ruled_searches():
    """With every rule, and with days off that may move or lists that may be longer."""
    days_off = pattern_problem([5] * 7)
    days_off.rotation.max_weekend_gap = 0.5
    days_off.sequence.shift_days.add(shift="day", days={"min": 2, "max": 6})
    days_off.sequence.forbidden.add(days=["off", "day", "off"])
    for style, more in (
        ("LIST_STYLE_ROTATING", {"days_off_rules": days_off}),
        ("LIST_STYLE_FIXED", {"days_off_rules": days_off}),
        ("LIST_STYLE_ROTATING", {"max_list_weeks": 14}),
    ):
        request = search(style=style, iterations=1)
        request.MergeFrom(lists.BuildTaskListsRequest(problem={"rules": every_rule()}, **more))
        yield request


def revision_request(duties, roster):
    def work(first_date):
        drivers = [
            {"driver": driver.driver, "entries": [line if line < 10 else -1, -2, line % 10, -1, -3]}
            for line, driver in enumerate(roster["drivers"])
        ]
        return {"first_date": first_date, "duties": duties, "drivers": drivers, "holidays": ["2027-03-26"]}

    return publishing.PublishRosterRequest(
        duties=duties,
        roster=roster,
        rules={"min_week_minutes": 60, "max_days_in_a_row": 6},
        first_date="2027-03-24",
        last_date="2027-03-30",
        holidays=[{"date": "2027-03-26"}],
        absences=[{"driver": "3", "first_date": "2027-03-20", "last_date": "2027-03-29"}],
        worked=work("2027-03-19"),
        handed_out=work("2027-03-24"),
        frozen_until="2027-03-24",
        send_progress=True,
    )


def schedule_calls(channel, duties, roster, revision):
    """A request for each RPC on a schedule, with every kind of edit among them."""
    person = {"id": "N", "tenures": [{"line": "1", "first_date": "2027-04-02"}]}
    person["contracts"] = [
        {"first_date": "2027-04-02", "days": 5, "weekly_minutes": 2400, "qualifications": ["a"]}
    ]
    leaver = {"id": "1", "tenures": [{"line": "1", "last_date": "2027-03-31"}]}
    sick = {
        "add_absence": {
            "driver": "3",
            "first_date": "2027-03-29",
            "last_date": "2027-03-30",
            "end_minute": 600,
        }
    }
    first = schedules.PublishScheduleRequest(
        duties=duties,
        roster=roster,
        rules=every_rule(),
        first_date="2027-03-24",
        last_date="2027-04-04",
        time_zone="Europe/Madrid",
        holidays={"holidays": [{"date": "2027-03-26"}]},
        edits=[sick],
        send_progress=True,
    )
    first.rules.ClearField("crew")
    schedule = list(start(channel, "PublishSchedule", [first]))[-1].published.schedule
    following = schedules.PublishScheduleRequest(
        schedule=schedule, first_date="2027-04-05", last_date="2027-04-06"
    )
    neighbour = list(start(channel, "PublishSchedule", [following]))[-1].published.schedule
    some_dates = {"driver": "3", "first_date": "2027-03-30", "last_date": "2027-04-01"}
    edits = [
        {"swap": {"driver": "5", "other_driver": "6", "dates": ["2027-04-01"]}},
        {"add_duty": {"date": "2027-03-25", "duty": {"id": "X", "paid_minutes": 60}}},
        {"assign": {"date": "2027-03-25", "driver": "2", "duty": "X", "lock": True}},
        {"record_worked": {"date": "2027-03-25", "driver": "2", "times": {"paid_minutes": 90}}},
        {"retime_duty": {"date": "2027-03-31", "duty": "D1", "times": {"paid_minutes": 300}}},
        {"cancel_duty": {"date": "2027-03-31", "duty": "D0"}},
        {"withdraw_absence": some_dates},
        {"lock": some_dates},
        {"unlock": some_dates},
        {"set_person": leaver},
        {"set_person": person},
        {"mark_told": {"driver": "2"}},
        {"freeze_until": "2027-03-24"},
    ]
    editing = schedules.EditScheduleRequest(schedule=schedule, edits=edits, repair=True)
    edited = next(iter(start(channel, "EditSchedule", [editing]))).schedule
    imported = schedules.PublishScheduleRequest(imported=revision, last_date="2027-03-31")
    imported.imported.last_date = "2027-03-28"
    return [
        ("PublishSchedule", [first]),
        (
            "PublishSchedule",
            [schedules.PublishScheduleRequest(schedule=edited, last_date="2027-04-06", roster=roster)],
        ),
        ("PublishSchedule", [imported]),
        ("MeasureSchedule", [schedules.MeasureScheduleRequest(schedule=edited, first_date="2027-03-25")]),
        ("CheckEdits", [schedules.CheckEditsRequest(schedule=edited, edits=[{"adjoin": neighbour}])]),
        ("EditSchedule", [editing]),
        ("FindCover", [schedules.FindCoverRequest(schedule=edited, date="2027-04-01", duty="D2", count=3)]),
        (
            "FindSwaps",
            [schedules.FindSwapsRequest(schedule=edited, driver="4", dates=["2027-04-01"], count=3)],
        ),
    ]


def tasklist_calls(channel):
    problem, calls = list_problem(), []
    for style in (lists.LIST_STYLE_ROTATING, lists.LIST_STYLE_FIXED):
        request = search(style=style, iterations=1)
        roster = {"drivers": roster_of(start(channel, "BuildTaskLists", [request]))}
        again = search(style=style, iterations=1)
        again.replan.CopyFrom(lists.Replan(roster=roster, pinned_drivers=["1"]))
        calls += [("BuildTaskLists", [request]), ("BuildTaskLists", [again])]
    given = {
        "patterns": [{"name": "P", "weeks": 7, "days_worked": {"weekday": 25, "saturday": 5, "sunday": 5}}],
        "lists": [
            {"name": "1", "pattern": "P", "entries": [{"day_type": t, "duties": ["D0"]} for t in DAY_TYPES]}
        ],
        "crew_size": 14,
    }
    dates = {"first_date": "2027-03-24", "last_date": "2027-04-04", "time_zone": "Europe/Madrid"}
    carried = [{"driver": driver.driver, "paid_minutes": 90} for driver in roster["drivers"]]
    history = {"holidays": [{"date": "2027-03-26"}], "carried": carried}
    revision = revision_request(problem.duties, roster)
    swap = {"driver": "1", "other_driver": "2", "dates": ["2027-03-26", "2027-03-27"]}
    offer = [{"name": "A", "drivers": ["1", "2"]}, {"name": "B", "drivers": ["3"]}]
    steering = [lists.SteerTaskListsRequest(start=request), lists.SteerTaskListsRequest(stop={})]
    watched = search(work=3)
    watched.MergeFrom(lists.BuildTaskListsRequest(checkpoint_interval=OFTEN))
    plans = plan_requests(problem, every_rule(), roster, lambda each: start(channel, "PlanRoster", [each]))
    return [
        *calls,
        ("BuildTaskLists", [going_on(watched, start(channel, "BuildTaskLists", [watched]))]),
        *(("PlanRoster", [each]) for each in plans),
        (
            "BuildTaskLists",
            [search(style="LIST_STYLE_FIXED", method="SEARCH_METHOD_PLAIN_GRASP", iterations=1)],
        ),
        *(("BuildTaskLists", [each]) for each in ruled_searches()),
        ("SteerTaskLists", steering),
        *(("DeriveDemand", [each]) for each in demand_requests()),
        ("DescribeProblem", [lists.DescribeProblemRequest(problem=problem)]),
        ("Evaluate", [lists.EvaluateRequest(duties=problem.duties, roster=roster)]),
        ("Evaluate", [lists.EvaluateRequest(duties=problem.duties, lists=given)]),
        (
            "Evaluate",
            [lists.EvaluateRequest(duties=problem.duties, roster=roster, rules=every_rule(), per_depot=True)],
        ),
        (
            "PublishRoster",
            [publishing.PublishRosterRequest(duties=problem.duties, roster=roster, **dates, **history)],
        ),
        ("PublishRoster", [revision]),
        ("CheckSwap", [publishing.CheckSwapRequest(publication=revision, **swap)]),
        *schedule_calls(channel, problem.duties, roster, revision),
        ("AwardLists", [publishing.AwardListsRequest(lists=offer, bids=[{"choices": ["B", "A"]}] * 2)]),
    ]


CALLS = {"pattern_service": pattern_calls, "tasklist_service": tasklist_calls}


def quick_call(module, variant):
    """A two-way stream that takes a moment. Each variant has an answer of its own."""
    if module == "pattern_service":
        problem = pattern_problem([9 + variant] * 5 + [6, 4])
        problem.ClearField("sequence")
        return "StreamRotations", rotation_stream(problem, 1)
    request = search(1, iterations=1)
    for duty in request.problem.duties:
        duty.id += f"-{variant}"
    return "SteerTaskLists", [lists.SteerTaskListsRequest(start=request)]


def essence(responses):
    """What a quick call found, without its timings."""
    found = []
    for response in responses:
        if isinstance(response, patterns.StreamRotationsResponse):
            found.append(response.candidate.rotation)
        else:
            found.append(response.response.roster_chunk)
    return b"".join(message.SerializeToString() for message in found)


# Calls that compute for minutes.
ENDLESS = {
    "pattern_service": (
        "StreamRotations",
        rotation_stream(
            pattern_problem([2043] * 5 + [1516, 1225]), 2**31 - 1, options={"strategy": "STRATEGY_ENUMERATE"}
        ),
    ),
    "tasklist_service": ("BuildTaskLists", [search(100, iterations=100_000)]),
}
ENDLESS_PLAN = {
    "pattern_service": (
        "FindRotations",
        [
            patterns.FindRotationsRequest(
                crews=[{"problems": [pattern_problem([2043] * 5 + [1516, 1225])]}] * 1000
            )
        ],
    ),
    "tasklist_service": ("PlanRoster", [answered_plan(list_problem(100), search={"work": 1_000_000})]),
}
