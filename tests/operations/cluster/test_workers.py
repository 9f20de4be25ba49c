"""The pool of workers by itself, on a real Dask cluster under mutual TLS."""

import os
import signal
from contextlib import contextmanager
from dataclasses import replace

import pytest
from structlog.testing import capture_logs

from service_kit.quotas import Quotas
from service_kit.settings import SettingsError
from tasklist_service.workers import cluster as link
from tasklist_service.workers.pool import LocalWorkers
from tasklist_service.workers.settings import WorkerSettings, open_workers
from tests.operations.cluster.toy_batches import Cargo, count_cargoes, fail, report
from tests.operations.clusters import DaskCluster
from tests.operations.probes import wait_until

LOCAL_THREADS = 1
ALL_CORES = LOCAL_THREADS + 2


@pytest.fixture(scope="module")
def cluster(ours):
    tls = ("--protocol", "tls", "--tls-ca-file", ours.ca, "--tls-cert", ours.cert, "--tls-key", ours.key)
    with DaskCluster(*tls) as cluster:
        cluster.workers = {cluster.add_worker().pid, cluster.add_worker().pid}
        cluster.settings = WorkerSettings(LOCAL_THREADS, cluster.address, ours.ca, ours.cert, ours.key)
        yield cluster


@pytest.fixture
def lease(cluster):
    with open_workers(cluster.settings) as workers, workers.lease() as lease:
        wait_until(lambda: lease.slots == ALL_CORES)
        yield lease


def run_batches(lease, count, seconds=0.0):
    cargo = Cargo()
    futures = [lease.submit(report, cargo, seconds) for _ in range(count)]
    return {future.result(60) for future in futures}


@contextmanager
def frozen(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


def test_what_is_shared_reaches_each_worker_once(cluster, lease):
    before = dict(run_batches(lease, 4, 0.05))
    assert before.keys() == {*cluster.workers, os.getpid()}
    expected = {(pid, arrivals + (pid in cluster.workers)) for pid, arrivals in before.items()}
    assert run_batches(lease, 40, 0.02) == expected


def test_a_quota_bounds_the_cores_here_and_on_the_cluster_together(cluster):
    with open_workers(replace(cluster.settings, caller_cores=Quotas("payroll=2"))) as workers:
        with workers.lease("anyone") as lease:
            wait_until(lambda: lease.slots == ALL_CORES)
        with workers.lease("payroll") as lease:
            assert lease.slots == 2
            assert dict(run_batches(lease, 12, 0.05)).keys() == cluster.workers


def test_workers_that_are_out_of_reach_get_their_batches_through_the_scheduler(cluster, monkeypatch):
    monkeypatch.setattr(link, "_REACH_SECONDS", 0)
    with capture_logs() as logs, open_workers(cluster.settings) as workers, workers.lease() as lease:
        wait_until(lambda: lease.slots == ALL_CORES)
        assert dict(run_batches(lease, 2, 0.05)).keys() == cluster.workers
    assert any(line["event"].startswith("worker out of reach") for line in logs)


def test_the_workers_let_go_of_what_was_shared_when_the_lease_ends(cluster):
    def held(lease):
        futures = [lease.submit(count_cargoes, None, 0.05) for _ in cluster.workers]
        return sum(future.result(60) for future in futures)

    with open_workers(cluster.settings) as workers, workers.lease() as watching:
        wait_until(lambda: watching.slots == ALL_CORES and not held(watching))
        with workers.lease() as lease:
            run_batches(lease, 2, 0.05)
            assert held(watching) == 2
        del lease
        wait_until(lambda: not held(watching), seconds=30)


def test_a_batchs_error_is_raised_here_and_not_logged_there(cluster, lease):
    with pytest.raises(LookupError, match="driver-4711"):
        lease.submit(fail, "driver-4711", "driver-4711").result(60)
    assert "driver-4711" not in cluster.log_text()


@pytest.mark.parametrize("pick", [min, max])  # one of them is the first to get the shared object
def test_a_worker_that_hangs_is_dropped_until_it_recovers(cluster, lease, monkeypatch, pick):
    monkeypatch.setattr(link, "_SILENCE_SECONDS", 2.0)
    with frozen(stuck := pick(cluster.workers)):
        places = dict(run_batches(lease, 4))
    assert os.getpid() in places
    assert stuck not in places
    monkeypatch.undo()
    wait_until(lambda: lease.slots == ALL_CORES)


def test_a_scheduler_that_hangs_means_a_local_finish(cluster, lease, monkeypatch):
    monkeypatch.setattr(link, "_SILENCE_SECONDS", 1.0)
    with frozen(cluster.scheduler.pid):
        assert dict(run_batches(lease, 4)).keys() == {os.getpid()}
        monkeypatch.undo()
    wait_until(lambda: lease.slots == ALL_CORES)
    assert dict(run_batches(lease, 2)).keys() <= cluster.workers


def test_the_cluster_refuses_a_strangers_certificate(cluster, theirs, monkeypatch):
    monkeypatch.setattr(link, "_SILENCE_SECONDS", 1.0)
    stranger = replace(cluster.settings, dask_cert=theirs.cert, dask_key=theirs.key)
    with capture_logs() as logs, open_workers(stranger) as workers, workers.lease() as lease:
        assert wait_until(lambda: logs)[0]["event"].startswith("no scheduler")
        assert lease.slots == LOCAL_THREADS
        assert dict(run_batches(lease, 2)).keys() == {os.getpid()}


def test_half_given_tls_settings_stop_the_start(ours, theirs):
    for settings in (
        WorkerSettings(dask_scheduler="tls://127.0.0.1:1"),
        WorkerSettings(dask_scheduler="127.0.0.1:1", dask_ca=ours.ca),
        WorkerSettings(None, "tcp://127.0.0.1:1", ours.ca, ours.cert, ours.key),
        WorkerSettings(None, "127.0.0.1:1", ours.ca, ours.cert, theirs.key),
    ):
        with pytest.raises(SettingsError, match="--dask-ca"), open_workers(settings):
            pass


def test_leaving_a_lease_drops_its_waiting_batches(cluster):
    with open_workers(cluster.settings) as remote:
        for workers in (LocalWorkers(ALL_CORES), remote):
            with workers.lease() as lease:
                wait_until(lambda: lease.slots == ALL_CORES)
                futures = [lease.submit(report, None, 0.4) for _ in range(400)]
                futures[0].result(60)
            assert futures[-1].cancelled()
            with workers.lease() as lease:  # it would wait minutes behind the others
                assert run_batches(lease, 2)


def test_leases_share_the_cluster_and_count_what_they_lose(cluster):
    with open_workers(cluster.settings) as workers, workers.lease() as first, workers.lease() as second:
        wait_until(lambda: first.slots == ALL_CORES)
        backlog = [first.submit(report, None, 0.1) for _ in range(400)]
        backlog[4].result(60)
        assert first.waited == 0
        assert dict(run_batches(second, 12, 0.1)).keys() & cluster.workers
        assert not any(batch.done() for batch in backlog[300:])
        assert first.waited > 0
        assert second.waited > 0
