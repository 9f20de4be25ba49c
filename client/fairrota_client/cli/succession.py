"""Warnings for a publication that ignores or replaces an earlier one."""

from contextlib import suppress
from pathlib import Path

from fairrota.v1.publishing_pb2 import PublishRosterRequest
from fairrota_client.errors import BadInput
from fairrota_client.record.folder import RECORD, read_record
from fairrota_client.tables.formats.text import notice


def warn_of_restart(request: PublishRosterRequest, plan_folder: Path, folder: Path) -> None:
    """For a period that is not carried on, although one nearby ends before it."""
    nearby = {
        folder,
        *(path.parent for each in (plan_folder, folder.parent) for path in each.glob(f"*/{RECORD}")),
    }
    ends = [(record.last_date, each) for each in nearby if (record := _record(each))]
    if before := [end for end in ends if end[0] < request.first_date]:
        last, earlier = max(before)
        risk = (
            "No rule is checked against the days worked there"
            if request.week_one
            else "The roster starts again at week 1, which can break the rules on rest and days in a row"
        )
        notice(
            f"{earlier} ends on {last}, and this period does not carry on from it. {risk}. "
            f"To carry on, give --after {earlier}."
        )


def warn_of_overwriting(request: PublishRosterRequest, folder: Path, revised: Path | None) -> str:
    """Gives the name of a subfolder for what `folder` holds, if it has dates that would be lost."""
    if not (record := _record(folder)):
        return ""
    holds = f"{folder} holds {record.first_date} to {record.last_date}"
    if record.first_date < request.first_date or record.last_date > request.last_date:
        name = f"{record.first_date}-to-{record.last_date}"
        notice(
            f"{holds}, which this overwrites. A copy stays in {folder / name}. "
            "Give each period its own --out."
        )
        return name
    if not revised:
        notice(
            f"{holds}, which this overwrites. If that was handed out, --revise {folder} changes the least."
        )
    return ""


def _record(folder: Path) -> PublishRosterRequest | None:
    with suppress(BadInput):
        return read_record(folder)
    return None
