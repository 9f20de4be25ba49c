"""A plan's memory between calls.

The planner is straight code that runs from its start on every call. The journal gives it the answers and
the searches' results that earlier calls got, in the order in which it asks for them, so it soon stands where
the last call ended.
"""

from collections.abc import Callable

from google.protobuf.message import DecodeError

from fairrota.v1.pattern_service_pb2 import FindRotationsRequest, FoundRotations
from tasklist_service.saved import Saved, Tree, damaged

MOST_ENTRIES = 64


class RotationsWanted(Exception):
    """The plan can go no further without the pattern service."""

    def __init__(self, question: FindRotationsRequest) -> None:
        self.question = question


class Journal:
    def __init__(self, saved: Saved, answer: FoundRotations | None) -> None:
        self._earlier = saved["entries"].each(0, MOST_ENTRIES) if saved else []
        self._entries: list[Tree] = []
        self._under_way = saved["search"] if saved else saved
        self._answer = answer if answer and answer.question == len(self._earlier) + 1 else None

    @property
    def is_recalling(self) -> bool:
        """Whether an earlier call already went further than this."""
        return bool(self._earlier or self._under_way or self._answer)

    @property
    def knows_more(self) -> bool:
        """Whether an earlier call began a search that this one has yet to come to."""
        return bool(self._under_way) or any(entry["verdict"] for entry in self._earlier)

    def rotations(self, question: FindRotationsRequest) -> FoundRotations:
        if self._earlier:
            try:
                answer = FoundRotations.FromString(self._earlier.pop(0)["rotations"].data())
            except DecodeError:
                raise damaged("rotations") from None
        elif self._answer is not None:
            answer, self._answer = self._answer, None
        else:
            question.question = len(self._entries) + 1
            raise RotationsWanted(question)
        self._entries.append({"rotations": answer.SerializeToString()})
        return answer

    def finished_search(self) -> Saved | None:
        return self._earlier.pop(0) if self._earlier else None

    def search_under_way(self) -> Saved:
        saved, self._under_way = self._under_way, Saved(None)
        return saved

    def note_search(self, verdict: object, state: object) -> Tree:
        """Returns the entry, whose `state` the planner deletes once it will not need that roster again."""
        self._entries.append(entry := {"verdict": verdict, "state": state})
        return entry

    def state(self, search: Callable[[bool], Tree] | None = None) -> Callable[[bool], Tree]:
        return lambda with_runs: {"entries": self._entries, "search": search and search(with_runs)}
