"""Checks for self-validating data, with errors that point at the request's field."""

from collections.abc import Iterator
from contextlib import contextmanager

from service_kit.errors import InvalidInput, LimitExceeded


def require(holds: object, field: str, description: str) -> None:
    """Refuse the field with this description, unless the condition holds."""
    if not holds:
        raise InvalidInput(field, description)


def within_limit(value: float, most: float, field: str, limit: str) -> None:
    """Refuse the field, naming the limit, if the value is over `most`."""
    if value > most:
        raise LimitExceeded(field, limit, value, most)


@contextmanager
def inside(parent: str, is_whole_path: bool = False) -> Iterator[None]:
    """Put `parent` in front of the field of any input error raised in the block.

    A part of a request that is read only when it is needed gives its whole path, whoever needed it.
    """
    try:
        yield
    except InvalidInput as error:
        if not error.is_whole_path:
            joint = "." if parent and error.field and not error.field.startswith("[") else ""
            error.field = f"{parent}{joint}{error.field}"
            error.is_whole_path = is_whole_path
        raise
