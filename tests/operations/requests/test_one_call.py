"""A task-list service that knows the pattern service's address, over mutual TLS and with a named token."""

from concurrent.futures import ThreadPoolExecutor
from copy import copy

import grpc
import pytest
from google.rpc.error_details_pb2 import BadRequest
from grpc import StatusCode

from fairrota.v1 import pattern_service_pb2 as patterns
from fairrota.v1 import pattern_service_pb2_grpc as patterns_grpc
from fairrota.v1.tasklist_service_pb2 import PlanRosterRequest
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client import Client, read_duties
from service_kit.errors import SettingsError
from tasklist_service.api.pattern_link import PatternSettings, pattern_link
from tests.operations.probes import detail, failure, wait_until
from tests.operations.samples import roster_of
from tests.outside import EXAMPLES
from tests.servers import Server

TOWN = PlanRosterRequest(
    duties=read_duties(EXAMPLES / "town/duties.csv"), style="LIST_STYLE_ROTATING", search={"work": 1}
)
TOKENS = "# Callers of the pattern service\nlists: l-51c2\ndesk: d-09fe\n"


def asking(**fields):
    request = copy(TOWN)
    request.MergeFrom(PlanRosterRequest(**fields))
    return request


def plan(server, request, **options):
    return list(TaskListServiceStub(server.channel).PlanRoster(request, timeout=120, **options))


@pytest.fixture(scope="module")
def pair(ours, tmp_path_factory):
    accepted, sent = (tmp_path_factory.mktemp("tokens") / "tokens" for _ in range(2))
    accepted.write_text(TOKENS)
    sent.write_text(TOKENS)
    tls = ("--tls-cert", ours.cert, "--tls-key", ours.key, "--tls-client-ca", ours.ca)
    link = ("--pattern-ca", ours.ca, "--pattern-cert", ours.cert, "--pattern-key", ours.key)
    with Server("pattern_service", *tls, "--token-file", accepted) as upstream:
        link += ("--pattern-address", upstream.address, "--pattern-token-file", sent)
        with Server("tasklist_service", *link) as server:
            server.upstream, server.token_file = upstream, sent
            yield server


def test_one_call_gives_the_roster_that_the_relay_gives(pair, pattern_server, tasklist_server):
    answer = plan(pair, TOWN, metadata=[("x-request-id", "whole")])
    with Client(pattern_server.address, tasklist_server.address) as client:
        relayed = client.plan(TOWN.duties, style=TOWN.style, search=TOWN.search)
    assert roster_of(answer) == list(relayed.roster.drivers)
    assert answer[-1].summary.notices == relayed.summary.notices
    assert not {"rotations_wanted", "days_off_check"} & {each.WhichOneof("event") for each in answer}

    def made_for_it():
        lines = [line for line in pair.upstream.logs("call finished") if line["request_id"] == "whole"]
        return {(line["method"], line["caller"], line["code"]) for line in lines}

    wanted = {("FindRotations", "lists", "OK"), ("CheckRotation", "lists", "OK")}
    wait_until(lambda: made_for_it() == wanted, seconds=30)


def test_a_caller_may_still_relay(pair):
    assert plan(pair, asking(relay=True))[-1].HasField("rotations_wanted")


def test_what_the_pattern_service_refuses_is_named_by_the_plans_own_field(pair):
    rules = {"patterns": {"rule": "PATTERN_RULE_ANY"}, "sequence": {"forbidden": [{"days": ["nap", "off"]}]}}
    error = failure(plan, pair, asking(days_off_rules=rules))
    assert error.code() is StatusCode.INVALID_ARGUMENT
    assert detail(error, BadRequest).field_violations[0].field.startswith("days_off_rules.sequence")


def test_a_wrong_token_is_the_operators_fault_and_is_mended_without_a_restart(pair):
    pair.token_file.write_text("stale-7731")
    try:
        error = failure(plan, pair, asking(days_off_only=True))
    finally:
        pair.token_file.write_text(TOKENS)
    assert (error.code(), detail(error).reason) == (StatusCode.FAILED_PRECONDITION, "UPSTREAM_REFUSED")
    assert "stale-7731" not in pair.log_text() + error.details()
    assert plan(pair, asking(days_off_only=True))[-1].days_off.rotation.subcycles


class Troubled(patterns_grpc.PatternServiceServicer):
    """A pattern service that does as the request id says."""

    def __init__(self, real):
        self.real = real
        self.cancelled = []

    def FindRotations(self, request, context):
        order = dict(context.invocation_metadata())["x-request-id"]
        if order == "breach":
            yield from self.real.FindRotations(request)
            return
        yield patterns.FindRotationsResponse(progress={"place_in_queue": 7})
        if order == "die":
            context.abort(StatusCode.UNAVAILABLE, "going down")
        wait_until(lambda: not context.is_active())
        self.cancelled.append(order)

    def CheckRotation(self, request, context):
        return patterns.CheckRotationResponse(breaches=[{"field": "rotation"}])


def test_its_queue_its_death_and_its_verdict_reach_the_caller_and_a_cancel_reaches_it(pattern_server):
    troubled = Troubled(patterns_grpc.PatternServiceStub(pattern_server.channel))
    upstream = grpc.server(ThreadPoolExecutor(2))
    patterns_grpc.add_PatternServiceServicer_to_server(troubled, upstream)
    port = upstream.add_insecure_port("127.0.0.1:0")
    upstream.start()
    try:
        with Server("tasklist_service", "--pattern-address", f"127.0.0.1:{port}") as server:
            call = TaskListServiceStub(server.channel).PlanRoster(TOWN, metadata=[("x-request-id", "hang")])
            assert [next(call).step, next(call).progress.place_in_queue] == ["Finding days off", 7]
            call.cancel()
            wait_until(lambda: troubled.cancelled == ["hang"], seconds=30)

            error = failure(plan, server, TOWN, metadata=[("x-request-id", "die")])
            assert (error.code(), detail(error).reason) == (StatusCode.UNAVAILABLE, "UPSTREAM_UNAVAILABLE")
            error = failure(plan, server, TOWN, metadata=[("x-request-id", "breach")])
            assert error.code() is StatusCode.INTERNAL
    finally:
        upstream.stop(None)


def test_settings_that_cannot_work_or_would_expose_the_token_stop_the_start(ours, tmp_path):
    (tmp_path / "token").write_text("l-51c2")
    there = {"pattern_address": "patterns.invalid:50051"}
    for words, settings in {
        "needs --pattern-address": {"pattern_ca": ours.ca},
        "unencrypted": there | {"pattern_token_file": tmp_path / "token"},
        "needs both": there | {"pattern_ca": ours.ca, "pattern_cert": ours.cert},
        "needs --pattern-ca": there | {"pattern_cert": ours.cert, "pattern_key": ours.key},
        "not a PEM file": there | {"pattern_ca": tmp_path / "token"},
        "not HOST:PORT": {"pattern_address": "patterns"},
    }.items():
        with pytest.raises(SettingsError, match=words):
            pattern_link(PatternSettings(**settings))
