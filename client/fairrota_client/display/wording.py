"""Numbers and names, as every output writes them."""

from fairrota_client.tables.times import format_time

WEEKS_A_YEAR = 365.25 / 7
DAY_TITLES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
PRESENT, THIS_PLAN = "Present", "This plan"


def number(value: float, decimals: int = 0) -> str:
    separator = "," if abs(value) >= 10_000 else ""
    return f"{value:{separator}.{decimals}f}"


def hours(minutes: float) -> str:
    """A total over many weeks. Under an hour it is in minutes, which is how far rotating lists differ."""
    if round(abs(minutes)) < 60:
        return f"{minutes:.0f} min"
    decimals = 1 if abs(minutes) < 60 * 10_000 else 0
    return f"{number(minutes / 60, decimals)} h"


def signed_hours(minutes: float) -> str:
    if not round(minutes):
        return hours(0)
    sign = "+" if minutes > 0 else "−"
    return sign + hours(abs(minutes))


def clock(minutes: float) -> str:
    """A time within a week, written as in the rules."""
    return format_time(round(minutes))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{number(count)} {noun if count == 1 else plural or noun + 's'}"


def between(least: str, most: str) -> str:
    return least if least == most else f"{least} to {most}"
