import pytest

from tests.servers import Server


@pytest.fixture(scope="session")
def pattern_server():
    with Server("pattern_service") as server:
        yield server


@pytest.fixture(scope="session")
def tasklist_server():
    with Server("tasklist_service") as server:
        yield server
