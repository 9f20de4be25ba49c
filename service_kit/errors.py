"""What data and solvers raise. This module knows no gRPC: the server maps each error to a status."""


class SettingsError(ValueError):
    """The server cannot start as it is set up."""


class InvalidInput(ValueError):
    """A request field is wrong. `field` is its path, such as `duties[3].paid_minutes`."""

    def __init__(self, field: str, description: str) -> None:
        super().__init__(field, description)
        self.field = field
        self.description = description
        self.is_whole_path = False  # set where no caller may put its own field in front

    def __str__(self) -> str:
        return f"{self.field}: {self.description}"


class LimitExceeded(InvalidInput):
    """A request is larger than a stated limit, which `limit` names."""

    def __init__(self, field: str, limit: str, value: float, most: float) -> None:
        super().__init__(field, f"{value} is over the limit {limit} = {most}")
        self.args = (field, limit, value, most)
        self.limit = limit


class Cancelled(Exception):
    """The caller has gone, or the deadline has passed, so the computation was abandoned."""


class Overloaded(Exception):
    """The server is doing as much as `limit` allows. The same request may succeed later."""

    def __init__(self, limit: str, most: int, is_share: bool = False) -> None:
        state = "this caller has its full share of the limit" if is_share else "the server is at its limit"
        super().__init__(f"{state} {limit} = {most}; try again later")
        self.limit = limit


class StreamIdle(Exception):
    """The caller has sent nothing for too long."""

    limit = "idle_seconds"

    def __init__(self, seconds: float) -> None:
        super().__init__(f"the caller sent nothing within the limit {self.limit} = {seconds:g}")


class ShuttingDown(Exception):
    """The server is draining, so the caller should turn to another replica."""


class UpstreamUnavailable(Exception):
    """Another service that the call needs is down or busy. The same request may succeed later."""


class UpstreamRefused(Exception):
    """Another service that the call needs will not serve this one, until an operator mends that."""


class Unauthenticated(Exception):
    """The call has no valid bearer token."""
