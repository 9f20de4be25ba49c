"""Other people's data and the independent checkers, which live in a `shared` folder beside the checkout."""

import importlib.util
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
SHARED = ROOT.parent / "shared"


def shared(name):
    """The path of a shared file; skips the test where it is absent."""
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is not beside the checkout, and is not ours to distribute")
    return SHARED / name


@cache
def checker(name):
    """`check_rotation` or `check_roster`, as a module."""
    spec = importlib.util.spec_from_file_location(name, shared(f"{name}.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
