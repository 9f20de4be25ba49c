"""Install the client alone in a new environment, and plan and publish with it against running services.

`python -m scripts.client_only`, from the root and in an environment that has everything.
"""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from tests.servers import ROOT, Server, clean_environment

DUTIES = ROOT / "examples/town/duties.csv"
SOLVERS = ("llvmlite", "numba", "numpy", "ortools", "pattern_service", "scipy", "tasklist_service")
FOR_CALLS = ("grpcio", "protobuf", "googleapis-common-protos", "typing-extensions")
PLAN = """
import sys
from fairrota.v1.tasklist_service_pb2 import SearchOptions
from fairrota_client import Client, read_duties, save_plan

with Client(*sys.argv[1:3]) as client:
    save_plan(client.plan(read_duties(sys.argv[3]), search=SearchOptions(iterations=1)), "library")
"""


def require(holds: object, complaint: str) -> None:
    if not holds:
        sys.exit(f"client only: {complaint}")


def check_in_step() -> None:
    whole, client = (
        tomllib.loads((folder / "pyproject.toml").read_text())["project"]
        for folder in (ROOT, ROOT / "client")
    )
    for key in ("version", "requires-python", "scripts"):
        require(client[key] == whole[key], f"the two pyproject.toml differ in {key}")
    strays = set(client["dependencies"]) - set(whole["dependencies"])
    require(not strays, f"the root's pyproject.toml lacks {strays}")


def install(work: Path, purpose: str, *words: str | Path) -> None:
    pip = (sys.executable, "-m", "pip", "--python", work / "venv/bin/python")
    options = ("--quiet", "--disable-pip-version-check", "--constraint", ROOT / "constraints.txt")
    subprocess.run([*pip, "install", *options, *words], check=True)
    (packages,) = work.glob("venv/lib/*/site-packages")
    require(not (found := [name for name in SOLVERS if (packages / name).exists()]), f"it installs {found}")
    size = sum(path.stat().st_size for path in packages.rglob("*") if path.is_file())
    print(f"client only: {size / 1e6:.0f} MB installed for {purpose}")


def fairrota(work: Path, *words: str | Path, status: int = 0) -> str:
    command = [work / "venv/bin/fairrota", *words]
    done = subprocess.run(command, cwd=work, env=clean_environment(), capture_output=True, text=True)
    require(done.returncode == status, f"`{words[0]}` exited with {done.returncode}:\n{done.stderr}")
    return done.stdout + done.stderr


def use_the_library(work: Path, patterns: str, lists: str) -> None:
    install(work, "the calls", "--no-deps", ROOT / "client", *FOR_CALLS)
    subprocess.run([work / "venv/bin/python", "-c", PLAN, patterns, lists, DUTIES], cwd=work, check=True)


def use_the_commands(work: Path, patterns: str, lists: str) -> None:
    install(work, "every command", ROOT / "client")
    require("client only" in fairrota(work, "--version"), "--version does not say what is installed")
    refusal = fairrota(work, "plan", DUTIES, "--out", "plan", status=1)
    require("pip install ." in refusal, f"with no service named, it does not say what to install:\n{refusal}")

    services = ("--pattern-service", patterns, "--tasklist-service", lists)
    fairrota(work, "plan", DUTIES, "--out", "plan", "--iterations", "1", *services)
    fairrota(work, "evaluate", DUTIES, "plan/roster.xlsx", *services)
    dates = ("--from", "2027-01-04", "--to", "2027-01-31", "--time-zone", "Europe/Madrid")
    fairrota(work, "publish", "plan", *dates, "--country", "ES", *services)
    for pattern in ("report.html", "roster.xlsx", "published/index.html", "published/**/*.ics"):
        require(any((work / "plan").glob(pattern)), f"no {pattern} was written")


if __name__ == "__main__":
    check_in_step()
    with (
        tempfile.TemporaryDirectory() as folder,
        Server("pattern_service") as patterns,
        Server("tasklist_service") as lists,
    ):
        venv.create(Path(folder, "venv"), symlinks=True)
        use_the_library(Path(folder), patterns.address, lists.address)
        use_the_commands(Path(folder), patterns.address, lists.address)
    print("client only: planned, evaluated and published through running services")
