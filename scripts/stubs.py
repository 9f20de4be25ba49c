"""Generate the Python stubs beside the protos, or with --check fail if they are out of date."""

import subprocess
import sys
import tempfile
from pathlib import Path

PROTOS = Path(__file__).resolve().parent.parent / "protos"
TOOLS = Path(sys.executable).parent


def generate() -> dict[Path, bytes]:
    """Run protoc as a subprocess: in one process with OR-Tools it aborts."""
    sources = sorted(PROTOS.rglob("*.proto"))
    services = [source for source in sources if source.stem.endswith("_service")]
    with tempfile.TemporaryDirectory() as out:
        protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{PROTOS}"]
        protoc += [f"--plugin={TOOLS / plugin}" for plugin in ("protoc-gen-mypy", "protoc-gen-mypy_grpc")]
        subprocess.run([*protoc, f"--python_out={out}", f"--mypy_out=quiet:{out}", *sources], check=True)
        subprocess.run(
            [*protoc, f"--grpc_python_out={out}", f"--mypy_grpc_out=quiet:{out}", *services], check=True
        )
        return {PROTOS / stub.relative_to(out): stub.read_bytes() for stub in Path(out).rglob("*_pb2*")}


def main() -> int:
    wanted = generate()
    present = {stub: stub.read_bytes() for kind in ("py", "pyi") for stub in PROTOS.rglob(f"*_pb2*.{kind}")}
    stale = sorted(stub for stub in wanted.keys() | present.keys() if wanted.get(stub) != present.get(stub))
    for stub in stale:
        if "--check" in sys.argv:
            print(f"{stub.relative_to(PROTOS)} is out of date: run `make stubs`", file=sys.stderr)
        elif stub in wanted:
            stub.write_bytes(wanted[stub])
        else:
            stub.unlink()
    return int("--check" in sys.argv and bool(stale))


if __name__ == "__main__":
    sys.exit(main())
