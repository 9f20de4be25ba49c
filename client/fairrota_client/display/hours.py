"""How equal the hours are, for the crew and for each of its parts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fairrota.v1.evaluation_pb2 import Evaluation, Evenness
from fairrota_client.display.measures import Figure
from fairrota_client.display.wording import PRESENT, clock, counted, hours

CREW, HOLDERS = "Whole crew", "List holders"
_FIELDS = {
    "Total deviation": "total_deviation_minutes",
    "Range": "range_minutes",
    "Mean deviation": "mean_deviation_minutes",
}
LABELS = tuple(_FIELDS)


@dataclass(frozen=True)
class Group:
    """The evenness of some drivers' hours.

    `target` is set for a depot with a crew of its own. `before` has the same figures of the present work.
    """

    name: str
    drivers: int
    figures: list[Figure]
    is_part: bool = False
    target: str = ""
    is_present: bool = False
    before: Sequence[Figure | None] = (None,) * len(LABELS)


def by_contract(evaluation: Evaluation) -> bool:
    return any(rule.name == "contract_days" for rule in evaluation.rules)


def target_words(evaluation: Evaluation) -> str:
    if by_contract(evaluation):
        return "their own contract's target"
    return (
        "their own depot's target" if evaluation.depots else f"a target of {hours(evaluation.target_minutes)}"
    )


def mean_week(evaluation: Evaluation) -> str:
    return f"{clock(evaluation.target_minutes / evaluation.horizon_weeks)} h"


def heading(evaluation: Evaluation) -> str:
    weeks = counted(evaluation.horizon_weeks, "week")
    return f"Drivers' hours over {weeks}, against {target_words(evaluation)}"


def figures(group: Evenness, scale: float = 1) -> list[Figure]:
    minutes = ((label, field, getattr(group, field) * scale) for label, field in _FIELDS.items())
    return [Figure(field, label, value, hours(value)) for label, field, value in minutes]


def groups(evaluation: Evaluation, present: Evaluation | None = None) -> list[Group]:
    """The rows of the table of hours. Present lists face the list holders, and a present roster the crew."""
    wholes = {CREW: evaluation.crew, HOLDERS: evaluation.lists}
    if evaluation.lists.drivers == evaluation.crew.drivers:
        del wholes[HOLDERS]
    rows = [Group(name, each.drivers, figures(each)) for name, each in wholes.items() if each.drivers]
    if present:
        name, old = (CREW, present.crew) if present.crew.drivers else (HOLDERS, present.lists)
        place = 0 if present.crew.drivers else len(rows) - 1
        before = figures(old, evaluation.horizon_weeks / present.horizon_weeks)
        rows[place] = replace(rows[place], before=before)
        rows.insert(place, Group(f"{PRESENT}: {name.lower()}", old.drivers, before, is_present=True))
    return rows + _parts(evaluation)


def _parts(evaluation: Evaluation) -> list[Group]:
    depots = [
        Group(each.depot, each.evenness.drivers, figures(each.evenness), True, hours(each.target_minutes))
        for each in evaluation.depots
    ]
    subsets = [
        Group(each.subset or "(no name)", each.evenness.drivers, figures(each.evenness), True)
        for each in evaluation.subsets
        if len(evaluation.subsets) > 1 and each.subset not in {depot.name for depot in depots}
    ]
    return depots + subsets


def caveats(evaluation: Evaluation, other: Evaluation, name: str = "The present work") -> list[str]:
    """What a reader must know to compare the hours of `other` with those of `evaluation`."""
    found = []
    if other.horizon_weeks != evaluation.horizon_weeks:
        own, wanted = other.horizon_weeks, evaluation.horizon_weeks
        found.append(f"{name} repeats after {counted(own, 'week')}; its hours are scaled to {wanted}.")
    if bool(other.depots) != bool(evaluation.depots):
        target = "each depot's target" if other.depots else "one target for all depots"
        found.append(f"{name} is measured against {target}.")
    return found
