"""The Python client of the fairrota services. These names are its whole public surface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fairrota_client.client import Client
    from fairrota_client.errors import BadInput, FairrotaError, NoAnswer, ServiceError, TimedOut
    from fairrota_client.files.crews import read_crew
    from fairrota_client.files.duties import read_duties
    from fairrota_client.files.plans import load_plan, save_plan
    from fairrota_client.files.present import read_present
    from fairrota_client.files.problems import read_problem
    from fairrota_client.files.rosters import read_roster
    from fairrota_client.files.rotations import read_rotation, read_rotations
    from fairrota_client.files.rules import read_rules
    from fairrota_client.files.tods import read_tods
    from fairrota_client.result import Plan
    from fairrota_client.rotation_stream import RotationStream
    from fairrota_client.transport import Security

__all__ = [
    "BadInput",
    "Client",
    "FairrotaError",
    "NoAnswer",
    "Plan",
    "RotationStream",
    "Security",
    "ServiceError",
    "TimedOut",
    "load_plan",
    "read_crew",
    "read_duties",
    "read_present",
    "read_problem",
    "read_roster",
    "read_rotation",
    "read_rotations",
    "read_rules",
    "read_tods",
    "save_plan",
]

# Each is imported when first used, so that the command line can start its services before anything else.
_HOMES = {
    "client": ("Client",),
    "errors": ("BadInput", "FairrotaError", "NoAnswer", "ServiceError", "TimedOut"),
    "files.crews": ("read_crew",),
    "files.duties": ("read_duties",),
    "files.plans": ("load_plan", "save_plan"),
    "files.present": ("read_present",),
    "files.problems": ("read_problem",),
    "files.rosters": ("read_roster",),
    "files.rotations": ("read_rotation", "read_rotations"),
    "files.rules": ("read_rules",),
    "files.tods": ("read_tods",),
    "result": ("Plan",),
    "rotation_stream": ("RotationStream",),
    "transport": ("Security",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
