"""Random shapes with random scopes, and what each costs by its definition, in plain Python."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from tasklist_service.model.duties import DAY
from tasklist_service.rules.shapes import (
    Automaton,
    DutyJoint,
    Gap,
    Home,
    Permit,
    Priority,
    RestJoint,
    Scope,
    StartJoint,
    Total,
    Week,
    Window,
)

FAR = 12  # days; no rest that any of these shapes minds is so long


def random_scope(draw, lines):
    return Scope(
        lines=draw.choice([None, draw.sample(range(lines), draw.randint(0, lines))]),
        weekdays=draw.choice([None, None, draw.sample(range(7), draw.randint(1, 5))]),
        days=draw.choice([None, None, range(draw.randrange(9), draw.randrange(5, 40)), {0, 6, 13, 99}]),
    )


def random_shape(kind, draw, frame, scope, priority=Priority.AIM):
    """Every cost is a whole number, so that the deal can tell any two apart."""
    numbers = np.random.default_rng(draw.randrange(10**6))
    activities, lines = len(frame.activities), len(frame.profiles)
    digits = numbers.integers(3, size=activities)
    if draw.random() < 0.3:
        digits = 2 * frame.off
    enough = 60 * draw.choice([9, 11, 35, 60])

    def by_sum(total, profile):
        return (total * 7 + profile.weeks) % 5

    def automaton(rests):
        size = (states := draw.randint(1, 4)), 3, len(rests) + 1
        next_state = numbers.integers(states, size=size)
        if draw.random() < 0.7:
            next_state[:, draw.randrange(3)] = draw.randrange(states)
        return (
            Automaton,
            digits,
            next_state,
            numbers.integers(4, size=size),
            draw.choice([0, 1, 4, 9, 16]),
            rests,
        )

    length = draw.randint(1, 8)
    make, *fields = {
        "rest": lambda: (RestJoint, lambda rest: (enough - rest).clip(0), enough, draw.random() < 0.5),
        "start": lambda: (StartJoint, lambda change: abs(change - 60) // 30),
        "duty": lambda: (DutyJoint, 3),
        "home": lambda: (Home, 2),
        "permit": lambda: (Permit, numbers.integers(2, size=lines), digits, numbers.integers(4, size=(2, 3))),
        "week": lambda: (Week, lambda paid, profile: (paid - 1500).clip(0) * profile.weeks),
        "window": lambda: (Window, digits, draw.choice([length, 17]), by_sum, 1, draw.choice([None, 2])),
        "ordered window": lambda: (Window, digits, length, by_sum, 3, draw.choice([None, 5])),
        "weekends": lambda: (Window, digits, draw.randint(1, 4), by_sum, draw.choice([1, 3]), None, True),
        "whole line": lambda: (Window, digits, 0, by_sum, 1, None, draw.random() < 0.5),
        "gap": lambda: (Gap, enough, draw.choice([3, 6]) * DAY),
        "total": lambda: (Total, digits, 2, 1, 4, numbers.integers(20, size=lines)),
        "shares": lambda: (Total, digits, 2, 1, 4),
        "automaton": lambda: automaton(()),
        "automaton of rests": lambda: automaton(draw.choice([(660,), (540, 660, 2100)])),
    }[kind]()
    return make(priority, *fields, scope=scope)


KINDS = [
    "rest",
    "start",
    "duty",
    "home",
    "permit",
    "week",
    "window",
    "ordered window",
    "weekends",
    "whole line",
    "gap",
    "total",
    "shares",
    "automaton",
    "automaton of rests",
]


def line_costs(shape, filled, week_start=0):
    """Every line is at home in the first site."""
    numbers = range(len(filled.lines))
    own = {
        number: Line(filled, number, shape.scope, week_start)
        for number in numbers
        if shape.scope.lines is None or number in shape.scope.lines
    }
    costs = defaultdict(float)
    for number, line in own.items():
        if isinstance(shape, Total):
            costs[number] = _total_cost(shape, line, own.values())
        elif isinstance(shape, Window) and not shape.length:
            days = [day for day in line.days if day % 7 == 6 or not shape.weekends]
            costs[number] = _of(shape.cost, sum(line.sample(shape, day) for day in days), line.profile)
        else:
            costs[number] = sum(line.day_cost(shape, day) for day in line.days)
    return [costs[number] for number in numbers]


def _of(cost, measure, *more):
    return float(cost(np.array([measure]), *more)[0])


def _total_cost(shape, line, peers):
    def total(line):
        return sum(shape.values[line.held(day)] for day in line.days)

    def duties(line):
        return sum(line.duty(day) is not None for day in line.days)

    if shape.targets is None:
        target = sum(map(total, peers)) * duties(line) / max(1, sum(map(duties, peers)))
    else:
        target = shape.targets[line.number]
    off, most = abs(total(line) - target), shape.curved_up_to
    return shape.cost * off + shape.square_cost * (
        off**2 if off <= most else most**2 + 2 * most * (off - most)
    )


class Line:
    """One line as a cycle. `days` are those in scope."""

    def __init__(self, filled, number, scope, week_start):
        self.number, self.profile, self.week_start = number, filled.frame.profiles[number], week_start
        self.activities, self.cells = filled.activities, filled.lines[number]
        self.days = [
            day
            for day in range(len(self.cells))
            if (scope.weekdays is None or day % 7 in scope.weekdays)
            and (scope.days is None or day in scope.days)
        ]

    def held(self, day):
        return self.cells[day % len(self.cells)]

    def duty(self, day):
        return self.activities[self.held(day)].duty

    def is_off(self, day):
        return self.activities[self.held(day)].shift is None

    def sample(self, window, day):
        days = (day - 1, day) if window.weekends else (day,)
        return min(window.values[self.held(each)] for each in days)

    def last_duty_day(self, day):
        return next((earlier for earlier in range(day - 1, day - FAR, -1) if self.duty(earlier)), None)

    def rest(self, day):
        earlier, duty = self.last_duty_day(day), self.duty(day)
        if earlier is None or duty is None or duty.start is None or self.duty(earlier).start is None:
            return None
        return (day - earlier) * DAY + duty.start - self.duty(earlier).end

    def hours(self, day):
        duty = self.duty(day)
        start, end = (duty.start, duty.end) if duty and duty.start is not None else (0, DAY)
        return day * DAY + start, day * DAY + end

    def day_cost(self, shape, day):
        """The cost of the case that falls on this day."""
        duty, yesterday, rest = self.duty(day), self.duty(day - 1), self.rest(day)
        match shape:
            case RestJoint() if rest is not None:
                over_day_off = any(map(self.is_off, range(self.last_duty_day(day), day)))
                return _of(shape.cost, rest) * (over_day_off or not shape.over_day_off_only)
            case StartJoint() if yesterday and rest is not None:
                return _of(shape.cost, duty.start - yesterday.start)
            case DutyJoint() if duty and yesterday:
                return shape.cost * (duty is not yesterday and duty.day_type == yesterday.day_type)
            case Home() if duty:
                depot, subset = min(
                    (each.duty.depot, each.duty.subset) for each in self.activities if each.duty
                )
                return shape.cost * ((duty.depot != depot) + (duty.subset != subset))
            case Permit():
                return shape.costs[shape.line_classes[self.number], shape.activity_classes[self.held(day)]]
            case Week() if (day + 1) % 7 == self.week_start:
                duties = filter(None, map(self.duty, range(day - 6, day + 1)))
                return _of(shape.cost, sum(duty.paid for duty in duties), self.profile)
            case Window():
                return self._window_cost(shape, day)
            case Gap() if not self.is_off(day):
                return self._gap_cost(shape, day)
            case Automaton():
                return self._automaton_cost(shape, day)
        return 0

    def _window_cost(self, window, last):
        step = 7 if window.weekends else 1
        days = range(last - step * (window.length - 1), last + 1, step)
        if (window.weekends and last % 7 != 6) or window.from_day not in (None, days[0] % 7):
            return 0
        number = sum(
            self.sample(window, day) * window.base**place for place, day in enumerate(reversed(days))
        )
        return _of(window.cost, number, self.profile)

    def _gap_cost(self, gap, day):
        worked = [self.hours(each) for each in range(day, day - 3 * FAR, -1) if not self.is_off(each)]
        ends, longest = worked[0][1], 0
        for (back_at_work, _), (_, free_since) in pairwise(worked):
            if ends - back_at_work > gap.within:
                return 1 + (gap.least - longest) / 240
            longest = max(longest, back_at_work - free_since)
            if longest >= gap.least:
                break
        return 0

    def _automaton_cost(self, automaton, last):
        state = 0
        for day in range(last - automaton.memory, last + 1):
            rest = self.rest(day)
            rest_class = sum(rest is None or rest >= limit for limit in automaton.rests)
            transition = state, automaton.classes[self.held(day)], rest_class
            state = automaton.next_state[transition]
        return automaton.costs[transition]
