"""Quotas: the most that each named caller may hold of something."""

import math

from service_kit.errors import SettingsError


class Quotas:
    """Read from text such as `payroll=2,planning=8,4`, where the bare number is for every other caller."""

    def __init__(self, text: str = "") -> None:
        self._most: dict[str, int] = {}
        for entry in filter(str.strip, text.split(",")):
            name, _, number = (part.strip() for part in entry.rpartition("="))
            if not number.isdecimal() or int(number) < 1:
                raise SettingsError(f"{entry!r} is not NAME=NUMBER or NUMBER, with a number of at least 1")
            if name in self._most:
                raise SettingsError(f"{name or 'every other caller'} is given two quotas")
            self._most[name] = int(number)

    def of(self, caller: str) -> float:
        """The caller's quota, which is infinite if it has none."""
        return self._most.get(caller, self._most.get("", math.inf))


NO_QUOTAS = Quotas()
