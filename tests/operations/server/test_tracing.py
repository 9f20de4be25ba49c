"""Spans, as a collector on loopback receives them."""

from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest
from opentelemetry.proto.collector.trace.v1 import trace_service_pb2, trace_service_pb2_grpc

from fairrota.v1.tasklist_service_pb2 import PlanRosterRequest
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from tests.operations.probes import failure, wait_until
from tests.operations.samples import list_problem
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server

TRACE, PARENT = "4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"


class Collector(trace_service_pb2_grpc.TraceServiceServicer):
    def __init__(self):
        self.spans = {}

    def Export(self, request, context):
        for batch in request.resource_spans:
            self.spans |= {span.name: span for scope in batch.scope_spans for span in scope.spans}
        return trace_service_pb2.ExportTraceServiceResponse()


@pytest.fixture
def collector():
    collector, server = Collector(), grpc.server(ThreadPoolExecutor(2))
    trace_service_pb2_grpc.add_TraceServiceServicer_to_server(collector, server)
    collector.flags = ("--trace-collector", f"http://127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}")
    server.start()
    yield collector
    server.stop(None)


def test_a_plan_is_one_trace_from_the_caller_to_the_pattern_service(collector):
    request = PlanRosterRequest(duties=list_problem().duties, days_off_only=True)
    with (
        Server("pattern_service", *collector.flags) as patterns,
        Server("tasklist_service", *collector.flags, "--pattern-address", patterns.address) as lists,
    ):
        headers = [("traceparent", f"00-{TRACE}-{PARENT}-01")]
        list(TaskListServiceStub(lists.channel).PlanRoster(request, metadata=headers))
        for server in (lists, patterns):
            assert wait_until(lambda server=server: server.logs("call finished"))[0]["trace_id"] == TRACE
            assert server.terminate() == 0
    plan = collector.spans["fairrota.v1.TaskListService/PlanRoster"]
    find = collector.spans["fairrota.v1.PatternService/FindRotations"]
    assert (plan.trace_id.hex(), plan.parent_span_id.hex()) == (TRACE, PARENT)
    assert (find.trace_id, find.parent_span_id) == (plan.trace_id, plan.span_id)


def test_a_span_marks_the_servers_faults_and_quotes_nothing(collector):
    with Server(TOY, *collector.flags) as server:
        toy = ToyStub(server.channel)
        failure(toy.obey, "crash driver-4711", metadata=[("traceparent", "nonsense")])
        failure(list, toy.converse(iter(["reject driver-4711"])))
        assert server.terminate() == 0
    crashed, refused = collector.spans["Toy/Obey"], collector.spans["Toy/Converse"]
    assert crashed.status.code == crashed.status.STATUS_CODE_ERROR != refused.status.code
    assert "driver-4711" not in str(collector.spans)
