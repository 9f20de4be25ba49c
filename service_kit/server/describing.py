"""What a server says of itself: its contract by reflection, and its version and limits."""

from importlib.metadata import version

import grpc
from grpc_reflection.v1alpha import reflection, reflection_pb2

from fairrota.v1 import info_service_pb2, info_service_pb2_grpc
from service_kit.calls import Calls
from service_kit.server import health
from service_kit.service import Service
from service_kit.settings import ServerSettings

_REFLECTION_V1 = "grpc.reflection.v1.ServerReflection"
_INFO = info_service_pb2.DESCRIPTOR.services_by_name["InfoService"].full_name
_SERVER_LIMITS = ("max_streams", "max_solves", "max_queued", "max_message_mib")


def describe(server: grpc.Server, service: Service, settings: ServerSettings, calls: Calls) -> None:
    """Add reflection and InfoService to the server."""
    limits = {**service.limits, **{name: getattr(settings, name) for name in _SERVER_LIMITS}}
    info_service_pb2_grpc.add_InfoServiceServicer_to_server(_Info(service, limits, calls), server)

    # gRPC's Python has only v1alpha, of which v1 is a copy under another name. Tools go on to describe
    # every service that is listed, and v1 has no descriptor here, so it is served but not listed.
    listed = [service.descriptor.full_name, _INFO, health.SERVICE_NAME, reflection.SERVICE_NAME]
    handler = grpc.stream_stream_rpc_method_handler(
        reflection.ReflectionServicer(listed).ServerReflectionInfo,
        reflection_pb2.ServerReflectionRequest.FromString,
        reflection_pb2.ServerReflectionResponse.SerializeToString,
    )
    server.add_generic_rpc_handlers(
        [
            grpc.method_handlers_generic_handler(name, {"ServerReflectionInfo": handler})
            for name in (_REFLECTION_V1, reflection.SERVICE_NAME)
        ]
    )


class _Info(info_service_pb2_grpc.InfoServiceServicer):
    def __init__(self, service: Service, limits: dict[str, int], calls: Calls) -> None:
        self._service = service
        self._limits = limits
        self._calls = calls

    def GetInfo(
        self, request: info_service_pb2.GetInfoRequest, context: grpc.ServicerContext
    ) -> info_service_pb2.GetInfoResponse:
        return info_service_pb2.GetInfoResponse(
            service=self._service.descriptor.full_name,
            version=version("fairrota"),
            limits=self._limits,
            caller=self._calls.call(context).caller,
        )
