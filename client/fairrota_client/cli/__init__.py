"""The `fairrota` command. docs/commands.md is its manual."""

import gc
import io
import signal
import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from fairrota_client.cli.binding import command
from fairrota_client.cli.output.terminal import showing_notices

# Each command's module in `commands`, in the order of the help.
_MODULES = {
    "init": "init",
    "plan": "plan",
    "evaluate": "evaluate",
    "analyze": "analyze",
    "patterns": "patterns",
    "check": "analyze",
    "describe": "describe",
    "lists": "plan",
    "report": "plan",
    "award": "award",
    "publish": "publish",
    "extend": "publish",
    "sick": "amend",
    "absent": "amend",
    "back": "amend",
    "cover": "cover",
    "swap": "swap",
    "amend": "amend",
    "tell": "telling",
    "told": "telling",
    "history": "history",
    "undo": "history",
    "import": "importing",
}
_FUNCTIONS = {"import": "import_duties"}
_OBJECTS_PER_COLLECTION = 100_000


def _app_of(names: Iterable[str]) -> typer.Typer:
    """Make the command line with only some commands, as loading them all slows every start."""
    made = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    made.callback()(_root)
    for name in names:
        module = import_module(f"{__name__}.commands.{_MODULES[name]}")
        made.command(name)(command(getattr(module, _FUNCTIONS.get(name, name))))
    return made


def __getattr__(name: str) -> typer.Typer:
    """Give `app`, the command line with every command."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _app_of(_MODULES)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"fairrota {version('fairrota')}")
        except PackageNotFoundError:
            print(f"fairrota {version('fairrota-client')} (client only)")
        raise typer.Exit


def _root(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Fair days off and equal hours for transit crews.

    Exit status: 0 done, 2 bad input, 3 no answer that keeps every rule, 1 anything else.
    """
    context.with_resource(showing_notices())


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Unwinding, as after Ctrl-C, removes half-written files.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    named = [word for word in sys.argv[1:2] if word in _MODULES]
    # A command makes many objects and few cycles, so frequent collections would find nothing.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    _app_of(named or _MODULES)(prog_name="fairrota")
