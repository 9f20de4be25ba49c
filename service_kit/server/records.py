"""Each call's request id, final status, log line, metrics and span."""

import re
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import grpc
import structlog

from service_kit.calls.call import Call
from service_kit.monitoring import metrics
from service_kit.server.statuses import refusal_for

if TYPE_CHECKING:
    from service_kit.monitoring.tracing import Tracing

_REQUEST_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)

log = structlog.get_logger()


@dataclass
class Record:
    """A call that is being recorded. Once `is_answered`, a caller who hangs up has cancelled nothing."""

    call: Call
    headers: dict[str, str]
    is_answered: bool = False


@contextmanager
def recorded(path: str, context: grpc.ServicerContext, tracing: "Tracing | None") -> Iterator[Record]:
    """Turn an error raised in the block into the call's status, and record how the call ended.

    The log gets the error's reason but never its text, which may quote the request.
    """
    method = path.rpartition("/")[2]
    headers = {key: str(value) for key, value in reversed(list(context.invocation_metadata()))}
    offered = headers.get("x-request-id", "")
    request_id = offered if _REQUEST_ID.fullmatch(offered) else uuid.uuid4().hex
    record = Record(Call(request_id), headers)
    structlog.contextvars.clear_contextvars()
    structlog.contextvars.bind_contextvars(request_id=request_id, method=method)
    end_span = tracing.begin(path, headers, record.call) if tracing else None
    context.set_trailing_metadata((("x-request-id", request_id),))
    started = time.monotonic()
    facts: dict[str, Any] = {"peer": context.peer()}
    try:
        yield record
    except Exception as error:
        if context.is_active() and _code_set(context) is None:
            facts |= _refuse(context, error, request_id)
    finally:
        code = _final_code(context, record.is_answered)
        seconds = time.monotonic() - started
        metrics.CALLS.labels(method, code.name, record.call.caller).inc()
        metrics.CALL_SECONDS.labels(method).observe(seconds)
        if end_span:
            end_span(code)
        write = log.error if code is grpc.StatusCode.INTERNAL else log.info
        write(
            "call finished",
            request_id=request_id,
            method=method,
            caller=record.call.caller,
            code=code.name,
            seconds=round(seconds, 4),
            **facts,
        )


def _refuse(context: grpc.ServicerContext, error: Exception, request_id: str) -> dict[str, Any]:
    """Set the call's status from the error, and give the facts that its log line is to have."""
    refusal = refusal_for(error)
    status = refusal.status(request_id)
    context.set_code(status.code)
    context.set_details(status.details)
    context.set_trailing_metadata((*status.trailing_metadata, ("x-request-id", request_id)))
    bug = error if refusal.code is grpc.StatusCode.INTERNAL else None
    facts: dict[str, Any] = {"reason": refusal.reason, "exc_info": bug}
    if refusal.limit:
        facts["limit"] = refusal.limit
    return facts


def _code_set(context: Any) -> grpc.StatusCode | None:
    code: grpc.StatusCode | None = context.code()  # missing from gRPC's type stubs
    return code


def _final_code(context: grpc.ServicerContext, is_answered: bool) -> grpc.StatusCode:
    if context.is_active() or is_answered:
        return _code_set(context) or grpc.StatusCode.OK
    # The caller's clock starts first, so its cancellation comes just before the server's deadline.
    late = context.time_remaining() < 0.05
    return grpc.StatusCode.DEADLINE_EXCEEDED if late else grpc.StatusCode.CANCELLED
