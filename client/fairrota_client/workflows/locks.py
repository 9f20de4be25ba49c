"""The days that a re-plan must keep: those edited by hand, those locked before, and those of `--lock`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from fairrota.v1.roster_pb2 import Roster
from fairrota.v1.tasklist_service_pb2 import LockedDays
from fairrota_client.errors import BadInput
from fairrota_client.record.plan_edits import DaysByDriver
from fairrota_client.tables.days import DAYS, parse_days, weekdays

EVERYONE = "all"


@dataclass
class Locks:
    """The locked days of an earlier roster. `sources` has, by driver and day, where each comes from."""

    roster: Roster
    sources: dict[str, dict[int, str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._weeks = {driver.driver: len(driver.weeks) for driver in self.roster.drivers}

    def add_of_plan(self, folder: Path, edited: DaysByDriver, locked: DaysByDriver) -> None:
        for days_by_driver, source in (
            (locked, f"a lock of {folder}"),
            (edited, f"an edit in {folder / 'roster.csv'}"),
        ):
            for driver, days in days_by_driver.items():
                for day in days:
                    remedy = f"--unlock {driver}:{day // 7 + 1}:{DAYS[day % 7]} lets it change"
                    self.sources.setdefault(driver, {})[day] = f"{source} ({remedy})"

    def change(self, lock: Sequence[str], unlock: Sequence[str]) -> None:
        """Free the days of each `--unlock`, and then lock those of each `--lock`."""
        for text in unlock:
            if text == EVERYONE and text not in self._weeks:
                self.sources.clear()
                continue
            driver, days = self._parse(text, "--unlock")
            own = self.sources.get(driver, {})
            self.sources[driver] = {day: source for day, source in own.items() if day not in days}
        for text in lock:
            driver, days = self._parse(text, "--lock")
            self.sources.setdefault(driver, {}).update(dict.fromkeys(days, f"--lock {text}"))

    def messages(self) -> Iterator[tuple[LockedDays, str]]:
        """Yield each locked day as the service takes it, with its source."""
        for driver, days in self.sources.items():
            for day, source in sorted(days.items()):
                yield LockedDays(driver=driver, week=day // 7 + 1, day=weekdays([day % 7])[0]), source

    def carried_into(self, roster: Roster) -> Mapping[str, set[int]]:
        """Give the same days in the cycles of the new roster, which may be longer or shorter."""
        carried = {}
        for driver in roster.drivers:
            if days := self.sources.get(driver.driver):
                step = 7 * math.gcd(self._weeks[driver.driver], len(driver.weeks))
                firsts = {day % step for day in days}
                carried[driver.driver] = {day for day in range(7 * len(driver.weeks)) if day % step in firsts}
        return carried

    def _parse(self, text: str, flag: str) -> tuple[str, set[int]]:
        """Read DRIVER, DRIVER:WEEK, DRIVER:DAYS or DRIVER:WEEK:DAYS. A driver's name may have colons too."""
        splits = (text.rsplit(":", count) for count in range(3))
        driver, *parts = next((split for split in splits if split[0] in self._weeks), [""])
        if not driver:
            raise BadInput(f"{flag} {text}: the earlier roster has no driver {text.split(':')[0]!r}")
        weeks: Sequence[int] = range(self._weeks[driver])
        if parts and parts[0].isdecimal():
            if not 1 <= int(parts[0]) <= len(weeks):
                raise BadInput(f"{flag} {text}: driver {driver} has weeks 1 to {len(weeks)}")
            weeks = [int(parts.pop(0)) - 1]
        try:
            days = parse_days(":".join(parts)) if parts else range(7)
        except ValueError as error:
            raise BadInput(f"{flag} {text}: {error}; write it as in {driver}:1:wed") from None
        return driver, {7 * week + day for week in weeks for day in days}
