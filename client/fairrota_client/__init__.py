"""The Python client of the fairrota services. These names are its whole public surface."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fairrota_client.duties.files import read_duties
    from fairrota_client.errors import BadInput, FairrotaError, NoAnswer, ServiceError, TimedOut
    from fairrota_client.feeds.tods import read_tods
    from fairrota_client.inputs.people.crews import read_crew
    from fairrota_client.inputs.problems import read_problem
    from fairrota_client.inputs.rosters.files import read_roster
    from fairrota_client.inputs.rosters.present import read_present
    from fairrota_client.inputs.rosters.rotations import read_rotation, read_rotations
    from fairrota_client.inputs.rules import read_rules
    from fairrota_client.model.plan import Plan
    from fairrota_client.record.plan_folder import load_plan, save_plan
    from fairrota_client.rpc.client import Client
    from fairrota_client.rpc.rotation_stream import RotationStream
    from fairrota_client.rpc.transport import Security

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
    "rpc.client": ("Client",),
    "errors": ("BadInput", "FairrotaError", "NoAnswer", "ServiceError", "TimedOut"),
    "inputs.people.crews": ("read_crew",),
    "duties.files": ("read_duties",),
    "record.plan_folder": ("load_plan", "save_plan"),
    "inputs.rosters.present": ("read_present",),
    "inputs.problems": ("read_problem",),
    "inputs.rosters.files": ("read_roster",),
    "inputs.rosters.rotations": ("read_rotation", "read_rotations"),
    "inputs.rules": ("read_rules",),
    "feeds.tods": ("read_tods",),
    "model.plan": ("Plan",),
    "rpc.rotation_stream": ("RotationStream",),
    "rpc.transport": ("Security",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
