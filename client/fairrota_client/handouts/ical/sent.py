"""What a person's calendar has held, from which its next issue follows."""

import json
import re
import zlib
from dataclasses import dataclass, field
from typing import NamedTuple, Self

BEGIN = "BEGIN:VEVENT\r\n"
# The first release wrote no SEQUENCE.
HEAD = re.compile(r"UID:(\d{8})-(\w+)@fairrota\r\nDTSTAMP:(\w+)\r\n(?:SEQUENCE:(\d+)\r\n)?")
_END = "END:VEVENT"


class Event(NamedTuple):
    """An event as it was sent. `body` has those of its lines that a driver sees."""

    stamp: str
    sequence: int
    body: str

    @classmethod
    def read(cls, text: str) -> Self | None:
        if head := HEAD.match(text):
            body = text[head.end() :].partition(f"\r\n{_END}")[0]
            return cls(head[3], int(head[4] or 0), f"{body}\r\n")
        return None


@dataclass
class SentCalendar:
    """Every event that a person was ever sent, at its latest. Each UID is a date and the `owner`.

    `events` has each one's text by its date as YYYYMMDD. `line` and `name` outlast the person's stay.
    """

    owner: str
    line: str
    name: str
    events: dict[str, str] = field(default_factory=dict)

    @classmethod
    def unpack(cls, state: bytes) -> Self:
        who, _, packed = state.partition(b"\n")
        # Each text follows a line break, as users' text may hold any words but no line break.
        texts = zlib.decompress(packed).decode().split(f"\n{BEGIN}")[1:]
        owner, line, name = json.loads(who)
        return cls(owner, line, name, {text[4:12]: text for text in texts})

    def send(self, digits: str, was: Event | None, body: str, now: str) -> None:
        """Give a date's event another body, and a higher sequence number, unless it `was` the same."""
        if was is None:
            self.put(digits, now, 0, body)
        elif was.body != body:
            self.put(digits, now, was.sequence + 1, body)

    def put(self, digits: str, stamp: str, sequence: int, body: str) -> None:
        self.events[digits] = (
            f"UID:{digits}-{self.owner}@fairrota\r\nDTSTAMP:{stamp}\r\nSEQUENCE:{sequence}\r\n{body}{_END}\r\n"
        )

    def pack(self) -> bytes:
        texts = f"\n{BEGIN}".join(["", *map(self.events.__getitem__, sorted(self.events))])
        who = json.dumps([self.owner, self.line, self.name])
        return f"{who}\n".encode() + zlib.compress(texts.encode(), level=1)


def owner_of(state: bytes) -> str:
    """Give a packed calendar's owner, without unpacking its events."""
    return str(json.loads(state.partition(b"\n")[0])[0])
