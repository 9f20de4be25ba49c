"""`python -m pattern_service --listen HOST:PORT`."""

from service_kit.loading import loading

with loading():
    from fairrota.v1 import pattern_service_pb2, pattern_service_pb2_grpc
    from pattern_service.api.servicer import PatternServicer
    from pattern_service.limits import LIMITS
    from pattern_service.warm_up import warm_up
    from service_kit.main import run
    from service_kit.service import Host, Service


def attach(host: Host) -> None:
    pattern_service_pb2_grpc.add_PatternServiceServicer_to_server(PatternServicer(host.calls), host.server)


if __name__ == "__main__":
    descriptor = pattern_service_pb2.DESCRIPTOR.services_by_name["PatternService"]
    run(Service("pattern_service", descriptor, port=50051, attach=attach, warm_up=warm_up, limits=LIMITS))
