"""Cores shared fairly among callers and their searches, and the time that each search loses to others."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Self

from prometheus_client import Counter

from service_kit.quotas import NO_QUOTAS, Quotas

_CHECK_SECONDS = 0.05
_SLICE_SECONDS = 0.1
# A lone search leaves its cores to others between two rounds. Its caller may win back so much of each core.
_CREDIT_SECONDS = 0.5

CORE_SECONDS = Counter("fairrota_core_seconds", "The time for which searches held cores.", ["caller"])

Claim = Future[None]
"""A request for one core, which is done once the core is granted."""


@dataclass(eq=False)
class Share:
    """One search's account with the cores."""

    caller: str = ""
    waiting: dict[Claim, None] = field(default_factory=dict)  # in order of arrival
    held: set[Claim] = field(default_factory=set)
    width: int = 0  # the most claims at once since it last had none
    served: float = 0.0  # core seconds
    waited: float = 0.0  # seconds lost to other shares


@dataclass
class _Account:
    """One caller's account with the cores, in core seconds."""

    served: float = 0.0
    last_share_served: float = 0.0  # of the share that was last given a core


class Cores:
    """A free core goes to the caller who has been served least, and there to the share served least.

    So many searches buy a caller no more cores than one. Nothing is taken away, so hold a core briefly.
    """

    def __init__(self, count: Callable[[], int], quotas: Quotas = NO_QUOTAS) -> None:
        self._count = count
        self._quotas = quotas
        self._lock = threading.Lock()
        self._accounts: dict[str, _Account] = defaultdict(_Account)
        self._active: list[Share] = []
        self._last_served = 0.0
        self._settled = time.monotonic()

    def claim(self, share: Share) -> Claim:
        """Ask for one core. Whether or not it is granted, the claim must be released."""
        claim = Claim()
        with self._lock:
            self._settle()
            if share not in self._active:
                self._activate(share)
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

    def most_for(self, share: Share) -> int:
        """How many cores the share could hold with no rival."""
        return int(min(self._count(), self._quotas.of(share.caller)))

    def _activate(self, share: Share) -> None:
        """Time spent away earns next to no credit, or a newcomer would shut out a long search."""
        account = self._accounts[share.caller]
        account.served = max(account.served, self._last_served - _CREDIT_SECONDS * self._count())
        share.served = max(share.served, account.last_share_served)
        share.width = 0
        self._active.append(share)

    def _grant(self) -> None:
        while claim := self._next_in_turn():
            if claim.set_running_or_notify_cancel():
                claim.set_result(None)  # outside the lock, as this runs the claimant's callbacks

    def _next_in_turn(self) -> Claim | None:
        with self._lock:
            wanting = [share for share in self._active if share.waiting and self._is_under_quota(share)]
            if not wanting or self._in_use() >= self._count():
                return None
            self._settle()
            share = min(wanting, key=lambda share: (self._accounts[share.caller].served, share.served))
            account = self._accounts[share.caller]
            self._last_served = max(self._last_served, account.served)
            account.last_share_served = max(account.last_share_served, share.served)
            claim = next(iter(share.waiting))
            del share.waiting[claim]
            share.held.add(claim)
            return claim

    def _is_under_quota(self, share: Share) -> bool:
        held = sum(len(each.held) for each in self._active if each.caller == share.caller)
        return held < self._quotas.of(share.caller)

    def _in_use(self) -> int:
        return sum(len(share.held) for share in self._active)

    def _settle(self) -> None:
        """Bring the accounts up to date. A share kept from one of its two cores loses half of the time."""
        now = time.monotonic()
        seconds = now - self._settled
        self._settled = now
        in_use = self._in_use()
        for share in self._active:
            usable = min(share.width, self.most_for(share))
            held = len(share.held)
            kept_from = min(max(0, usable - held), in_use - held)
            share.served += seconds * held
            share.waited += seconds * kept_from / usable
            if held:
                self._accounts[share.caller].served += seconds * held
                CORE_SECONDS.labels(share.caller).inc(seconds * held)


class Turn:
    """A core held by a call's own thread, for the work that comes before and after its batches."""

    def __init__(self, cores: Cores, share: Share, check: Callable[[], object]) -> None:
        self._cores = cores
        self._share = share
        self._check = check
        self._claim: Claim | None = None
        self._since = 0.0

    def __enter__(self) -> Self:
        self._take()
        return self

    def __exit__(self, *_: object) -> None:
        self._release()

    def give_way(self) -> None:
        """Offer the core to other searches if it has been held for a while. Long work calls this often."""
        if self._claim and time.monotonic() - self._since >= _SLICE_SECONDS:
            self._release()
            self._take()

    def _take(self) -> None:
        self._claim = self._cores.claim(self._share)
        try:
            while not wait([self._claim], _CHECK_SECONDS).done:
                self._check()
        except BaseException:
            self._release()
            raise
        self._since = time.monotonic()

    def _release(self) -> None:
        if self._claim:
            self._cores.release(self._share, self._claim)
            self._claim = None
