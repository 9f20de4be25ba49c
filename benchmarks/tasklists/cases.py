"""The tables that the benchmarks run on, and the wording of their figures."""

from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client, Plan, read_duties, read_rotation

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
STYLES = {"fixed": pb.LIST_STYLE_FIXED, "rotating": pb.LIST_STYLE_ROTATING}


# The operator's own days off, where they are known.
OWN_ROTATIONS = {"chapter": ROOT / "examples/chapter", "oslo": SHARED / "oslo"}


def duties_file(name: str) -> Path:
    return OWN_ROTATIONS[name] / "duties.csv" if name in OWN_ROTATIONS else SHARED / f"duties/{name}.csv"


def load(client: Client, name: str) -> pb.TaskListProblem | None:
    """With the operator's own rotation or, failing that, the one from which `plan` starts."""
    if not duties_file(name).exists():
        print(f"\n{name}: skipped, as its duties are not in ../shared\n")
        return None
    duties = read_duties(duties_file(name))
    if name in OWN_ROTATIONS:
        return pb.TaskListProblem(rotation=read_rotation(OWN_ROTATIONS[name] / "rotation.csv"), duties=duties)
    return pb.TaskListProblem(rotation=client.choose_rotation(duties), duties=duties)


def search(
    client: Client, problem: pb.TaskListProblem, style: str, seconds: float, seed: int, **more
) -> Plan:
    options = pb.SearchOptions(time_limit=timedelta(seconds=seconds), seed=seed, **more)
    return client.build_lists(problem, STYLES[style], options)


def span(values: Iterable[float], digits: int) -> str:
    """The least and the greatest, or one figure where they are alike."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{value:.{digits}f}" for value in (ordered[0], ordered[-1])))
