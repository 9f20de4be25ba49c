"""A command on a pseudo-terminal, as a person would run it."""

import os
import pty
import re
import select


class Terminal:
    def __init__(self, command, *arguments):
        self._ours, theirs = pty.openpty()
        command.env |= {"TERM": "xterm", "COLUMNS": "120"}
        self.process = command.start(*arguments, stdin=theirs, stdout=theirs, stderr=theirs)
        os.close(theirs)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self._ours)

    def type(self, text):
        os.write(self._ours, text.encode())

    def read(self, until=None):
        """What is shown from now until some words appear, or else until the command ends."""
        raw, shown = b"", ""
        while until is None or until not in shown:
            assert select.select([self._ours], [], [], 120)[0], f"nothing more after: {shown}"
            try:
                chunk = os.read(self._ours, 65536)
            except OSError:
                chunk = b""
            if not chunk:
                assert until is None, f"ended without {until!r}: {shown}"
                break
            raw += chunk
            shown = re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", raw.decode(errors="ignore"))
        return shown
