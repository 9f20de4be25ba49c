"""An earlier roster as what each cell wants, and its pinned drivers as cells that cannot move."""

from service_kit.errors import InvalidInput
from service_kit.fields import require
from tasklist_service.engine.filling import EARLIER, FROZEN, Filling, empty_filling, settle_homes
from tasklist_service.engine.grid import NONE
from tasklist_service.model.duties import name_days
from tasklist_service.search.grid.construct import grant_wanted
from tasklist_service.search.setup.layout import Layout
from tasklist_service.search.setup.replan import Seating


def lay_earlier(layout: Layout, seating: Seating, pinned: tuple[str, ...]) -> tuple[Filling, Filling]:
    """A filling whose cells want their earlier work, and one that holds as much of that as can be had."""
    positions = {name: position for position, name in enumerate(pinned)}
    pins = {line: positions[name] for (line, _), name in seating.names.items() if name in positions}
    earlier = _wanted(layout, seating, pins)
    granted = earlier.copy()
    grant_wanted(layout, granted)
    for line, position in pins.items():
        _check_pin(layout, granted, line, seating.days[line], f"replan.pinned_drivers[{position}]")
    settle_homes(layout.grid, granted)
    earlier.home[list(seating.days)] = granted.home[list(seating.days)]
    return earlier, granted


def _wanted(layout: Layout, seating: Seating, pins: dict[int, int]) -> Filling:
    """A cell whose duty is gone wants the day off, and so counts as changed whatever it gets."""
    earlier, off = empty_filling(layout.grid), len(layout.grid.activities) - 1
    found = {
        (*period, layout.names[each]): each for period, pool in layout.pools.items() for each in pool.tolist()
    }
    for line, days in seating.days.items():
        first, length = layout.grid.lines[line].tolist()
        shifts = enumerate(layout.shift[first : first + length].tolist())
        wanted = [found.get((shift, day % 7, days[day % len(days)]), off) for day, shift in shifts]
        earlier.wanted[first : first + length] = wanted
        earlier.hold[first : first + length] = FROZEN if line in pins else EARLIER
    return earlier


def _check_pin(layout: Layout, granted: Filling, line: int, days: tuple[str, ...], field: str) -> None:
    first, length = layout.grid.lines[line].tolist()
    fault = f"this driver's {len(days) // 7} weeks do not fit the horizon of {length // 7}"
    require(length % len(days) == 0, field, fault)
    cells = slice(first, first + length)
    unfilled = (layout.shift[cells] != NONE) & (granted.activity[cells] == len(layout.grid.activities) - 1)
    if unfilled.any():
        day = int(unfilled.argmax())
        work = f"{days[day % len(days)][:200]!r} on {name_days((day % 7,))}"
        raise InvalidInput(
            field, f"this driver cannot keep {work}: it is gone, or pinned to another driver too"
        )
