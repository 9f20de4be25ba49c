"""The services that most tests share, and the quick tier, which does without any."""

import subprocess
import sys
from unittest.mock import patch

import grpc
import pytest

from tests.servers import ROOT, Server, clean_environment

LEFT_OUT = "it starts a server or another process"


@pytest.fixture(scope="session")
def pattern_server():
    with Server("pattern_service") as server:
        yield server


@pytest.fixture(scope="session")
def tasklist_server():
    with Server("tasklist_service") as server:
        yield server


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Fill the cache of kernels before the workers start, or each of them would compile its own."""
    warm_ups = [
        subprocess.Popen([sys.executable, "-m", service, "--warm-up"], env=clean_environment(), cwd=ROOT)
        for service in ("pattern_service", "tasklist_service")
    ]
    # Whatever fails here fails again in the tests, which report it.
    for process in warm_ups:
        process.wait()


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out the tests that start a server or another process, and those marked slow",
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if not _may_be_quick(item)])
        items[:] = filter(_may_be_quick, items)


def _may_be_quick(item):
    uses_a_process = {"pattern_server", "tasklist_server", "browser"} & set(item.fixturenames)
    return not uses_a_process and not item.get_closest_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """In the quick tier, end a test as it reaches for a server, so that nobody has to keep a list of them."""
    if not item.config.getoption("quick"):
        return (yield)

    def leave_out(*_, **__):
        pytest.skip(LEFT_OUT)

    with patch.object(subprocess.Popen, "__init__", leave_out), patch.object(grpc, "server", leave_out):
        return (yield)


def pytest_report_teststatus(report):
    """Count those tests apart from the ones that are skipped because something is missing."""
    if report.skipped and LEFT_OUT in str(report.longrepr):
        return "deselected", "", "DESELECTED"
    return None
