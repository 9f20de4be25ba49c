"""The standard health service. It needs no token and counts against no limit."""

from collections.abc import Callable, Iterator
from typing import Any

import grpc
from google.protobuf.message import DecodeError
from grpc_health.v1 import health
from grpc_health.v1.health_pb2 import HealthCheckRequest, HealthCheckResponse

from service_kit.server.watchdog import Watchdog

SERVICE_NAME = "grpc.health.v1.Health"


class Health:
    """Reads each health request itself, as gRPC would wait for one on a thread for ever."""

    def __init__(self, service: str) -> None:
        self._names = ("", service)
        self._servicer: Any = health.HealthServicer()
        self._watchdog = Watchdog(seconds=2)
        self.report(serving=False)

    def report(self, serving: bool) -> None:
        status = HealthCheckResponse.SERVING if serving else HealthCheckResponse.NOT_SERVING
        for name in self._names:
            self._servicer.set(name, status)

    def attach(self, server: grpc.Server) -> None:
        encode = HealthCheckResponse.SerializeToString
        methods: dict[str, grpc.RpcMethodHandler[bytes, HealthCheckResponse]] = {
            "Check": grpc.stream_unary_rpc_method_handler(self._check, response_serializer=encode),
            "Watch": grpc.stream_stream_rpc_method_handler(self._watch, response_serializer=encode),
        }
        server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler(SERVICE_NAME, methods)])

    def _check(self, messages: Iterator[bytes], context: grpc.ServicerContext) -> Any:
        return self._servicer.Check(self._request(messages, context), context)

    def _watch(
        self, messages: Iterator[bytes], context: grpc.ServicerContext, send: Callable[..., None]
    ) -> None:
        self._servicer.Watch(self._request(messages, context), context, send)

    # With this mark gRPC passes `send`, and a watcher holds no thread.
    _watch.experimental_non_blocking = True  # type: ignore[attr-defined]

    def _request(self, messages: Iterator[bytes], context: grpc.ServicerContext) -> HealthCheckRequest:
        try:
            with self._watchdog.watching(context):
                return HealthCheckRequest.FromString(next(messages, b""))
        except DecodeError:
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, "the bytes are not a HealthCheckRequest")
