"""Requests to the real services, while workers, the scheduler and replicas die."""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import pytest

from fairrota.v1.pattern_service_pb2 import STRATEGY_COVER_AND_GROUP, STRATEGY_ENUMERATE, RotationOptions
from fairrota_client import Client, read_problem
from tests.operations.clusters import DaskCluster
from tests.operations.probes import metric, wait_until
from tests.operations.samples import roster_of, search, start
from tests.outside import EXAMPLES
from tests.servers import Server

METRICS = ("--metrics-listen", "127.0.0.1:0")
REQUEST = search(drivers_per_week=14, iterations=4, seed=5)


@pytest.fixture(scope="module")
def undisturbed(tasklist_server):
    return roster_of(start(tasklist_server.channel, "BuildTaskLists", [REQUEST]))


def batches(server, ran):
    return metric(server, "fairrota_cluster_batches_total", ran=ran)


def await_threads(server, count):
    wait_until(lambda: metric(server, "fairrota_cluster_threads") == count)


def roster_despite(server, fault):
    """Bring about the fault once the cluster has done some, and not all, of the request's batches."""
    remote, local = batches(server, "cluster"), batches(server, "locally")
    call = start(server.channel, "BuildTaskLists", [REQUEST])
    wait_until(lambda: batches(server, "cluster") > remote)
    fault()
    roster = roster_of(call)
    assert batches(server, "locally") > local, "the fault came too late to matter"
    return roster


def test_the_roster_is_the_same_whatever_befalls_the_cluster(undisturbed):
    assert len(undisturbed) == 98
    with DaskCluster() as cluster:
        doomed, _ = cluster.add_worker(), cluster.add_worker()
        with Server("tasklist_service", "--dask-scheduler", cluster.address, *METRICS) as server:
            await_threads(server, 2)
            assert roster_of(start(server.channel, "BuildTaskLists", [REQUEST])) == undisturbed
            assert batches(server, "locally") == 0

            assert roster_despite(server, lambda: (doomed.kill(), cluster.add_worker())) == undisturbed
            await_threads(server, 2)
            assert roster_despite(server, cluster.scheduler.kill) == undisturbed

            cluster.start_scheduler(port=cluster.address.rpartition(":")[2])
            cluster.add_worker()
            await_threads(server, 1)
            assert server.terminate() == 0
            assert len(server.logs()) == len(server.log_text().splitlines())


def busy_one(replicas):
    return wait_until(lambda: [one for one in replicas if metric(one, "fairrota_limit_in_use")])[0]


@pytest.mark.parametrize(("strategy", "prefetch"), [(STRATEGY_ENUMERATE, 5), (STRATEGY_COVER_AND_GROUP, 1)])
def test_a_stream_outlives_its_pattern_replica(pattern_server, strategy, prefetch):
    problem, options = read_problem(EXAMPLES / "problems/one-shift.toml"), RotationOptions(strategy=strategy)
    with Client(pattern_server.address) as client:
        expected = list(islice(client.rotations(problem, options), 20))
    assert len(expected) > prefetch + 1
    with (
        Server("pattern_service", *METRICS) as one,
        Server("pattern_service", *METRICS) as other,
        Client(f"{one.address},{other.address}") as client,
        client.rotations(problem, options, prefetch=prefetch) as stream,
    ):
        taken = list(islice(stream, 2))
        busy_one([one, other]).kill()
        taken += islice(stream, 18)
    assert [(c.rotation, c.resume_token) for c in taken] == [(c.rotation, c.resume_token) for c in expected]


def test_a_search_outlives_its_task_list_replica(undisturbed):
    with (
        Server("tasklist_service", *METRICS) as one,
        Server("tasklist_service", *METRICS) as other,
        Client(tasklist_service=f"{one.address},{other.address}") as client,
        ThreadPoolExecutor(1) as caller,
    ):
        plan = caller.submit(client.build_lists, REQUEST.problem, REQUEST.style, REQUEST.search)
        (doomed := busy_one([one, other])).kill()
        assert list(plan.result(120).roster.drivers) == undisturbed
        assert not doomed.logs("call finished")
