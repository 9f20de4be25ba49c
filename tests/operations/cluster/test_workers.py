"""The pool of workers by itself, on a real Dask cluster under mutual TLS."""

import os
import signal
from contextlib import contextmanager
from dataclasses import replace

import pytest
from structlog.testing import capture_logs

from service_kit.settings import SettingsError
from tasklist_service.workers import cluster as link
from tasklist_service.workers.pool import LocalWorkers
from tasklist_service.workers.settings import WorkerSettings, open_workers
from tests.operations.cluster.toy_batches import Cargo, fail, report
from tests.operations.clusters import DaskCluster
from tests.operations.probes import wait_until

LOCAL_THREADS = 7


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
        wait_until(lambda: lease.slots == 2)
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
    assert before.keys() == cluster.workers
    assert run_batches(lease, 40, 0.02) == {(pid, arrivals + 1) for pid, arrivals in before.items()}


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
    wait_until(lambda: lease.slots == 2)


def test_a_scheduler_that_hangs_means_a_local_finish(cluster, lease, monkeypatch):
    monkeypatch.setattr(link, "_SILENCE_SECONDS", 1.0)
    with frozen(cluster.scheduler.pid):
        assert dict(run_batches(lease, 4)).keys() == {os.getpid()}
        monkeypatch.undo()
    wait_until(lambda: lease.slots == 2)
    assert dict(run_batches(lease, 4)).keys() <= cluster.workers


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
        for workers in (LocalWorkers(2), remote):
            with workers.lease() as lease:
                wait_until(lambda: lease.slots == 2)
                futures = [lease.submit(report, None, 0.4) for _ in range(400)]
                futures[0].result(60)
            assert futures[-1].cancelled()
            with workers.lease() as lease:  # it would wait minutes behind the others
                assert run_batches(lease, 2)


def test_leases_share_the_cluster_and_count_what_they_lose(cluster):
    with open_workers(cluster.settings) as workers, workers.lease() as first, workers.lease() as second:
        wait_until(lambda: first.slots == 2)
        backlog = [first.submit(report, None, 0.1) for _ in range(400)]
        backlog[4].result(60)
        assert first.waited == 0
        assert dict(run_batches(second, 4, 0.1)).keys() <= cluster.workers
        assert not any(batch.done() for batch in backlog[300:])
        assert first.waited > 0
        assert second.waited > 0
