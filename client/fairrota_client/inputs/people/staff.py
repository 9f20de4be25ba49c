"""Whom a row is about: a line of the roster on some dates, an employee id or a name."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

from fairrota_client.errors import BadInput
from fairrota_client.inputs.people.person import EMPLOYEE_ID, NAME, Holder, Person
from fairrota_client.notices import notice
from fairrota_client.tables.columns import Column
from fairrota_client.tables.folding import speller, suggest
from fairrota_client.tables.table import Row, Table
from fairrota_client.tables.vocabulary import words

# A word that also heads an employee's id is that column's.
_DRIVER_WORDS = tuple(word for word in words("headings.driver") if EMPLOYEE_ID.rank(word) is None)

LINE = Column(
    "driver", words("headings.driver_number"), fallbacks=(*words("headings.bidder"), *_DRIVER_WORDS)
)
# Any of these may say whom a row is about.
WHO_COLUMNS = (replace(LINE, required=False), EMPLOYEE_ID, NAME)


def lifelong_holders(lines: Iterable[str], people: Mapping[str, Person]) -> list[Holder]:
    """Give each line one holder for ever, whose id is the line's name."""
    return [Holder(line, people.get(line, Person()), id=line) for line in lines]


class Staff:
    """The holders of a roster's lines, to be looked up by `driver` (the line), `employee_id` or `name`."""

    def __init__(self, holders: Sequence[Holder]) -> None:
        self._known: dict[str, dict[str, list[Holder]]] = {each.name: {} for each in WHO_COLUMNS}
        for holder in holders:
            texts = {
                "driver": holder.line,
                "employee_id": holder.person.employee_id,
                "name": holder.person.name,
            }
            for name, text in texts.items():
                if text:
                    self._known[name].setdefault(text, []).append(holder)
        self._spell = {name: speller(known, name) for name, known in self._known.items()}

    def find(self, text: str, on: str = "") -> str:
        """Give the id of a line's holder on a date, or else of the person with this employee id or name."""
        meant = self.on_line(text, on, on) if self.having("driver", text) else self.named(text)
        self.check_one(meant, "driver", text)
        return meant[0].id

    def has_any(self, name: str) -> bool:
        return bool(self._known[name])

    def having(self, name: str, text: str) -> list[Holder]:
        with suppress(ValueError):
            return self._known[name][self._spell[name](text)] if text else []
        return []

    def on_line(self, text: str, first: str, last: str) -> list[Holder]:
        return [holder for holder in self.having("driver", text) if holder.holds_on(first, last)]

    def named(self, text: str) -> list[Holder]:
        return self.having("employee_id", text) + self.having("name", text)

    def check_one(self, meant: Sequence[Holder], name: str, text: str) -> None:
        """Raise a ValueError that says how to name one person, unless a cell under `name` means just one."""
        people = list({holder.id: holder for holder in meant}.values())
        if len(people) > 1:
            both = " or ".join(map(_describe, people[:2]))
            raise ValueError(f"{text!r} could be {both}; write the line or id of the one that is meant")
        if people:
            return
        if name != "driver" and self.has_any(name):
            what = f"{name.replace('_', ' ')} that the roster or --drivers has"
            raise ValueError(f"{text!r} is no {what}; {suggest(text, self._known[name])}")
        if self.having("driver", text):
            raise ValueError(f"nobody holds line {text} then; correct the date, or name the person")
        known = (each for texts in self._known.values() for each in texts)
        raise ValueError(f"{text!r} is no driver in the roster; {suggest(text, known)}")


def _describe(holder: Holder) -> str:
    return f"driver {holder.line} ({holder.person.employee_id or holder.person.name})"


class Subjects:
    """Finds whom each row of a table with WHO_COLUMNS is about. A row's filled columns must agree."""

    def __init__(self, table: Table, holders: Sequence[Holder]) -> None:
        self._table, self._staff = table, Staff(holders)
        self._noticed: set[tuple[str, str]] = set()

    def require_column(self) -> None:
        table = self._table
        if table.columns.isdisjoint(each.name for each in WHO_COLUMNS):
            advice = f"give {table.declared['driver'].flag(table.unread[0])}" if table.unread else "add one"
            raise BadInput(
                f"{table.source}: no column driver among {', '.join(table.all_headings)}; {advice}"
            )

    def of(self, row: Row, first: str, last: str) -> list[Holder]:
        """Give all who hold a row's line between two dates, or else its one person, bound by no dates."""
        self.require_column()
        filled = [each.name for each in WHO_COLUMNS if row[each.name]]
        if not filled:
            name = next(each.name for each in WHO_COLUMNS if each.name in self._table.columns)
            raise row.error(name, "is empty; say who is meant, or delete the row")
        main, *others = filled
        on_line, named = self._readings(row, main, first, last)
        is_both = bool(on_line and named) and _ids(on_line) != _ids(named)
        for name in others:
            on_line, named = self._agreeing(row, main, name, on_line, named)
        is_line = bool(on_line) and not (named and self._holds_people)
        if is_both:
            self._notice_both(row, is_line=is_line)
        if is_line:
            return on_line
        row.parse(main, partial(self._staff.check_one, named, main))
        return [replace(named[0], first_date="", last_date="")]

    def _readings(self, row: Row, name: str, first: str, last: str) -> tuple[list[Holder], list[Holder]]:
        """Read a cell as a line and as a person. An id or a name is a line only where nobody has any."""
        if name == "driver":
            return self._staff.on_line(row[name], first, last), self._staff.named(row[name])
        if self._staff.has_any(name):
            return [], self._staff.having(name, row[name])
        return self._staff.on_line(row[name], first, last), []

    def _agreeing(
        self, row: Row, main: str, name: str, on_line: list[Holder], named: list[Holder]
    ) -> tuple[list[Holder], list[Holder]]:
        """Keep those of both readings whom a further column names too."""
        ids = _ids(self._staff.having(name, row[name]))
        if not on_line and not named:
            return on_line, named
        if not ids:
            if self._staff.has_any(name):
                self._notice_once(
                    (name, ""), f"{row.place}: nobody has the {name} {row[name]!r}, so {main} decides."
                )
            return on_line, named
        if ids.isdisjoint(_ids(on_line + named)):
            raise row.error(
                name, f"{row[name]!r} is not the person that {main} {row[main]!r} is; correct one of them"
            )
        return [each for each in on_line if each.id in ids], [each for each in named if each.id in ids]

    @cached_property
    def _holds_people(self) -> bool:
        """Whether the driver column has some cell that can only be a person, and none only a line."""
        texts = set(self._table.texts("driver"))
        lines = {text for text in texts if self._staff.having("driver", text)}
        people = set(filter(self._staff.named, texts))
        return lines < people

    def _notice_both(self, row: Row, *, is_line: bool) -> None:
        text = f"{row.place}: {row['driver']!r} is both a line and another person's id, and was taken for "
        if is_line:
            flag = self._table.declared["employee_id"].flag(self._table.headings["driver"][0])
            text += f"the line. If the column holds ids, give {flag}"
        else:
            text += "the id, going by the file's other cells."
        self._notice_once(("driver", row["driver"]), text)

    def _notice_once(self, about: tuple[str, str], text: str) -> None:
        if about not in self._noticed:
            self._noticed.add(about)
            notice(text)


def _ids(holders: Iterable[Holder]) -> set[str]:
    return {holder.id for holder in holders}
