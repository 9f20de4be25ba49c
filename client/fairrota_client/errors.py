"""What the client raises. Each error carries the exit status that the command line gives for it."""

from collections.abc import Iterable

from fairrota.v1.candidate_pb2 import Conflict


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
    """No answer that keeps every rule was found. `conflict` is set where it was proved that none exists."""

    exit_status = 3

    def __init__(self, message: str, conflict: Conflict | None = None) -> None:
        super().__init__(message)
        self.conflict = conflict


class TimedOut(NoAnswer):
    """The search for the next rotation ran out of time. `resume_token` goes on from where it stood."""

    def __init__(self, message: str, resume_token: str = "") -> None:
        super().__init__(message)
        self.resume_token = resume_token


class ServiceError(FairrotaError):
    """A call failed through no fault of its input. `code` is gRPC's name for it, such as UNAVAILABLE."""

    def __init__(self, message: str, code: str = "UNKNOWN") -> None:
        super().__init__(message)
        self.code = code
