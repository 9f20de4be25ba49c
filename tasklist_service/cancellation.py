"""gRPC only tells a handler that its caller has gone. Long work has to ask, and stop by itself."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from service_kit.errors import Cancelled

Signal = Callable[[], bool]
Item = TypeVar("Item")


def never() -> bool:
    return False


def stop_if(cancelled: Signal) -> None:
    if cancelled():
        raise Cancelled


def until(cancelled: Signal, items: Iterable[Item]) -> Iterator[Item]:
    """The items, for as long as the call is not cancelled."""
    for item in items:
        stop_if(cancelled)
        yield item
