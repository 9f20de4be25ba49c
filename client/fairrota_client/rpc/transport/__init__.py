"""Reaching a service: channels to running ones, and private ones started for a single command."""

from fairrota_client.rpc.transport.channels import open_channel
from fairrota_client.rpc.transport.local import LocalService, ServiceStartError, local_service
from fairrota_client.rpc.transport.security import Security

__all__ = ["LocalService", "Security", "ServiceStartError", "local_service", "open_channel"]
