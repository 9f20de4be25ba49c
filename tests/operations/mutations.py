"""Turning a valid message into a malformed or extreme one, from its descriptor alone."""

import os
from copy import deepcopy

from google.protobuf.descriptor import FieldDescriptor as Field

# How many changed calls a test tries, and the seed of the first.
CASES = int(os.environ.get("FUZZ_CASES", 200))
FIRST = int(os.environ.get("FUZZ_SEED", 0))

SMALL = [0, 1, 2, 3, 5, 7, 8, 13, 52, 60, 519, 1440, 2880, 99_999]
EXTREMES = {
    Field.CPPTYPE_INT32: [*SMALL, -1, -(2**31), 2**31 - 1],
    Field.CPPTYPE_INT64: [*SMALL, -1, -(2**63), 2**63 - 1],
    Field.CPPTYPE_UINT64: [0, 2**63, 2**64 - 1],
    Field.CPPTYPE_DOUBLE: [0.0, -1.0, 0.5, 1.0, 1 - 1e-12, 1e-300, 1e300, float("inf"), float("nan")],
    Field.CPPTYPE_BOOL: [False, True],
    Field.CPPTYPE_ENUM: [-1, 0, 1, 2, 3, 4, 7, 99],
    Field.CPPTYPE_STRING: [
        *("", " ", "off", "work", "*", "reserve", "day", "late", "D1", "1", "sunday", "\0", "\n", "ñ" * 5000),
        *("0001-01-01", "9999-12-31", "2027-02-30", "2027-03-28", "2029-12-31", "../x", "Europe", "UTC"),
    ],
}


def mutate(messages, draw):
    """A changed copy of one call's messages, and what was changed."""
    messages = deepcopy(messages)
    chance = draw.random()
    if chance < 0.08:
        return [scramble(message.SerializeToString(), draw) for message in messages], ["scrambled bytes"]
    if chance < 0.12:
        return draw.choices(messages, k=draw.randrange(4)), ["messages out of order"]
    weights = [message.ByteSize() + 10 for message in messages]
    changed = draw.choices(messages, weights, k=draw.choice([1, 1, 1, 2, 3]))
    return messages, [change(message, draw) for message in changed]


def scramble(data, draw):
    data = bytearray(data)
    for _ in range(draw.randint(1, 3)):
        at = draw.randint(0, len(data))
        data[at : at + draw.choice([0, 1, 1, 1, 8])] = draw.randbytes(draw.choice([0, 1, 1, 1, 8]))
    return bytes(data)


def change(message, draw):
    """Change one field in place, and say which."""
    if not message.DESCRIPTOR.fields:
        return "(nothing)"
    present = [field for field, _ in message.ListFields()]
    field = draw.choice([*message.DESCRIPTOR.fields, *present, *present])
    value = getattr(message, field.name)
    if draw.random() < 0.06:
        message.ClearField(field.name)
        return f"{field.name} cleared"
    if field.message_type and field.message_type.GetOptions().map_entry:
        key_field, value_field = field.message_type.fields
        key = draw.choice([*sorted(value), _extreme(key_field, draw)])
        value[key] = _extreme(value_field, draw)
        return f"{field.name}[{key!r:.20}] = {value[key]}"
    if field.is_repeated:
        return field.name + _change_list(field, value, draw)
    if field.message_type:
        return f"{field.name}.{change(value, draw)}"
    if field.type == Field.TYPE_BYTES:
        setattr(message, field.name, scramble(value, draw))
        return f"{field.name} scrambled"
    setattr(message, field.name, _extreme(field, draw))
    return f"{field.name} = {getattr(message, field.name)!r:.30}"


def _change_list(field, items, draw):
    if not items and field.message_type:
        items.add()
    elif not items:
        items.append(_extreme(field, draw))
    at, chance = draw.randrange(len(items)), draw.random()
    if chance < 0.1:
        del items[at]
        return f"[{at}] deleted"
    if chance < 0.25:
        copies = min(draw.choice([1, 6, 500, 20_000]), 2**21 // (len(str(items[at])) + 1))
        items.extend([items[at]] * copies)
        return f"[{at}] copied {copies} times"
    if field.message_type:
        return f"[{at}].{change(items[at], draw)}"
    items[at] = _extreme(field, draw)
    return f"[{at}] = {items[at]!r:.30}"


def _extreme(field, draw):
    return draw.choice(EXTREMES[field.cpp_type])
