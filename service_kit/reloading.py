"""This module has moved to `service_kit.security.reloading`."""

from service_kit.security.reloading import Secret

__all__ = ["Secret"]
