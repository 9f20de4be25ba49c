"""Fixed lists in CP-SAT, for a table without times: a Boolean for each driver and slot.

A floating entry counts for any hours between the quartiles, and the relief drivers share what the lists
leave. A neighbourhood is the whole model with all but a few drivers' entries pinned.
"""

import threading

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.tasklists.race.arena import Arena
from tasklist_service.engine.compiled import Ints
from tasklist_service.search.fixed.lists.table import FLOATS, ListTable

# Hours are whole hundredths of a minute a week. The priorities above them are multiples of FAULT.
SCALE = 100
FAULT = 300 * SCALE
RELIEF, FLOATING, BORROWED = 20, 3, 1

Entry = dict[int, cp_model.IntVar]


class FixedIncumbent:
    kinds = ("drivers", "subset", "period type")

    def __init__(self, arena: Arena, seed: int) -> None:
        self._table, self._model, self._lock = arena.instance.table, cp_model.CpModel(), threading.Lock()
        self._holds = _choices(self._model, self._table)
        _minimise(self._model, self._table, self._holds)
        self._entries, self._values, self._cost = arena.first_lists(seed), [], np.inf
        self._solve(self._entries, [], np.zeros(self._entries.shape, bool), cp_model.CpSolver())

    def held(self) -> Ints:
        return self._entries

    def improve(
        self, kind: str, size: int, progress: float, solver: cp_model.CpSolver, generator: np.random.Generator
    ) -> tuple[float, bool]:
        with self._lock:
            entries, values = self._entries, self._values
        free, distance = np.zeros(entries.shape, bool), generator.random(len(entries))
        if kind == "subset":
            subsets = self._table.slots["subset"][entries]
            distance += (subsets != generator.choice(subsets.ravel())).all(axis=1) * 0.8
        types = generator.integers(entries.shape[1]) if kind == "period type" else slice(None)
        free[np.argsort(distance)[:size], types] = True
        return self._solve(entries, values, free, solver)

    def _solve(
        self, entries: Ints, values: list[int], free: np.ndarray, solver: cp_model.CpSolver
    ) -> tuple[float, bool]:
        part = self._model.clone()
        part.add_bool_and(
            on if slot == entries[driver, period] else ~on
            for driver, period in np.argwhere(~free).tolist()
            for slot, on in self._holds[driver][period].items()
        )
        part.proto.solution_hint.vars.extend(range(len(values)))
        part.proto.solution_hint.values.extend(values)
        status, gain = solver.solve(part), 0.0
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            found = list(solver.response_proto.solution)
            with self._lock:
                if solver.objective_value <= self._cost:
                    gain, self._cost = self._cost - solver.objective_value, solver.objective_value
                    self._values, self._entries = found, _read(self._holds, found)
        return gain, status == cp_model.OPTIMAL


def _read(holds: list[list[Entry]], values: list[int]) -> Ints:
    def slot(entry: Entry) -> int:
        return next((slot for slot, on in entry.items() if values[on.index]), FLOATS)

    return np.array([list(map(slot, entries)) for entries in holds], np.int32)


def _choices(model: cp_model.CpModel, table: ListTable) -> list[list[Entry]]:
    slots = [range(period["first"], period["stop"]) for period in table.periods]
    holds = [[{slot: model.new_bool_var("") for slot in each} for each in slots] for _ in table.drivers]
    for period, its_slots in enumerate(slots):
        dates = table.dates[period, table.drivers["start"]]
        for at_work in {tuple(np.flatnonzero(dates >> date & 1)) for date in range(63)}:
            for slot in its_slots:
                model.add_at_most_one(holds[driver][period][slot] for driver in at_work)
    return holds


def _minimise(model: cp_model.CpModel, table: ListTable, holds: list[list[Entry]]) -> None:
    def total(entry: Entry, values: np.ndarray) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(list(entry.values()), values[list(entry)].tolist())

    faults, deviations = [], []
    for entries, driver in zip(holds, table.drivers, strict=True):
        main, hours, listed = entries[driver["main"]], [], model.new_bool_var("")
        model.add(sum(main.values()) == listed)
        for period, entry in enumerate(entries):
            days, floats = table.days[driver["subcycle"], period] * SCALE, model.new_bool_var("")
            model.add(sum(entry.values()) + floats == listed)
            least, most = (
                round(days * table.periods[period][end]) for end in ("lower_quartile", "upper_quartile")
            )
            floating, borrowed = model.new_int_var(0, most, ""), model.new_bool_var("")
            model.add(floating >= least * floats)
            model.add(floating <= most * floats)
            hours += [total(entry, np.rint(days * table.slots["paid"]).astype(int)), floating]
            for subset, offered in enumerate(table.offered[:, period].tolist()):
                inside = (table.slots["subset"] == subset).astype(int)
                model.add(borrowed >= total(main, inside) - total(entry, inside) - floats * int(offered))
            faults += [FLOATING * floats, BORROWED * borrowed]
        faults.append(RELIEF * (1 - listed))
        deviations.append(sum(hours) - round(table.target * SCALE) * listed)
    sizes = []
    for deviation in (*deviations, sum(deviations)):
        sizes.append(size := model.new_int_var(0, 10**8, ""))
        model.add(size >= deviation)
        model.add(size >= -deviation)
    model.minimize(FAULT * sum(faults) + sum(sizes))
