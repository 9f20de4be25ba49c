"""The workflows as a web page would call them: options in, results and notices out, nothing printed."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

from fairrota_client.workflows.award import AwardOptions, award
from fairrota_client.workflows.options.duty_files import DutyFiles
from fairrota_client.workflows.options.planning import PlanOptions
from fairrota_client.workflows.options.publishing import PublishOptions
from fairrota_client.workflows.options.rules import RuleOptions
from fairrota_client.workflows.plan import make_plan
from fairrota_client.workflows.publish import publish
from fairrota_client.workflows.swap import SwapOptions, swap


def planning(folder, name, **more):
    table = folder / f"{name}.csv"
    table.write_text("duty,day_type,hours\nA,weekday,8:00\nB,weekday,7:00\n")
    return PlanOptions(duty_files=DutyFiles(files=[str(table)]), out=folder / name, iterations=1, **more)


def test_from_a_table_to_a_swap(client, tmp_path, capsys):
    progress = []
    planned = make_plan(client, planning(tmp_path, "plan"), progress.append)
    (tmp_path / "bids.csv").write_text("name,choice 1\nAna,2\nBo,2\n")
    awarded = award(client, AwardOptions(plan_folder=planned.folder, bids_file=tmp_path / "bids.csv"))
    assert [(row.name, row.list) for row in awarded.rows] == [("Ana", "2"), ("Bo", "1")]
    week = {"first_date": "2027-01-04", "last_date": "2027-01-10"}
    options = PublishOptions(plan_folder=planned.folder, drivers_file=awarded.path, **week)
    (before,) = publish(client, options, progress.append).recorded.edition.days.on([date(2027, 1, 4)])
    pair = {"driver": "Ana", "other_driver": "Bo", "dates": ["2027-01-04"]}
    after = swap(
        client, SwapOptions(plan_folder=planned.folder, make=True, **pair)
    ).published.recorded.edition

    assert [each.after for each in after.changes] == [each.name for each in reversed(before.work)]
    assert list(dict.fromkeys(each.step for each in progress)) == [
        "Finding days off",
        "Building the lists",
        "Writing the report",
        "Laying out the dates",
        "Writing the calendars",
    ]
    assert capsys.readouterr() == ("", "")


def test_jobs_side_by_side_each_get_their_own_notices(client, tmp_path):
    jobs = [planning(tmp_path, name, rules=RuleOptions(rest="11")) for name in ("north", "south")]
    with ThreadPoolExecutor() as threads:
        results = list(threads.map(lambda options: make_plan(client, options), jobs))
    for options, planned in zip(jobs, results, strict=True):
        assert any(words.startswith("--rest has no effect") for words in planned.notices)
        assert all(str(options.duty_files) in words for words in planned.notices)
