"""Install the lowest version of each dependency that pyproject.toml allows, and run some tests on them.

`python -m scripts.lowest`, from the root. The tests are chosen to use each dependency in little time.
"""

import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement

from tests.servers import ROOT, clean_environment

EXTRAS = ("cluster", "tracing")
FOR_TESTS = ("hypothesis", "odfpy", "openpyxl", "psutil", "pytest", "vobject", "xlwt")
TESTS = (
    "tests/client/handouts/test_handouts.py",
    "tests/client/readers/inputs/test_holidays.py",
    "tests/client/readers/tables",
    "tests/client/workflows/test_seasons.py::test_a_countrys_holidays_yield_to_the_file",
    "tests/operations/cluster/test_workers.py::test_what_is_shared_reaches_each_worker_once",
    "tests/operations/requests/test_one_call.py::test_one_call_gives_the_roster_that_the_relay_gives",
    "tests/operations/server/test_describing.py",
    "tests/operations/server/test_kernel_cache.py",
    "tests/operations/server/test_tracing.py",
)


def lowest_versions() -> list[str]:
    """Each dependency, pinned to its lower bound. One that has none stops the run."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = (line for extra in EXTRAS for line in project["optional-dependencies"][extra])
    pins = []
    for requirement in map(Requirement, (*project["dependencies"], *extras)):
        bounds = [each.version for each in requirement.specifier if each.operator == ">="]
        if not bounds:
            sys.exit(f"lowest: {requirement.name} has no lower bound")
        pins.append(f"{requirement.name}=={bounds[0]}")
    return pins


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(Path(folder, "venv"), symlinks=True)
        python = Path(folder, "venv/bin/python")
        pip = (sys.executable, "-m", "pip", "--python", python, "install", "--quiet", "--no-compile")
        subprocess.run([*pip, "--editable", ROOT, *lowest_versions(), *FOR_TESTS], check=True)

        # Another numba would replace the kernels that are cached beside the code.
        environment = clean_environment({"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))})
        warm_ups = [
            subprocess.Popen([python, "-m", service, "--warm-up"], env=environment)
            for service in ("pattern_service", "tasklist_service")
        ]
        statuses = [process.wait() for process in warm_ups]
        if any(statuses):
            sys.exit("lowest: a service does not start")
        subprocess.run([python, "-m", "pytest", "--quiet", *TESTS], cwd=ROOT, env=environment, check=True)


if __name__ == "__main__":
    main()
