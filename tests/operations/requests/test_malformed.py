"""Whatever is sent, the answer is a result or a clean refusal, in bounded memory and time.

FUZZ_CASES and FUZZ_SEED make the search longer or different.
"""

import base64
import hashlib
import json
import random
import time
from copy import deepcopy

import psutil
import pytest
from grpc import StatusCode

from tests.operations.mutations import CASES, FIRST, mutate, scramble
from tests.operations.probes import SERVING, final_code, health, metric
from tests.operations.requests.extremes import EXTREME_CALL
from tests.operations.samples import CALLS, SERVICES, start
from tests.servers import Server

MEMORY_CAP = 2 * 2**30
# An extreme request may be a valid one that takes long. It must then stop when its deadline passes.
DEADLINE = 0.3
BOTH_SIDES = {StatusCode.OK, StatusCode.INVALID_ARGUMENT}
CLEAN = {*BOTH_SIDES, StatusCode.DEADLINE_EXCEEDED}


@pytest.fixture(scope="module", params=SERVICES)
def server(request):
    with Server(request.param, "--metrics-listen", "127.0.0.1:0", env={"MALLOC_ARENA_MAX": "2"}) as server:
        server.module, server.calls = request.param, CALLS[request.param](server.channel)
        process = psutil.Process(server.pid)
        process.rlimit(psutil.RLIMIT_AS, (process.memory_info().vms + MEMORY_CAP,) * 2)
        yield server


def comes_to_rest(server):
    end = time.monotonic() + 30
    while metric(server, "fairrota_limit_in_use") and time.monotonic() < end:
        time.sleep(0.02)
    return time.monotonic() < end


def test_the_samples_are_valid_and_cover_every_rpc(server):
    assert {name for name, _ in server.calls} == set(SERVICES[server.module].methods_by_name)
    for name, messages in server.calls:
        assert list(start(server.channel, name, messages))


def clean_answers(server, make_call, cases):
    """`make_call(draw)` gives an RPC's name, its messages and a note of what is odd about them."""
    codes, faults = set(), []
    for seed in range(FIRST, FIRST + cases):
        name, messages, changes = make_call(random.Random(seed))
        codes.add(code := final_code(start(server.channel, name, messages, DEADLINE)))
        case = f"seed {seed}, {name}, {changes}"
        assert server.process.poll() is None, f"crashed: {case}"
        assert code is not StatusCode.DEADLINE_EXCEEDED or comes_to_rest(server), f"hangs: {case}"
        if code not in CLEAN:
            last = server.logs()[-1]
            faults.append(f"{code.name} {last.get('exception')} {last.get('traceback', [])[-2:]}: {case}")
    assert not faults, "\n".join(faults)
    assert health(server.channel) == SERVING
    return codes


def changed(calls, change):
    def make_call(draw):
        name, messages = draw.choice(calls)
        return name, *change(messages, draw)

    return make_call


def test_malformed_requests_get_clean_answers(server):
    assert clean_answers(server, changed(server.calls, mutate), CASES) >= BOTH_SIDES


def test_extreme_requests_get_clean_answers(server):
    clean_answers(server, lambda draw: (*EXTREME_CALL[server.module](draw), "extreme"), CASES // 40)


@pytest.mark.parametrize("server", ["pattern_service"], indirect=True)
def test_damaged_and_forged_tokens_get_clean_answers(server):
    resumed = [call for call in server.calls if call[0] == "StreamRotations"]
    assert clean_answers(server, changed(resumed, tamper), CASES // 2) >= BOTH_SIDES


def tamper(messages, draw):
    """Damage the resume token, or change its position and make its checksum fit again."""
    messages = deepcopy(messages)
    token = base64.urlsafe_b64decode(messages[0].start.resume_token)
    if draw.random() < 0.2:
        token = scramble(token, draw)
    else:
        body = json.dumps(forge(json.loads(token[17:]), draw)).encode()
        token = token[:9] + hashlib.sha256(body).digest()[:8] + body
    messages[0].start.resume_token = base64.urlsafe_b64encode(token)
    return messages, token[17:300]


def forge(value, draw):
    if isinstance(value, list) and value and draw.random() < 0.85:
        at = draw.randrange(len(value))
        return [*value[:at], forge(value[at], draw), *value[at + 1 :]]
    numbers = [-1, 0, 1, 2, 9, 13, 14, 100, 199_999, 2**20, 2**30, 2**64, 0.5, float("nan")]
    a, b = draw.choices(numbers, k=2)
    return draw.choice([a, a, a, [a, b], [[a, b]], [[1, 1]] * 12, [a] * 500, [], {}, None, True, "7"])
