"""A plan's folder: the tables for people, and plan.json and summary.json for reading it back."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from fairrota.v1.duty_pb2 import Duty
from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.tasklist_service_pb2 import SubsetLists, TaskListProblem, TaskListSummary
from fairrota_client.errors import BadInput
from fairrota_client.feeds.services import Service
from fairrota_client.feeds.year import Year
from fairrota_client.inputs.rosters.files import read_roster, roster_csv
from fairrota_client.inputs.rosters.rotations import rotations_csv
from fairrota_client.model.plan import Plan
from fairrota_client.record.json_files import as_json, parse_json, read_json, write_json
from fairrota_client.record.lists import lists_csv
from fairrota_client.record.plan_edits import stored_for_edits
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.output import atomic_output, finish_swap, write_text


def save_plan(
    plan: Plan,
    directory: StrPath,
    also: Callable[[Path], object] | None = None,
    locked_days: Mapping[str, set[int]] | None = None,
) -> None:
    """Write all of a plan's files, or none. `also` may add files of its own to the folder it is given.

    `locked_days` has, by driver, the days of their cycle from 0 that a later re-plan must keep.
    """
    with atomic_output(directory) as folder:
        write_text(folder / "rotation.csv", rotations_csv({1: plan.problem.rotation}))
        write_text(folder / "lists.csv", lists_csv(plan.lists))
        write_text(folder / "roster.csv", roster_csv(plan.roster))
        write_json(
            folder / "summary.json",
            {"figures": headline(plan.summary.evaluation), **as_json(plan.summary)},
            indent=1,
        )
        stored = {"problem": as_json(plan.problem), "lists": list(map(as_json, plan.lists))}
        year = {} if plan.year == Year() else {"year": _year_json(plan.year)}
        write_json(folder / "plan.json", stored | year | stored_for_edits(plan, locked_days or {}))
        if also:
            also(folder)


def is_plan(directory: Path) -> bool:
    return (directory / "plan.json").is_file()


def plan_folder_of(roster: Path) -> Path | None:
    """The plan that a roster file belongs to, if any."""
    return roster.parent if roster.name == "roster.csv" and is_plan(roster.parent) else None


def load_plan(directory: StrPath) -> Plan:
    """Read a plan back. The roster is roster.csv as it now stands; lists and summary are the search's."""
    folder = Path(directory)
    finish_swap(folder)
    if not is_plan(folder):
        raise BadInput(
            f"{directory}: holds no plan.json; name the --out folder of `fairrota plan` or `lists`"
        )
    stored = read_json(folder / "plan.json")
    problem = parse_json(stored.get("problem"), TaskListProblem(), folder / "plan.json")
    lists = parse_json(stored, SubsetLists(), folder / "plan.json").lists
    summary = parse_json(read_json(folder / "summary.json"), TaskListSummary(), folder / "summary.json")
    year = _parse_year(stored["year"], folder / "plan.json") if "year" in stored else Year()
    return Plan(problem, tuple(lists), read_roster(folder / "roster.csv", problem.duties), summary, year)


def _year_json(year: Year) -> dict[str, Any]:
    return vars(year) | {
        "other_duties": list(map(as_json, year.other_duties)),
        "services": {name: service.as_json() for name, service in year.services.items()},
    }


def _parse_year(stored: Any, path: Path) -> Year:
    try:
        return Year(
            str(stored["season"]),
            tuple(parse_json(duty, Duty(), path) for duty in stored["other_duties"]),
            dict(stored["season_rows"]),
            {name: Service.from_json(service) for name, service in stored["services"].items()},
            str(stored["time_zone"]),
        )
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise BadInput(f"{path}: is damaged in its year: {error}") from None


def headline(evaluation: Evaluation) -> dict[str, float]:
    """The main figures, in hours."""
    figures = {"target_h": round(evaluation.target_minutes / 60, 2)}
    for name, group in (("crew", evaluation.crew), ("lists", evaluation.lists)):
        if group.drivers:
            figures[f"{name}_drivers"] = group.drivers
            figures[f"{name}_deviation_h"] = round(group.total_deviation_minutes / 60, 2)
            figures[f"{name}_range_h"] = round(group.range_minutes / 60, 2)
    return figures
