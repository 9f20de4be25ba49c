"""Awarding a plan's lists to the drivers, by seniority and their ranked choices."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from fairrota.v1.publishing_pb2 import (
    AwardListsRequest,
    AwardListsResponse,
    Bid,
    HeldQualifications,
    OfferedList,
)
from fairrota_client.display.wording import counted
from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.bids import BID_COLUMNS, Bidder, read_bids
from fairrota_client.inputs.people.crews import CREW_COLUMNS, read_crew
from fairrota_client.model.plan import Plan
from fairrota_client.notices import notice
from fairrota_client.record.plan_folder import load_plan
from fairrota_client.rpc.client import Client
from fairrota_client.tables.formats.sheets import split_sheet
from fairrota_client.tables.output import atomic_file, write_csv
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.options.columns import ColumnOptions
from fairrota_client.workflows.progress import gathering_notices


@dataclass(frozen=True, kw_only=True)
class AwardOptions:
    """A plan and its bids. The awards go to `out`, or else to awards.csv in the plan's folder.

    `crew_file` has the bidders' contracts and qualifications, in place of the plan's own crew.
    """

    plan_folder: Path
    bids_file: Path
    out: Path | None = None
    crew_file: Path | None = None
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
        for given in filter(None, (options.bids_file, options.crew_file)):
            if path.resolve() == Path(split_sheet(given)[0]).resolve():
                raise BadInput(f"{given} would be overwritten by the awards; choose another --out")
        lists = [
            OfferedList(name=task_list.name, drivers=[holder.driver for holder in task_list.drivers])
            for task_list in plan.lists
        ]
        bidders, depots = _read_bidders(options, plan)
        request = AwardListsRequest(
            lists=lists,
            bids=map(_bid, bidders),
            roster=plan.roster,
            duties=plan.problem.duties,
            crew=plan.problem.rules.crew,
        )
        sources = dict.fromkeys(("lists", "roster", "duties", "crew"), options.plan_folder)
        with naming_sources({"bids": options.bids_file, **sources}):
            answer = client.award(request)
        rows = []
        for seniority, (bidder, won) in enumerate(zip(bidders, answer.awards, strict=True), start=1):
            choice = won.choice or ("none" if won.list else "no place")
            person = bidder.person
            rows.append(AwardRow(seniority, person.name, person.employee_id, won.list, won.driver, choice))
        _write(path, rows, _further_columns(bidders, depots, answer))
    return Awarded(answer, rows, path, notices)


def _read_bidders(options: AwardOptions, plan: Plan) -> tuple[list[Bidder], list[str]]:
    """Read the bidders and their depots. What the bids leave unsaid of one comes from the crew."""
    of_bids, of_crew = options.column_options.split(BID_COLUMNS, CREW_COLUMNS)
    duties = [*plan.problem.duties, *plan.year.other_duties]
    needed = {need for duty in duties for need in duty.needs}
    crew = read_crew(options.crew_file, duties, of_crew) if options.crew_file else plan.problem.rules.crew
    members = {member.driver: member for member in crew}
    bidders, depots, strangers = [], [], []
    for bidder in read_bids(options.bids_file, {each.name for each in plan.lists}, of_bids, needed):
        member = members.get(bidder.person.employee_id) or members.get(bidder.person.name)
        if member:
            held = member.qualifications if bidder.qualifications is None else bidder.qualifications
            days, minutes = bidder.days or member.days, bidder.minutes or member.weekly_minutes
            bidder = replace(bidder, days=days, minutes=minutes, qualifications=tuple(held))
        elif members and not bidder.days:
            strangers.append(bidder.person.name)
        bidders.append(bidder)
        depots.append(member.depot if member else "")
    if strangers:
        whose = options.crew_file or f"the crew of {options.plan_folder}"
        notice(
            f"{whose} lacks the name and employee id of {counted(len(strangers), 'bidder')}, such as "
            f"{strangers[0]!r}. Give --crew, or columns days, hours and qualifications in the bids."
        )
    return bidders, depots


def _bid(bidder: Bidder) -> Bid:
    held = None if bidder.qualifications is None else HeldQualifications(names=bidder.qualifications)
    return Bid(choices=bidder.choices, days=bidder.days, weekly_minutes=bidder.minutes, qualifications=held)


def _further_columns(
    bidders: Sequence[Bidder], depots: Sequence[str], answer: AwardListsResponse
) -> dict[str, list[str]]:
    """Give the choices passed over, and the terms that are known in full, which `publish` then keeps to."""
    columns: dict[str, list[str]] = defaultdict(list)
    for bidder, depot, won in zip(bidders, depots, answer.awards, strict=True):
        is_known = bidder.days and bidder.qualifications is not None
        columns["passed_over"].append("; ".join(f"{each.list}: {each.reason}" for each in won.passed_over))
        terms = {
            "days": str(bidder.days),
            "hours": f"{bidder.minutes // 60}:{bidder.minutes % 60:02}",
            "qualifications": " ".join(bidder.qualifications or ()),
            "depot": depot,
        }
        for name, text in terms.items():
            columns[name].append(text if is_known else "")
    return {name: cells for name, cells in columns.items() if any(cells)}


def _write(path: Path, rows: Sequence[AwardRow], further: Mapping[str, Sequence[str]]) -> None:
    cells = ([*row, *more] for row, *more in zip(rows, *further.values(), strict=True))
    with atomic_file(path) as scratch:
        write_csv(scratch, (*AwardRow._fields, *further), cells)
