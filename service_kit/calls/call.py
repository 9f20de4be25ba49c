"""What the server knows of one open call."""

from dataclasses import dataclass, field

UNNAMED = "unnamed"


@dataclass
class Call:
    """`caller` is the name of the call's token or certificate. It is empty until the call is let in."""

    request_id: str
    caller: str = ""
    trace_headers: dict[str, str] = field(default_factory=dict)

    @property
    def onward_headers(self) -> list[tuple[str, str]]:
        """The headers by which a call to another service is known as a part of this one."""
        return [("x-request-id", self.request_id), *self.trace_headers.items()]
