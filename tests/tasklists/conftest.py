import pytest

from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client import Client


@pytest.fixture(scope="session")
def client(pattern_server, tasklist_server):
    with Client(pattern_server.address, tasklist_server.address) as client:
        yield client


@pytest.fixture(scope="session")
def stub(tasklist_server):
    return TaskListServiceStub(tasklist_server.channel)
