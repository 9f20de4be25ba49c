"""Awarding a plan's lists to the drivers, by seniority and their ranked choices."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fairrota.v1.publishing_pb2 import AwardListsRequest, AwardListsResponse, Bid, OfferedList
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.bids import read_bids
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client
from fairrota_client.tables.formats.sheets import split_sheet
from fairrota_client.tables.output import atomic_file, write_csv
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.progress import gathering_notices


@dataclass(frozen=True, kw_only=True)
class AwardOptions:
    """A plan and its bids. The awards go to `out`, or else to awards.csv in the plan's folder."""

    plan_folder: Path
    bids_file: Path
    out: Path | None = None
    column_options: ColumnOptions = field(default_factory=ColumnOptions)


class AwardRow(NamedTuple):
    """A row of awards.csv. `choice` is the rank of the bid that was met, or "none" or "no place"."""

    seniority: int
    name: str
    employee_id: str
    list: str
    driver: str
    choice: int | str


@dataclass(frozen=True)
class Awarded:
    """The service's answer, and the rows that were saved in `path`."""

    answer: AwardListsResponse
    rows: list[AwardRow]
    path: Path
    notices: list[str]


def award(client: Client, options: AwardOptions) -> Awarded:
    client.start(pattern_service=False)
    with gathering_notices() as notices:
        plan = load_plan(options.plan_folder)
        path = options.out or options.plan_folder / "awards.csv"
        if path.resolve() == Path(split_sheet(options.bids_file)[0]).resolve():
            raise BadInput(f"{options.bids_file} would be overwritten by the awards; choose another --out")
        lists = [
            OfferedList(name=task_list.name, drivers=[holder.driver for holder in task_list.drivers])
            for task_list in plan.lists
        ]
        bidders = read_bids(options.bids_file, {each.name for each in lists}, options.column_options.headings)
        bids = [Bid(choices=bidder.choices) for bidder in bidders]
        with naming_sources({"bids": options.bids_file, "lists": options.plan_folder}):
            answer = client.award(AwardListsRequest(lists=lists, bids=bids))
        rows = []
        for seniority, (bidder, won) in enumerate(zip(bidders, answer.awards, strict=True), start=1):
            choice = won.choice or ("none" if won.list else "no place")
            person = bidder.person
            rows.append(AwardRow(seniority, person.name, person.employee_id, won.list, won.driver, choice))
        with atomic_file(path) as scratch:
            write_csv(scratch, AwardRow._fields, rows)
    return Awarded(answer, rows, path, notices)
