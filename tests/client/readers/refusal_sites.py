"""Where the client's source refuses something, and which of those places are running."""

import ast
import sys
import traceback
from pathlib import Path

import fairrota_client

PACKAGE = Path(fairrota_client.__file__).parent
# These steer a reading, and never reach the user.
INTERNAL = ("UnknownDays",)
WRITERS = ("output.py",)


def refusal_sites(*folders):
    """Gives the file and line numbers of each `raise` of the readers in some of the client's folders."""
    sites = {}
    for path in sorted(path for folder in folders for path in (PACKAGE / folder).rglob("*.py")):
        if path.name in WRITERS:
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Raise) and node.exc and ast.unparse(node.exc) not in INTERNAL:
                numbers = range(node.lineno, node.end_lineno + 1)
                sites[f"{path.relative_to(PACKAGE)}:{node.lineno}"] = {(str(path), each) for each in numbers}
    return sites


def running_lines():
    """Gives the file and line number of each open call, and of each that raised the errors being handled."""
    frames = list(traceback.walk_stack(sys._getframe()))
    error = sys.exception()
    while error:
        frames += traceback.walk_tb(error.__traceback__)
        error = error.__context__
    return {(frame.f_code.co_filename, number) for frame, number in frames}
