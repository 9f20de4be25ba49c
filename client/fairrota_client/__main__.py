"""The `fairrota` command's entry. Its local services load while the command line itself does."""

import gc
import os
import sys
from collections.abc import Mapping, Sequence

from fairrota_client.rpc.transport.local import head_start

_SERVICES = {
    "plan": ("pattern_service", "tasklist_service"),
    **dict.fromkeys(("lists", "evaluate", "publish", "extend", "swap", "cover"), ("tasklist_service",)),
    **dict.fromkeys(("sick", "absent", "back", "amend", "tell", "told", "undo"), ("tasklist_service",)),
}


def likely_services(words: Sequence[str], environment: Mapping[str, str]) -> list[str]:
    """A guess from the unparsed command. A wrong one costs only time: the client starts what it needs."""
    flags = {word.partition("=")[0] for word in words}
    if not words or flags & {"-h", "--help"}:
        return []
    if flags & {"--replan", "--tasklist-service"} or environment.get("FAIRROTA_TASKLIST_SERVICE"):
        flags.add("--pattern-service")
    return [
        module
        for module in _SERVICES.get(words[0], ())
        if f"--{module.replace('_', '-')}" not in flags and not environment.get(f"FAIRROTA_{module.upper()}")
    ]


def main() -> None:
    with head_start(likely_services(sys.argv[1:], os.environ)):
        # What imports make is there to stay, so no collection need walk it, now or at the exit.
        gc.disable()
        from fairrota_client import cli

        gc.freeze()
        gc.enable()
        cli.main()


if __name__ == "__main__":
    main()
