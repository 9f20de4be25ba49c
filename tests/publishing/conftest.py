import pytest

from fairrota_client import Client
from tests.client.conftest import fairrota
from tests.publishing.schedules import Service

__all__ = ["fairrota"]


@pytest.fixture
def client(tasklist_server):
    with Client(tasklist_service=tasklist_server.address) as client:
        yield client


@pytest.fixture(scope="session")
def service(tasklist_server):
    return Service(tasklist_server)
