"""A cache of kernels that a full disk, a crash or a bad copy has damaged."""

import importlib.util
import sys

import pytest
from structlog.testing import capture_logs

from service_kit import kernels

DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "one bit flipped": lambda content: content[:-40] + bytes([content[-40] ^ 1]) + content[-39:],
}


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives a function that makes a kernel anew and calls it, and says whether it had to be compiled."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(kernels, "FUNCTIONS", {})
    monkeypatch.setattr(kernels, "CACHED", set())
    (tmp_path / "doubling.py").write_text("def double(number):\n    return 2 * number\n")
    spec = importlib.util.spec_from_file_location("doubling", tmp_path / "doubling.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    monkeypatch.setitem(sys.modules, "doubling", module)

    def compiles():
        kernel = kernels.cached(module.double)
        assert kernel(21) == 42
        return bool(kernel.stats.cache_misses)

    return compiles


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_compiled_again_once(start, tmp_path, files, damage):
    assert [start(), start()] == [True, False]
    (file,) = tmp_path.rglob(files)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    with capture_logs() as logs:
        assert [start(), start()] == [True, False]
    assert [line["file"] for line in logs] == [str(file)]
