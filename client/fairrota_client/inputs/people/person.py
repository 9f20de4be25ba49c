"""A person, and the columns that say who is meant."""

from dataclasses import dataclass

from fairrota_client.tables.columns import column


@dataclass(frozen=True)
class Person:
    """Who works one driver's roster. Names never go to the service."""

    name: str = ""
    employee_id: str = ""


NAME = column("name", required=False, verbatim=True)
EMPLOYEE_ID = column("employee_id", required=False, is_id=True)
