"""What it costs a caller when the service is killed halfway through a Brooklyn search.

The Python client has the addresses of two replicas, and makes the same request twice: unbroken, and with
SIGKILL for the replica at work once it reports half of the work done. The work is the processor time of
both replicas during the call, so it includes the second one's reading of the problem and the checkpoint.
"""

import time
from collections.abc import Iterator

from benchmarks.operations.scaling import brooklyn
from benchmarks.tasklists.cases import duties_file
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Client, Plan
from tests.operations.probes import cpu_seconds
from tests.servers import Server


def call(request: pb.BuildTaskListsRequest, kill: bool) -> tuple[Plan, float, float]:
    """The plan, the processor time and the caller's time."""
    with (
        Server("tasklist_service") as one,
        Server("tasklist_service") as other,
        Client(None, f"{one.address},{other.address}") as client,
    ):
        idle, at_death = {each: cpu_seconds(each.pid) for each in (one, other)}, {}

        def strike(progress: pb.SearchProgress) -> None:
            if kill and not at_death and progress.fraction_done >= 0.5:
                busy = max(idle, key=lambda each: cpu_seconds(each.pid) - idle[each])
                at_death[busy] = cpu_seconds(busy.pid)
                busy.process.kill()

        began = time.monotonic()
        plan = client.build_lists(
            request.problem,
            request.style,
            request.search,
            days_off_rules=request.days_off_rules,
            max_list_weeks=request.max_list_weeks,
            on_progress=strike,
        )
        if kill and not at_death:
            raise RuntimeError("the search ended before the kill")
        work = sum((at_death.get(each) or cpu_seconds(each.pid)) - idle[each] for each in idle)
        return plan, work, time.monotonic() - began


def report() -> Iterator[str]:
    if not duties_file("brooklyn").exists():
        yield "resuming: skipped, as ../shared/duties/brooklyn.csv is not there"
        return
    request = brooklyn()
    (whole, work, seconds), (resumed, more_work, more_seconds) = call(request, False), call(request, True)
    same = "yes" if resumed.roster == whole.roster else "no"
    yield f"| Brooklyn, work {whole.summary.work} | Processor time, s | Caller's time, s | Same roster |"
    yield "|---|---|---|---|"
    yield f"| Unbroken | {work:.1f} | {seconds:.1f} | |"
    more = f"{more_work:.1f} ({more_work / work - 1:+.1%})", f"{more_seconds:.1f}"
    yield f"| Killed halfway | {' | '.join(more)} | {same} |"
