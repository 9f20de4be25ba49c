"""The name by which the search still knows cover."""

from tasklist_service.rules.cover import COVER

__all__ = ["COVER"]
