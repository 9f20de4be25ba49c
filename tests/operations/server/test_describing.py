"""What both servers say of themselves."""

import tomllib

import pytest
from grpc_reflection.v1alpha.reflection_pb2 import ServerReflectionRequest, ServerReflectionResponse

from fairrota.v1.info_service_pb2 import GetInfoRequest
from fairrota.v1.info_service_pb2_grpc import InfoServiceStub
from pattern_service.limits import LIMITS as PATTERN_LIMITS
from tasklist_service.limits import LIMITS as LIST_LIMITS
from tests.outside import ROOT


def test_each_server_gives_its_version_and_limits(pattern_server, tasklist_server):
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    at_once = {"max_streams": 128, "max_solves": 16, "max_queued": 96, "max_message_mib": 128}
    for server, name, limits in (
        (pattern_server, "fairrota.v1.PatternService", PATTERN_LIMITS),
        (tasklist_server, "fairrota.v1.TaskListService", LIST_LIMITS),
    ):
        info = InfoServiceStub(server.channel).GetInfo(GetInfoRequest())
        assert (info.service, info.version, info.caller) == (name, version, "unnamed")
        assert dict(info.limits) == limits | at_once


@pytest.mark.parametrize("version", ["v1", "v1alpha"])
def test_reflection_describes_every_service_that_it_lists(tasklist_server, version):
    def ask(**question):
        path = f"/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo"
        codec = (ServerReflectionRequest.SerializeToString, ServerReflectionResponse.FromString)
        return tasklist_server.channel.unary_unary(path, *codec)(ServerReflectionRequest(**question))

    names = [service.name for service in ask(list_services="").list_services_response.service]
    assert {"fairrota.v1.TaskListService", "fairrota.v1.InfoService"} <= set(names)
    assert all(ask(file_containing_symbol=name).HasField("file_descriptor_response") for name in names)
