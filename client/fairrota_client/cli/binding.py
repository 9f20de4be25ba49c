"""Turns a plain function into a command: shared groups of options in, exit statuses out."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from inspect import Parameter
from typing import Annotated, Any, get_args

import typer
from rich.text import Text

from fairrota_client.cli.flags.common import Flags
from fairrota_client.cli.flags.connection import CONNECTION_FLAGS, Connection
from fairrota_client.cli.output.terminal import err
from fairrota_client.errors import FairrotaError
from fairrota_client.rpc.client import Client

_CONNECTION = Parameter(
    "connection", Parameter.KEYWORD_ONLY, annotation=Annotated[Connection, CONNECTION_FLAGS]
)


def command(function: Callable[..., None]) -> Callable[..., None]:
    """Wrap a function so that typer can call it.

    A parameter that is annotated with `Flags` stands for those flags, and gets the dataclass that they fill
    in. A parameter of type `Client` stands for the flags of a connection, and gets an open client.
    """
    own = list(inspect.signature(function).parameters.values())
    parameters = [each for each in own if each.annotation is not Client]
    if len(parameters) < len(own):
        parameters.append(_CONNECTION)

    def run(**values: Any) -> None:
        with _exit_statuses(), ExitStack() as resources:
            arguments = {parameter.name: _value(parameter, values) for parameter in parameters}
            if _CONNECTION.name in arguments:
                arguments["client"] = resources.enter_context(arguments.pop(_CONNECTION.name).open())
            function(**arguments)

    flat = [each for parameter in parameters for each in _flattened(parameter)]
    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    run.__doc__ = function.__doc__
    return run


def _fields(parameter: Parameter) -> list[Parameter]:
    """The fields that a group of flags fills in, each annotated with its flag. A single flag has none."""
    kind, flags = get_args(parameter.annotation)
    if not isinstance(flags, Flags):
        return []
    fields = inspect.signature(kind).parameters
    return [
        fields[name].replace(annotation=Annotated[fields[name].annotation, flag])
        for name, flag in flags.by_field.items()
    ]


def _flattened(parameter: Parameter) -> list[Parameter]:
    if fields := _fields(parameter):
        return [each for field in fields for each in _flattened(field)]
    return [parameter.replace(kind=Parameter.KEYWORD_ONLY)]


def _value(parameter: Parameter, values: dict[str, Any]) -> Any:
    if fields := _fields(parameter):
        kind, _ = get_args(parameter.annotation)
        return kind(**{field.name: _value(field, values) for field in fields})
    return values[parameter.name]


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
