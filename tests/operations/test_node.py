"""The Node client of examples/node, which knows only the protos, against `fairrota plan`."""

import os
import shutil
import subprocess
from itertools import islice

import pytest

from fairrota_client import load_plan
from tests.client.conftest import fairrota  # noqa: F401
from tests.operations.probes import metric
from tests.outside import EXAMPLES, shared
from tests.servers import Server

NODE, TOWN = EXAMPLES / "node", EXAMPLES / "town/duties.csv"


@pytest.fixture
def node(pattern_server, tasklist_server):
    if not (shutil.which("node") and (NODE / "node_modules").exists()):
        stop = pytest.fail if os.environ.get("FAIRROTA_REQUIRE_NODE") else pytest.skip
        stop("needs Node, and `npm install` in examples/node")

    def start(*arguments, lists=tasklist_server.address):
        services = ("--pattern-service", pattern_server.address, "--tasklist-service", lists)
        command = ["node", NODE / "plan.js", *services, *map(str, arguments)]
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


@pytest.mark.parametrize("fault", ["kill", "terminate"])
def test_it_goes_on_from_its_checkpoint_on_another_replica(node, tasklist_server, fault):
    job = (TOWN, "--style", "rotating", "--work", 45)
    flags = ("--threads", 1, "--drain-seconds", 4, "--metrics-listen", "127.0.0.1:0")
    with Server("tasklist_service", *flags) as doomed:
        # gRPC takes the first address that answers.
        broken = node(*job, lists=f"ipv4:{doomed.address},{tasklist_server.address}")
        shares = (int(line[:-2]) for line in broken.stderr if line.endswith("%\n"))
        # Shares come every half second and checkpoints every second: wait for one with work done in it.
        assert len(list(islice(filter(None, shares), 5))) == 5
        assert metric(doomed, "fairrota_limit_in_use"), "the fault would come too late to matter"
        getattr(doomed.process, fault)()
        assert min(shares) > 0, "the search began again"
        assert output(broken) == output(node(*job))


def test_it_says_what_is_wrong(node, tmp_path):
    header = "duty,day_type,hours\n"
    for rows, words in {
        "1,weekday,8:00\n2,holiday,8:00\n": 'line 3: day_type "holiday" is no day',
        "1,weekday,eight\n": 'line 2: "eight" is not H:MM',
        "1,weekday,8:00\n1,friday,8:00\n": "INVALID_ARGUMENT: duties[0].id: duty '1' runs twice",
    }.items():
        (tmp_path / "duties.csv").write_text(header + rows)
        assert words in output(node(tmp_path / "duties.csv"), status=1)
