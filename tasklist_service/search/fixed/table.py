"""The former place of this name."""

from tasklist_service.search.fixed.lists.table import FLOATS

__all__ = ["FLOATS"]
