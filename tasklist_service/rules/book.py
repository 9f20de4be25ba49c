"""The rules and aims of one request."""

import importlib
import pkgutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache
from typing import Self, TypeVar

from service_kit.fields import inside, require
from tasklist_service.limits import check_limit
from tasklist_service.model.duties import DutyTable
from tasklist_service.model.kinds import DutyKinds
from tasklist_service.model.members import Member
from tasklist_service.rules import aims, hard
from tasklist_service.rules.base import (
    AIM_BALANCED,
    AIM_HOURS,
    Aim,
    Need,
    Rule,
    Settings,
    Term,
    require_minutes,
)
from tasklist_service.rules.frame import Frame
from tasklist_service.rules.hard.rest import Rest
from tasklist_service.rules.presets import PRESETS, Preset
from tasklist_service.rules.shapes import Shape

T = TypeVar("T", bound=Term)


@dataclass(frozen=True)
class Rulebook:
    """`settings` is the WorkRules message as plain data, with the preset's values filled in."""

    settings: Settings
    rules: tuple[Rule, ...]
    aims: tuple[Aim, ...]
    kinds: DutyKinds
    week_start: int
    members: Mapping[str, Member]

    @classmethod
    def read(cls, settings: Settings) -> Self:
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
        members = _read_members(settings.get("crew", ()))
        common = {"kinds": kinds, "week_start": week_start, "members": members}
        rules = (rule for each in _classes(Rule) for rule in _read(each, settings, common) if rule.binds)  # type: ignore[type-abstract]
        sought = (aim for each in _classes(Aim) for aim in _read(each, settings, common))  # type: ignore[type-abstract]
        return cls(
            settings,
            tuple(rules),
            tuple(sorted(sought, key=lambda aim: aim.place)),
            kinds,
            week_start,
            members,
        )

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
        for term in (*self.rules, *(aim for aim in self.aims if aim.weight)):
            yield from term.shapes(frame)

    def least_drivers(self, table: DutyTable) -> Need | None:
        """The greatest crew that any one rule calls for."""
        return max(filter(None, (rule.least_drivers(table) for rule in self.rules)), default=None)


def _read_members(crew: Sequence[Settings]) -> dict[str, Member]:
    check_limit("max_drivers", len(crew), "crew")
    members: dict[str, Member] = {}
    for position, each in enumerate(crew):
        with inside(f"crew[{position}]"):
            name, held = each.get("driver", ""), frozenset(each.get("qualifications", ()))
            require(name not in members, "driver", "an earlier driver has this name")
            members[name] = Member(
                name, each.get("days", 0), each.get("weekly_minutes", 0), held, each.get("depot", "")
            )
    return members


def _read(term: type[T], settings: Settings, common: Settings) -> list[T]:
    with inside(term.section) if term.section else nullcontext():
        return list(term.read({**(settings.get(term.section, {}) if term.section else settings), **common}))


@cache
def _modules() -> None:
    for family in (hard, aims):
        for module in pkgutil.iter_modules(family.__path__):
            importlib.import_module(f"{family.__name__}.{module.name}")


def _classes(base: type[T]) -> list[type[T]]:
    """Every rule or aim that a module of this package defines, in an order that does not vary."""
    _modules()
    return sorted(base.__subclasses__(), key=lambda each: each.__module__)
