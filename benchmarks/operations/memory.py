"""A service's resident memory over 2,000 calls.

Four callers at a time go round four kinds of call: a small one that is read to its end, the same
cancelled after its first message, a long search cancelled as soon as it is sent, and a malformed one.
The first reading comes after 200 calls, when caches and thread pools have filled.
"""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import psutil

from tests.operations.probes import final_code, metric, wait_until
from tests.operations.samples import ENDLESS, SERVICES, quick_call, start
from tests.servers import Server

WARM_UP, CALLS, READINGS = 200, 2_000, 4


def call(server: Server, module: str, number: int) -> None:
    name, messages = quick_call(module, number % 5)
    match number % 4:
        case 0:
            list(start(server.channel, name, messages))
        case 1:
            stream = start(server.channel, name, messages, keep_open=True)
            next(stream)
            stream.cancel()
        case 2:
            stream = start(server.channel, *ENDLESS[module])
            time.sleep(0.02)
            stream.cancel()
        case _:
            final_code(start(server.channel, name, [b"\xff"]))


def mebibytes_after(server: Server, module: str, calls: int) -> float:
    with ThreadPoolExecutor(4) as callers:
        list(callers.map(partial(call, server, module), range(calls)))
    wait_until(lambda: metric(server, "fairrota_limit_in_use") == 0)
    return float(psutil.Process(server.pid).memory_info().rss / 2**20)


def report() -> Iterator[str]:
    step = CALLS // READINGS
    yield f"| MiB after calls | {' | '.join(str(step * n) for n in range(READINGS + 1))} | Last to first |"
    yield "|---" * (READINGS + 3) + "|"
    for module in SERVICES:
        with Server(module, "--metrics-listen", "127.0.0.1:0", "--max-solves", 128) as server:
            sizes = [mebibytes_after(server, module, calls) for calls in (WARM_UP, *[step] * READINGS)]
        yield f"| `{module}` | {' | '.join(f'{size:.0f}' for size in sizes)} | {sizes[-1] / sizes[0]:.2f} |"
