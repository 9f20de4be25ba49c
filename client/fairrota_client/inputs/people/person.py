"""A person, their place in the roster, and the columns that say who is meant."""

from dataclasses import dataclass

from fairrota.v1.schedule_pb2 import Contract
from fairrota_client.tables.columns import column


@dataclass(frozen=True)
class Person:
    """Who works one driver's roster. Names never go to the service."""

    name: str = ""
    employee_id: str = ""


@dataclass(frozen=True)
class Holder:
    """One person on one line of the roster, between two dates written YYYY-MM-DD. An empty date is no bound.

    `id` is the person's in a schedule, which no file gives. `place` is the file and row that name them.
    """

    line: str
    person: Person = Person()
    first_date: str = ""
    last_date: str = ""
    contract: Contract | None = None
    id: str = ""
    place: str = ""

    def holds_on(self, first: str, last: str) -> bool:
        """Tell whether the line is theirs on any date from `first` to `last`."""
        ends_before = self.last_date and self.last_date < first
        begins_after = last and last < self.first_date
        return not ends_before and not begins_after


NAME = column("name", required=False, verbatim=True)
EMPLOYEE_ID = column("employee_id", required=False, is_id=True)
