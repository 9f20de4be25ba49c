"""`fairrota award`: the lists go to the drivers by seniority and their ranked choices."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated

import typer

from fairrota.v1.publishing_pb2 import Award, AwardListsRequest, AwardListsResponse, Bid, OfferedList
from fairrota_client.cli.binding import blaming
from fairrota_client.cli.column_options import ColumnOptions
from fairrota_client.cli.publish import PlanFolder
from fairrota_client.cli.terminal import counted, out, print_table
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.drivers import Bidder, read_bids
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client
from fairrota_client.tables.output import atomic_file, write_csv

_MOST_ROWS_SHOWN = 50
_OUTCOMES = (
    *("their first choice", "their second choice", "their third choice", "a later choice"),
    *("a list that they did not choose", "no place"),
)
_HEADER = ("seniority", "name", "employee_id", "list", "driver", "choice")


def award(
    client: Client,
    directory: PlanFolder,
    bids_file: Annotated[Path, typer.Argument(metavar="BIDS.csv", help="Ranked choices, most senior first.")],
    column_options: ColumnOptions,
    path: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="Where to write; DIR/awards.csv by default.")
    ] = None,
) -> None:
    """Award a plan's lists by seniority and the drivers' ranked choices."""
    client.start(pattern_service=False)
    plan, path = load_plan(directory), path or directory / "awards.csv"
    if path.resolve() == bids_file.resolve():
        raise BadInput(f"{bids_file} would be overwritten by the awards; choose another --out")
    lists = [OfferedList(name=each.name, drivers=[one.driver for one in each.drivers]) for each in plan.lists]
    bidders = read_bids(bids_file, {offered.name for offered in lists}, column_options.headings)
    with blaming({"bids": bids_file, "lists": directory}):
        result = client.award(AwardListsRequest(lists=lists, bids=[Bid(choices=b.choices) for b in bidders]))
    rows = list(_rows(bidders, result.awards))
    with atomic_file(path) as scratch:
        write_csv(scratch, _HEADER, rows)
    if len(rows) <= _MOST_ROWS_SHOWN:
        print_table(("", "Name", "List", "Driver", "Choice"), (r[:2] + r[3:] for r in rows), text_columns=4)
        out.print()
    _print_tally(result)
    out.print(f"\nSaved {path}. Give it to `fairrota publish` as --drivers.")


def _rows(bidders: Sequence[Bidder], awards: Sequence[Award]) -> Iterator[tuple[object, ...]]:
    for rank, (bidder, got) in enumerate(zip(bidders, awards, strict=True), start=1):
        choice = got.choice or ("none" if got.list else "no place")
        yield rank, bidder.person.name, bidder.person.employee_id, got.list, got.driver, choice


def _print_tally(result: AwardListsResponse) -> None:
    got = Counter(map(_outcome, result.awards))
    for outcome in filter(got.get, _OUTCOMES):
        out.print(f"{counted(got[outcome], 'driver')} got {outcome}.")
    if result.vacant:
        places = counted(sum(len(offered.drivers) for offered in result.vacant), "place")
        names = ", ".join(offered.name for offered in result.vacant[:_MOST_ROWS_SHOWN])
        out.print(f"{places} left, on lists {names}{', …' if result.vacant[_MOST_ROWS_SHOWN:] else '.'}")


def _outcome(got: Award) -> str:
    *chosen, unchosen, unplaced = _OUTCOMES
    if got.choice:
        return chosen[min(got.choice, len(chosen)) - 1]
    return unchosen if got.list else unplaced
