"""Build the two images with buildah, run them, and plan an operator's duties through them.

Needs no Docker engine and no image registry: the base is made with debootstrap. Run it as root on
Debian, where it installs what it lacks. The images stay in buildah's storage as fairrota-pattern and
fairrota-tasklist. Everything that it starts listens on loopback only.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
BASE = "localhost/fairrota-base"
AUTHORITIES = "/etc/ssl/certs/ca-certificates.crt"
DASK_ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

Word = str | Path


def run(*command: Word) -> None:
    subprocess.run(command, check=True)


def buildah(*arguments: Word) -> str:
    return subprocess.run(
        ["buildah", *arguments], check=True, stdout=subprocess.PIPE, text=True
    ).stdout.strip()


def require(holds: object, complaint: str) -> None:
    if not holds:
        sys.exit(f"images: {complaint}")


def install_tools() -> None:
    if missing := [tool for tool in ("buildah", "debootstrap") if not shutil.which(tool)]:
        run("apt-get", "update", "-qq")
        run("apt-get", "install", "-qq", "--yes", "--no-install-recommends", *missing)


def make_base() -> None:
    if exists(BASE):
        return
    with working_container("scratch") as container:
        packages = "--include=python3,python3-venv,ca-certificates"
        run("debootstrap", "--variant=minbase", packages, "bookworm", buildah("mount", container))
        buildah("run", container, "/usr/bin/apt-get", "clean")
        buildah("commit", "--quiet", container, BASE)


def build(target: str, *options: str) -> None:
    run(
        *("buildah", "build", "--format", "docker", "--pull-never"),  # OCI's format has no health check
        *("--file", ROOT / "deploy/Dockerfile", "--ignorefile", ROOT / "deploy/Dockerfile.dockerignore"),
        *("--build-arg", f"BASE={BASE}", "--target", target, "--tag", image(target), *options, ROOT),
    )


def build_images() -> None:
    # Every image is a full copy in vfs storage, so earlier builds must not pile up.
    for earlier in filter(exists, map(image, ("pattern", "tasklist", "runtime"))):
        buildah("rmi", earlier)
    build("runtime", "--volume", f"{AUTHORITIES}:{AUTHORITIES}:ro")  # pip trusts what this machine trusts
    for target in ("pattern", "tasklist"):
        build(target, "--build-arg", f"RUNTIME={image('runtime')}")


def image(target: str) -> str:
    return f"localhost/fairrota-{target}"


def exists(name: str) -> bool:
    return name in buildah("images", "--format", "{{.Name}}").split()


@contextmanager
def working_container(image: str) -> Iterator[str]:
    container = buildah("from", "--pull-never", image)
    try:
        yield container
    finally:
        buildah("rm", container)


class Container:
    """Runs commands as an engine would: as the image's user, through its entrypoint, with a fresh /tmp."""

    def __init__(self, target: str, work: Path, token: str, stack: ExitStack) -> None:
        self._name = stack.enter_context(working_container(image(target)))
        self._work, self._token, self._stack = work, token, stack
        self.config = json.loads(buildah("inspect", self._name))["Docker"]["config"]

    def command(self, *words: Word, health: str = "127.0.0.1:0") -> list[Word]:
        scratch = Path(tempfile.mkdtemp(dir=self._work))
        scratch.chmod(0o777)
        variables = {"TOKEN": self._token, "LISTEN": "127.0.0.1:0", "HEALTH_LISTEN": health}
        options = [f"--env=FAIRROTA_{name}={value}" for name, value in variables.items()]
        options += [f"--volume={scratch}:/tmp", f"--volume={self._work}:/work"]
        return ["buildah", "run", *options, self._name, "--", *self.config["Entrypoint"], *words]

    def start(self, log: Path, *words: Word) -> None:
        with log.open("wb") as output:
            process = subprocess.Popen(
                self.command(*words), stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        self._stack.callback(stop, process)


def stop(process: subprocess.Popen[bytes]) -> None:
    process.terminate()
    process.wait(60)


def await_line(log: Path, words: str) -> str:
    for _ in range(1800):
        for line in log.read_text().split("\n")[:-1]:
            if words in line:
                return line
        time.sleep(0.1)
    sys.exit(f"images: no {words!r} in this log:\n{log.read_text()}")


def serve(container: Container, log: Path, *flags: str) -> str:
    """Start the image's own command, check it as an engine would, and give its address."""
    container.start(log, *container.config["Cmd"], *flags)
    serving = json.loads(await_line(log, '"event": "serving"'))
    run(*container.command(*container.config["Healthcheck"]["Test"][1:], health=serving["health_address"]))
    require(subprocess.check_output(container.command("id", "-u")).strip() != b"0", "an image runs as root")
    # A kernel that the build had not left ready would be written to the cache now.
    unchanged = f"{' '.join(container.config['Cmd'])} --warm-up && diff -r /opt/kernels /tmp/kernels"
    run(*container.command("sh", "-c", unchanged))
    return str(serving["address"])


def plan_through_images(work: Path, stack: ExitStack) -> None:
    duties = SHARED / "duties/spring-creek.csv"
    duties = duties if duties.exists() else ROOT / "examples/town/duties.csv"
    shutil.copyfile(duties, work / "duties.csv")
    token = secrets.token_hex()
    pattern, tasklist = (Container(target, work, token, stack) for target in ("pattern", "tasklist"))

    tasklist.start(work / "scheduler.log", "dask", "scheduler", "--port", "0", *DASK_ON_LOOPBACK)
    scheduler = await_line(work / "scheduler.log", "Scheduler at:").split()[-1]
    tasklist.start(
        work / "worker.log", "dask", "worker", scheduler, "--nthreads=1", "--no-nanny", *DASK_ON_LOOPBACK
    )
    patterns = serve(pattern, work / "pattern.log")
    (work / "token").write_text(token)
    (work / "token").chmod(0o644)
    flags = (
        "--dask-scheduler",
        scheduler,
        "--pattern-address",
        patterns,
        "--pattern-token-file",
        "/work/token",
    )
    services = ("--tasklist-service", serve(tasklist, work / "tasklist.log", *flags))
    await_line(work / "tasklist.log", '"event": "worker ready"')

    plan = ("plan", "/work/duties.csv", "--out", "/work/out", "--style", "rotating", "--time-limit", "10")
    run(*tasklist.command("fairrota", *plan, *services))  # exits with 3 if a rule is broken
    await_line(work / "pattern.log", '"method": "FindRotations"')
    if (SHARED / "check_roster.py").exists():
        run(sys.executable, SHARED / "check_roster.py", duties, work / "out/roster.csv", "--rest", "11")
    print(f"images: planned {duties.name} through fairrota-pattern and fairrota-tasklist")


def main() -> None:
    os.environ.setdefault("BUILDAH_ISOLATION", "chroot")
    os.environ.setdefault("STORAGE_DRIVER", "vfs")
    install_tools()
    make_base()
    build_images()
    with tempfile.TemporaryDirectory() as work, ExitStack() as stack:
        Path(work).chmod(0o777)
        plan_through_images(Path(work), stack)


if __name__ == "__main__":
    main()
