import os
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from unittest.mock import patch

import pytest
from typer.testing import CliRunner

from fairrota_client import Client
from fairrota_client.cli import app
from tests.servers import clean_environment

RELEASED = Path(__file__).parent / "record" / "released"


class Command:
    """The `fairrota` command, in a scratch folder. `env` says which servers it calls."""

    def __init__(self, folder, env):
        self.folder = folder
        self.env = clean_environment(env)

    def start(self, *arguments, **options):
        options = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
        } | options
        command = [sys.executable, "-m", "fairrota_client", *map(str, arguments)]
        return subprocess.Popen(command, cwd=self.folder, env=self.env, encoding="utf-8", **options)

    def __call__(self, *arguments, status=0):
        """Runs in this process, which saves starting one. The servers are real ones all the same."""
        with chdir(self.folder), patch.dict(os.environ, self.env, clear=True):
            result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")
        return self.folder / name


@pytest.fixture
def standalone(tmp_path):
    """The command with no server named, so that it starts its own."""
    return Command(tmp_path, {})


@pytest.fixture
def fairrota(tmp_path, pattern_server, tasklist_server):
    addresses = {
        "FAIRROTA_PATTERN_SERVICE": pattern_server.address,
        "FAIRROTA_TASKLIST_SERVICE": tasklist_server.address,
    }
    return Command(tmp_path, addresses)


@pytest.fixture(scope="session")
def made_plans():
    return {}


@pytest.fixture
def plan_once(fairrota, made_plans, tmp_path_factory):
    """`fairrota plan`, for tests that only start from a plan. The same table and flags get a copy."""

    def plan_once(duties, *flags, out):
        key = (fairrota.folder / duties).read_text(), flags
        if key not in made_plans:
            folder = tmp_path_factory.mktemp("plan")
            made_plans[key] = folder, fairrota("plan", duties, *flags, "--out", folder)
        folder, result = made_plans[key]
        shutil.copytree(folder, fairrota.folder / out)
        return result

    return plan_once


@pytest.fixture
def client(pattern_server, tasklist_server):
    with Client(pattern_server.address, tasklist_server.address) as client:
        yield client
