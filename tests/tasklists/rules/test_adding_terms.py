"""The two rules and the aim of docs/adding-a-rule.md, added to a copy of the service as the page says."""

import re
import runpy
import shutil
import subprocess
import sys
from datetime import timedelta
from os import pathsep

import pytest
from google.protobuf import descriptor_pb2, descriptor_pool, message_factory

from fairrota.v1 import duty_pb2, rotation_pb2
from fairrota.v1.tasklist_service_pb2 import LIST_STYLE_ROTATING, SearchOptions, TaskListProblem
from fairrota_client import Client
from tests.outside import ROOT
from tests.publishing.cases import driver, duty
from tests.publishing.schedules import Service, away, work
from tests.servers import Server
from tests.tasklists.rules.test_rule_kernels import assert_kernel_agrees_with_check

PAGE = (ROOT / "docs/adding-a-rule.md").read_text()
FIELDS = dict(
    zip(
        ("late_to_early", "max_short_rests", "early_finish"),
        re.findall(r"(?s)```proto\n(.*?)```", PAGE),
        strict=True,
    )
)
MODULES = dict(zip(FIELDS, re.findall(r"(?s)```python\n(.*?)```", PAGE), strict=True))


@pytest.fixture(scope="module")
def extended(tmp_path_factory, tasklist_server):
    """A server with one module and one field more for each, and a maker of its WorkRules.

    The copy takes along the kernels that the usual server has compiled.
    """
    root = tmp_path_factory.mktemp("extended")
    for folder in ("tasklist_service", "protos"):
        shutil.copytree(ROOT / folder, root / folder)
    proto = root / "protos/fairrota/v1/duty.proto"
    text = proto.read_text()
    for name, module in MODULES.items():
        path = re.match(r'"""(.*)"""', module)[1]
        (root / path).write_text(module)
        opening = "message Aims {\n" if "/aims/" in path else "message WorkRules {\n"
        text = text.replace(opening, opening + FIELDS[name])
    proto.write_text(text)
    outputs = ["--python_out=.", "--descriptor_set_out=rules.binpb", "--include_imports"]
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "-I.", *outputs, "fairrota/v1/duty.proto"]
    subprocess.run(protoc, cwd=root / "protos", check=True)
    pool = descriptor_pool.DescriptorPool()
    for file in descriptor_pb2.FileDescriptorSet.FromString((root / "protos/rules.binpb").read_bytes()).file:
        pool.Add(file)
    new_rules = message_factory.GetMessageClass(pool.FindMessageTypeByName("fairrota.v1.WorkRules"))

    def rules(**fields):
        return duty_pb2.WorkRules.FromString(new_rules(**fields).SerializeToString())

    path = pathsep.join(map(str, (root, root / "protos", ROOT)))
    with Server("tasklist_service", env={"PYTHONPATH": path, "PYTHONSAFEPATH": "1"}) as server:
        yield server, rules


def planned(server, duties, weeks, rules):
    """The evaluation of rotating lists on some weeks of days off, of which each has one driver."""
    subcycles = [
        {
            "drivers_per_week": 1,
            "weeks": [{"days": ["off" if day == "." else "day" for day in week]} for week in each],
        }
        for each in weeks
    ]
    problem = {"rotation": rotation_pb2.Rotation(subcycles=subcycles), "duties": duties, "rules": rules}
    with Client(tasklist_service=server.address) as client:
        search = SearchOptions(iterations=2, time_limit=timedelta(seconds=60))
        return client.build_lists(TaskListProblem(**problem), LIST_STYLE_ROTATING, search)


def who_covers(server, duties, weeks, rules):
    """Who takes the sick driver's Wednesday, in a publication and in a repair."""
    service, sick = Service(server), away("sick", 2, unforeseen=True)
    drivers = [driver(name, "fixed", week) for name, week in weeks.items()]
    published = service.first(duties, drivers, 7, rules=rules, edits=[sick])
    repaired = service.repair(service.first(duties, drivers, 7, rules=rules), sick)
    lost = weeks["sick"].split()[2]
    return [name for each in (published, repaired) for name, own in work(each).items() if own[2] == lost]


def weeks_of(plan):
    return sorted(" ".join(week.days) for one in plan.roster.drivers for week in one.weeks)


def test_an_ordered_window_acts_in_a_plan_a_publication_and_a_repair(extended):
    server, rules = extended
    # Equal hours would have the long late duty and the short early one go together.
    duties = [
        duty("late", (1,), 9, 14),
        duty("noon", (1,), 5, 10),
        duty("early", (3,), 5, 5),
        duty("day", (3,), 9, 9),
    ]
    plans = [planned(server, duties, [["x.x...."]] * 2, rules(late_to_early_days=days)) for days in (0, 2)]
    assert [weeks_of(plan)[0][:12] for plan in plans] == ["late off ear", "late off day"]

    duties = [duty("early", (3,), 8, 5), duty("late", (1,), 4, 19), duty("long", (1,), 9, 8)]
    weeks = {
        "sick": "off off early off off off off",
        "tired": "late off reserve off off off off",
        "rested": "long off reserve off off off off",
    }
    quiet = {"aim": "AIM_HOURS"}
    assert who_covers(server, duties, weeks, rules(aims=quiet)) == ["tired", "tired"]
    assert who_covers(server, duties, weeks, rules(aims=quiet, late_to_early_days=2)) == ["rested", "rested"]


def test_an_automaton_acts_in_a_plan_a_publication_and_a_repair(extended):
    server, rules = extended
    quiet = {"aim": "AIM_HOURS"}
    # Equal hours would give one driver a, b and c, with two rests of 11:30.
    duties = [duty("a", (1,), 4, 18), duty("b", (2,), 8, 9.5), duty("c", (3,), 8, 5)]
    duties += [duty("x", (1,), 10, 6), duty("y", (2,), 5, 10), duty("z", (3,), 5, 12)]
    plans = [
        planned(server, duties, [["xxx...."]] * 2, rules(aims=quiet, max_short_rests=most)) for most in (0, 1)
    ]
    assert [weeks_of(plan)[0][:5] == "a b c" for plan in plans] == [True, False]
    assert plans[1].summary.evaluation.violation_count == 0

    weeks = {
        "sick": "off off c off off off off",
        "tired": "a b reserve off off off off",
        "rested": "x y reserve off off off off",
    }
    assert who_covers(server, duties[:5], weeks, rules(aims=quiet)) == ["tired", "tired"]
    assert who_covers(server, duties[:5], weeks, rules(aims=quiet, max_short_rests=1)) == ["rested", "rested"]


def test_an_aim_acts_in_a_plan_a_publication_and_a_repair(extended):
    server, rules = extended

    def weighing(weight):
        return rules(aims={"aim": "AIM_HOURS", "early_finish": weight})

    # Keeping one duty from day to day would leave the late one with the driver whose week ends first.
    duties = [duty("late", (1, 2), 8, 15), duty("noon", (2, 3), 8, 11)]
    for each in duties:
        each.day_type = "weekday"
    plans = [planned(server, duties, [["xx....."], [".xx...."]], weighing(weight)) for weight in (0, 1)]
    counts = [
        {each.name: each.value for each in plan.summary.evaluation.measures}["early_finish"] for plan in plans
    ]
    assert counts == [1, 0]

    duties = [duty("late", (3,), 8, 15), duty("more", (4,), 8, 14), duty("short", (1,), 4, 9)]
    weeks = {
        "sick": "off off late off off off off",
        "leaving": "short off reserve off off off off",
        "staying": "off off reserve more off off off",
    }
    assert who_covers(server, duties, weeks, weighing(0)) == ["leaving", "leaving"]
    assert who_covers(server, duties, weeks, weighing(1)) == ["staying", "staying"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "kind", "sample", "fault"),
    [
        (
            "late_to_early",
            "LateToEarly",
            {"late_to_early_days": [1, 2, 4]},
            ("(day + apart)", "(day + apart + 1)"),
        ),
        ("max_short_rests", "MaxShortRests", {"max_short_rests": [1, 2]}, ("if count >", "if count >=")),
    ],
)
def test_a_rule_of_the_page_is_held_to_its_check_and_one_that_is_off_is_noticed(
    tmp_path, module, kind, sample, fault
):
    def hold(source):
        (tmp_path / "rule.py").write_text(source)
        assert_kernel_agrees_with_check(runpy.run_path(tmp_path / "rule.py", run_name="page")[kind], sample)

    hold(MODULES[module])
    with pytest.raises(AssertionError, match="seed"):
        hold(MODULES[module].replace(*fault))
