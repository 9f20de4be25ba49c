"""Dates, hours and time limits, as a person types them."""

from google.protobuf.duration_pb2 import Duration

from fairrota_client.errors import BadInput
from fairrota_client.rpc.calls import duration
from fairrota_client.tables.dates import parse_date
from fairrota_client.tables.times import parse_decimal_hours

_MOST_SECONDS = 86_400


def iso_date(text: str, flag: str) -> str:
    """The date as YYYY-MM-DD."""
    try:
        return parse_date(text).isoformat()
    except ValueError as error:
        raise BadInput(f"{flag}: {error}") from None


def minutes_of(hours: str, flag: str, most_hours: int) -> int:
    try:
        if (minutes := parse_decimal_hours(hours, flag)) <= 60 * most_hours:
            return minutes
    except ValueError:
        pass
    raise BadInput(f"{flag}: must be 0 to {most_hours} hours, written as 11, 10.5 or 10:30, not {hours!r}")


def time_limit_of(seconds: float | None) -> Duration | None:
    if seconds is not None and not 0 < seconds <= _MOST_SECONDS:
        raise BadInput(f"--time-limit: must be over 0 and at most {_MOST_SECONDS} seconds, not {seconds:g}")
    return duration(seconds)
