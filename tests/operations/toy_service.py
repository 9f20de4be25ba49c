"""A service that does as it is told, to put the kit in states that real requests reach only by chance."""

import math
import time

import grpc
from google.protobuf.wrappers_pb2 import StringValue

from fairrota.v1 import tasklist_service_pb2
from service_kit.errors import Cancelled, InvalidInput
from service_kit.main import run
from service_kit.service import Service

TOY = "tests.operations.toy_service"


class ToyStub:
    """Orders and answers are plain text."""

    def __init__(self, channel):
        codec = (
            lambda text: StringValue(value=text).SerializeToString(),
            lambda raw: StringValue.FromString(raw).value,
        )
        self.obey = channel.unary_unary("/Toy/Obey", *codec)
        self.converse = channel.stream_stream("/Toy/Converse", *codec)
        self.search = channel.unary_stream("/Toy/Search", *codec)
        self.finish = channel.unary_stream("/Toy/Finish", *codec)
        self.flood = channel.unary_stream("/Toy/Flood", *codec)


class Toy:
    def __init__(self, calls):
        self._calls = calls

    def obey(self, request, context):
        order, _, argument = request.value.partition(" ")
        if order == "reject":
            raise InvalidInput("drivers[0].name", f"{argument} is unknown")
        if order == "crash":
            raise KeyError(argument)
        if order == "abort":
            context.abort(grpc.StatusCode.FAILED_PRECONDITION, argument)
        if order == "work":
            self._work(float(argument), context)
        return request

    def _work(self, seconds, context):
        end = time.monotonic() + seconds
        with self._calls.solving(context) as cancelled:
            while time.monotonic() < end:
                if cancelled():
                    raise Cancelled
                time.sleep(0.01)

    def converse(self, requests, context):
        for request in self._calls.inbox(requests, context):
            yield self.obey(request, context)

    def search(self, _request, context):
        """Says each place in the queue, then "running", then the drain's seconds once there is one."""
        with self._calls.in_turn(context) as places:
            yield from (StringValue(value=str(place)) for place in places)
            yield StringValue(value="running")
            while context.is_active() and self._calls.drain_left() == math.inf:
                time.sleep(0.01)
            yield StringValue(value=str(self._calls.drain_left()))

    def finish(self, _request, context):
        """Sends its whole answer, and ends only once the caller has hung up."""
        yield StringValue(value="summary")
        while context.is_active():
            time.sleep(0.01)

    def flood(self, _request, context):
        with self._calls.solving(context):
            while True:
                yield StringValue(value="x" * 2**20)


def attach(host):
    toy, codec = Toy(host.calls), (StringValue.FromString, StringValue.SerializeToString)
    methods = {
        "Obey": grpc.unary_unary_rpc_method_handler(toy.obey, *codec),
        "Converse": grpc.stream_stream_rpc_method_handler(toy.converse, *codec),
        "Search": grpc.unary_stream_rpc_method_handler(toy.search, *codec),
        "Finish": grpc.unary_stream_rpc_method_handler(toy.finish, *codec),
        "Flood": grpc.unary_stream_rpc_method_handler(toy.flood, *codec),
    }
    host.server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("Toy", methods)])


if __name__ == "__main__":
    descriptor = tasklist_service_pb2.DESCRIPTOR.services_by_name["TaskListService"]
    run(Service("toy", descriptor, port=0, attach=attach, warm_up=lambda: None))
