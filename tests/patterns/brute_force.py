"""Small random problems, solved by listing every subcycle. It shares no code with the service."""

import math
import random
import re
from fractions import Fraction
from itertools import combinations_with_replacement, product

from tests.patterns.problems import problem, week


class Case:
    """A week is seven letters, with a dot for a day off. The demand comes from a random crew."""

    def __init__(self, seed, any_week=False):
        rng = random.Random(seed)
        self.any_week = any_week
        self.shifts = rng.choice(["a", "ab"])
        self.max_weeks = 3 - len(self.shifts) if any_week else rng.randint(2, 4)
        self.max_subcycles = rng.choice([None, 1, 2, 3])
        self.exact = rng.random() < 0.2
        self.gap = rng.choice([None, None, None, 0, 0.25, 0.5])
        self.horizon = rng.choice([None, None, None, 2, 4])
        self.work = rng.choice([None, (1, 6), (2, 7), (1, 9)]) or ((3, 5) if any_week else None)
        self.off = rng.choice([None, None, (1, 3), (2, 5)]) or ((2, 4) if any_week else None)
        self.run = rng.choice([None, None, None, (2, 6)])
        self.forbidden = rng.choice([[], [], ["a.a"], ["ba"]] if "b" in self.shifts else [[], [], ["a.a"]])
        self.shift_weeks = rng.choice([None, None, None, (1, 1), (1, 2)]) if "b" in self.shifts else None
        self.days_off = rng.choice([[], [2, 3]]) if any_week else []
        self.mandatory_days = rng.sample([(5, 6), (6,), (0,), (2,)], rng.choice([0, 0, 1, 1, 2]))
        self.patterns = self._every_week() if any_week else self._some_patterns(rng)
        crew = rng.choices(sorted(self.patterns), k=rng.randint(2, 4))
        self.demand = list(self._cover("".join(crew)))
        for period in rng.sample(range(len(self.demand)), 0 if self.exact else rng.randint(0, 3)):
            self.demand[period] = rng.randint(0, self.demand[period])
        self.subcycles = self._subcycles()

    def _some_patterns(self, rng):
        def one_week():
            shift, off = (
                rng.choice(self.shifts),
                rng.sample([0, 1, 2, 3, 4, 5, 5, 6, 6, 6], rng.randint(2, 4)),
            )
            return "".join("." if day in off else shift for day in range(7))

        patterns = [one_week() for _ in range(5)] + [rng.choice(self.shifts) * 5 + ".."]
        patterns += [one_week() + one_week()] * (rng.random() < 0.3)
        return {days: rng.randint(-2, 5) for days in patterns}

    def _every_week(self):
        weeks = ("".join(days) for days in product(self.shifts + ".", repeat=7))
        return {
            days: 3 if days.endswith("..") else 2 if days.endswith(".") else int(".." in days)
            for days in weeks
            if days.count(".") in (self.days_off or range(8))
        }

    def message(self, **changes):
        def block(ends):
            return ends and {"min": ends[0], "max": ends[1]}

        listed = [{"days": week(days), "value": value} for days, value in self.patterns.items()]
        rules = {
            "max_weeks": self.max_weeks,
            "max_subcycles": self.max_subcycles,
            "exact_cover": self.exact,
            "max_weekend_gap": self.gap,
            "max_horizon_weeks": self.horizon,
            "mandatory": [
                {"templates": [{"days": ["off" if day in days else "*" for day in range(7)]}]}
                for days in self.mandatory_days
            ],
        }
        return problem(
            {shift: self.demand[7 * row : 7 * row + 7] for row, shift in enumerate(self.shifts)},
            "any" if self.any_week else None,
            {
                "work_days": block(self.work),
                "off_days": block(self.off),
                "shift_days": [{"shift": "a", "days": block(self.run)}] * bool(self.run),
                "forbidden": [{"days": week(days)} for days in self.forbidden],
                "shift_weeks": block(self.shift_weeks),
            },
            {"days_off": self.days_off} if self.any_week else {"listed": listed},
            **rules | changes,
        )

    def _cover(self, days):
        return tuple(days[day::7].count(shift) for shift in self.shifts for day in range(7))

    def is_valid(self, days):
        weeks = re.findall(".{7}", days)
        worked = "".join("".join(set(week) - {"."}) for week in weeks)
        limits = [(days, "[ab]", self.work), (days, r"\.", self.off), (days, "a", self.run)]
        limits += [(worked, shift, self.shift_weeks) for shift in self.shifts]
        return (
            all(_blocks_fit(cycle, letter, *ends) for cycle, letter, ends in limits if ends)
            and not (self.shift_weeks and any({"a", "b"} <= set(week) for week in weeks))
            and not any(banned in days * 2 for banned in self.forbidden)
            and all(
                any(all(week[day] == "." for day in off) for week in weeks) for off in self.mandatory_days
            )
        )

    def _subcycles(self):
        """For each length, the best value of each (cover, weekends off)."""
        best = {weeks: {} for weeks in range(1, self.max_weeks + 1)}
        for count in best:
            for patterns in product(self.patterns, repeat=count):
                days = "".join(patterns)
                if len(days) // 7 in best and self.is_valid(days):
                    key = self._cover(days), sum(week.endswith("..") for week in re.findall(".{7}", days))
                    value, table = sum(map(self.patterns.get, patterns)), best[len(days) // 7]
                    table[key] = max(value, table.get(key, value))
        return best

    def solutions(self, drivers):
        """Each valid decomposition's best value, and its smallest weekend gap."""
        terms = [(c, s) for c in range(1, drivers + 1) for s in self.subcycles if c * s <= drivers]
        found = {}
        for count in range(1, min(drivers, self.max_subcycles or drivers) + 1):
            for chosen in combinations_with_replacement(terms, count):
                if sum(c * s for c, s in chosen) != drivers:
                    continue
                if math.lcm(*(s for _, s in chosen)) <= (self.horizon or math.inf) and (
                    ends := self._ends(chosen)
                ):
                    found["+".join(f"{c}*{s}" for c, s in chosen)] = max(ends)[0], min(gap for _, gap in ends)
        return found

    def _ends(self, terms):
        states, left = {(tuple(self.demand), 1, 0): 0}, sum(c * s for c, s in terms)
        for c, s in terms:
            following, left = {}, left - c * s
            for (cover, weekends), value in self.subcycles[s].items():
                share = Fraction(weekends, s)
                for (needs, low, high), so_far in states.items():
                    after = [need - c * have for need, have in zip(needs, cover, strict=True)]
                    if max(after) <= left and not (self.exact and min(after) < 0):
                        key = tuple(max(need, 0) for need in after), min(low, share), max(high, share)
                        following[key] = max(so_far + c * value, following.get(key, -math.inf))
            states = following
        gaps = [(value, high - low) for (_, low, high), value in states.items()]
        return [(value, gap) for value, gap in gaps if self.gap is None or gap <= self.gap]


def _blocks_fit(cycle, letter, shortest, longest):
    if re.fullmatch(f"{letter}+", cycle):
        return False
    middle = range(len(cycle), 2 * len(cycle))
    runs = (run for run in re.finditer(f"{letter}+", cycle * 3) if run.start() in middle)
    return all(shortest <= len(run[0]) <= longest for run in runs)
