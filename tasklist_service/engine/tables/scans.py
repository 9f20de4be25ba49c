"""The tables of the scans, and each line's list of them."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.costs import (
    AUTOMATON,
    AWAY,
    CHANGE_OF_DUTY,
    GAP,
    REST,
    SCAN,
    SCOPED_TOTAL,
    START,
    WINDOW,
    ScanCosts,
)
from tasklist_service.engine.grid import Grid, numbered
from tasklist_service.engine.stages import sees_only_shifts, shift_stand_ins
from tasklist_service.engine.tables.common import possible_rests, possible_start_changes
from tasklist_service.rules.frame import Frame, Numbers
from tasklist_service.rules.shapes import (
    Automaton,
    DutyJoint,
    Gap,
    Home,
    Permit,
    Priority,
    RestJoint,
    Shape,
    StartJoint,
    Total,
    Week,
    Window,
    breach,
)


def is_scanned(shape: Shape) -> bool:
    """Whether a shape is priced by reading a line's days. The others go into tables that all lines share."""
    return isinstance(shape, Window | Gap | Automaton) or not shape.scope.is_everywhere


class ScanTables:
    """All the scans of one problem, unweighted.

    `ranges` has each line's first and stop in `listed`. `totals` has each total with a scope, beside the
    column of its targets; totals that have no line in common may share a column.
    """

    def __init__(self, grid: Grid, frame: Frame, shapes: Iterable[Shape], week_start: int) -> None:
        builder = _Builder(grid, frame, week_start)
        for shape in shapes:
            builder.add(shape)
        self.totals = builder.totals
        self._priorities = np.array(builder.priorities, np.int64)
        self._gains = np.array(builder.gains).reshape(-1, 2)
        lists = numbered(map(tuple, builder.of_lines))
        sizes = np.array([len(each) for each in lists])
        self._list_of = np.repeat(np.arange(len(lists)), sizes)
        # Each list begins at a place of its own, even an empty one, so `first_scan` tells lists apart.
        firsts = np.cumsum(sizes + 1) - sizes - 1
        self._places = np.arange(sizes.sum()) + self._list_of
        listed = np.zeros(sizes.sum() + len(lists), np.int32)
        listed[self._places] = [number for each in lists for number in each]
        self.ranges: Ints = np.c_[firsts, firsts + sizes][[lists[tuple(each)] for each in builder.of_lines]]
        self._unweighted = ScanCosts(
            scans=np.concatenate([np.zeros(0, SCAN), *builder.records]),
            listed=listed,
            in_scope=builder.in_scope.joined().reshape(-1, builder.longest),
            values=builder.values.joined().reshape(-1, len(grid.activities)),
            curves=builder.curves.joined(),
            automata=builder.automata.joined(),
        )

    def costs(self, weight: Callable[[Priority], float], counting: bool) -> ScanCosts:
        """The tables at some weights. With `counting`, each case that costs anything costs its weight."""
        scans, curves = self._unweighted.scans.copy(), self._unweighted.curves
        for priority in np.unique(self._priorities).tolist():
            scans["weight"][self._priorities == priority] = weight(Priority(priority))
        of_shifts = scans["of_shifts"][scans["weight"] != 0].tolist()
        return self._unweighted._replace(
            scans=scans,
            curves=(curves > 0).astype(float) if counting else curves,
            any_weighed=(0 in of_shifts, 1 in of_shifts),
        )

    def most_gain(self, costs: ScanCosts, days: int) -> float:
        """The most that a change to so many days in a row can gain on the scans of any one line."""
        per_case, more_cases = self._gains.T
        gains = costs.scans["weight"] * per_case * (days + more_cases)
        return float(np.bincount(self._list_of, gains[costs.listed[self._places]]).max(initial=0))


class _Pieces:
    """Arrays that are laid end to end, with equal ones kept once."""

    def __init__(self, dtype: type) -> None:
        self._dtype, self._size = dtype, 0
        self._places: dict[bytes, int] = {}

    def place_of(self, piece: Numbers) -> int:
        key = np.asarray(piece, self._dtype).tobytes()
        if key not in self._places:
            self._places[key] = self._size
            self._size += np.size(piece)
        return self._places[key]

    def joined(self) -> Numbers:
        return np.frombuffer(b"".join(self._places), self._dtype).copy()


class _Builder:
    """Turns one shape after another into records of SCAN."""

    def __init__(self, grid: Grid, frame: Frame, week_start: int) -> None:
        self._grid, self._frame, self._week_start = grid, frame, week_start
        self._profiles, self._stand_ins = numbered(frame.profiles), shift_stand_ins(frame)
        self._columns_used = np.zeros(len(grid.lines), np.int64)
        self.longest = int(grid.lines["days"].max())
        self.in_scope, self.curves = _Pieces(np.bool_), _Pieces(np.float64)
        self.values, self.automata = _Pieces(np.int32), _Pieces(np.int32)
        self.of_lines: list[list[int]] = [[] for _ in grid.lines]
        self.totals: list[tuple[int, Total]] = []
        # These three are by scan. A gain is the most of one case, and the cases beyond the changed days.
        self.records: list[Numbers] = []
        self.priorities: list[Priority] = []
        self.gains: list[tuple[float, int]] = []

    def add(self, shape: Shape) -> None:
        if not len(self._lines(shape)):
            return
        match shape:
            case Window():
                self._add_window(shape)
            case Week():
                paid, monday = self._grid.activities["paid"], self._week_start
                self._add_window(
                    Window(shape.priority, paid, 7, shape.cost, from_day=monday, scope=shape.scope)
                )
            case Permit():
                self._add_permit(shape)
            case Automaton():
                self._add_automaton(shape)
            case Total():
                self._add_total(shape)
            case Gap():
                costs = breach(np.arange(shape.least + 1))
                self._add_curve(
                    shape, costs, kind=GAP, reach=shape.reach, gap=shape.least, within=shape.within
                )
            case RestJoint():
                rests, reach = possible_rests(self._grid, shape.enough)
                only = shape.over_day_off_only
                self._add_curve(
                    shape, shape.cost(rests), rests[0], kind=REST, reach=reach, over_day_off_only=only
                )
            case StartJoint():
                changes = possible_start_changes(self._grid)
                self._add_curve(shape, shape.cost(changes), changes[0], kind=START, reach=1)
            case DutyJoint():
                self._add_curve(shape, [0, shape.cost], kind=CHANGE_OF_DUTY, reach=1)
            case Home():
                self._add_curve(shape, shape.cost * np.arange(3), kind=AWAY)
            case _:
                raise TypeError(f"no scan can price a shape of the kind {type(shape).__name__}")

    def _add_window(self, shape: Window) -> None:
        samples = shape.length or (self.longest // 7 if shape.weekends else self.longest)
        greatest = int(shape.values.max()) * sum(shape.base**place for place in range(samples))
        sums = np.arange(greatest + 1)
        own = {self._frame.profiles[line] for line in self._lines(shape).tolist()}
        of_profile = {profile: np.asarray(shape.cost(sums, profile), float) for profile in own}
        any_curve = of_profile[min(own)]
        curves = [any_curve]
        if any((curve != any_curve).any() for curve in of_profile.values()):
            curves = [of_profile.get(profile, any_curve) for profile in self._profiles]
        self._add_curve(
            shape,
            curves,
            kind=WINDOW,
            values=self._values_row(shape.values),
            length=shape.length,
            base=shape.base,
            top=shape.base ** (samples - 1),
            weekends=shape.weekends,
        )

    def _add_permit(self, shape: Permit) -> None:
        """It becomes a window of one day for each class of line."""
        lines, values = self._lines(shape), self._values_row(shape.activity_classes)
        classes = np.asarray(shape.line_classes)[lines]
        for row in np.unique(classes):
            own = replace(shape, scope=replace(shape.scope, lines=lines[classes == row].tolist()))
            self._add_curve(own, shape.costs[row], kind=WINDOW, values=values, length=1, base=1, top=1)

    def _add_automaton(self, shape: Automaton) -> None:
        next_state = np.reshape(shape.next_state, (len(shape.next_state), -1))
        rest_days = possible_rests(self._grid, shape.rests[-1])[1] if shape.rests else 0
        self._add_curve(
            shape,
            np.ravel(shape.costs),
            kind=AUTOMATON,
            values=self._values_row(shape.classes),
            reach=shape.memory + rest_days,
            memory=shape.memory,
            symbols=next_state.shape[1],
            rest_classes=len(shape.rests) + 1,
            rests=self.automata.place_of(shape.rests),
            resets=self.automata.place_of((next_state == next_state[0]).all(axis=0)),
            next_state=self.automata.place_of(next_state),
        )

    def _add_total(self, shape: Total) -> None:
        if np.shape(shape.values) != (len(self._grid.activities),):
            raise ValueError("a total needs one value for each activity")
        lines = self._lines(shape)
        column = int(self._columns_used[lines].max())
        self._columns_used[lines] = column + 1
        self.totals.append((column, shape))
        # No line is further from its target than the greatest sum and the greatest target together.
        widest = 2 * self.longest * np.abs(shape.values).max()
        if shape.targets is not None:
            widest += np.abs(shape.targets).max()
        slope = shape.cost + 2 * shape.square_cost * min(shape.curved_up_to, widest)
        self._add_record(
            shape,
            slope * np.ptp(shape.values),
            kind=SCOPED_TOTAL,
            values=self._values_row(shape.values),
            column=column,
            cost=shape.cost,
            square_cost=shape.square_cost,
            curved_up_to=shape.curved_up_to,
        )

    def _add_curve(self, shape: Shape, costs: Numbers, least: int = 0, **fields: float) -> None:
        """Add a scan with `costs` by measure from `least` on, for all profiles or in a row for each.

        The flat ends of the curve are not kept, and a scan that never costs anything is not added.
        """
        curves = np.atleast_2d(np.asarray(costs, float))
        if curves.min() < 0:
            raise ValueError(f"a shape of the kind {type(shape).__name__} has a negative cost")
        if not curves.any():
            return
        changes = np.flatnonzero(np.diff(curves).any(axis=0))
        first, last = (changes[0], changes[-1] + 1) if len(changes) else (0, 0)
        size = last + 1 - first
        self._add_record(
            shape,
            max(np.ptp(curves), 0 if fields["kind"] == WINDOW else curves.max()),
            curve=self.curves.place_of(curves[:, first : last + 1]),
            least=least + first,
            size=size,
            profile_step=size if len(curves) > 1 else 0,
            **fields,
        )

    def _add_record(self, shape: Shape, gain: float, **fields: float) -> None:
        record = np.zeros(1, SCAN)
        for name, value in fields.items():
            record[name] = value
        record["of_shifts"] = sees_only_shifts(shape, self._stand_ins)
        record["days"] = self.in_scope.place_of(self._day_flags(shape)) // self.longest
        for line in self._lines(shape).tolist():
            self.of_lines[line].append(len(self.records))
        self.records.append(record)
        self.priorities.append(shape.priority)
        self.gains.append((gain, int(record["length"][0] + record["reach"][0])))

    def _day_flags(self, shape: Shape) -> Numbers:
        """By day of the line, whether a case that falls there counts. For weekends it is by week instead."""
        flags = shape.scope.day_flags(self.longest)
        if isinstance(shape, Window) and shape.weekends:
            return np.resize(flags[6::7], self.longest)
        if isinstance(shape, Window) and shape.from_day is not None:
            flags &= np.arange(self.longest) % 7 == (shape.from_day + shape.length - 1) % 7
        return flags

    def _values_row(self, values: Numbers) -> int:
        return self.values.place_of(values) // len(self._grid.activities)

    def _lines(self, shape: Shape) -> Numbers:
        return shape.scope.lines_among(len(self._grid.lines))
