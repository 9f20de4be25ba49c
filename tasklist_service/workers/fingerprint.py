"""What decides a batch's result, beside the batch: a worker must have the same as the service."""

import hashlib
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path

Fingerprint = dict[str, str]

_ROOT = Path(__file__).parents[2]
_PACKAGES = ("tasklist_service", "service_kit")
_LIBRARIES = ("numpy", "numba", "llvmlite")


@cache
def fingerprint() -> Fingerprint:
    """This process's versions, taken once: it keeps the code that it loaded even if the files change."""
    python = f"{sys.version_info.major}.{sys.version_info.minor}"
    return {"source": _source_digest(), "python": python} | {name: version(name) for name in _LIBRARIES}


def differences(ours: Fingerprint, theirs: Fingerprint | None) -> list[str]:
    """Each difference in words, such as "numpy 2.1.0, not 2.3.4". An old release gives no fingerprint."""
    if theirs is None:
        return [f"source of an earlier release, not {ours['source']}"]
    return [f"{name} {theirs.get(name)}, not {own}" for name, own in ours.items() if theirs.get(name) != own]


def _source_digest() -> str:
    digest = hashlib.sha256()
    sources = [path for package in _PACKAGES for path in (_ROOT / package).rglob("*.py")]
    for path in sorted(sources):
        digest.update(path.relative_to(_ROOT).as_posix().encode())
        digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]
