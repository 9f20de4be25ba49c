"""What a checkpoint is made of: a tree of plain values and integer arrays, packed into bytes.

A checkpoint comes back from the caller, so it is read as any other input is: `Saved` gives a value only if
it has the type and range that its reader names, and nothing is ever unpickled.
"""

import base64
import json
import zlib
from collections.abc import Collection
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from service_kit.errors import InvalidInput
from tasklist_service.limits import LIMITS, check_limit

Tree = dict[str, Any]
T = TypeVar("T")

FIELD = "checkpoint"
_ARRAY = np.dtype("<i4")
_MOST_UNPACKED = 16 * 2**20


def pack(tree: Tree) -> bytes | None:
    """The tree as bytes, or None if it is too large to be read back."""
    text = json.dumps(tree, default=_for_json, separators=(",", ":")).encode()
    packed = zlib.compress(text, 1)
    if len(text) > _MOST_UNPACKED or len(packed) > LIMITS["max_checkpoint_bytes"]:
        return None
    return packed


def _for_json(value: Any) -> Any:
    """An array or bytes as base64 text, and a NumPy number as Python's own."""
    if isinstance(value, np.ndarray):
        value = zlib.compress(value.astype(_ARRAY).tobytes(), 1)
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    return value.item()


def unpack(packed: bytes) -> "Saved":
    check_limit("max_checkpoint_bytes", len(packed), FIELD)
    try:
        return Saved(json.loads(_inflate(packed, _MOST_UNPACKED)))
    except (ValueError, RecursionError):
        raise damaged("its form") from None


def damaged(part: str) -> InvalidInput:
    return InvalidInput(FIELD, f"is damaged in {part}; call again without it")


def expect(condition: object, part: str) -> None:
    """Refuses the checkpoint as damaged in `part`, unless the condition holds."""
    if not condition:
        raise damaged(part)


class Saved:
    """A part of a checkpoint, with the name under which it was found."""

    def __init__(self, value: object, part: str = "its form") -> None:
        self.value = value
        self._part = part

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, key: str) -> "Saved":
        return Saved(self._as(dict).get(key), key)

    def each(self, least: int, most: int) -> list["Saved"]:
        """The items of a list, which must have `least` to `most` of them."""
        values = self._as(list)
        expect(least <= len(values) <= most, self._part)
        return [Saved(value, self._part) for value in values]

    def flag(self) -> bool:
        return self._as(bool)

    def text(self, choices: Collection[str] | None = None) -> str:
        """One of the `choices` or, without any, a short word of the service's own in ASCII."""
        text = self._as(str)
        if choices is None:
            expect(text.isascii() and len(text) <= LIMITS["max_name_length"], self._part)
        else:
            expect(text in choices, self._part)
        return text

    def name(self) -> str:
        """A name that a user chose, in any script. JSON can hold half a character, which no message can."""
        name = self._as(str)
        expect(len(name) <= LIMITS["max_name_length"], self._part)
        try:
            name.encode()
        except UnicodeEncodeError:
            raise damaged(self._part) from None
        return name

    def whole(self, least: int, most: int) -> int:
        expect(least <= self._as(int) <= most, self._part)
        return self._as(int)

    def real(self, least: float, most: float) -> float:
        value = self._as(int) if type(self.value) is int else self._as(float)
        expect(least <= value <= most, self._part)
        return float(value)

    def data(self) -> bytes:
        try:
            return base64.b64decode(self._as(str))
        except ValueError:
            raise damaged(self._part) from None

    def array(self, size: int, least: int, most: int) -> NDArray[np.int32]:
        data = _inflate(self.data(), size * _ARRAY.itemsize)
        expect(len(data) == size * _ARRAY.itemsize, self._part)
        values = np.frombuffer(data, _ARRAY).astype(np.int32)
        expect(((least <= values) & (values <= most)).all(), self._part)
        return values

    def _as(self, kind: type[T]) -> T:
        if type(self.value) is not kind:
            raise damaged(self._part)
        return self.value


def _inflate(packed: bytes, most: int) -> bytes:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(packed, most + 1)
    except zlib.error:
        raise damaged("its form") from None
    expect(inflater.eof and len(data) <= most, "its form")
    return data
