import pytest

from fairrota_client import Client
from tests.client.conftest import fairrota

__all__ = ["fairrota"]


@pytest.fixture
def client(tasklist_server):
    with Client(tasklist_service=tasklist_server.address) as client:
        yield client
