"""Batches that report where they ran and how often their shared object was unpickled there."""

import os
import time
from weakref import WeakSet

arrivals = 0
arrived = WeakSet()


class Cargo:
    def __reduce__(self):
        return _arrive, ()


def _arrive():
    global arrivals
    arrivals += 1
    cargo = Cargo()
    arrived.add(cargo)
    return cargo


def report(_cargo, seconds):
    time.sleep(seconds)
    return os.getpid(), arrivals


def count_cargoes(_shared, seconds):
    time.sleep(seconds)
    return len(arrived)


def fail(_shared, words):
    raise LookupError(words)
