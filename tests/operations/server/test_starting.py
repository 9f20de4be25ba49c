"""A quick start: what is loaded, what is started early, and what a first start shows."""

import logging
import os
import subprocess
import sys

import psutil
import pytest

import fairrota_client
from fairrota_client.__main__ import likely_services
from fairrota_client.rpc.transport.local import head_start, local_service
from tests.servers import ROOT

TOY = "tests.operations.toy_service"
PATTERNS, LISTS = "pattern_service", "tasklist_service"

# Two kernels. The warm-up goes on only once the helper has compiled the second, and a report is out.
FIRST_START = """
import os, sys, time
from pathlib import Path
from service_kit import compiling, kernels

@kernels.cached
def first(number):
    return number + 1

@kernels.cached
def second(number):
    return number + 2

def help():
    second(1)
    Path("helper").write_text(str(os.getpid()))
    time.sleep(600)

def warm_up():
    compiling._REPORT_SECONDS = 0.05
    with compiling.compiling(helper="first_start_helper"):
        first(1)
        give_up_at = time.monotonic() + 120
        while not (Path("helper").exists() and Path("reported").exists()):
            assert time.monotonic() < give_up_at
            time.sleep(0.05)
        second(1)
    Path("compiled").write_text(f"{len(first.stats.cache_misses)} {len(second.stats.cache_misses)}")
"""
HELPER = "import first_start as f\nf.compiling.help_compile(f.help)"
SERVICE = f"""
import dataclasses, runpy, first_start, service_kit.main as main
run = main.run
main.run = lambda service: run(dataclasses.replace(service, warm_up=first_start.warm_up))
runpy.run_module("{TOY}", run_name="__main__")
"""


def test_a_first_start_shares_its_compiling_and_tells_the_client_how_far_it_is(tmp_path, monkeypatch):
    for name, text in (("first_start", FIRST_START), ("first_start_helper", HELPER), ("slow", SERVICE)):
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, (tmp_path, ROOT))))

    class Watcher(logging.Handler):
        def emit(self, record):
            if "compiled 2 of its 2 functions" in record.getMessage():
                (tmp_path / "reported").touch()

    monkeypatch.setattr(logging.getLogger("fairrota"), "handlers", [Watcher()])
    with local_service("slow") as service:
        service.channel()
        assert not psutil.pid_exists(int((tmp_path / "helper").read_text()))
    assert (tmp_path / "compiled").read_text() == "1 0"

    (tmp_path / "helper").write_text("")
    with local_service("slow") as service:
        service.channel()
    assert (tmp_path / "compiled").read_text() == "0 0"
    assert not (tmp_path / "helper").read_text()


@pytest.mark.parametrize(
    ("command", "environment", "services"),
    [
        ("plan duties.csv", {}, [PATTERNS, LISTS]),
        ("plan duties.csv --replan out", {}, [LISTS]),
        ("plan duties.csv --tasklist-service=127.0.0.1:1", {}, []),
        ("plan duties.csv --tasklist-service 127.0.0.1:1", {"FAIRROTA_PATTERN_SERVICE": "127.0.0.1:2"}, []),
        ("publish out", {}, [LISTS]),
        ("plan --help", {}, []),
        ("init", {}, []),
        ("", {}, []),
    ],
)
def test_a_command_starts_early_only_the_services_that_it_is_not_given(command, environment, services):
    assert likely_services(command.split(), environment) == services


def test_a_service_that_was_started_early_is_taken_over_or_else_stopped():
    def children():
        return set(psutil.Process().children())

    before = children()
    with head_start([TOY]):
        early = children() - before
        with local_service(TOY):
            assert len(early) == 1
            assert children() - before == early
    with head_start([TOY]):
        pass
    assert children() == before


@pytest.mark.parametrize("module", [PATTERNS, LISTS])
def test_a_warm_service_loads_neither_the_compiler_nor_scipys_algebra(module):
    code = f"import sys, {module}.__main__ as service; service.warm_up(); print(*sys.modules)"
    for _ in ("may compile", "warm"):
        loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numba" in loaded
    assert not {"numba.np.linalg", "scipy.linalg", "scipy.optimize", "scipy.sparse"} & set(loaded)
    assert not {"pandas", "rich"} & set(loaded)


def test_a_supervised_service_leaves_standard_input_unread_and_still_ends_with_it():
    """On Windows a thread that is blocked on standard input can hang the import of SciPy."""
    code = (
        "import os, time; from service_kit.lifeline import exit_when_input_closes as begin; begin(); "
        "print(os.path.samestat(os.fstat(0), os.stat(os.devnull)), flush=True); time.sleep(600)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        assert child.stdout.readline().strip() == b"True"
        child.stdin.close()
        assert child.wait(60) == 0


def test_a_command_starts_its_services_before_it_loads_grpc():
    code = "import sys, fairrota_client.__main__; print('grpc' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_every_public_name_of_the_client_loads_on_demand():
    assert all(getattr(fairrota_client, name).__name__ == name for name in fairrota_client.__all__)
    assert not hasattr(fairrota_client, "no_such_name")
