"""One service as the client sees it: where it is, which failures to retry, and what the others mean."""

import random
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, TypeVar

import grpc
from google.protobuf.duration_pb2 import Duration

from fairrota_client.errors import BadInput, FairrotaError, ServiceError
from fairrota_client.rpc.transport import (
    LocalService,
    Security,
    ServiceStartError,
    local_service,
    open_channel,
)
from fairrota_client.rpc.transport.channels import whereabouts
from fairrota_client.rpc.transport.handshakes import explain_handshake

T = TypeVar("T")

_Code = grpc.StatusCode
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 0.05, 1.0


def duration(seconds: float | None) -> Duration | None:
    if seconds is None:
        return None
    length = Duration()
    length.FromNanoseconds(round(seconds * 1e9))
    return length


class Endpoint:
    """A running service at `address`, or else a private one that is started when first needed."""

    def __init__(
        self, module: str, address: str | None, security: Security | None, retry_seconds: float
    ) -> None:
        self._module, self._address, self._security = module, address, security
        self._resources = ExitStack()
        self._starting = threading.RLock()
        self._connection: grpc.Channel | LocalService | None = None
        self._resolved: frozenset[str] = frozenset()
        kind = module.removesuffix("_service").replace("tasklist", "task-list")
        self.name = f"the {kind} service at {address}" if address else f"the local {kind} service"
        # A private service that has died does not come back.
        self.retry_seconds = retry_seconds if address else 0.0

    def start(self) -> grpc.Channel | LocalService:
        with self._starting:
            if self._connection is None:
                self._connection = self._open()
            return self._connection

    def _open(self) -> grpc.Channel | LocalService:
        if not self._address:
            return self._resources.enter_context(local_service(self._module))
        try:
            self._resolved = whereabouts(self._address)
            channel = open_channel(self._address, self._security)
        except (ValueError, OSError) as error:
            raise BadInput(f"cannot call {self.name}: {error}") from None
        self._resources.callback(channel.close)
        return channel

    def look_up_again(self) -> None:
        """If the replicas have moved, later calls get a new channel. Calls under way keep the old one."""
        with self._starting, suppress(ValueError):  # no name is known just now
            if self._address and whereabouts(self._address) != self._resolved:
                self._connection = self._open()

    def explain(self, unavailable: str) -> str:
        cause = explain_handshake(unavailable, self._security or Security()) if self._address else None
        return f"{cause}. gRPC says: {unavailable}" if cause else unavailable

    def close(self) -> None:
        self._resources.close()
        self._connection = None

    def channel(self) -> grpc.Channel:
        connection = self.start()
        if not isinstance(connection, LocalService):
            return connection
        try:
            with self._starting:
                return connection.channel()
        except ServiceStartError as error:
            raise ServiceError(str(error), _Code.UNAVAILABLE.name) from None

    def call(self, unary: Callable[[grpc.Channel], T]) -> T:
        """Make a call, and repeat it after a passing fault. The services keep nothing, so that is safe."""
        retry = Retry(self)
        while True:
            try:
                return unary(self.channel())
            except grpc.RpcError as error:
                retry.wait_or_raise(error)


class Retry:
    """Exponential backoff, until an endpoint's `retry_seconds` have passed without headway."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._give_up_at: float | None = None
        self._pause = 0.0

    def made_headway(self) -> None:
        self._give_up_at = None

    def wait_or_raise(self, error: grpc.RpcError) -> None:
        reason, fields = _details(error)
        if reason == "STREAM_IDLE":
            return
        if self._give_up_at is None:
            self._give_up_at = time.monotonic() + self._endpoint.retry_seconds
            self._pause = _FIRST_PAUSE_SECONDS
        is_passing = error.code() is _Code.UNAVAILABLE or reason == "OVERLOADED"
        if not is_passing or time.monotonic() >= self._give_up_at:
            raise _translate(error, fields, self._endpoint) from error
        time.sleep(self._pause * random.uniform(0.5, 1.5))
        self._pause = min(2 * self._pause, _LONGEST_PAUSE_SECONDS)
        self._endpoint.look_up_again()


def hang_up(call: Any, *, is_answered: bool) -> None:
    """End a stream. One that has given all that was asked gets a moment to close, and so is logged as OK."""
    if is_answered and call.is_active() and not sys.is_finalizing():
        deadline = threading.Timer(1, call.cancel)
        deadline.start()
        with suppress(grpc.RpcError):
            next(call, None)
        deadline.cancel()
    call.cancel()


def _details(error: grpc.RpcError) -> tuple[str, list[tuple[str, str]]]:
    """The status's stable reason, and its field violations."""
    from google.rpc import error_details_pb2, status_pb2

    info, request = error_details_pb2.ErrorInfo(), error_details_pb2.BadRequest()
    for key, value in error.trailing_metadata() or ():  # type: ignore[misc]
        if key == "grpc-status-details-bin":  # type: ignore[has-type]
            for detail in status_pb2.Status.FromString(value).details:  # type: ignore[has-type]
                detail.Unpack(info)
                detail.Unpack(request)
    return info.reason, [(violation.field, violation.description) for violation in request.field_violations]


def _translate(error: grpc.RpcError, fields: list[tuple[str, str]], endpoint: Endpoint) -> FairrotaError:
    code, words = error.code(), error.details() or ""
    if code is _Code.INVALID_ARGUMENT:
        return BadInput(words, fields)
    if code is _Code.UNAVAILABLE:
        words = endpoint.explain(words)
    what = {
        _Code.UNAVAILABLE: "cannot be reached",
        _Code.UNAUTHENTICATED: "refused the call",
        _Code.RESOURCE_EXHAUSTED: "has no room for the call",
        _Code.UNIMPLEMENTED: "is another service, or an older version",
    }.get(code, f"failed with {code.name}")
    return ServiceError(f"{endpoint.name} {what}: {words}", code.name)
