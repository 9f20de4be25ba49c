"""Award lists by seniority: a serial dictatorship, among the awards that place the same bidders lawfully."""

from collections import Counter, deque
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from service_kit.errors import InvalidInput
from service_kit.fields import require, within_limit
from tasklist_service.cancellation import Signal, never, until
from tasklist_service.checking.findings import RuleCheck
from tasklist_service.limits import check_limit
from tasklist_service.publishing.eligibility import Demands, Terms, checks
from tasklist_service.publishing.reservations import Reservations

MAX_CHOICES = 3_000_000
# The different terms among the bidders, times the different demands among the places.
MAX_PAIRINGS = 4_000_000
NEEDED_BY_ANOTHER = "another driver needs its place, having no other that they may work"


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
class Bid:
    """The names of lists, best first, and what is known of the bidder."""

    choices: tuple[str, ...]
    terms: Terms


@dataclass(frozen=True)
class Bidding:
    """The bids are in order of seniority. `demands` are by place, and empty where the work is not known."""

    lists: tuple[OfferedList, ...]
    bids: tuple[Bid, ...]
    demands: Mapping[str, Demands] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require(self.lists, "lists", "there are no lists")
        names: set[str] = set()
        places: set[str] = set()
        for position, offered in enumerate(self.lists):
            require(offered.name not in names, f"lists[{position}].name", "an earlier list has this name")
            names.add(offered.name)
            for place in offered.places:
                require(place not in places, f"lists[{position}].drivers", "a driver has two places")
                is_known = not self.demands or place in self.demands
                require(is_known, f"lists[{position}].drivers", f"the roster has no driver {place!r}")
                places.add(place)
        for position, bid in enumerate(self.bids):
            if len(names.intersection(bid.choices)) < len(bid.choices):
                raise _bad_choice(position, bid.choices, names)

    def asked_by(self, place: str) -> Demands:
        return self.demands.get(place) or Demands()


def _bad_choice(position: int, choices: tuple[str, ...], names: set[str]) -> InvalidInput:
    unchosen, rank = set(names), 0
    while choices[rank] in unchosen:
        unchosen.remove(choices[rank])
        rank += 1
    cause = "is chosen twice" if choices[rank] in names else "is not on offer"
    return InvalidInput(f"bids[{position}].choices[{rank}]", f"list {choices[rank][:200]!r} {cause}")


@dataclass(frozen=True)
class Award:
    """`choice` counts from 1, and is 0 for a list that the bidder did not choose.

    `passed_over` has each better choice that had a place and was not given, with the reason.
    """

    list: str = ""
    place: str = ""
    choice: int = 0
    passed_over: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Awards:
    """An award for each bid, the places that are left, and what came of checking the rules."""

    awards: list[Award]
    vacant: list[OfferedList]
    checks: list[RuleCheck]


def award(bidding: Bidding, cancelled: Signal = never) -> Awards:
    """Place as many bidders as can lawfully be placed, and give each in turn the best that allows it."""
    board, bids = _Board(bidding, cancelled), bidding.bids
    admitted = [bidder for bidder in until(cancelled, range(len(bids))) if board.admit(bidder)]
    # Those who get no place keep this: the choices that they could not have had in any case.
    awards = [Award(passed_over=board.barred_choices(bid)) for bid in until(cancelled, bids)]
    for bidder in until(cancelled, admitted):
        awards[bidder] = board.best_choice(bidder)
    # Only now, so that nobody who is indifferent takes what a junior asked for.
    for bidder in until(cancelled, admitted):
        if not awards[bidder].list:
            awards[bidder] = replace(awards[bidder], list=board.any_list(bidder))
    for bidder in admitted:
        awards[bidder] = replace(awards[bidder], place=board.place_on(bidder, awards[bidder].list))

    taken = {got.place for got in awards}
    vacant = [
        OfferedList(offered.name, left)
        for offered in bidding.lists
        if (left := tuple(place for place in offered.places if place not in taken))
    ]
    awarded = [(bids[bidder].terms, bidding.asked_by(awards[bidder].place)) for bidder in admitted]
    return Awards(awards, vacant, list(checks(awarded)))


class _Board:
    """The lists as they are given out. A bidder, known by seniority, wins a list first and its place last.

    Places that ask the same of a driver are of one sort. A list whose places differ has sorts of its own, so
    that its winners can still change places on it for a junior's sake.
    """

    def __init__(self, bidding: Bidding, cancelled: Signal) -> None:
        self._bids = bidding.bids
        self._room = {offered.name: len(offered.places) for offered in bidding.lists}
        self._places: dict[str, dict[int, deque[str]]] = {name: {} for name in self._room}
        numbers: dict[tuple[Demands, str], int] = {}
        counts: Counter[int] = Counter()
        for offered in bidding.lists:
            is_mixed = len(set(map(bidding.asked_by, offered.places))) > 1
            for place in offered.places:
                key = bidding.asked_by(place), offered.name if is_mixed else ""
                sort = numbers.setdefault(key, len(numbers))
                self._places[offered.name].setdefault(sort, deque()).append(place)
                counts[sort] += 1
        self._sorts = [demands for demands, _ in numbers]

        groups: dict[Terms, int] = {}
        self._groups = [groups.setdefault(bid.terms, len(groups)) for bid in self._bids]
        within_limit(len(groups) * len(counts), MAX_PAIRINGS, "bids", "max_pairings")
        suits = [self._suiting(terms, counts) for terms in until(cancelled, groups)]
        self._reservations = Reservations(suits, list(counts.values()))
        self._names = list(self._room)
        self._first_open = dict.fromkeys(groups, 0)

    def admit(self, bidder: int) -> bool:
        return self._reservations.admit(self._groups[bidder])

    def barred_choices(self, bid: Bid) -> tuple[tuple[str, str], ...]:
        return tuple((name, bar) for name in bid.choices if (bar := self._bar(bid.terms, name)))

    def best_choice(self, bidder: int) -> Award:
        bid = self._bids[bidder]
        passed_over: list[tuple[str, str]] = []
        for rank, name in enumerate(bid.choices, start=1):
            if not self._room[name]:
                continue
            if self._wins(bidder, name):
                return Award(name, "", rank, tuple(passed_over))
            passed_over.append((name, self._bar(bid.terms, name) or NEEDED_BY_ANOTHER))
        return Award(passed_over=tuple(passed_over))

    def any_list(self, bidder: int) -> str:
        """Win the first list on offer that can be had. One that a like bidder could not have is not tried."""
        terms = self._bids[bidder].terms
        while True:
            name = self._names[self._first_open[terms]]
            if self._room[name] and self._wins(bidder, name):
                return name
            self._first_open[terms] += 1

    def place_on(self, bidder: int, name: str) -> str:
        return self._places[name][self._reservations.settle(self._groups[bidder])].popleft()

    def _wins(self, bidder: int, name: str) -> bool:
        sorts = self._suiting(self._bids[bidder].terms, self._places[name])
        group = self._reservations.narrow(self._groups[bidder], sorts)
        if group is None:
            return False
        self._groups[bidder] = group
        self._room[name] -= 1
        return True

    def _suiting(self, terms: Terms, sorts: Iterable[int]) -> tuple[int, ...]:
        return tuple(sort for sort in sorts if not self._sorts[sort].bar(terms))

    def _bar(self, terms: Terms, name: str) -> str:
        """Say why the bidder may work none of the list's places, or give an empty text."""
        bars = [self._sorts[sort].bar(terms) for sort in self._places[name]]
        return bars[0] if all(bars) else ""
