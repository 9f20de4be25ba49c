"""What the client tells its user beside an answer: notices of what it assumed, and hints in refusals."""

import logging
from collections.abc import Iterable
from difflib import get_close_matches

from fairrota_client.tables.folding import fold

notice = logging.getLogger("fairrota").warning


def suggest(word: str, known: Iterable[str]) -> str:
    """Give the end of a message about an unknown word: the likeliest meant, or else all that are known."""
    by_folded = {fold(name): name for name in known}
    if close := get_close_matches(fold(word), by_folded, n=1):
        return f"did you mean {by_folded[close[0]]!r}?"
    return f"expected one of {', '.join(by_folded.values())}"
