"""The one place where errors become gRPC statuses, with details as in AIP-193."""

from dataclasses import dataclass

import grpc
from google.protobuf.duration_pb2 import Duration
from google.rpc import error_details_pb2 as details
from google.rpc import status_pb2
from grpc_status import rpc_status

from service_kit import errors

_Code = grpc.StatusCode

# The first class that fits decides. The words are used where the error has none of its own.
_KNOWN: list[tuple[type[Exception], grpc.StatusCode, str, str]] = [
    (errors.LimitExceeded, _Code.INVALID_ARGUMENT, "LIMIT_EXCEEDED", ""),
    (errors.InvalidInput, _Code.INVALID_ARGUMENT, "INVALID_INPUT", ""),
    (errors.Overloaded, _Code.RESOURCE_EXHAUSTED, "OVERLOADED", ""),
    (MemoryError, _Code.RESOURCE_EXHAUSTED, "OUT_OF_MEMORY", "the server is out of memory"),
    (errors.StreamIdle, _Code.DEADLINE_EXCEEDED, "STREAM_IDLE", ""),
    (errors.ShuttingDown, _Code.UNAVAILABLE, "SHUTTING_DOWN", "the server is shutting down"),
    (errors.UpstreamUnavailable, _Code.UNAVAILABLE, "UPSTREAM_UNAVAILABLE", ""),
    (errors.UpstreamRefused, _Code.FAILED_PRECONDITION, "UPSTREAM_REFUSED", ""),
    (errors.Unauthenticated, _Code.UNAUTHENTICATED, "UNAUTHENTICATED", "a valid bearer token is required"),
    (errors.Cancelled, _Code.CANCELLED, "CANCELLED", "the call was cancelled"),
]

# A status travels in a trailer that holds the text three times, once escaped and twice in base64.
# Clients drop trailers over 8 kB, and with them the code.
_MOST_TEXT_BYTES = 900


@dataclass(frozen=True)
class Refusal:
    """What a caller is told of an error. A `violation` is a field and what is wrong with it."""

    code: grpc.StatusCode
    reason: str
    message: str
    limit: str | None = None
    violation: tuple[str, str] | None = None

    def status(self, request_id: str) -> grpc.Status:
        status = status_pb2.Status(code=self.code.value[0], message=_shorten(self.message))
        metadata = {"limit": self.limit} if self.limit else {}
        status.details.add().Pack(details.ErrorInfo(reason=self.reason, domain="fairrota", metadata=metadata))
        status.details.add().Pack(details.RequestInfo(request_id=request_id))
        if self.violation:
            field, description = map(_shorten, self.violation)
            violation = details.BadRequest.FieldViolation(field=field, description=description)
            status.details.add().Pack(details.BadRequest(field_violations=[violation]))
        if self.code is _Code.RESOURCE_EXHAUSTED:
            status.details.add().Pack(details.RetryInfo(retry_delay=Duration(seconds=1)))
        packed: grpc.Status = rpc_status.to_status(status)
        return packed


def refusal_for(error: Exception) -> Refusal:
    violation = (error.field, error.description) if isinstance(error, errors.InvalidInput) else None
    for kind, code, reason, words in _KNOWN:
        if isinstance(error, kind):
            return Refusal(code, reason, words or str(error), getattr(error, "limit", None), violation)
    words = "the server failed; its log has the place under this request id"
    return Refusal(_Code.INTERNAL, "INTERNAL", words)


def _shorten(text: str) -> str:
    encoded = text.encode(errors="replace")
    if len(encoded) <= _MOST_TEXT_BYTES:
        return encoded.decode()
    return encoded[:_MOST_TEXT_BYTES].decode(errors="ignore") + "..."
