"""A plan's memory between calls.

The planner is straight code that runs from its start on every call. The journal gives it the answers and
the searches' results that earlier calls got, in the order in which it asks for them, so it soon stands where
the last call ended.
"""

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass

from service_kit.errors import InvalidInput
from tasklist_service.limits import LIMITS
from tasklist_service.model.rotation import Rotation, Subcycle
from tasklist_service.planning.questions import Answer, FoundRotation, NoRotation
from tasklist_service.saved import Saved, Tree, damaged

MOST_ENTRIES = 64
MOST_RULES = 100
LARGEST_NUMBER = 2**53

_NOTHING = Saved(None)


@dataclass(frozen=True)
class Findings:
    """What a search showed: how many `cases` of broken rules, and the names of those rules by depot."""

    cases: int
    broken: Mapping[str, list[str]]
    seconds: float


class Journal:
    """The answers and finished searches of a plan so far. It begins from a checkpoint's state, if any."""

    def __init__(self, saved: Saved = _NOTHING) -> None:
        self._to_recall = saved["entries"].each(0, MOST_ENTRIES) if saved else []
        self._search_under_way = saved["search"] if saved else _NOTHING
        self._entries: list[Tree] = []

    @property
    def next_number(self) -> int:
        """The number, from 1, of the first entry that neither this call nor an earlier one has made."""
        return len(self._entries) + len(self._to_recall) + 1

    @property
    def is_recalling(self) -> bool:
        """Whether an earlier call already went further than this one has."""
        return bool(self._to_recall or self._search_under_way)

    @property
    def has_search_ahead(self) -> bool:
        """Whether an earlier call began a search that this one has yet to come to."""
        return bool(self._search_under_way) or any(entry["findings"] for entry in self._to_recall)

    def recall_answer(self, crews: int) -> Answer | None:
        """The answer for so many crews that an earlier call got next, or None if none got that far."""
        if not self._to_recall:
            return None
        saved = self._to_recall.pop(0)["answer"]
        answer = tuple(map(_read_found, saved.each(crews, crews)))
        self.note_answer(answer)
        return answer

    def note_answer(self, answer: Answer) -> None:
        self._entries.append({"answer": [_write_found(found) for found in answer]})

    def recall_search(self, depots: Collection[str]) -> tuple[Findings, int] | None:
        """The findings of the next search and its entry's number, or None if no earlier call finished it."""
        if not self._to_recall:
            return None
        saved = self._to_recall.pop(0)
        findings = _read_findings(saved["findings"], depots)
        return findings, self.note_search(findings, saved["state"].value)

    def take_search_under_way(self) -> Saved:
        """The state of the search during which the last call ended. It is given only once."""
        saved, self._search_under_way = self._search_under_way, _NOTHING
        return saved

    def note_search(self, findings: Findings, state: object) -> int:
        """Notes a finished search with the state that gives its roster again, and returns its number."""
        self._entries.append({"findings": asdict(findings), "state": state})
        return len(self._entries)

    def roster_state(self, number: int) -> Saved:
        return Saved(self._entries[number - 1]["state"], "state")

    def forget_roster(self, number: int) -> None:
        """Drops the state of a search whose roster will never be wanted, which keeps checkpoints small."""
        self._entries[number - 1]["state"] = None

    def state(self, search_under_way: Tree | None = None) -> Tree:
        """All that a later call needs in order to go on from here."""
        return {"entries": self._entries, "search": search_under_way}


def _write_found(found: FoundRotation | NoRotation) -> Tree | None:
    """A failure is noted without its reason, which is only told where it ends the plan at once."""
    if isinstance(found, NoRotation):
        return None
    return {
        "problem": found.problem,
        "proved": found.fewest_drivers_proved,
        "subcycles": [asdict(subcycle) for subcycle in found.rotation.subcycles],
    }


def _read_found(saved: Saved) -> FoundRotation | NoRotation:
    if not saved:
        return NoRotation("no rotation was found")
    try:
        subcycles = saved["subcycles"].each(1, LIMITS["max_subcycles"])
        rotation = Rotation(tuple(map(_read_subcycle, subcycles)))
    except InvalidInput:
        raise damaged("subcycles") from None
    return FoundRotation(saved["problem"].whole(0, LARGEST_NUMBER), rotation, saved["proved"].flag())


def _read_subcycle(saved: Saved) -> Subcycle:
    drivers_per_week = saved["drivers_per_week"].whole(1, LIMITS["max_drivers"])
    days = saved["days"].each(7, 7 * LIMITS["max_cycle_weeks"])
    return Subcycle(drivers_per_week, tuple(day.name() for day in days), saved["depot"].name())


def _read_findings(saved: Saved, depots: Collection[str]) -> Findings:
    broken = {}
    for depot in depots:
        if rules := saved["broken"][depot]:
            broken[depot] = [rule.text() for rule in rules.each(1, MOST_RULES)]
    return Findings(saved["cases"].whole(0, LARGEST_NUMBER), broken, saved["seconds"].real(0, LARGEST_NUMBER))
