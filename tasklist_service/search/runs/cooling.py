"""The former place of this name."""

from tasklist_service.search.fixed.lists.cooling import list_schedule

__all__ = ["list_schedule"]
