"""The interceptor that every call but health passes: identity, limits, decoding and records."""

import math
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING, Any

import grpc
import structlog
from google.protobuf.message import DecodeError

from service_kit.calls import Calls
from service_kit.calls.call import UNNAMED
from service_kit.errors import Cancelled, InvalidInput
from service_kit.fields import within_limit
from service_kit.security.certificates import certificate_name
from service_kit.security.tokens import Tokens
from service_kit.server import health
from service_kit.server.records import recorded
from service_kit.server.watchdog import Watchdog
from service_kit.settings import ServerSettings

if TYPE_CHECKING:
    from service_kit.monitoring.tracing import Tracing

MIB = 2**20


class Gate(grpc.ServerInterceptor):
    """Serves every kind of RPC as a stream of bytes each way, which is the same on the wire.

    Left to itself, gRPC reads a unary request before any check, waits for it without limit, and
    answers INTERNAL if it does not decode.
    """

    def __init__(
        self, settings: ServerSettings, tokens: Tokens, calls: Calls, tracing: "Tracing | None"
    ) -> None:
        self._tracing = tracing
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
        serve = partial(self._serve, path, handler)
        return grpc.stream_stream_rpc_method_handler(serve)

    def _serve(
        self, path: str, handler: Any, messages: Iterator[bytes], context: grpc.ServicerContext
    ) -> Iterator[bytes]:
        with recorded(path, context, self._tracing) as record:
            call = record.call
            token_name = self._tokens.check(record.headers.get("authorization", ""))
            call.caller = token_name or certificate_name(context) or UNNAMED
            structlog.contextvars.bind_contextvars(caller=call.caller)
            requests = map(partial(self._decode, handler), messages)
            with (
                self._calls.opened(call, context),
                closing(self._answer(handler, requests, context)) as responses,
            ):
                for response in responses:
                    encoded = handler.response_serializer(response)
                    was_listening = context.is_active()
                    try:
                        with self._calls.sending(context), self._watchdog.watching(context):
                            yield encoded
                    except GeneratorExit:
                        # A caller may hang up on the last message before gRPC has told us that it was sent.
                        if was_listening and not handler.request_streaming:
                            record.is_answered = _has_ended(responses)
                        raise
            # To a handler that reads a stream, a cancel can look like the stream's proper end.
            record.is_answered = not handler.request_streaming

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


def _has_ended(responses: Iterator[Any]) -> bool:
    """Whether a handler whose caller has gone had nothing more to send. One with work left stops at once."""
    try:
        return next(responses, None) is None
    except Cancelled:
        return False
