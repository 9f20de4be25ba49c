"""Other people's data and the independent checkers, which live in a `shared` folder beside the checkout."""

import importlib.util
import sys
from functools import cache
from pathlib import Path
from unittest.mock import patch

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
    """One of the `check_*` scripts, as a module. They import each other."""
    spec = importlib.util.spec_from_file_location(name, shared(f"{name}.py"))
    module = importlib.util.module_from_spec(spec)
    with patch.object(sys, "path", [str(SHARED), *sys.path]):
        spec.loader.exec_module(module)
    return module
