"""Looking at a server from outside: statuses, health, metrics and processor time."""

import queue
import time
from contextlib import contextmanager, suppress
from http.client import HTTPConnection

import grpc
import psutil
import pytest
from google.rpc import error_details_pb2
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_status import rpc_status
from prometheus_client.parser import text_string_to_metric_families

SERVING = health_pb2.HealthCheckResponse.SERVING


def wait_until(condition, seconds=120):
    """The first true value of `condition()`. The limit is only there to turn a hang into a failure."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "gave up waiting"
        time.sleep(0.02)
    return value


def failure(call, *arguments, **options):
    with pytest.raises(grpc.RpcError) as raised:
        call(*arguments, **options)
    return raised.value


def final_code(stream):
    with suppress(grpc.RpcError):
        list(stream)
    return stream.code()


def detail(error, kind=error_details_pb2.ErrorInfo):
    (packed,) = (packed for packed in rpc_status.from_call(error).details if packed.Is(kind.DESCRIPTOR))
    return kind.FromString(packed.value)


def health(channel, service=""):
    request = health_pb2.HealthCheckRequest(service=service)
    return health_pb2_grpc.HealthStub(channel).Check(request, timeout=30).status


def metric(server, name, **labels):
    """The sum of a metric's samples with these labels. The server needs --metrics-listen."""
    connection = HTTPConnection(server.logs("serving")[0]["metrics_address"], timeout=30)
    connection.request("GET", "/metrics")
    families = text_string_to_metric_families(connection.getresponse().read().decode())
    connection.close()
    samples = (sample for family in families for sample in family.samples if sample.name == name)
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


def cpu_seconds(pid):
    return sum(psutil.Process(pid).cpu_times()[:2])


@contextmanager
def conversation(method, *first, **options):
    """A two-way stream that stays open: gives the call and a function that sends on it."""
    outbox = queue.SimpleQueue()
    for message in first:
        outbox.put(message)
    call = method(iter(outbox.get, None), **{"timeout": 120} | options)
    try:
        yield call, outbox.put
    finally:
        call.cancel()
        outbox.put(None)
