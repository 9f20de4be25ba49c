"""Everyone's hours and holidays worked, what was carried included, beside their fair part."""

import numpy as np

from tasklist_service.model.schedule.days import Flags, Ints, Numbers
from tasklist_service.model.schedule.people import DAY_FIGURES, Balance
from tasklist_service.model.schedule.schedule import Schedule


def fair_parts(contract_minutes: Numbers) -> Numbers:
    """Return each person's fair part of all work as a multiple of the mean. Unknown parts are equal."""
    mean = contract_minutes.mean()
    return contract_minutes / mean if mean > 0 else np.ones(len(contract_minutes))


class Shares:
    """The totals that people would have, were some dates of a schedule to hold other entries.

    `entries` are those that the dates hold now, by person and day. `paid` is by entry, and `holiday` by day.
    """

    def __init__(self, schedule: Schedule, entries: Ints, paid: Ints, holiday: Flags) -> None:
        self._paid, self._holiday = paid, holiday
        stored = np.array([(*person.carried, *person.balance) for person in schedule.people()], float)
        carried, balance = np.hsplit(stored, 2)
        balance[:, :DAY_FIGURES] += schedule.gained
        totals: Numbers = Balance(*(carried + balance).T)
        self.parts = fair_parts(totals.contract_minutes)
        self._hours_elsewhere = totals.paid + totals.credited - paid[entries].sum(axis=1)
        # Whoever has been employed for less long counts as having had the usual share of those they missed.
        days = totals.days_employed
        missed = np.rint((days.max() - days) * totals.holidays.sum() / max(1, days.sum()))
        self._turns_elsewhere = (totals.holidays + missed).astype(np.int64) - self._holidays_worked(entries)

    def hours(self, entries: Ints) -> Numbers:
        """Return by person all their minutes, paid and credited."""
        return self._hours_elsewhere + self._paid[entries].sum(axis=1)

    def hours_targets(self, entries: Ints) -> Numbers:
        """Return by person the paid time on these dates that would bring them to their fair part."""
        return np.rint(self.hours(entries).mean() * self.parts) - self._hours_elsewhere

    def turns(self, entries: Ints) -> Numbers:
        """Return by person all the holidays that they work."""
        return self._turns_elsewhere + self._holidays_worked(entries)

    def holiday_targets(self, entries: Ints) -> Numbers:
        """Return by person the holidays to work on these dates that would bring them to the mean."""
        return np.rint(self.turns(entries).mean()) - self._turns_elsewhere

    def _holidays_worked(self, entries: Ints) -> Numbers:
        return (entries[:, self._holiday] >= 0).sum(axis=1)
