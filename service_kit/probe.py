"""A container's health check: exits with 0 if the health port, FAIRROTA_HEALTH_LISTEN, says SERVING."""

import os
import sys
from typing import Any

import grpc
from grpc_health.v1 import health_pb2, health_pb2_grpc

from service_kit.addresses import Address


def is_serving(address: Address) -> bool:
    if address.host in ("0.0.0.0", "::"):
        address = Address("127.0.0.1", address.port)
    with grpc.insecure_channel(str(address), [("grpc.enable_http_proxy", 0)]) as channel:
        stub: Any = health_pb2_grpc.HealthStub(channel)
        try:
            answer = stub.Check(health_pb2.HealthCheckRequest(), timeout=3)
        except grpc.RpcError:
            return False
    return bool(answer.status == health_pb2.HealthCheckResponse.SERVING)


if __name__ == "__main__":
    sys.exit(not is_serving(Address.parse(os.environ["FAIRROTA_HEALTH_LISTEN"])))
