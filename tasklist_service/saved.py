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
    """None if it is too large to be read back."""

    def plain(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            value = zlib.compress(value.astype(_ARRAY).tobytes(), 1)
        return base64.b64encode(value).decode() if isinstance(value, bytes) else value.item()

    text = json.dumps(tree, default=plain, separators=(",", ":")).encode()
    packed = zlib.compress(text, 1)
    return packed if len(text) <= _MOST_UNPACKED and len(packed) <= LIMITS["max_checkpoint_bytes"] else None


def unpack(packed: bytes) -> "Saved":
    check_limit("max_checkpoint_bytes", len(packed), FIELD)
    try:
        return Saved(json.loads(_inflate(packed, _MOST_UNPACKED)))
    except (ValueError, RecursionError):
        raise damaged("its form") from None


def damaged(part: str) -> InvalidInput:
    return InvalidInput(FIELD, f"is damaged in {part}; call again without it")


def expect(condition: object, part: str) -> None:
    if not condition:
        raise damaged(part)


class Saved:
    """A part of a checkpoint, with the name under which it was found."""

    def __init__(self, value: object, name: str = "its form") -> None:
        self.value, self._name = value, name

    def __bool__(self) -> bool:
        return self.value is not None

    def __getitem__(self, key: str) -> "Saved":
        return Saved(self._as(dict).get(key), key)

    def each(self, least: int, most: int) -> list["Saved"]:
        values = self._as(list)
        expect(least <= len(values) <= most, self._name)
        return [Saved(value, self._name) for value in values]

    def flag(self) -> bool:
        return self._as(bool)

    def text(self, choices: Collection[str] | None = None) -> str:
        text = self._as(str)
        expect(
            text.isascii() and len(text) <= LIMITS["max_name_length"] if choices is None else text in choices,
            self._name,
        )
        return text

    def whole(self, least: int, most: int) -> int:
        expect(least <= self._as(int) <= most, self._name)
        return self._as(int)

    def real(self, least: float, most: float) -> float:
        value = self._as(int) if type(self.value) is int else self._as(float)
        expect(least <= value <= most, self._name)
        return float(value)

    def data(self) -> bytes:
        try:
            return base64.b64decode(self._as(str))
        except ValueError:
            raise damaged(self._name) from None

    def array(self, size: int, least: int, most: int) -> NDArray[np.int32]:
        data = _inflate(self.data(), size * _ARRAY.itemsize)
        expect(len(data) == size * _ARRAY.itemsize, self._name)
        values = np.frombuffer(data, _ARRAY).astype(np.int32)
        expect(((least <= values) & (values <= most)).all(), self._name)
        return values

    def _as(self, kind: type[T]) -> T:
        if type(self.value) is not kind:
            raise damaged(self._name)
        return self.value


def _inflate(packed: bytes, most: int) -> bytes:
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(packed, most + 1)
    except zlib.error:
        raise damaged("its form") from None
    expect(inflater.eof and len(data) <= most, "its form")
    return data
