"""Batches that report where they ran and how often their shared object was unpickled there."""

import os
import time

arrivals = 0


class Cargo:
    def __reduce__(self):
        return _arrive, ()


def _arrive():
    global arrivals
    arrivals += 1
    return Cargo()


def report(_cargo, seconds):
    time.sleep(seconds)
    return os.getpid(), arrivals


def fail(_shared, words):
    raise LookupError(words)
