"""`python -m benchmarks.operations [PART ...]`, with any of the parts below; all by default."""

import sys

from benchmarks.operations import (
    flood,
    load,
    memory,
    publishing,
    resuming,
    scaling,
    sick_call,
    starting,
    stopping,
    time_limits,
)

PARTS = {
    "scaling": scaling.report,
    "resuming": resuming.report,
    "starting": starting.report,
    "stopping": stopping.report,
    "time-limits": time_limits.report,
    "load": load.report,
    "flood": flood.report,
    "memory": memory.report,
    "publishing": publishing.report,
    "sick-call": sick_call.report,
}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"no such part: {', '.join(unknown)}; there are {', '.join(PARTS)}")
for part in sys.argv[1:] or PARTS:
    print(*PARTS[part](), "", sep="\n", flush=True)
