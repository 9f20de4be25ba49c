"""What a year needs beside the one week that is planned: the other seasons' duties, or a feed's calendar."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fairrota.v1.duty_pb2 import Duty
from fairrota_client.errors import BadInput
from fairrota_client.feeds.services import Service
from fairrota_client.notices import notice
from fairrota_client.tables.folding import suggest

NO_SEASON = "none"


@dataclass(frozen=True)
class Year:
    """`season` is the one that was planned, and `other_duties` are those that its week lacks.

    `season_rows` says where the duty table first has each season. A feed brings its calendar of
    `services`, and perhaps a `time_zone`.
    """

    season: str = ""
    other_duties: tuple[Duty, ...] = ()
    season_rows: Mapping[str, str] = field(default_factory=dict)
    services: Mapping[str, Service] = field(default_factory=dict)
    time_zone: str = ""


def one_season(
    duties: Sequence[Duty], wanted: str | None, season_rows: Mapping[str, str], source: object
) -> tuple[list[Duty], Year]:
    """Give the week of a season, by default that with the most paid time, and the rest of the year."""
    work: Counter[str] = Counter()
    for duty in filter(lambda duty: duty.season, duties):
        work[duty.season] += duty.paid_minutes * len(duty.days)
    names = {name.casefold(): name for name in (NO_SEASON, *work)}
    if wanted and wanted.casefold() not in names:
        cause = f"no duty of {source} has the season {wanted!r}"
        raise BadInput(f"--season: {cause}; {suggest(wanted, names.values())}")
    if not work:
        return list(duties), Year()
    season = names[wanted.casefold()] if wanted else work.most_common(1)[0][0]
    week = [duty for duty in duties if duty.season in ("", season)]
    if not week:
        raise BadInput(f"--season: every duty of {source} has a season, so name one of {', '.join(work)}")
    if not wanted:
        others = ", ".join(name for name in names.values() if name != season)
        notice(f"{source}: took the season {season!r}, which has the most work. --season takes: {others}.")
    return week, Year(season, tuple(duty for duty in duties if duty.season not in ("", season)), season_rows)
