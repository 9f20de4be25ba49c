"""A plan's questions, put to the pattern service by this service itself."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import grpc
import structlog
from google.rpc import error_details_pb2
from grpc_status import rpc_status

from fairrota.v1.pattern_service_pb2 import CheckRotationRequest, FoundRotations
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from service_kit.calls.call import Call
from service_kit.errors import Cancelled, InvalidInput, UpstreamRefused, UpstreamUnavailable
from tasklist_service.api.pattern_link import PatternLink
from tasklist_service.api.relay import read_answer, write_question
from tasklist_service.planning.questions import Answer, Question, Waiting

_Code = grpc.StatusCode
_POSED_PROBLEM = re.compile(r"crews\[\d+\]\.problems\[\d+\]")
_CHECK_SECONDS = 60

log = structlog.get_logger()


class Direct:
    """The pattern service, called on behalf of one call. When that call ends, so do those made for it."""

    has_answer_waiting = False

    def __init__(self, link: PatternLink, call: Call, context: grpc.ServicerContext) -> None:
        self._link = link
        self._call = call
        self._context = context

    def find_rotations(self, question: Question) -> Iterator[Waiting | Answer]:
        found = FoundRotations()
        with self._calling() as (stub, headers):
            responses = stub.FindRotations(write_question(question), metadata=headers)
            if not self._context.add_callback(responses.cancel):  # type: ignore[arg-type]
                raise Cancelled
            for response in responses:
                if response.HasField("progress"):
                    yield Waiting(response.progress.place_in_queue)
                found.MergeFrom(response.found)
        yield read_answer(found, question)

    def confirm(self, check: CheckRotationRequest) -> None:
        """Raise unless the pattern service agrees that days off which the search moved keep their rules."""
        with self._calling() as (stub, headers):
            breaches = stub.CheckRotation(check, _CHECK_SECONDS, headers).breaches
        if breaches:
            raise RuntimeError("the search changed the days off so that they break a rule")

    @contextmanager
    def _calling(self) -> Iterator[tuple[PatternServiceStub, tuple[tuple[str, str], ...]]]:
        try:
            with self._link.connected() as (channel, credentials):
                yield PatternServiceStub(channel), (*credentials, *self._call.onward_headers)
        except grpc.RpcError as error:
            raise _translate(error) if self._context.is_active() else Cancelled from None


def _translate(error: grpc.RpcError) -> Exception:
    """What the plan's caller is told. Addresses and the reasons of a failed handshake go only to the log."""
    code = error.code()
    if code is _Code.INVALID_ARGUMENT:
        return _bad_input(error)
    log.warning("the pattern service failed", upstream_code=code.name, error=error.details())
    if code in (_Code.UNAVAILABLE, _Code.RESOURCE_EXHAUSTED, _Code.DEADLINE_EXCEEDED, _Code.CANCELLED):
        return UpstreamUnavailable(f"its pattern service is down or busy ({code.name})")
    return UpstreamRefused(
        f"its pattern service answered {code.name}; the operator should check the --pattern-* settings"
    )


def _bad_input(error: grpc.RpcError) -> InvalidInput:
    """The pattern service's refusal, under the field of the plan's request that the problem came from."""
    request = error_details_pb2.BadRequest()
    status = rpc_status.from_call(error)  # type: ignore[arg-type]
    for detail in status.details if status else ():
        detail.Unpack(request)
    if not request.field_violations:
        return InvalidInput("days_off_rules", error.details() or "")
    violation = request.field_violations[0]
    return InvalidInput(_POSED_PROBLEM.sub("days_off_rules", violation.field), violation.description)
