"""The interceptor that every call but health passes: token, limits, decoding and records."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from typing import Any

import grpc
from google.protobuf.message import DecodeError

from service_kit.calls import Calls
from service_kit.errors import InvalidInput
from service_kit.fields import within_limit
from service_kit.security.tokens import Tokens
from service_kit.server import health
from service_kit.server.records import header, recorded
from service_kit.server.watchdog import Watchdog
from service_kit.settings import ServerSettings

MIB = 2**20


class Gate(grpc.ServerInterceptor):
    """Serves every kind of RPC as a stream of bytes each way, which is the same on the wire.

    Left to itself, gRPC reads a unary request before any check, waits for it without limit, and
    answers INTERNAL if it does not decode.
    """

    def __init__(self, settings: ServerSettings, tokens: Tokens, calls: Calls) -> None:
        self._tokens = tokens
        self._calls = calls
        self._watchdog = Watchdog(settings.idle_seconds)
        self._max_message_mib = settings.max_message_mib

    def intercept_service(
        self,
        continuation: Callable[[grpc.HandlerCallDetails], Any],
        handler_call_details: grpc.HandlerCallDetails,
    ) -> Any:
        handler, path = continuation(handler_call_details), handler_call_details.method
        if handler is None or path.startswith(f"/{health.SERVICE_NAME}/"):
            return handler
        serve = partial(self._serve, path.rpartition("/")[2], handler)
        return grpc.stream_stream_rpc_method_handler(serve)

    def _serve(
        self, method: str, handler: Any, messages: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[bytes]:
        with recorded(method, context):
            self._tokens.check(header(context, "authorization"))
            requests = map(partial(self._decode, handler), messages)
            with self._calls.streams.hold(), closing(self._answer(handler, requests, context)) as responses:
                for response in responses:
                    encoded = handler.response_serializer(response)
                    with self._watchdog.watching(context):
                        yield encoded

    def _answer(self, handler: Any, requests: Iterator[Any], context: grpc.ServicerContext) -> Any:
        behaviour = (
            handler.unary_unary or handler.unary_stream or handler.stream_unary or handler.stream_stream
        )
        argument = requests if handler.request_streaming else self._single_request(requests, context)
        if handler.response_streaming:
            yield from behaviour(argument, context)
        else:
            yield behaviour(argument, context)

    def _single_request(self, requests: Iterator[Any], context: grpc.ServicerContext) -> Any:
        with self._watchdog.watching(context):
            request = next(requests, None)
        if request is None:
            raise InvalidInput("request", "the call ended without a message")
        return request

    def _decode(self, handler: Any, message: bytes) -> Any:
        mebibytes = math.ceil(len(message) / MIB)
        within_limit(mebibytes, self._max_message_mib, "request", "max_message_mib")
        try:
            return handler.request_deserializer(message)
        except DecodeError:
            raise InvalidInput("request", "the bytes are not a message of this method's type") from None
