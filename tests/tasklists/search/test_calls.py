"""The order of a stream, stopping early, and bad input."""

import queue
from datetime import timedelta
from itertools import groupby

import grpc
import pytest
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from fairrota.v1 import tasklist_service_pb2 as pb
from tests.tasklists.problems import FIXED, ROTATING, chapter, duty, problem, runs, subcycle

AN_HOUR = pb.SearchOptions(time_limit=timedelta(hours=1))


def test_a_stream_is_progress_then_subsets_then_roster_then_summary(stub):
    responses = list(stub.BuildTaskLists(pb.BuildTaskListsRequest(problem=chapter(), search=runs())))
    order = [event for event, _ in groupby(each.WhichOneof("event") for each in responses)]
    assert order == ["progress", "subset_lists", "roster_chunk", "summary"]
    subsets = [each.subset_lists.subset for each in responses if each.HasField("subset_lists")]
    assert subsets == ["F", "FL", "TB", "SG", "SE"]
    assert sum(len(each.roster_chunk.drivers) for each in responses) == 33


@pytest.mark.parametrize(("style", "method"), [(FIXED, 1), (ROTATING, 1), (FIXED, 2)])
def test_a_caller_who_stops_gets_the_best_so_far(stub, style, method):
    outbox = queue.Queue()
    start = pb.BuildTaskListsRequest(problem=chapter(), style=style, search=AN_HOUR)
    start.search.method = method
    outbox.put(pb.SteerTaskListsRequest(start=start))
    responses = stub.SteerTaskLists(iter(outbox.get, None))
    assert next(responses).response.HasField("progress")
    outbox.put(pb.SteerTaskListsRequest(stop=pb.StopSearch()))
    summary = list(responses)[-1].response.summary
    outbox.put(None)
    assert summary.stop_reason == pb.STOP_REASON_CALLER
    assert summary.status in (pb.RESULT_STATUS_FEASIBLE, pb.RESULT_STATUS_OPTIMAL)
    assert summary.evaluation.crew.drivers == 33


def test_even_the_shortest_time_limit_gives_a_roster(client):
    summary = client.build_lists(chapter(), FIXED, runs(500, time_limit=timedelta(microseconds=1))).summary
    assert (summary.stop_reason, summary.status) == (pb.STOP_REASON_TIME_LIMIT, pb.RESULT_STATUS_FEASIBLE)


@pytest.mark.parametrize("style", [FIXED, ROTATING])
def test_the_search_ends_by_itself_when_nothing_better_exists(client, style):
    case = problem([subcycle(2, "xxxxx..")], [duty("a", "12345", 480), duty("b", "12345", 480)])
    summary = client.build_lists(case, style, AN_HOUR).summary
    assert (summary.stop_reason, summary.status) == (pb.STOP_REASON_NOTHING_BETTER, pb.RESULT_STATUS_OPTIMAL)


def violated_field(call):
    with pytest.raises(grpc.RpcError) as caught:
        call()
    assert caught.value.code() == grpc.StatusCode.INVALID_ARGUMENT
    bad = error_details_pb2.BadRequest()
    assert any(detail.Unpack(bad) for detail in rpc_status.from_call(caught.value).details)
    return bad.field_violations[0].field, bad.field_violations[0].description


def assign(field, **values):
    def change(request):
        for name, value in values.items():
            setattr(field(request), name, value)

    return change


def third_duty(request):
    return request.problem.duties[2]


def first_subcycle(request):
    return request.problem.rotation.subcycles[0]


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        (assign(third_duty, id="off"), "problem.duties[2].id", "rename"),
        (assign(third_duty, id="1"), "problem.duties[0].id", "twice on monday"),
        (assign(third_duty, paid_minutes=-1), "problem.duties[2].paid_minutes", "0 to 24"),
        (assign(third_duty, start_minute=300), "problem.duties[2].end_minute", "both"),
        (assign(third_duty, shift="night"), "problem.duties[2].shift", "'day'"),
        (assign(first_subcycle, drivers_per_week=1), "problem.rotation", "25 duties and only 20 drivers"),
        (assign(first_subcycle, drivers_per_week=10**9), "problem.rotation.subcycles", "max_drivers"),
        (assign(first_subcycle, depot="F"), "problem.rotation.subcycles[1].depot", "or none"),
        (
            lambda r: first_subcycle(r).weeks[1].days.pop(),
            "problem.rotation.subcycles[0].weeks[1].days",
            "seven",
        ),
        (lambda r: r.problem.ClearField("duties"), "problem.duties", "no duties"),
        (assign(lambda r: r.problem.rules, min_rest_minutes=-5), "problem.rules.min_rest_minutes", "0 to 24"),
        (assign(lambda r: r.search, iterations=-1), "search.iterations", "negative"),
        (assign(lambda r: r.search.time_limit, seconds=10**6), "search.time_limit", "max_search_seconds"),
        (assign(lambda r: r, style=7), "style", "7"),
        (lambda r: r.replan.SetInParent(), "replan.roster.drivers", "no drivers"),
    ],
)
def test_bad_input_names_its_field(stub, change, field, words):
    request = pb.BuildTaskListsRequest(problem=chapter(), search=runs())
    change(request)
    found, description = violated_field(lambda: list(stub.BuildTaskLists(request)))
    assert found == field
    assert words in description


def test_a_steered_search_must_be_started_first(stub):
    requests = iter([pb.SteerTaskListsRequest(stop=pb.StopSearch())])
    assert violated_field(lambda: list(stub.SteerTaskLists(requests)))[0] == "start"


def many_subsets():
    """Each day of each of eight shifts is a period type of its own, and each duty a subset."""
    shifts = [f"S{number}" for number in range(8)]
    subcycles = [{"drivers_per_week": 90, "weeks": [{"days": [shift] * 7}]} for shift in shifts]
    names = ((f"{shift}{day}-{n}", shift, day) for shift in shifts for day in "1234567" for n in range(90))
    return problem(subcycles, [duty(name, day, 400, shift=shift, subset=name) for name, shift, day in names])


@pytest.mark.parametrize(
    ("case", "limit"),
    [
        (many_subsets(), "max_subset_cells"),
        (
            problem([subcycle(1, "xx..... " * 500)] * 3, [duty("a", "1", 400), duty("b", "2", 400)]),
            "max_compatibility_cells",
        ),
        (
            problem([subcycle(10, "x...... " * n) for n in (97, 101)], [duty("a", "1", 400)]),
            "max_roster_days",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_small_request_that_would_need_huge_tables_is_refused_by_name(stub, case, limit):
    request = pb.BuildTaskListsRequest(problem=case, search=runs())
    assert limit in violated_field(lambda: list(stub.BuildTaskLists(request)))[1]
