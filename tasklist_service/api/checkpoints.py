"""Checkpoints as they travel: bound to their request, so that none is taken for another problem's."""

import hashlib
from collections.abc import Callable
from copy import copy
from functools import cached_property

from fairrota.v1.tasklist_service_pb2 import BuildTaskListsRequest, PlanRosterRequest
from service_kit.fields import require
from tasklist_service.saved import FIELD, Saved, Tree, pack, unpack

# Raise it whenever a checkpoint of the release before would be misread.
FORMAT = 2
# The fields that may differ between the calls of one search.
_OF_ONE_CALL = ("checkpoint", "checkpoint_interval", "rotations_found", "finish", "relay")


class Checkpoints:
    """Reads a request's checkpoint and writes new ones. `seconds` is how often it wants one, if at all."""

    def __init__(self, request: BuildTaskListsRequest | PlanRosterRequest) -> None:
        interval = request.checkpoint_interval.seconds + request.checkpoint_interval.nanos / 1e9
        require(interval >= 0, "checkpoint_interval", "must not be negative")
        self.seconds = interval if request.HasField("checkpoint_interval") else None
        self._request = request

    def read(self) -> Saved:
        """The state to go on from, which is empty if the request has no checkpoint."""
        packed = self._request.checkpoint
        if not packed:
            return Saved(None)
        saved = unpack(packed)
        require(saved["format"].value == FORMAT, FIELD, "is from another release; call again without it")
        require(saved["request"].value == self._request_digest, FIELD, "was made for another request")
        return saved["state"]

    def write(self, state: Callable[[bool], Tree]) -> bytes | None:
        """Packs the state, without its runs under way if they make it too large. None if it still is."""
        heading = {"format": FORMAT, "request": self._request_digest}
        return pack(heading | {"state": state(True)}) or pack(heading | {"state": state(False)})

    @cached_property
    def _request_digest(self) -> str:
        asked = copy(self._request)
        asked.DiscardUnknownFields()
        for field in _OF_ONE_CALL:
            if field in asked.DESCRIPTOR.fields_by_name:
                asked.ClearField(field)  # type: ignore[arg-type]
        return hashlib.sha256(asked.SerializeToString(deterministic=True)).hexdigest()
