"""Each call's request id, final status, log line and metrics."""

import re
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import grpc
import structlog

from service_kit.monitoring import metrics
from service_kit.server.statuses import refusal_for

_REQUEST_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)

log = structlog.get_logger()


def header(context: grpc.ServicerContext, name: str) -> str:
    return next((str(value) for key, value in context.invocation_metadata() if key == name), "")


@contextmanager
def recorded(method: str, context: grpc.ServicerContext) -> Iterator[None]:
    """Turn an error raised in the block into the call's status, and record how the call ended.

    The log gets the error's reason but never its text, which may quote the request.
    """
    offered = header(context, "x-request-id")
    request_id = offered if _REQUEST_ID.fullmatch(offered) else uuid.uuid4().hex
    structlog.contextvars.bind_contextvars(request_id=request_id, method=method)
    context.set_trailing_metadata((("x-request-id", request_id),))
    started = time.monotonic()
    facts: dict[str, Any] = {"peer": context.peer()}
    try:
        yield
    except Exception as error:
        if context.is_active() and _code_set(context) is None:
            facts |= _refuse(context, error, request_id)
    finally:
        code = _final_code(context).name
        seconds = time.monotonic() - started
        metrics.CALLS.labels(method, code).inc()
        metrics.CALL_SECONDS.labels(method).observe(seconds)
        write = log.error if code == "INTERNAL" else log.info
        write(
            "call finished",
            request_id=request_id,
            method=method,
            code=code,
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


def _final_code(context: grpc.ServicerContext) -> grpc.StatusCode:
    if context.is_active():
        return _code_set(context) or grpc.StatusCode.OK
    # The caller's clock starts first, so its cancellation comes just before the server's deadline.
    late = context.time_remaining() < 0.05
    return grpc.StatusCode.DEADLINE_EXCEEDED if late else grpc.StatusCode.CANCELLED
