"""The former place of these names."""

from tasklist_service.search.fixed.lists.costs import BARRED, rules_and_aims

__all__ = ["BARRED", "rules_and_aims"]
