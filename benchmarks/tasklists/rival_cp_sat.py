"""Direct CP-SAT models of the two styles: a Boolean for each choice, and the priorities as weights."""

from collections import defaultdict

import numpy as np
from ortools.sat.python import cp_model

from benchmarks.tasklists.arena import Arena, Rank
from tasklist_service.search.lists.table import FLOATS
from tasklist_service.search.schedules import grid_schedule
from tasklist_service.workers.pool import usable_cores

# Hours are whole hundredths of a minute a week.
SCALE = 100


def solve(arena: Arena, seconds: float, seed: int) -> Rank:
    model = cp_model.CpModel()
    if arena.style == "fixed":
        start = arena.first_lists(seed).ravel()
        choices = _fixed_lists(model, arena.instance)
    else:
        filling = arena.first_filling(seed)
        start, choices = filling.job[:-1], _rotating_lists(model, arena.instance, filling.home)
    for options, first in zip(choices, start, strict=True):
        for option, variable in options.items():
            model.add_hint(variable, option == first)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    # One worker a core did much better on these models than its full portfolio of eight on two cores.
    solver.parameters.num_workers, solver.parameters.random_seed = usable_cores(), seed
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        start = [
            next((option for option, on in each.items() if solver.value(on)), FLOATS) for each in choices
        ]
    if arena.style == "fixed":
        return arena.rank_lists(np.reshape(start, (len(arena.instance.layout.lines), -1)))
    return arena.rank_jobs(start)


def _total(options: dict, values: np.ndarray):
    return cp_model.LinearExpr.weighted_sum(list(options.values()), values[list(options)].tolist())


def _size(model: cp_model.CpModel, expression):
    size = model.new_int_var(0, 10**8, "")
    model.add(size >= expression)
    model.add(size >= -expression)
    return size


def _fixed_lists(model: cp_model.CpModel, instance) -> list[dict]:
    """For tables without times. A floating entry counts for any hours between the quartiles."""
    table, jobs = instance.table, instance.table.jobs
    holds = [
        [
            {slot: model.new_bool_var("") for slot in range(first, stop)}
            for first, stop, _ in table.kinds.tolist()
        ]
        for _ in table.drivers
    ]
    for kind, (first, stop, _) in enumerate(table.kinds.tolist()):
        dates = table.dates[kind, table.drivers["start"]]
        for at_work in {tuple(np.flatnonzero(dates >> date & 1)) for date in range(63)}:
            for slot in range(first, stop):
                model.add_at_most_one(holds[driver][kind][slot] for driver in at_work)
    faults, deviations = [], []
    for entries, driver in zip(holds, table.drivers, strict=True):
        main, hours = entries[driver["main"]], []
        listed = model.new_bool_var("")
        model.add(sum(main.values()) == listed)
        for kind, entry in enumerate(entries):
            days, floats = table.days[driver["subcycle"], kind] * SCALE, model.new_bool_var("")
            model.add(sum(entry.values()) + floats == listed)
            least, most = (round(days * paid) for paid in instance.quartiles[kind])
            floating = model.new_int_var(0, most, "")
            model.add(floating >= least * floats)
            model.add(floating <= most * floats)
            hours += [_total(entry, np.rint(days * jobs["paid"]).astype(int)), floating]
            borrowed = model.new_bool_var("")
            for subset in range(len(table.offered)):
                inside = (jobs["subset"] == subset).astype(int)
                at_home = _total(entry, inside) + floats * int(table.offered[subset, kind])
                model.add(borrowed >= _total(main, inside) - at_home)
            faults += [3 * floats, borrowed]
        faults.append(20 * (1 - listed))
        deviations.append(sum(hours) - round(table.target * SCALE) * listed)
    sizes = [_size(model, deviation) for deviation in (*deviations, sum(deviations))]
    model.minimize(300 * SCALE * sum(faults) + sum(sizes))
    return [entry for entries in holds for entry in entries]


def _rotating_lists(model: cp_model.CpModel, instance, homes: np.ndarray) -> list[dict]:
    """Rest is a hard constraint. Each line keeps the home of the construction."""
    layout, jobs = instance.layout, instance.layout.jobs
    cells = layout.cells[:-1]
    works = [
        {job: model.new_bool_var("") for job in range(first, jobs["stop"][first])}
        for first in cells["period"]
    ]
    workers = defaultdict(list)
    for options in works:
        model.add_exactly_one(options.values())
        for job, variable in options.items():
            workers[job].append(variable)
    for variables in workers.values():
        model.add_exactly_one(variables)
    start, ready = jobs["start"].clip(max=3000), jobs["ready"].clip(min=-3000)
    faults = []
    for cell, today in zip(cells, works, strict=True):
        faults.append(_total(today, 2 * ((jobs["site"] != homes[cell["line"]]) & (jobs["duty"] >= 0))))
        if cell["after"] < len(cells):
            tomorrow = works[cell["after"]]
            model.add(_total(today, ready) <= _total(tomorrow, start))
            if jobs["day_type"][cell["period"]] == jobs["day_type"][min(tomorrow)]:
                changes = model.new_bool_var("")
                following = {jobs["duty"][job]: variable for job, variable in tomorrow.items()}
                on_reserve = [variable for job, variable in tomorrow.items() if jobs["duty"][job] < 0]
                for job, variable in today.items():
                    if jobs["duty"][job] >= 0:
                        model.add_bool_or([~variable, following[jobs["duty"][job]], changes, *on_reserve])
                faults.append(changes)
    paid = [
        sum(_total(each, jobs["paid"]) for each in works[line["first"] : line["stop"]])
        for line in layout.lines
    ]
    targets = np.rint(layout.lines["target"] * SCALE).astype(int).tolist()
    sizes = [_size(model, SCALE * total - target) for total, target in zip(paid, targets, strict=True)]
    model.minimize(round(SCALE / grid_schedule(instance, 1.0)[0].hours) * sum(faults) + sum(sizes))
    return works
