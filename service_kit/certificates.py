"""This module has moved to `service_kit.security.certificates`."""

from service_kit.security.certificates import Validity

__all__ = ["Validity"]
