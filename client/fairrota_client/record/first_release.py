"""The first release saved no request beside a publication. It is rebuilt from the files and the plan."""

from dataclasses import replace
from pathlib import Path

from fairrota.v1.publishing_pb2 import PublicationSummary, PublishRosterRequest
from fairrota_client.model.plan import Plan
from fairrota_client.record.earlier import SavedPublication
from fairrota_client.record.json_files import parse_json, read_json


def likely_request(record: PublishRosterRequest, plan: Plan) -> PublishRosterRequest:
    request = PublishRosterRequest(duties=plan.problem.duties, rules=plan.summary.rules, roster=plan.roster)
    request.MergeFrom(record)
    del request.carried[:]
    return request


def completed(saved: SavedPublication, record: PublishRosterRequest, path: Path) -> SavedPublication:
    """`record` is what publication.json at `path` holds."""
    return _as_it_ran(_with_carried(saved, record), path)


def _with_carried(saved: SavedPublication, record: PublishRosterRequest) -> SavedPublication:
    """What was carried into the period is what its totals have beyond its own work."""
    carried = saved.totals(len(saved.days))
    for work, total in zip(carried, record.carried, strict=True):
        work.paid_minutes = max(0, total.paid_minutes - work.paid_minutes)
        work.holidays_worked = max(0, total.holidays_worked - work.holidays_worked)
        work.credited_minutes = 0
    if any(work.paid_minutes for work in carried):
        saved.request.carried.extend(carried)
    return saved


def _as_it_ran(saved: SavedPublication, record: Path) -> SavedPublication:
    """The plan may have gained duties since. Those that ran were worked, or were listed as open."""
    listed = parse_json(read_json(record), PublicationSummary(), record).violations
    left_open = {(case.date, case.duty) for case in listed if not case.driver}
    days = []
    for day, cells in zip(saved.days, zip(*saved.cells.values(), strict=True), strict=True):
        ran = {name: duty for name, duty in day.duties.items() if (str(day.date), name) in left_open}
        days.append(replace(day, duties=ran | {cell.id: cell for cell in cells if not isinstance(cell, str)}))
    return replace(saved, days=days)
