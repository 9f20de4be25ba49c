"""A first start: it says how far compiling has come, and gives part of it to a second process.

numba compiles one function at a time in a process, whatever its threads. The two meet in numba's cache.
"""

import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import structlog
from numba.core import event

from service_kit import kernels
from service_kit.lifeline import exit_when_input_closes

_REPORT_SECONDS = 3


@contextmanager
def compiling(helper: str | None = None) -> Iterator[None]:
    """Log how far a warm-up's compiling has come. Nothing happens unless the cache lacks a kernel.

    `helper` is a module that, when run, gives `help_compile` the work that the warm-up comes to last. Nobody
    waits for it: the warm-up loads what it finds ready, and compiles the rest itself.
    """
    done: set[str] = set()
    started = threading.Event()
    ended = threading.Event()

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
    """Do the work as the second process: print each function compiled, and exit when the input closes."""
    exit_when_input_closes()
    with _listening(lambda: None, lambda name: print(name, flush=True)):
        work()


@contextmanager
def _helping(module: str, on_compiled: Callable[[str], None]) -> Iterator[None]:
    """Run the module as the second process, for as long as the block lasts."""
    command = [sys.executable, "-P", "-m", module]
    # Whatever fails there fails in the warm-up too, which reports it.
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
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
