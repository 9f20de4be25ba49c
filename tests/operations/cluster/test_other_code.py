"""A Dask worker whose code differs from the service's gets no batch."""

import shutil

from tasklist_service.workers.fingerprint import differences, fingerprint
from tests.operations.clusters import DaskCluster
from tests.operations.probes import metric, wait_until
from tests.operations.samples import roster_of, search, start
from tests.servers import ROOT, Server

REFUSED = "fairrota_cluster_refused_workers"


def with_other_constants(folder):
    """A copy of the service, with its compiled kernels, that would make other rosters without any error."""
    shutil.copytree(ROOT / "tasklist_service", folder / "tasklist_service")
    shutil.copytree(ROOT / "service_kit", folder / "service_kit")
    with (folder / "tasklist_service/search/grid/stage.py").open("a") as source:
        source.write("\nCELLS_MENDED = 9\n")
    return folder


def test_a_worker_with_other_source_is_refused_and_one_with_the_same_is_not(tmp_path):
    def batches_of_a_search():
        assert roster_of(start(server.channel, "BuildTaskLists", [search(iterations=1)]))
        return metric(server, "fairrota_cluster_batches_total", ran="cluster")

    with DaskCluster() as cluster:
        flags = ("--dask-scheduler", cluster.address, "--metrics-listen", "127.0.0.1:0")
        with Server("tasklist_service", *flags) as server:
            stranger = cluster.add_worker(with_other_constants(tmp_path))
            wait_until(lambda: metric(server, REFUSED) == 1)
            (line,) = server.logs("worker refused: its code differs")
            assert [each.split()[0] for each in line["differences"]] == ["source"]
            assert batches_of_a_search() == 0

            cluster.add_worker()
            assert wait_until(lambda: metric(server, "fairrota_cluster_threads")) == 1
            assert batches_of_a_search() > 0
            stranger.kill()
            wait_until(lambda: metric(server, REFUSED) == 0)


def test_another_library_or_an_earlier_release_differs():
    ours = fingerprint()
    assert not differences(ours, dict(ours))
    assert differences(ours, ours | {"numba": "0.1"}) == [f"numba 0.1, not {ours['numba']}"]
    assert differences(ours, None)
