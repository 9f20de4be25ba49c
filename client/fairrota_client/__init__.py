"""The Python client of the fairrota services. These names are its whole public surface."""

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
