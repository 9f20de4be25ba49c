"""Checkpoints as they travel: bound to their request, so that none is taken for another problem's."""

import hashlib
from collections.abc import Callable
from copy import copy

from fairrota.v1.tasklist_service_pb2 import BuildTaskListsRequest, PlanRosterRequest
from service_kit.fields import require
from tasklist_service.saved import FIELD, Saved, Tree, pack, unpack

# Raise it whenever a checkpoint of the release before would be misread.
FORMAT = 1
_OF_ONE_CALL = ("checkpoint", "checkpoint_interval", "rotations_found", "finish")


class Checkpoints:
    def __init__(self, request: BuildTaskListsRequest | PlanRosterRequest) -> None:
        interval = request.checkpoint_interval.seconds + request.checkpoint_interval.nanos / 1e9
        require(interval >= 0, "checkpoint_interval", "must not be negative")
        self.seconds = interval if request.HasField("checkpoint_interval") else None
        self._packed, self._request = request.checkpoint, request
        self._digest = ""

    def read(self) -> Saved:
        if not self._packed:
            return Saved(None)
        saved = unpack(self._packed)
        require(saved["format"].value == FORMAT, FIELD, "is from another release; call again without it")
        require(saved["request"].value == self._request_digest(), FIELD, "was made for another request")
        return saved["state"]

    def write(self, state: Callable[[bool], Tree]) -> bytes | None:
        """Without its runs under way if it would be too large with them; None if it still is."""
        heading = {"format": FORMAT, "request": self._request_digest()}
        return pack(heading | {"state": state(True)}) or pack(heading | {"state": state(False)})

    def _request_digest(self) -> str:
        if not self._digest:
            asked = copy(self._request)
            asked.DiscardUnknownFields()
            for field in set(_OF_ONE_CALL).intersection(asked.DESCRIPTOR.fields_by_name):
                asked.ClearField(field)  # type: ignore[arg-type]
            self._digest = hashlib.sha256(asked.SerializeToString(deterministic=True)).hexdigest()
        return self._digest
