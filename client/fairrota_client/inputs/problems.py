"""Problem files. Keys are named as the fields of PatternProblem, whose values the pattern service checks."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from fairrota.v1 import problem_pb2 as pb
from fairrota_client.errors import BadInput
from fairrota_client.tables.days import OFF, OFF_WORDS, parse_days
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.settings import Setting, read_settings

_RULES = {
    name.removeprefix("PATTERN_RULE_").lower().replace("_", "-"): rule
    for name, rule in pb.PatternRule.items()
    if rule
}
_WEEK_SET_KEYS = ("name", "off", "templates", "shifts")

_Readers = Mapping[str, Callable[[Setting], Any]]


def read_problem(path: StrPath, shifts: Iterable[str] = ()) -> pb.PatternProblem:
    """Read a problem, whose demand may be absent. A shift among `shifts` but for case is spelt as there."""
    reader = _ProblemReader(shifts)
    sections = {"patterns": reader.patterns(), "rotation": reader.rotation(), "sequence": reader.sequence()}
    homes = {key: section for section, readers in sections.items() for key in readers}
    tables = read_settings(path).table(["demand", *sections], homes)
    if not tables:
        raise BadInput(
            f"{path}: is empty; begin it with [demand] and a line such as day = [5, 5, 5, 5, 5, 4, 3]"
        )
    fields: dict[str, Any] = {"demand": reader.demand(tables.pop("demand")) if "demand" in tables else []}
    for section, table in tables.items():
        readers = sections[section]
        fields[section] = {key: readers[key](setting) for key, setting in table.table(readers, homes).items()}
    problem = pb.PatternProblem(**fields)
    if not (problem.patterns.rule or problem.patterns.listed):
        problem.patterns.rule = pb.PATTERN_RULE_TWO_DAYS_OFF
    return problem


def _each(read: Callable[[Setting], Any]) -> Callable[[Setting], list[Any]]:
    return lambda setting: [read(item) for item in setting.items()]


def _each_row(read: Callable[[Setting], Any]) -> Callable[[Setting], list[Any]]:
    """Make a reader of a list of lists of cells, of which a single one needs no outer brackets."""

    def read_rows(setting: Setting) -> list[Any]:
        items = setting.items()
        is_single = items and all(isinstance(item.value, str) for item in items)
        return [read(item) for item in ([setting] if is_single else items)]

    return read_rows


def _block_range(setting: Setting) -> pb.BlockRange:
    if not isinstance(setting.value, list) or len(setting.value) != 2:
        raise setting.error(f"must be [shortest, longest], such as [1, 6], not {setting.value!r}")
    shortest, longest = (item.integer() for item in setting.items())
    return pb.BlockRange(min=shortest, max=longest)


def _shift_weeks(setting: Setting) -> pb.BlockRange:
    if isinstance(setting.value, list):
        return _block_range(setting)
    return pb.BlockRange(min=setting.integer(), max=setting.integer())


def _days_off_template(setting: Setting) -> pb.WeekTemplate:
    try:
        off = {day for item in setting.items() for day in parse_days(item.text())}
    except ValueError as error:
        raise setting.error(str(error)) from None
    return pb.WeekTemplate(days=[OFF if day in off else "*" for day in range(7)])


class _ProblemReader:
    """The readers of each table's keys. They share the shifts' spellings."""

    def __init__(self, shifts: Iterable[str]) -> None:
        self._spellings = {name.casefold(): name for name in ("work", *shifts)}

    def demand(self, table: Setting) -> list[pb.ShiftDemand]:
        return [
            pb.ShiftDemand(
                shift=self._spellings.setdefault(name.casefold(), name), drivers=_each(Setting.integer)(row)
            )
            for name, row in table.entries().items()
        ]

    def patterns(self) -> _Readers:
        return {
            "rule": lambda setting: setting.choice(_RULES),
            "days_off": _each(Setting.integer),
            "listed": _each_row(self._pattern),
            "values": _each(self._week_value),
            "off_ratio": Setting.number,
        }

    def rotation(self) -> _Readers:
        return {
            "max_weeks": Setting.integer,
            "max_subcycles": Setting.integer,
            "weekend_off": Setting.truth,
            "drivers": Setting.integer,
            "exact_cover": Setting.truth,
            "mandatory": _each(lambda setting: self._week_set(setting.table(_WEEK_SET_KEYS))),
            "max_weekend_gap": Setting.number,
            "max_horizon_weeks": Setting.integer,
        }

    def sequence(self) -> _Readers:
        return {
            "work_days": _block_range,
            "off_days": _block_range,
            "shift_days": self._shift_days,
            "forbidden": _each_row(lambda setting: pb.ForbiddenSequence(days=self._cells(setting))),
            "shift_weeks": _shift_weeks,
        }

    def _spell(self, name: str) -> str:
        return self._spellings.get(name.casefold(), OFF if fold(name) in OFF_WORDS else name)

    def _cells(self, setting: Setting) -> list[str]:
        return [self._spell(item.text()) for item in setting.items()]

    def _shift_days(self, table: Setting) -> list[pb.ShiftBlock]:
        entries = table.entries().items()
        return [pb.ShiftBlock(shift=self._spell(name), days=_block_range(days)) for name, days in entries]

    def _pattern(self, setting: Setting) -> pb.Pattern:
        if not isinstance(setting.value, dict):
            return pb.Pattern(days=self._cells(setting))
        keys = setting.table(("days", "value"))
        if "days" not in keys:
            raise setting.error('needs its days; add days = ["work", ...] with seven cells a week')
        return pb.Pattern(
            days=self._cells(keys["days"]), value=keys["value"].integer() if "value" in keys else None
        )

    def _week_value(self, setting: Setting) -> pb.WeekValue:
        keys = setting.table((*_WEEK_SET_KEYS, "value"))
        if "value" not in keys:
            raise setting.error("needs a value; add one such as value = 3")
        return pb.WeekValue(weeks=self._week_set(keys), value=keys["value"].integer())

    def _week_set(self, keys: Mapping[str, Setting]) -> pb.WeekSet:
        weeks = pb.WeekSet(name=keys["name"].text() if "name" in keys else "")
        if "off" in keys:
            weeks.templates.append(_days_off_template(keys["off"]))
        if "templates" in keys:
            rows = _each_row(self._cells)(keys["templates"])
            weeks.templates.extend(pb.WeekTemplate(days=cells) for cells in rows)
        if "shifts" in keys:
            weeks.shifts.extend(self._cells(keys["shifts"]))
        return weeks
