"""Which lists cannot reach the target, and why."""

from collections.abc import Iterator

import numpy as np

from tasklist_service.model.duties import clock
from tasklist_service.model.roster import Kind
from tasklist_service.search.fixed.table import FLOATS
from tasklist_service.search.result.assembly import Assembly


def out_of_reach(assembly: Assembly) -> Iterator[tuple[int, float, str]]:
    """Each such line, its closest deviation in minutes a week, and the reason."""
    layout = assembly.instance.layout
    least, most = (reach / layout.weeks for reach in assembly.reach)
    extremes = None if assembly.instance.table is None else _extremes(assembly)
    for line in assembly.order:
        cause, pool = "its days off", "duties"
        if extremes is not None and assembly.kinds[line] is Kind.FIXED:
            main = assembly.instance.lists.slots[assembly.main_slots[line]]
            least[line], most[line] = _list_reach(assembly, line, extremes)
            cause = f"its main duty {layout.names[main['activity']]} of {clock(main['paid'])}"
            pool = "other duties open to it"
        weekly_target = layout.weekly_targets[line]
        gap = max(least[line] - weekly_target, 0.0) + min(most[line] - weekly_target, 0.0)
        if abs(gap) >= 1 and assembly.kinds[line] is not Kind.RELIEF:
            side, pick = ("over", "shortest") if gap > 0 else ("under", "longest")
            yield line, gap, f"with {cause} it is {clock(abs(gap))} a week {side} even on the {pick} {pool}"


def _extremes(assembly: Assembly) -> np.ndarray:
    """[subset, type, (least, most)]: the paid time of its duties; of all the type's duties where it has none.

    A last row is for a floating entry, which may take any duty, a reserve too.
    """
    table = assembly.instance.lists
    choices = table.slots[:-1]
    real = choices[choices["duty"] >= 0]
    extremes = np.full((len(table.offered) + 1, len(table.periods), 2), [np.inf, -np.inf])
    for side, pick in enumerate((np.minimum, np.maximum)):
        pick.at(extremes[..., side], (real["subset"], real["period"]), real["paid"])
        extremes[-1, :, side] = pick.reduce(extremes[..., side])
    extremes[:-1] = np.where(np.isfinite(extremes[:-1]), extremes[:-1], extremes[-1])
    extremes[-1, choices["period"][choices["duty"] < 0], 0] = np.minimum(
        extremes[-1, choices["period"][choices["duty"] < 0], 0], assembly.periods.crew.reserve_paid
    )
    return extremes


def _list_reach(assembly: Assembly, line: int, extremes: np.ndarray) -> tuple[float, float]:
    choices, slots, main = assembly.instance.lists.slots, assembly.entries[line], assembly.main_slots[line]
    paid = np.where((slots == FLOATS)[:, None], extremes[-1], extremes[choices["subset"][main]])
    # A duty that it has borrowed is open to it as well.
    for side, pick in enumerate((np.minimum, np.maximum)):
        pick(paid[:, side], choices["paid"][slots], out=paid[:, side], where=slots != FLOATS)
    paid[choices["period"][main]] = choices["paid"][main]
    periods = assembly.periods
    least, most = periods.worked[assembly.seats[line].subcycle] @ paid / periods.crew.rotation.horizon
    return least, most
