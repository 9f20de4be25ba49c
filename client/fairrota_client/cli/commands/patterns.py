"""`patterns`: candidate rotations, one at a time or in bulk."""

import itertools
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.text import Text

from fairrota.v1.candidate_pb2 import Candidate
from fairrota.v1.pattern_service_pb2 import RotationOptions, RotationProgress
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota_client.cli.flags.common import ProblemFile, count_option
from fairrota_client.cli.flags.patterns import PATTERN_FLAGS, PatternOptions
from fairrota_client.cli.output.progress import ProgressBar
from fairrota_client.cli.output.rotations import about_rotation, draw_rotation
from fairrota_client.cli.output.terminal import err, out, print_file
from fairrota_client.errors import BadInput, FairrotaError, TimedOut
from fairrota_client.inputs.problems import read_problem
from fairrota_client.inputs.rosters.rotations import HEADER, rotation_rows, rotations_csv
from fairrota_client.notices import notice
from fairrota_client.rpc.client import Client
from fairrota_client.rpc.rotation_stream import MOST_AT_ONCE
from fairrota_client.tables.output import atomic_file, check_writable, csv_lines, write_text
from fairrota_client.workflows.errors import naming_sources
from fairrota_client.workflows.progress import Progress

_FLAGS = {
    "resume_token": "--resume",
    "options.strategy": "--strategy",
    "options.order": "--order",
    "options.time_limit": "--time-limit",
    "options.grouping": "--group",
    "options.grouping.weeks": "--group-weeks",
    "options.grouping.mandatory": "--mandatory",
    "options.grouping.proportion": "--proportion",
}


def patterns(
    client: Client,
    problem_file: ProblemFile,
    search: Annotated[PatternOptions, PATTERN_FLAGS],
    count: Annotated[int | None, count_option("Give this many, without asking.")] = None,
    every: Annotated[bool, typer.Option("--all", help="Give all of them, without asking.")] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print a rotation file, and nothing else.")] = False,
    out_file: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Save the one kept, or all given, as a rotation file."),
    ] = None,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save a page that shows them side by side.")
    ] = None,
    resume: Annotated[
        str, typer.Option(metavar="TOKEN", help="Go on after an earlier run.", show_default=False)
    ] = "",
) -> None:
    """Find days-off rotations. On a terminal, look at each in turn and keep one."""
    if count and every:
        raise BadInput("give --count or --all, not both")
    for path in filter(None, (out_file, html)):
        check_writable(path.parent)
        if path.is_dir():
            raise BadInput(f"{path}: is a folder; name a file")
    problem, options = read_problem(problem_file), search.message(wants_all=every)
    asks = not (count or every or csv) and sys.stdin.isatty() and sys.stdout.isatty()
    wanted = MOST_AT_ONCE if every else count or 1
    seen: list[Candidate] = []
    with naming_sources({"problem": problem_file, **_FLAGS}):
        for candidate in _candidates(client, problem, options, resume, wanted, err if csv else out):
            if csv:
                _print_rows(candidate, is_first=not seen)
            else:
                _draw(candidate)
            seen.append(candidate)
            if asks and (answer := _ask()) != "next":
                if answer == "keep":
                    _save([candidate], out_file or _free_name())
                break
            if not asks and len(seen) == wanted:
                err.print(f"To go on from here: --resume {candidate.resume_token}", style="dim")
                break
    if out_file and seen and not asks:
        _save(seen, out_file)
    if html and seen:
        _save_page(problem, seen, html)


def _candidates(
    client: Client,
    problem: PatternProblem,
    options: RotationOptions,
    resume: str,
    prefetch: int,
    trace: Console,
) -> Iterator[Candidate]:
    """The stream, with its progress, rejections and end shown on the way."""
    bar = ProgressBar("Searching")

    def show(progress: RotationProgress) -> None:
        if progress.infeasible_proved:
            bar.print_aside(err, "There is no rotation. Finding out why, and what would help.")
        bar.show(Progress("Searching", progress.activity))

    stream = client.rotations(
        problem,
        options,
        resume_token=resume,
        prefetch=prefetch,
        on_progress=show,
        on_rejection=lambda each: bar.print_aside(
            trace, f"Rejected {each.decomposition}: {each.description}"
        ),
    )
    with stream, bar:
        try:
            for candidate in stream:
                bar.hide()
                yield candidate
        except TimedOut as error:
            words = (
                f"{error}\n--time-limit sets the time. To go on from here, add: --resume {error.resume_token}"
            )
            raise (FairrotaError(words) if stream.resume_token else TimedOut(words)) from None
    if stream.end:
        trace.print(stream.end.description)


def _print_rows(candidate: Candidate, *, is_first: bool) -> None:
    if is_first:
        print_file(csv_lines([HEADER]))
    print_file(csv_lines(rotation_rows(candidate.rotation, candidate.number)))
    if candidate.note:
        notice(f"Candidate {candidate.number}: {candidate.note}")


def _draw(candidate: Candidate) -> None:
    out.print(Text.assemble((f"Candidate {candidate.number}: ", "bold"), about_rotation(candidate.figures)))
    draw_rotation(out, candidate.rotation, candidate.figures)
    if candidate.note:
        out.print(candidate.note, style="yellow")
    out.print()


def _ask() -> str:
    while True:
        try:
            typed = input("[n]ext, [k]eep or [q]uit? ").strip().lower()
        except EOFError:
            return "quit"
        if answer := next((word for word in ("next", "keep", "quit") if word.startswith(typed)), None):
            return answer


def _free_name() -> Path:
    names = itertools.chain(["rotation.csv"], (f"rotation-{number}.csv" for number in itertools.count(2)))
    return next(path for path in map(Path, names) if not path.exists())


def _save(candidates: list[Candidate], path: Path) -> None:
    with atomic_file(path) as scratch:
        write_text(scratch, rotations_csv({each.number: each.rotation for each in candidates}))
    err.print(f"Saved {path}. Next: fairrota lists {path} DUTIES.csv --out DIR")


def _save_page(problem: PatternProblem, candidates: list[Candidate], path: Path) -> None:
    from fairrota_client.report import write_candidates

    with atomic_file(path) as scratch:
        write_candidates(problem, candidates, scratch)
    err.print(f"Saved {path}.")
