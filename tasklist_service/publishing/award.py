"""Award lists by seniority: a serial dictatorship."""

from collections import deque
from dataclasses import dataclass

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.limits import check_limit

MAX_CHOICES = 3_000_000


@dataclass(frozen=True)
class OfferedList:
    name: str
    places: tuple[str, ...]

    def __post_init__(self) -> None:
        require(self.name, "name", "a list needs a name")
        require(self.places and all(self.places), "drivers", "a list needs at least one driver, each named")
        check_limit("max_name_length", len(self.name), "name")
        check_limit("max_name_length", max(map(len, self.places)), "drivers")


@dataclass(frozen=True)
class Bidding:
    """Each bid is the names of lists, best first. The bids are in order of seniority."""

    lists: tuple[OfferedList, ...]
    bids: tuple[tuple[str, ...], ...]

    def __post_init__(self) -> None:
        require(self.lists, "lists", "there are no lists")
        names: set[str] = set()
        places: set[str] = set()
        for position, offered in enumerate(self.lists):
            require(offered.name not in names, f"lists[{position}].name", "an earlier list has this name")
            names.add(offered.name)
            for place in offered.places:
                require(place not in places, f"lists[{position}].drivers", "a driver has two places")
                places.add(place)
        for position, choices in enumerate(self.bids):
            if len(names.intersection(choices)) < len(choices):
                raise _bad_choice(position, choices, names)


def _bad_choice(position: int, choices: tuple[str, ...], names: set[str]) -> InvalidInput:
    unchosen, rank = set(names), 0
    while choices[rank] in unchosen:
        unchosen.remove(choices[rank])
        rank += 1
    cause = "is chosen twice" if choices[rank] in names else "is not on offer"
    return InvalidInput(f"bids[{position}].choices[{rank}]", f"list {choices[rank][:200]!r} {cause}")


@dataclass(frozen=True)
class Award:
    """`choice` counts from 1, and is 0 for a list that the bidder did not choose."""

    list: str = ""
    place: str = ""
    choice: int = 0


def award(bidding: Bidding) -> tuple[list[Award], list[OfferedList]]:
    """An award for each bid, and the places left."""
    free = {offered.name: deque(offered.places) for offered in bidding.lists}
    seated = bidding.bids[: sum(map(len, free.values()))]
    chosen = [_best_free(choices, free) for choices in seated]
    # Only now, so that nobody who is indifferent takes what a junior asked for.
    leftovers = (Award(name, places.popleft()) for name, places in free.items() for _ in range(len(places)))
    awards = [got or next(leftovers) for got in chosen]
    awards += [Award()] * (len(bidding.bids) - len(seated))
    return awards, [OfferedList(name, tuple(places)) for name, places in free.items() if places]


def _best_free(choices: tuple[str, ...], free: dict[str, deque[str]]) -> Award | None:
    for rank, name in enumerate(choices, start=1):
        if free[name]:
            return Award(name, free[name].popleft(), rank)
    return None
