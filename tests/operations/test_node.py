"""The Node client of examples/node, which knows only the protos, against the `fairrota` command."""

import json
import os
import shutil
import subprocess
from contextlib import contextmanager
from itertools import islice

import pytest
from grpc import StatusCode

from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client import load_plan
from tests.client.conftest import fairrota  # noqa: F401
from tests.operations.probes import conversation, metric, wait_until
from tests.outside import EXAMPLES, shared
from tests.publishing.cases import rows
from tests.servers import Server

NODE, TOWN = EXAMPLES / "node", EXAMPLES / "town/duties.csv"
LONG_JOB = (TOWN, "--style", "rotating", "--work", 24)


@pytest.fixture(scope="module")
def node(pattern_server, tasklist_server):
    if not (shutil.which("node") and (NODE / "node_modules").exists()):
        stop = pytest.fail if os.environ.get("FAIRROTA_REQUIRE_NODE") else pytest.skip
        stop("needs Node, and `npm install` in examples/node")

    def start(*arguments, script="plan.js", lists=tasklist_server.address):
        services = ("--pattern-service", pattern_server.address, "--tasklist-service", lists)
        command = ["node", NODE / script, *services, *map(str, arguments)]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    return start


def output(process, status=0):
    printed, said = process.communicate(timeout=300)
    assert process.returncode == status, said
    return printed if status == 0 else said


def table(path):
    return path.read_text(encoding="utf-8-sig")


@pytest.mark.parametrize("style", ["fixed", "rotating"])
@pytest.mark.parametrize("name", ["town", "spring-creek"])
def test_it_gets_the_same_roster_and_report_as_the_command(node, fairrota, name, style):  # noqa: F811
    duties, folder = TOWN if name == "town" else shared(f"duties/{name}.csv"), fairrota.folder
    options = ("--style", style, "--seed", 7, "--work", 3)
    roster = output(node(duties, *options, "--save", folder / "saved.json"))
    fairrota("plan", duties, *options, "--out", "python")
    assert roster == table(folder / "python/roster.csv")

    fairrota("report", "saved.json", "--out", "node")
    theirs, ours = load_plan(folder / "node"), load_plan(folder / "python")
    assert (theirs.roster, theirs.lists, theirs.problem.rotation) == (
        ours.roster,
        ours.lists,
        ours.problem.rotation,
    )
    assert theirs.summary.evaluation == ours.summary.evaluation


@pytest.fixture(scope="module")
def unbroken(node):
    return output(node(*LONG_JOB))


@contextmanager
def two_replicas(*flags):
    """Gives both, and their addresses as gRPC takes a list."""
    replicas = [Server("tasklist_service", "--metrics-listen", "127.0.0.1:0", *flags) for _ in range(2)]
    with replicas[0], replicas[1]:
        yield replicas, "ipv4:" + ",".join(replica.address for replica in replicas)


def shares_done(process):
    return (int(line[:-2]) for line in process.stderr if line.endswith("%\n"))


@pytest.mark.parametrize("fault", ["kill", "terminate"])
def test_it_goes_on_from_its_checkpoint_on_another_replica(node, unbroken, fault):
    with two_replicas("--threads", 1, "--drain-seconds", 4) as (replicas, addresses):
        broken = node(*LONG_JOB, lists=addresses)
        shares = shares_done(broken)
        # Shares come every half second and checkpoints every second: wait for one with work done in it.
        assert len(list(islice(filter(None, shares), 5))) == 5
        (doomed,) = (replica for replica in replicas if metric(replica, "fairrota_backlog"))
        getattr(doomed.process, fault)()
        assert min(shares) > 0, "the search began again"
        assert output(broken) == unbroken


# Makes calls one after another with no retries of its own, and prints the status of each.
CALLS = """
import { connect } from "./services.js";
const { lists } = connect(process.argv[1], process.argv[1]);
for (let made = 0; made < process.argv[2]; made++) {
  console.log(await new Promise((done) => lists.DescribeProblem({}, (error) => done(error?.code))));
}
"""


def test_it_spreads_its_calls_over_two_replicas_and_passes_by_one_that_is_full(node):
    def statuses(count):
        command = ["node", "--input-type=module", "--eval", CALLS, addresses, str(count)]
        return set(subprocess.check_output(command, cwd=NODE, text=True, timeout=120).split())

    def answered(code):
        return [metric(replica, "fairrota_calls_total", code=code) for replica in replicas]

    read_and_refused = {str(StatusCode.INVALID_ARGUMENT.value[0])}
    with two_replicas("--max-streams", 1) as (replicas, addresses):
        assert statuses(40) == read_and_refused
        # The first calls go to the replica that was connected first.
        assert min(answered("INVALID_ARGUMENT")) >= 10
        with conversation(TaskListServiceStub(replicas[0].channel).SteerTaskLists):
            wait_until(lambda: metric(replicas[0], "fairrota_limit_in_use", limit="max_streams"))
            assert statuses(6) == read_and_refused
        assert answered("RESOURCE_EXHAUSTED")[0] > 0


def test_its_search_outlives_the_retirement_of_its_connection(node, pattern_server):
    age = 0.1
    flags = ("--threads", 1, "--connection-age-seconds", age, "--pattern-address", pattern_server.address)
    with Server("tasklist_service", *flags) as server:
        roster = output(node(TOWN, "--style", "rotating", "--work", 6, lists=server.address))
        assert roster.startswith("driver,kind,")
        (call,) = wait_until(lambda: server.logs("call finished"))
        assert (call["method"], call["code"]) == ("PlanRoster", "OK")
        assert call["seconds"] > 3 * age, "the search ended before its connection was retired"


def test_it_says_what_is_wrong(node, tmp_path):
    header = "duty,day_type,hours\n"
    for lines, words in {
        "1,weekday,8:00\n2,holiday,8:00\n": 'line 3: day_type "holiday" is no day',
        "1,weekday,eight\n": 'line 2: "eight" is not H:MM',
        "1,weekday,8:00\n1,friday,8:00\n": "INVALID_ARGUMENT: duties[0].id: duty '1' runs twice",
    }.items():
        (tmp_path / "duties.csv").write_text(header + lines)
        assert words in output(node(tmp_path / "duties.csv"), status=1)


class Depot:
    """depot.js, with the schedule that it keeps."""

    def __init__(self, node, file):
        self._node, self._file = node, file

    def __call__(self, *words):
        """Gives the lines that it prints, which say who must be told what."""
        return output(self._node(self._file, *words, script="depot.js")).splitlines()

    @property
    def schedule(self):
        return json.loads(self._file.read_text())

    @property
    def cells(self):
        schedule = self.schedule
        names = [*(duty["id"] for duty in schedule["duties"]), "absent", "reserve", "off"]
        return {
            (day["date"], person["id"]): names[entry]
            for day in schedule["days"]
            if day["date"] >= schedule["first_date"]
            for person, entry in zip(schedule["people"], day["entries"], strict=True)
        }


@pytest.fixture
def depot(node, tmp_path):
    """The town's February, planned and published from Node."""
    output(node(TOWN, "--drivers", 24, "--work", 1, "--save", tmp_path / "saved.json"))
    depot = Depot(node, tmp_path / "schedule.json")
    assert depot("publish", tmp_path / "saved.json", "2027-02-01", "2027-02-28") == []
    return depot


def at_work(depot, date):
    cells = depot.cells.items()
    return next(driver for (day, driver), cell in cells if day == date and cell not in ("off", "reserve"))


def test_it_publishes_the_same_dates_as_the_command(depot, fairrota):  # noqa: F811
    fairrota("report", "saved.json", "--out", "plan")
    fairrota("publish", "plan", "--from", "2027-02-01", "--to", "2027-02-28")
    dates = rows(fairrota.folder / "plan/published/dates.csv")
    assert depot.cells == {(row["date"], row["driver"]): row["duty"] for row in dates}


def test_a_sick_call_a_swap_and_the_next_period(depot):
    def told(before):
        changed = {key: cell for key, cell in depot.cells.items() if cell != before[key]}
        return sorted(
            f"{day}, driver {who}: {cell} instead of {before[day, who]}"
            for (day, who), cell in changed.items()
        )

    def plain(lines):
        return sorted(line.removesuffix(", a far start") for line in lines)

    before, sick = depot.cells, at_work(depot, "2027-02-10")
    assert plain(depot("sick", sick, "2027-02-10")) == told(before)
    assert depot.cells["2027-02-10", sick] == "absent"
    assert before["2027-02-10", sick] in [
        cell for (day, _), cell in depot.cells.items() if day == "2027-02-10"
    ]

    before = depot.cells
    assert plain(depot("swap", at_work(depot, "2027-02-17"), "2027-02-17")) == told(before)
    assert len(told(before)) == 2

    february = depot.schedule
    assert depot("next", "2027-03-01", "2027-03-31") == []
    march = depot.schedule
    assert (min(depot.cells)[0], max(depot.cells)[0]) == ("2027-03-01", "2027-03-31")
    assert [each["carried"] for each in march["people"]] == [each["balance"] for each in february["people"]]
    assert [each["id"] for each in march["people"] if "credited_minutes" in each["carried"]] == [sick]
    assert (march["rules"], march["week_one"]) == (february["rules"], february["week_one"])


def test_an_answer_sent_back_unchanged_gives_no_change(depot):
    steps = [
        ("revise",),
        ("sick", at_work(depot, "2027-02-10"), "2027-02-10"),
        ("swap", at_work(depot, "2027-02-17"), "2027-02-17"),
        ("next", "2027-03-01", "2027-03-31"),
    ]
    for step in steps:
        depot(*step)
        answer = depot.schedule
        assert depot("revise") == []
        assert depot.schedule == answer
