"""The examples in README.md and docs/, run word for word.

A page is one bash script of its `sh` blocks, in a scratch folder. Its `python` blocks form one
program, which runs where the last of them stands. A comment on the line before a block may say:

    <!-- not run: the reason -->
    <!-- exits 3 -->             the block must end with this status
    <!-- file: NAME -->          the block is saved under this name
    <!-- prints -->              each of the block's lines, but for `...`, is in the page's output
"""

import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from textwrap import dedent

import pytest

from tests.outside import EXAMPLES, ROOT
from tests.servers import clean_environment

BLOCK = re.compile(r"(?:<!-- ((?:(?!-->).)*) -->\s*\n)?^ *```(\w*)\n((?s:.*?))^ *```$", re.MULTILINE)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def script_of(page):
    """The page's script, and the lines that it says are printed."""
    blocks = [
        (mark, kind, dedent(text))
        for mark, kind, text in BLOCK.findall(page)
        if not mark.startswith("not run")
    ]
    python = [block for block in blocks if block[1] == "python" and not block[0].startswith("file: ")]
    steps, printed = [], []
    for block in blocks:
        mark, kind, text = block
        if mark.startswith("file: "):
            steps.append(f"cat > {mark.removeprefix('file: ')} <<'END_OF_BLOCK'\n{text}END_OF_BLOCK")
        elif mark == "prints":
            printed += [line for line in text.splitlines() if line.strip() not in ("", "...")]
        elif mark.startswith("exits "):
            steps.append(f"set +e\n(set -e\n{text})\nstatus=$?\nset -e\ntest $status = {mark.split()[1]}")
        elif kind in ("sh", "bash"):
            steps.append(text)
        elif python and block is python[-1]:
            program = "\n".join(text for _, _, text in python)
            steps.append(f"python - <<'END_OF_BLOCK'\n{program}END_OF_BLOCK")
    return "\n".join(steps), printed


def run(script, folder, env=None):
    """The exit status and all output. Whatever the script leaves running is stopped."""
    for name in ("examples", "protos", "scripts", "deploy"):
        (folder / name).symlink_to(ROOT / name)
    (folder / ".venv").symlink_to(sys.prefix)
    env = clean_environment(env) | (
        {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    )
    with (folder / ".output").open("w") as output:
        streams = {"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
        shell = subprocess.Popen(
            ["bash", "-ec", script], cwd=folder, env=env, start_new_session=True, **streams
        )
    try:
        status = shell.wait(900)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
    return status, (folder / ".output").read_text()


@pytest.mark.parametrize(
    "page", [p for p in PAGES if script_of(p.read_text())[0]], ids=lambda page: page.name
)
def test_a_pages_examples_work_as_written(page, fairrota):
    script, printed = script_of(page.read_text())
    # Running servers save each command starting its own, but would mislead a page that is about doing so.
    is_self_contained = re.search(r"[-_]service\b", script.replace("_service_pb2", ""))
    status, output = run(script, fairrota.folder, None if is_self_contained else fairrota.env)
    assert status == 0, output
    squeezed = " ".join(output.split())
    assert not [line for line in printed if " ".join(line.split()) not in squeezed], output


@pytest.mark.parametrize(
    ("page", "works"),
    [
        ("```sh\nfalse\ntrue\n```", False),
        ("```python\nx = 0\n```\n```python\nassert x\n```", False),
        ("<!-- exits 3 -->\n```sh\ntrue\n```", False),
        ("<!-- exits 3 -->\n```sh\nexit 3\n```\n<!-- not run: it fails -->\n```sh\nfalse\n```", True),
    ],
)
def test_a_wrong_example_is_noticed(page, works, tmp_path):
    assert (run(script_of(page)[0], tmp_path)[0] == 0) == works


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_within_the_project_lead_somewhere(page):
    links = re.findall(r"\]\((?!\w+:|#)([^)#]+)", BLOCK.sub("", page.read_text()))
    assert not [link for link in links if not (page.parent / link).exists()]


def test_the_demo_beats_the_published_lists(tmp_path):
    status, output = run(f"python {EXAMPLES / 'demo.py'} --time-limit 1", tmp_path)
    assert status == 0, output
    deviation = {
        name: float(hours) for name, hours in re.findall(r"(?m)^([^\d\n]+?) +\d+ +(\d+\.\d) ", output)
    }
    assert (deviation["The company's lists"], deviation["The chapter's GRASP"]) == (1547.8, 445.6)
    assert deviation["fairrota, rotating lists"] < deviation["fairrota, fixed lists"] < 1547.8
    assert "reconstruction" in output
