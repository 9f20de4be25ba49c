"""The rules and aims of one request."""

import importlib
import pkgutil
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Self

from service_kit.fields import inside, require
from tasklist_service.model.duties import DutyTable
from tasklist_service.model.kinds import DutyKinds
from tasklist_service.rules import aims, dated, hard
from tasklist_service.rules.base import (
    AIM_BALANCED,
    AIM_HOURS,
    Aim,
    DatedAim,
    Need,
    Rule,
    Settings,
    require_minutes,
)
from tasklist_service.rules.dated.near_starts import NearStarts
from tasklist_service.rules.frame import Activity, Frame, Profile
from tasklist_service.rules.hard.rest import Rest
from tasklist_service.rules.presets import PRESETS, Preset
from tasklist_service.rules.shapes import Shape

# Even with no rule that looks so far, a week's hours are seen whole.
LEAST_REACH = 7


@dataclass(frozen=True)
class Rulebook:
    """Every rule and aim in force. `settings` is WorkRules as plain data, with the preset filled in."""

    settings: Settings
    rules: tuple[Rule, ...]
    aims: tuple[Aim, ...]
    dated_aims: tuple[DatedAim, ...]
    kinds: DutyKinds
    week_start: int

    @classmethod
    def read(cls, settings: Settings, has_contracts: bool = False, has_absences: bool = False) -> Self:
        """Read the settings. Some rules bind only where people have contracts, or can have absences."""
        if name := settings.get("preset"):
            require(name in PRESETS, "preset", f"{name[:40]!r} is none of {', '.join(PRESETS)}")
            settings = PRESETS[name].under(settings)
        require_minutes(settings.get("subset_window_minutes", 0), "subset_window_minutes", 1)
        with inside("kinds"):
            kinds = DutyKinds(**settings.get("kinds", {}))
        week_start = settings.get("week_start", 1) - 1
        require(0 <= week_start < 7, "week_start", "must be Monday to Sunday")
        known = settings.get("aims", {}).get("aim", AIM_BALANCED) in (AIM_BALANCED, AIM_HOURS)
        require(known, "aims.aim", "is not one of its values")
        require_minutes(settings.get("reserve_paid_minutes", 0), "reserve_paid_minutes", 1)
        common = {
            "kinds": kinds,
            "week_start": week_start,
            "has_contracts": has_contracts or bool(settings.get("crew")),
            "has_absences": has_absences,
        }
        rules = [rule for rule in _read_all(Rule, settings, common) if rule.binds]
        sought = sorted(_read_all(Aim, settings, common), key=lambda aim: aim.place)
        dated_aims = _read_all(DatedAim, settings, common)
        return cls(settings, tuple(rules), tuple(sought), tuple(dated_aims), kinds, week_start)

    @property
    def rest(self) -> Rest:
        return next(rule for rule in self.rules if isinstance(rule, Rest))

    @property
    def preset(self) -> Preset | None:
        return PRESETS.get(self.settings.get("preset", ""))

    @property
    def hours_only(self) -> bool:
        return bool(self.settings.get("aims", {}).get("aim") == AIM_HOURS)

    @property
    def subset_window(self) -> int:
        return int(self.settings.get("subset_window_minutes", 0))

    @property
    def reserve_paid(self) -> int:
        return int(self.settings.get("reserve_paid_minutes", 0))

    def shapes(self, frame: Frame) -> Iterator[Shape]:
        """Yield what every rule and aim costs in a plan."""
        for term in (*self.rules, *(aim for aim in self.aims if aim.weight)):
            yield from term.shapes(frame)

    @cached_property
    def aims_on_dates(self) -> tuple[Aim, ...]:
        """The aims of a plan that also act on real dates."""
        return tuple(aim for aim in self.aims if aim.weight and not aim.why_not_on_dates)

    @cached_property
    def reach(self) -> int:
        """The most days from a date on which a change to it can matter to a rule or an aim."""
        frame = Frame((Activity(None, None),), (Profile(1, 0),))
        shapes = (shape for term in (*self.rules, *self.aims_on_dates) for shape in term.shapes(frame))
        return max(LEAST_REACH, *(shape.reach or 0 for shape in shapes))

    @property
    def far_start(self) -> int:
        """The most minutes by which a changed duty may start from the one handed out, and not be flagged."""
        return next(aim for aim in self.dated_aims if isinstance(aim, NearStarts)).start_jump_minutes

    def least_drivers(self, table: DutyTable) -> Need | None:
        """The greatest crew that any one rule calls for."""
        return max(filter(None, (rule.least_drivers(table) for rule in self.rules)), default=None)


def _read_all(base: Any, settings: Settings, common: Settings) -> list[Any]:
    """Read every term of one sort that a module of this package defines, in an order that does not vary."""
    _import_terms()
    terms = []
    for term in sorted(base.__subclasses__(), key=lambda each: each.__module__):
        own = settings.get(term.section, {}) if term.section else settings
        with inside(term.section) if term.section else nullcontext():
            terms += term.read({**own, **common})
    return terms


@cache
def _import_terms() -> None:
    for family in (hard, aims, dated):
        for module in pkgutil.iter_modules(family.__path__):
            importlib.import_module(f"{family.__name__}.{module.name}")
