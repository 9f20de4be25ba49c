"""The two costs that are worked out and not looked up: a duty away from home, and a total off its target."""

from tasklist_service.engine.compiled import Record, step
from tasklist_service.engine.grid import NONE


@step
def days_away(activity: Record, home: Record) -> int:
    """1 for a duty outside the home's subset, and 1 more for one outside its depot."""
    elsewhere = int(activity["subset"] != home["subset"]) + int(activity["depot"] != home["depot"])
    return int(activity["duty"] != NONE) * elsewhere


@step
def total_cost(total: Record, excess: float) -> float:
    """The cost of a total that is `excess` over its target, as `shapes.Total` gives it."""
    off = abs(excess)
    curved = min(off, total["curved_up_to"])
    return float(total["cost"] * off + total["square_cost"] * curved * (2 * off - curved))
