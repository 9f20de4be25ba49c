"""A whole plan. The task-list service decides all; its questions are passed on to the pattern service."""

import re
import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass

import grpc

from fairrota.v1 import pattern_service_pb2 as patterns
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client.errors import BadInput, NoAnswer, ServiceError
from fairrota_client.rpc.calls import Endpoint, hang_up
from fairrota_client.rpc.resuming import resumed
from fairrota_client.rpc.rotation_stream import no_rotation

ServiceProgress = patterns.RotationProgress | pb.SearchProgress


@dataclass(frozen=True)
class PlanStream:
    list_service: Endpoint
    pattern_service: Endpoint
    request: pb.PlanRosterRequest
    on_step: Callable[[str], object] | None = None
    on_progress: Callable[[ServiceProgress], object] | None = None
    stop: threading.Event | None = None

    def answer(self) -> list[pb.PlanRosterResponse]:
        while True:
            answer = resumed(self.list_service, self.request, self._responses, self._watch)
            if not answer[-1].HasField("rotations_wanted"):
                break
            self.request.rotations_found.CopyFrom(self._find(answer[-1].rotations_wanted))
        if answer[-1].HasField("no_plan"):
            none = answer[-1].no_plan
            error = no_rotation(none.end) if none.HasField("end") else NoAnswer(none.description)
            error.args = (none.description,)
            raise error
        for response in answer:
            if response.HasField("days_off_check"):
                self._confirm(response.days_off_check)
        return answer

    def _watch(self, response: pb.PlanRosterResponse) -> None:
        if self.on_step and response.step:
            self.on_step(response.step)
        if self.on_progress and response.HasField("progress"):
            self.on_progress(response.progress)

    def _responses(self, channel: grpc.Channel) -> Generator[pb.PlanRosterResponse, None, None]:
        """Give a call's messages. On a stop, hang up and ask for the best so far of the last checkpoint."""
        while True:
            self.request.finish = self._is_stopped()
            call = TaskListServiceStub(channel).PlanRoster(self.request)
            event = None
            try:
                for response in call:
                    event = response.WhichOneof("event")
                    yield response
                    if event in ("progress", "step") and self._is_stopped() and not self.request.finish:
                        break
                else:
                    return
            finally:
                hang_up(call, is_answered=event not in (None, "progress", "step", "checkpoint"))

    def _is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def _find(self, question: patterns.FindRotationsRequest) -> patterns.FoundRotations:
        def call(channel: grpc.Channel) -> patterns.FoundRotations:
            found = patterns.FoundRotations()
            for response in PatternServiceStub(channel).FindRotations(question):
                if self.on_progress and response.HasField("progress"):
                    self.on_progress(response.progress)
                found.MergeFrom(response.found)
            return found

        try:
            return self.pattern_service.call(call)
        except BadInput as error:
            posed = re.compile(r"crews\[\d+\]\.problems\[\d+\]")
            error.fields = tuple((posed.sub("days_off_rules", field), why) for field, why in error.fields)
            raise

    def _confirm(self, check: patterns.CheckRotationRequest) -> None:
        if breaches := self.pattern_service.call(
            lambda channel: PatternServiceStub(channel).CheckRotation(check)
        ).breaches:
            fault = f"{breaches[0].field}: {breaches[0].description}"
            if depot := check.rotation.subcycles[0].depot:
                fault = f"Depot {depot}: {fault}"
            words = f"the search changed the days off so that they break a rule, which is a bug. {fault}"
            raise ServiceError(words, "INTERNAL")
