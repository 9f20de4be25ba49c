"""The quick tier runs what needs no server, and lets nothing else start one."""

import shutil
import subprocess
import sys

from tests.servers import ROOT, clean_environment

SAMPLES = """
import subprocess, sys
from pathlib import Path
import grpc, pytest

def test_plain():
    Path("plain").touch()

def test_shared_service(pattern_server):
    Path("service").touch()

def test_process():
    subprocess.run([sys.executable, "-c", "open('process', 'w')"])

def test_server_in_this_process():
    grpc.server(None)
    Path("server").touch()

@pytest.mark.slow
def test_slow():
    Path("slow").touch()
"""


def test_only_a_plain_test_runs(tmp_path):
    shutil.copy(ROOT / "tests/conftest.py", tmp_path)
    (tmp_path / "test_samples.py").write_text(SAMPLES)
    (ran := tmp_path / "ran").mkdir()
    command = [sys.executable, "-m", "pytest", "--quick", "-o", f"pythonpath={ROOT}", tmp_path]
    output = subprocess.check_output(command, cwd=ran, env=clean_environment(), text=True)
    assert "1 passed, 4 deselected" in output
    assert [file.name for file in ran.iterdir() if file.is_file()] == ["plain"]
