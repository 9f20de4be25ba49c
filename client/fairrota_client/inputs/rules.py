"""Rules files. The keys follow from the fields of WorkRules, whose values the task-list service checks.

A field `x_minutes` is the key `x`, and holds a time. A message within WorkRules is a section, `preset` stands
at the top, and the other fields are under [work]. So a new rule needs no change here.
"""

import re
from collections.abc import Iterator
from typing import Any

from google.protobuf.descriptor import EnumDescriptor, FieldDescriptor
from google.protobuf.message import Message

from fairrota.v1.duty_pb2 import WorkRules
from fairrota_client.tables.folding import fold
from fairrota_client.tables.formats.text import StrPath
from fairrota_client.tables.settings import Setting, read_settings

# The crew has a file of its own.
_PRESET, _WORK, _CREW = "preset", "work", "crew"
_SHORT_KEYS = {"min_rest_minutes": "rest"}
_NUMBER = re.compile(r"\d{1,4}")


def read_rules(path: StrPath, over: WorkRules | None = None) -> WorkRules:
    """Read the rules of a file. Those that it leaves out are as in `over`, or else unset."""
    rules = WorkRules()
    rules.MergeFrom(over or WorkRules())
    homes = {key: section for section, fields in _SECTIONS.items() for key in fields} | {_PRESET: ""}
    document = read_settings(path)
    for section, table in document.table([_PRESET, *_SECTIONS], homes | _numbered_homes(document)).items():
        if section == _PRESET:
            rules.preset = re.sub(r"[\s_]+", "-", table.text().lower())
            continue
        fields = _SECTIONS[section] | _numbered_keys(table, section)
        for key, setting in table.table(fields, homes | _numbered_homes(table)).items():
            _store(rules if section == _WORK else getattr(rules, section), fields[key], key, setting)
    return rules


def rule_keys() -> Iterator[tuple[str, str]]:
    """Give each field's path within WorkRules, and its key in a file."""
    yield _PRESET, _PRESET
    for section, fields in _SECTIONS.items():
        for key, field in fields.items():
            yield field.name if section == _WORK else f"{section}.{field.name}", f"{section}.{key}"


def _is_map(field: FieldDescriptor) -> bool:
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


def _key(field: FieldDescriptor) -> str:
    """Give a field's key. A map's number stands before the last word: `max_days_minutes` is `max_N_days`."""
    key = _SHORT_KEYS.get(field.name, field.name.removesuffix("_minutes"))
    return "_N_".join(key.rsplit("_", 1)) if _is_map(field) else key


def _sections() -> dict[str, dict[str, FieldDescriptor]]:
    sections: dict[str, dict[str, FieldDescriptor]] = {_WORK: {}}
    fields: Any = WorkRules.DESCRIPTOR.fields
    for field in fields:
        if field.name == _CREW:
            continue
        if field.message_type and not _is_map(field):
            sections[field.name] = {_key(inner): inner for inner in field.message_type.fields}
        elif field.name != _PRESET:
            sections[_WORK][_key(field)] = field
    return sections


_SECTIONS = _sections()


def _numbered_keys(table: Setting, section: str) -> dict[str, FieldDescriptor]:
    """Give the keys of a section's maps, for each number that some key of the table has."""
    numbers = {int(number) for key in table.entries() for number in _NUMBER.findall(fold(key))}
    maps = {key: field for key, field in _SECTIONS[section].items() if _is_map(field)}
    return {key.replace("N", str(number)): field for key, field in maps.items() for number in numbers}


def _numbered_homes(table: Setting) -> dict[str, str]:
    return {key: section for section in _SECTIONS for key in _numbered_keys(table, section)}


def _store(message: Message, field: FieldDescriptor, key: str, setting: Setting) -> None:
    if not _is_map(field):
        setattr(message, field.name, _value(field, setting))
    elif number := _NUMBER.search(key):
        getattr(message, field.name)[int(number[0])] = _value(field, setting)
    else:
        raise setting.error(f"needs a number in place of N, as in {key.replace('N', '7')}")


def _value(field: FieldDescriptor, setting: Setting) -> Any:
    if field.name.endswith("_minutes"):
        return setting.minutes()
    if field.enum_type:
        return setting.choice(_choices(field.enum_type))
    readers = {
        field.CPPTYPE_BOOL: setting.truth,
        field.CPPTYPE_DOUBLE: setting.number,
        field.CPPTYPE_STRING: setting.text,
    }
    return readers.get(field.cpp_type, setting.integer)()


def _choices(enum: EnumDescriptor) -> dict[str, int]:
    prefix = enum.values[0].name.removesuffix("UNSPECIFIED")
    return {each.name.removeprefix(prefix).lower().replace("_", "-"): each.number for each in enum.values[1:]}
