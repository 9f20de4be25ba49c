"""What the client raises. Each error carries the exit status that the command line gives for it."""

from collections.abc import Iterable


class FairrotaError(Exception):
    """The base of the client's errors. Its text is written for the user."""

    exit_status = 1


class BadInput(FairrotaError, ValueError):
    """A file, option or request is wrong. Where a service said so, `fields` has each (path, cause)."""

    exit_status = 2

    def __init__(self, message: str, fields: Iterable[tuple[str, str]] = ()) -> None:
        super().__init__(message)
        self.fields = tuple(fields)


class NoAnswer(FairrotaError):
    """No answer that keeps every rule was found. The text says whether it was proved that none exists."""

    exit_status = 3


class ServiceError(FairrotaError):
    """A call failed through no fault of its input. `code` is gRPC's name for it, such as UNAVAILABLE."""

    def __init__(self, message: str, code: str = "UNKNOWN") -> None:
        super().__init__(message)
        self.code = code
