"""A core held by a call's own thread, for the work that comes before and after its batches."""

import time
from collections.abc import Callable
from concurrent.futures import wait
from typing import Self

from tasklist_service.workers.sharing import Claim, Cores, Share

_CHECK_SECONDS = 0.05
_SLICE_SECONDS = 0.1


class Turn:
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
        """Long work calls this often, so that other searches get their share meanwhile."""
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
