"""`python -m benchmarks.operations [scaling] [starting] [stopping] [memory] [publishing]`; all by default."""

import sys

from benchmarks.operations import memory, publishing, scaling, starting, stopping

PARTS = {
    "scaling": scaling.report,
    "starting": starting.report,
    "stopping": stopping.report,
    "memory": memory.report,
    "publishing": publishing.report,
}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"no such part: {', '.join(unknown)}\n{__doc__}")
for part in sys.argv[1:] or PARTS:
    print(*PARTS[part](), "", sep="\n", flush=True)
