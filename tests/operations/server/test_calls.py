"""What the kit does for every call: statuses, request ids, logs and metrics."""

import json

import pytest
from google.rpc import error_details_pb2 as details
from grpc import StatusCode

from tests.operations.probes import detail, failure, metric, wait_until
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server


@pytest.fixture(scope="module")
def server():
    with Server(TOY, "--metrics-listen", "127.0.0.1:0", "--log-level", "debug") as server:
        yield server


@pytest.fixture
def toy(server):
    return ToyStub(server.channel)


def record(server, request_id):
    return wait_until(
        lambda: [line for line in server.logs("call finished") if line.get("request_id") == request_id]
    )[0]


def test_bad_input_names_its_field(toy):
    error = failure(toy.obey, "reject D17")
    (violation,) = detail(error, details.BadRequest).field_violations
    assert error.code() is StatusCode.INVALID_ARGUMENT
    assert (violation.field, violation.description) == ("drivers[0].name", "D17 is unknown")
    assert (detail(error).reason, detail(error).domain) == ("INVALID_INPUT", "fairrota")


def test_a_huge_description_still_arrives_with_its_details(toy):
    error = failure(toy.obey, "reject " + "ñ%" * 50_000)
    assert detail(error, details.BadRequest).field_violations[0].description.startswith("ñ%ñ%")


@pytest.mark.parametrize("path", ["/Toy/Obey", "/Toy/Converse", "/grpc.health.v1.Health/Check"])
def test_bytes_that_do_not_decode_are_bad_input(server, path):
    assert failure(server.channel.unary_unary(path), b"\xff\xff").code() is StatusCode.INVALID_ARGUMENT


def test_a_call_without_a_message_is_bad_input(server):
    assert failure(server.channel.stream_unary("/Toy/Obey"), iter([])).code() is StatusCode.INVALID_ARGUMENT


def test_a_servicers_own_status_stands(toy):
    error = failure(toy.obey, "abort not now")
    assert (error.code(), error.details()) == (StatusCode.FAILED_PRECONDITION, "not now")


def test_a_bug_is_logged_by_place_and_never_by_content(server, toy):
    failure(toy.obey, "reject driver-4711")
    error = failure(toy.obey, "crash driver-4711")
    line = record(server, detail(error, details.RequestInfo).request_id)
    assert error.code() is StatusCode.INTERNAL
    assert (line["level"], line["exception"]) == ("error", "KeyError")
    assert line["traceback"][-1].endswith("in obey")
    assert "driver-4711" not in server.log_text() + error.details()


def test_a_callers_request_id_is_logged_and_returned(server, toy):
    _, call = toy.obey.with_call("hello", metadata=[("x-request-id", "night-run.7")])
    assert dict(call.trailing_metadata())["x-request-id"] == "night-run.7"
    assert record(server, "night-run.7").items() >= {"method": "Obey", "code": "OK"}.items()


def test_an_unfit_request_id_is_replaced(server, toy):
    _, call = toy.obey.with_call("hello", metadata=[("x-request-id", "two words")])
    assert record(server, dict(call.trailing_metadata())["x-request-id"])["code"] == "OK"
    assert "two words" not in server.log_text()


def test_a_passed_deadline_stops_the_work(server, toy):
    toy.obey("connect first")
    failure(toy.obey, "work 1000", timeout=0.5, metadata=[("x-request-id", "late")])
    # The caller cancels when its own clock runs out, and a busy server may hear that first.
    assert record(server, "late")["code"] in ("DEADLINE_EXCEEDED", "CANCELLED")


def test_cancelling_stops_the_work(server, toy):
    call = toy.obey.future("work 1000", metadata=[("x-request-id", "dropped")])
    wait_until(lambda: metric(server, "fairrota_limit_in_use", limit="max_solves") == 1)
    call.cancel()
    assert record(server, "dropped")["code"] == "CANCELLED"
    assert metric(server, "fairrota_limit_in_use") == 0


def test_a_caller_who_hangs_up_with_the_whole_answer_has_cancelled_nothing(server, toy):
    """The hang-up races the server's word that the message was sent, so it is tried many times."""
    for name, method, code in (("answered", toy.finish, "OK"), ("unanswered", toy.search, "CANCELLED")):
        for number in range(20):
            call = method("go", metadata=[("x-request-id", f"{name}-{number}")])
            next(call)
            call.cancel()
            assert record(server, f"{name}-{number}")["code"] == code


def test_calls_are_counted_by_method_and_code(server, toy):
    labels = {"method": "Converse", "code": "FAILED_PRECONDITION"}
    failure(list, toy.converse(iter(["one", "abort two"])))
    assert metric(server, "fairrota_calls_total", **labels) == 1
    assert metric(server, "fairrota_call_seconds_count", method="Converse") >= 1


def test_a_connection_is_retired_at_its_age_and_its_call_goes_on():
    with Server(TOY, "--connection-age-seconds", 0.1) as server:
        toy = ToyStub(server.channel)
        assert [toy.obey("work 0.5"), toy.obey("hello")] == ["work 0.5", "hello"]
        wait_until(lambda: len(server.logs("call finished")) == 2)
        assert len({line["peer"] for line in server.logs("call finished")}) == 2


def test_every_log_line_is_json(server):
    lines = [json.loads(line) for line in server.log_text().splitlines()]
    assert lines
    assert all({"timestamp", "level", "event", "service"} <= line.keys() for line in lines)
