"""Both services driven with no code of ours: by reflection, or from the .proto files alone."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.outside import ROOT

# The generated package is made unimportable, to show that the caller does without it.
WITHOUT_STUBS = (
    "import runpy, sys; sys.modules['fairrota'] = None; runpy.run_path(sys.argv.pop(1), run_name='__main__')"
)
CALLER = Path(__file__).with_name("foreign_caller.py")


@pytest.mark.parametrize("source", ["reflection", "protos"])
def test_a_foreign_caller_plans_through_both_services(source, pattern_server, tasklist_server, tmp_path):
    arguments = [pattern_server.address, tasklist_server.address]
    if source == "protos":
        protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{ROOT / 'protos'}", "--include_imports"]
        sources = (ROOT / "protos").rglob("*_service.proto")
        subprocess.run([*protoc, f"--descriptor_set_out={tmp_path / 'contract'}", *sources], check=True)
        arguments.append(tmp_path / "contract")
    output = subprocess.check_output([sys.executable, "-c", WITHOUT_STUBS, CALLER, *arguments], text=True)
    status, *cells = output.split()
    assert status in ("RESULT_STATUS_FEASIBLE", "RESULT_STATUS_OPTIMAL")
    # Seven drivers cover five duties a day, so each duty is worked as often as one driver has days.
    assert {duty: cells.count(duty) for duty in cells} == {"off": 2 * len(cells) / 7} | {
        f"D{number}": len(cells) / 7 for number in range(5)
    }
