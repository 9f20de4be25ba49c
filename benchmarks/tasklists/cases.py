"""The tables that the benchmarks run on, and the wording of their figures."""

from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client, Plan, read_duties, read_rotation

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
STYLES = {"fixed": pb.LIST_STYLE_FIXED, "rotating": pb.LIST_STYLE_ROTATING}


def duties_file(name: str) -> Path:
    return ROOT / "examples/chapter/duties.csv" if name == "chapter" else SHARED / f"duties/{name}.csv"


def load(client: Client, name: str) -> pb.TaskListProblem | None:
    """The chapter's rotation for its duties, and the one that `plan` chooses for any others."""
    if not duties_file(name).exists():
        print(f"\n{name}: skipped, as ../shared/duties/{name}.csv is not there\n")
        return None
    duties = read_duties(duties_file(name))
    if name == "chapter":
        return pb.TaskListProblem(
            rotation=read_rotation(ROOT / "examples/chapter/rotation.csv"), duties=duties
        )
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
