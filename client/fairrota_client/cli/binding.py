"""Turns a plain function into a command: shared groups of options in, exit statuses out."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import is_dataclass
from typing import Any, get_args

import typer
from rich.text import Text
from typer.models import ArgumentInfo

from fairrota_client.cli.connection import Connection
from fairrota_client.cli.terminal import err
from fairrota_client.errors import BadInput, FairrotaError
from fairrota_client.rpc.client import Client


def command(function: Callable[..., None]) -> Callable[..., None]:
    """A parameter that is a dataclass stands for its fields, and a Client for those of Connection."""
    own = inspect.signature(function).parameters
    kinds = {name: Connection if each.annotation is Client else each.annotation for name, each in own.items()}
    groups: dict[str, Any] = {name: kind for name, kind in kinds.items() if is_dataclass(kind)}
    fields = {name: inspect.signature(kind).parameters for name, kind in groups.items()}

    def run(**values: Any) -> None:
        with _exit_statuses(), ExitStack() as resources:
            for name, kind in groups.items():
                group = kind(**{field: values.pop(field) for field in fields[name]})
                values[name] = resources.enter_context(group.open()) if kind is Connection else group
            function(**values)

    # Arguments keep their places. The groups' options come after the function's own.
    flat = [
        p
        for name in own
        for p in (filter(_is_argument, fields[name].values()) if name in groups else [own[name]])
    ]
    flat += [p for name in reversed(groups) for p in fields[name].values() if not _is_argument(p)]
    run.__signature__ = inspect.Signature([p.replace(kind=p.KEYWORD_ONLY) for p in flat])  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    run.__doc__ = function.__doc__
    return run


def _is_argument(parameter: inspect.Parameter) -> bool:
    return any(isinstance(mark, ArgumentInfo) for mark in get_args(parameter.annotation))


@contextmanager
def _exit_statuses() -> Iterator[None]:
    try:
        yield
    except FairrotaError as error:
        err.print(Text.assemble(("Error: ", "bold red"), str(error)))
        raise typer.Exit(error.exit_status) from None
    except KeyboardInterrupt:
        err.print("Interrupted.")
        raise typer.Exit(1) from None


@contextmanager
def blaming(sources: Mapping[str, object]) -> Iterator[None]:
    """Reword a service's complaint about a request field in terms of the file or flag that it came from.

    One about a field that none of the sources has is left for an outer `blaming`.
    """
    try:
        yield
    except BadInput as error:
        places = [_place(field, sources) for field, _ in error.fields]
        if not any(places):
            raise
        lines = (f"{at or field}: {cause}" for at, (field, cause) in zip(places, error.fields, strict=True))
        raise BadInput("\n".join(lines), () if all(places) else error.fields) from error


def _place(field: str, sources: Mapping[str, object]) -> str | None:
    field = field.removeprefix("start.")
    for prefix in sorted(sources, key=len, reverse=True):
        if sources[prefix] and field.startswith(prefix):
            rest = field.removeprefix(prefix).lstrip(".")
            # People count from 1.
            rest = re.sub(r"\[(\d+)\]\.?", lambda index: f" no. {int(index[1]) + 1}, ", rest).strip(", ")
            rest = re.sub(r"(subcycle|week|day|driver|list|pattern)s no\.", r"\1", rest)
            return f"{sources[prefix]}: {rest}" if rest else str(sources[prefix])
    return None
