"""Numbers as the reports write them."""

WEEKS_A_YEAR = 365.25 / 7
DAY_TITLES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def hours(minutes: float) -> str:
    """Under an hour in minutes, which is how far rotating lists differ."""
    return f"{minutes:.0f} min" if round(abs(minutes)) < 60 else f"{minutes / 60:,.1f} h"


def signed_hours(minutes: float) -> str:
    sign = "" if not round(minutes) else "+" if minutes > 0 else "−"
    return sign + hours(abs(minutes))


def duration(minutes: float) -> str:
    whole, rest = divmod(round(max(0, minutes)), 60)
    return f"{whole} h {rest:02}" if rest else f"{whole} h"


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def between(least: float, most: float) -> str:
    return " to ".join(dict.fromkeys((f"{least:.0f}", f"{most:.0f}")))
