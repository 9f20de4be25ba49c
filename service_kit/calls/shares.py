"""How much of a limit one caller may take."""

from collections.abc import Callable
from dataclasses import dataclass

from service_kit.errors import Overloaded


@dataclass(frozen=True)
class Shares:
    """Nothing is taken from a running call, so a caller must leave room for those who have yet to come.

    It may take one more only while it holds fewer than are free: alone it gets half, and the next caller
    half of the rest. This is Choudhury and Hahne's dynamic threshold. Where the server cannot tell
    callers apart, all is open to anyone.
    """

    has_several_callers: Callable[[], bool]

    def allow(self, held: int, free: int) -> bool:
        """Whether a caller who holds so many may take one of the free ones."""
        return free > (held if self.has_several_callers() else 0)

    def require(self, held: int, in_use: int, limit: str, most: int) -> None:
        """Raise Overloaded unless a caller who holds so many may take one more under the named limit."""
        if not self.allow(held, most - in_use):
            raise Overloaded(limit, most, is_share=in_use < most)
