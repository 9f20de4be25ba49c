"""One run that is split into groups of lines, through real servers, on threads and on Dask."""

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


def test_the_roster_is_the_same_on_threads_on_dask_and_after_a_worker_is_killed():
    expected = on_threads(1)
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
            assert whole >= 4 * 32, "the run was not split"

            call = build(server)
            wait_until(lambda: batches(server, "cluster") > whole + 8)
            doomed.kill()
            assert roster_of(call) == expected
            assert batches(server, "locally"), "the worker was killed too late to matter"
