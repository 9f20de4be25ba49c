"""gRPC only tells a handler that its caller has gone. Long work has to ask, and stop by itself."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from service_kit.errors import Cancelled

Signal = Callable[[], bool]
Item = TypeVar("Item")


def never() -> bool:
    return False


def stop_if(cancelled: Signal) -> None:
    """Raises Cancelled if the caller has gone."""
    if cancelled():
        raise Cancelled


def until(cancelled: Signal, items: Iterable[Item]) -> Iterator[Item]:
    """Yields the items, and raises Cancelled between two of them once the caller has gone."""
    for item in items:
        stop_if(cancelled)
        yield item
