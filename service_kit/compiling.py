"""A first start: it says how far compiling has come, and gives part of it to a second process.

numba compiles one function at a time in a process, whatever its threads. The two meet in numba's cache.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import structlog
from numba.core import event

from service_kit import kernels

_REPORT_SECONDS = 3


@contextmanager
def compiling(helper: str | None = None) -> Iterator[None]:
    """Around a warm-up. It does nothing unless a kernel is missing from the cache.

    `helper` is a module that, when run, gives `help_compile` the work that the warm-up comes to last. Nobody
    waits for it: the warm-up loads what it finds ready, and compiles the rest itself.
    """
    done: set[str] = set()
    started, ended = threading.Event(), threading.Event()

    def report() -> None:
        while not ended.wait(_REPORT_SECONDS):
            structlog.get_logger().info("compiling", done=len(done), total=len(kernels.FUNCTIONS))

    def start() -> None:
        if not started.is_set():
            started.set()
            threading.Thread(target=report, name="compiling", daemon=True).start()
            if helper and kernels.CACHED:
                resources.enter_context(_helping(helper, done.add))

    with ExitStack() as resources, _listening(start, done.add):
        resources.callback(ended.set)
        yield


def help_compile(work: Callable[[], object]) -> None:
    """The second process. It prints each function that it has compiled, and ends with its input."""

    def end_with_input() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    threading.Thread(target=end_with_input, daemon=True).start()
    with _listening(lambda: None, lambda name: print(name, flush=True)):
        work()


@contextmanager
def _helping(module: str, on_compiled: Callable[[str], None]) -> Iterator[None]:
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    # Whatever fails there fails in the warm-up too, which reports it.
    with subprocess.Popen(
        [sys.executable, "-P", "-m", module], stderr=subprocess.DEVNULL, **pipes
    ) as process:

        def read() -> None:
            for line in process.stdout or ():
                on_compiled(line.strip())

        reader = threading.Thread(target=read, name="compiling helper", daemon=True)
        reader.start()
        try:
            yield
        finally:
            process.kill()
            reader.join()


@contextmanager
def _listening(on_start: Callable[[], None], on_compiled: Callable[[str], None]) -> Iterator[None]:
    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            on_start()

        def on_end(self, compiled: Any) -> None:
            if name := kernels.FUNCTIONS.get(compiled.data["dispatcher"].py_func):
                on_compiled(name)

    with event.install_listener("numba:compile", Listener()):
        yield
