"""`init`: input files to start from."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from fairrota_client.cli.output.terminal import out
from fairrota_client.errors import BadInput
from fairrota_client.tables.output import atomic_output

_STARTERS = ("duties.csv", "problem.toml", "rules.toml")


def init(
    directory: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to write them.")] = Path(),
) -> None:
    """Write a commented duties.csv, problem.toml and rules.toml to start from."""
    missing = [name for name in _STARTERS if not (directory / name).exists()]
    if not missing:
        raise BadInput(f"{', '.join(_STARTERS)} are already in {directory}, and were left as they are")
    with atomic_output(directory) as folder:
        for name in missing:
            (folder / name).write_bytes((files("fairrota_client") / "starters" / name).read_bytes())
    for name in _STARTERS:
        out.print(f"{'Wrote' if name in missing else 'Kept your'} {directory / name}")
    duties, problem, rules, plan = (directory / name for name in (*_STARTERS, "plan"))
    out.print(f"Edit them, then run: fairrota plan {duties} --problem {problem} --rules {rules} --out {plan}")
