"""The `fairrota` command. docs/commands.md is its manual."""

import io
import signal
import sys
from typing import Annotated

import typer

from fairrota_client.cli.binding import command
from fairrota_client.cli.commands.amend import absent, amend, back, sick
from fairrota_client.cli.commands.analyze import analyze, check
from fairrota_client.cli.commands.award import award
from fairrota_client.cli.commands.cover import cover
from fairrota_client.cli.commands.describe import describe
from fairrota_client.cli.commands.evaluate import evaluate
from fairrota_client.cli.commands.history import history, undo
from fairrota_client.cli.commands.importing import import_duties
from fairrota_client.cli.commands.init import init
from fairrota_client.cli.commands.patterns import patterns
from fairrota_client.cli.commands.plan import lists, plan, report
from fairrota_client.cli.commands.publish import extend, publish
from fairrota_client.cli.commands.swap import swap
from fairrota_client.cli.commands.telling import tell, told
from fairrota_client.cli.output.terminal import showing_notices

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

for function in (
    init,
    plan,
    evaluate,
    analyze,
    patterns,
    check,
    describe,
    lists,
    report,
    award,
    publish,
    extend,
    sick,
    absent,
    back,
    cover,
    swap,
    amend,
    tell,
    told,
    history,
    undo,
):
    app.command(function.__name__)(command(function))
app.command("import")(command(import_duties))


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"fairrota {version('fairrota')}")
        except PackageNotFoundError:
            print(f"fairrota {version('fairrota-client')} (client only)")
        raise typer.Exit


@app.callback()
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
    app(prog_name="fairrota")
