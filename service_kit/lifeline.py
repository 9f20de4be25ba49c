"""Ending with the process that started this one."""

import os
import sys
import threading


def exit_when_input_closes() -> None:
    """Exit as soon as standard input closes. The system closes a pipe however its writer dies.

    The pipe is moved off standard input first. On Windows, a library that looks at standard input as it
    loads, as SciPy's do, would wait for ever behind the thread that is reading it.
    """
    standard_input = sys.stdin.fileno()
    pipe = os.dup(standard_input)
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, standard_input)
    os.close(nothing)

    def wait() -> None:
        while os.read(pipe, 1024):
            pass
        os._exit(0)

    threading.Thread(target=wait, name="lifeline", daemon=True).start()
