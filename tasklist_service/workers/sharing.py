"""Cores shared fairly among searches, and the time that each search loses to the others."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

Claim = Future[None]
"""A request for one core, which is done once the core is granted."""


@dataclass(eq=False)
class Share:
    """One search's account with the cores."""

    waiting: dict[Claim, None] = field(default_factory=dict)  # in order of arrival
    held: set[Claim] = field(default_factory=set)
    width: int = 0  # the most claims at once since it last had none
    served: float = 0.0  # core seconds
    waited: float = 0.0


class Cores:
    """A free core goes to the share that has been served least. Nothing is taken away, so hold it briefly.

    A share with no rival may hold `overbooking` claims for each core, which hides the trip to a remote one.
    """

    def __init__(self, count: Callable[[], int], overbooking: int = 1) -> None:
        self._count = count
        self._overbooking = overbooking
        self._lock = threading.Lock()
        self._active: list[Share] = []
        self._last_served = 0.0
        self._settled = time.monotonic()

    def claim(self, share: Share) -> Claim:
        """Granted or not, the claim must be released."""
        claim = Claim()
        with self._lock:
            self._settle()
            if share not in self._active:
                # Time spent away earns no credit, or a newcomer would shut out a long search.
                share.served, share.width = max(share.served, self._last_served), 0
                self._active.append(share)
            share.waiting[claim] = None
            share.width = max(share.width, len(share.waiting) + len(share.held))
        self._grant()
        return claim

    def release(self, share: Share, claim: Claim) -> None:
        with self._lock:
            self._settle()
            share.waiting.pop(claim, None)
            share.held.discard(claim)
            self._active = [each for each in self._active if each.waiting or each.held]
        self._grant()

    def waited(self, share: Share) -> float:
        with self._lock:
            self._settle()
            return share.waited

    def _grant(self) -> None:
        while claim := self._next_in_turn():
            if claim.set_running_or_notify_cancel():
                claim.set_result(None)  # outside the lock, as this runs the claimant's callbacks

    def _next_in_turn(self) -> Claim | None:
        with self._lock:
            most = self._count() * (self._overbooking if len(self._active) == 1 else 1)
            wanting = [share for share in self._active if share.waiting]
            if not wanting or self._in_use() >= most:
                return None
            self._settle()
            share = min(wanting, key=lambda share: share.served)
            self._last_served = max(self._last_served, share.served)
            claim = next(iter(share.waiting))
            del share.waiting[claim]
            share.held.add(claim)
            return claim

    def _in_use(self) -> int:
        return sum(len(share.held) for share in self._active)

    def _settle(self) -> None:
        """Bring the accounts up to date. A share kept from one of its two cores loses half of the time."""
        now, in_use = time.monotonic(), self._in_use()
        seconds, self._settled = now - self._settled, now
        for share in self._active:
            usable, held = min(share.width, self._count()), len(share.held)
            kept_from = min(max(0, usable - held), in_use - held)
            share.served += seconds * held
            share.waited += seconds * kept_from / usable
