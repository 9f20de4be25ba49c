"""Reaching a service: channels to running ones, and private ones started for a single command.

What needs gRPC is loaded on demand, so that a command can start its services first.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from fairrota_client.rpc.transport.local import LocalService, ServiceStartError, local_service

__all__ = ["LocalService", "Security", "ServiceStartError", "local_service", "open_channel"]

if TYPE_CHECKING:
    from fairrota_client.rpc.transport.channels import open_channel
    from fairrota_client.rpc.transport.security import Security
else:
    _HOMES = {"open_channel": "channels", "Security": "security"}

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
