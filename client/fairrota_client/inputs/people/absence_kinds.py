"""The kinds of absence, in each language of the vocabulary."""

from fairrota_client.tables.folding import fold
from fairrota_client.tables.vocabulary import folded

KINDS = ("leave", "sickness", "training")


def absence_kind(text: str) -> str | None:
    """Give the kind that a word names, "" for an absence of no known kind, and None for any other word."""
    for kind in KINDS:
        if fold(text) in folded(f"cells.{kind}"):
            return kind
    return "" if fold(text) in folded("cells.absent") else None
