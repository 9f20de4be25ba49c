"""One run that is split into groups of lines, on threads, on a real Dask cluster, and on both."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client import REGISTRY

from tasklist_service.api.requests import read_order, read_problem
from tasklist_service.api.tables import write_driver
from tasklist_service.cancellation import never
from tasklist_service.search.rotating.groups import anneal_group
from tasklist_service.search.solve import solve
from tasklist_service.workers.settings import WorkerSettings, open_workers
from tests.operations.clusters import DaskCluster
from tests.operations.probes import metric, wait_until
from tests.operations.samples import roster_of, search, start
from tests.servers import Server

# The smallest crew that makes four groups.
REQUEST = search(drivers_per_week=286, work=1, seed=3)


def build(server):
    return start(server.channel, "BuildTaskLists", [REQUEST])


def batches(server, ran):
    return metric(server, "fairrota_cluster_batches_total", ran=ran)


def on_threads(threads):
    with Server("tasklist_service", "--threads", threads) as server:
        return roster_of(build(server))


@pytest.fixture(scope="module")
def expected():
    return on_threads(1)


def test_two_threads_and_one_dask_worker_all_anneal_groups_of_one_run(expected, monkeypatch):
    """The service's threads are in this process, where each can be told from the other."""
    ran, submit = Counter(), ThreadPoolExecutor.submit

    def counted(executor, work, *arguments):
        def run():
            ran[threading.get_ident()] += work is anneal_group
            return work(*arguments)

        return submit(executor, run)

    def on_the_cluster():
        return REGISTRY.get_sample_value("fairrota_cluster_batches_total", {"ran": "cluster"}) or 0

    monkeypatch.setattr(ThreadPoolExecutor, "submit", counted)
    problem, book = read_problem(REQUEST.problem)
    with DaskCluster() as cluster, open_workers(WorkerSettings(2, cluster.address)) as workers:
        cluster.add_worker()
        with workers.lease() as lease:
            wait_until(lambda: lease.slots == 3)
        before = on_the_cluster()
        *_, outcome = solve(problem, book, read_order(REQUEST, problem, never), workers)
    shares = [*(+ran).values(), on_the_cluster() - before]
    assert len(shares) == 3
    assert min(shares) >= sum(shares) / 8
    assert list(map(write_driver, outcome.roster.drivers)) == expected


def test_the_roster_is_the_same_on_threads_on_dask_and_after_a_worker_is_killed(expected):
    assert len(expected) == 2002
    assert on_threads(3) == expected
    with DaskCluster() as cluster:
        doomed, _ = cluster.add_worker(), cluster.add_worker()
        flags = ("--dask-scheduler", cluster.address, "--metrics-listen", "127.0.0.1:0")
        with Server("tasklist_service", *flags) as server:
            wait_until(lambda: metric(server, "fairrota_cluster_threads") == 2)
            assert roster_of(build(server)) == expected
            assert not batches(server, "locally")
            whole = batches(server, "cluster")
            assert whole + batches(server, "beside") >= 4 * 32, "the run was not split"

            call = build(server)
            wait_until(lambda: batches(server, "cluster") > whole + 8)
            doomed.kill()
            assert roster_of(call) == expected
            assert batches(server, "locally"), "the worker was killed too late to matter"
