"""A service starts with nowhere to cache its kernels, as with read-only site-packages and no home folder."""

import shutil
import subprocess
import sys

import pytest

from tests.operations.samples import SERVICES, essence, quick_call, start
from tests.servers import ROOT, Server, clean_environment


@pytest.mark.parametrize("module", SERVICES)
def test_a_service_with_nowhere_to_write_compiles_and_answers(module, tmp_path):
    """Permissions would not stop root, so a file stands wherever a folder would have to be made."""
    packages, no_folder = tmp_path / "packages", tmp_path / "file"
    shutil.copytree(ROOT / module, packages / module, ignore=shutil.ignore_patterns("__pycache__"))
    for folder in {source.parent for source in packages.rglob("*.py")}:
        (folder / "__pycache__").touch()
    no_folder.touch()
    env = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(no_folder))
    env |= {"PYTHONPATH": str(packages), "PYTHONSAFEPATH": "1"}
    # Every kernel is compiled anew, and optimising them would only make that slower.
    env["NUMBA_OPT"] = "0"
    where = [sys.executable, "-c", f"import {module}; print({module}.__file__)"]
    assert subprocess.check_output(where, env=clean_environment(env), cwd=ROOT, text=True).startswith(
        str(packages)
    )

    with Server(module, env=env) as server:
        assert essence(start(server.channel, *quick_call(module, 0)))
