"""The day type that a title, or the name of a sheet or file, plainly gives."""

import re

from fairrota_client.tables.days import DAYS, Days, is_day_type, parse_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.vocabulary import folded, mentions

_MOST_WORDS_IN_A_DAY_TYPE = 7
_LONGEST_TITLE = 200
_WORD = re.compile(r"[^\W\d_]+|\d+")


def days_in_title(title: str) -> Days:
    """Give the days that a title plainly names.

    `Winter duties, Saturdays` names Saturday. `Valid from Monday 4 January` and `Not Sundays` name none.
    """
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", title).strip()
    if len(text) > _LONGEST_TITLE or mentions(text, "days.except"):
        return ()
    places = [word.span() for word in _WORD.finditer(text)]
    found, first = set(), 0
    while first < len(places):
        for last in reversed(range(first, min(first + _MOST_WORDS_IN_A_DAY_TYPE, len(places)))):
            start, end = places[first][0], places[last][1]
            if _is_plain(text[:start], text[start:end], text[end:]):
                found.add(parse_days(text[start:end]))
                first = last
                break
        first += 1
    return found.pop() if len(found) == 1 else ()


def _is_plain(before: str, phrase: str, after: str) -> bool:
    """Tell whether a phrase of a title is a day type, and neither part of a date nor a chance word."""
    if not is_day_type(phrase) or fold(phrase) in folded("days.daily") or phrase.isdigit():
        return False
    if not before and not after:
        return True
    if len(parse_days(phrase)) > 1:
        return len(fold(phrase)) > 3 or "-" in phrase
    neighbours = [*_WORD.findall(before)[-1:], *_WORD.findall(phrase)[:1]]
    following = next(iter(_WORD.findall(after)), "")
    is_a_date = (
        any(fold(word) in folded("days.dated") for word in neighbours)
        or (following.isdigit() and len(following) <= 2)
        or (fold(following) in folded("dates.months") and bool(re.match(r"\W*\w+ \d\d?\b", after)))
    )
    return not is_a_date and (len(fold(phrase)) > 4 or fold(phrase) in DAYS)
