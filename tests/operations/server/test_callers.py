"""Named callers: who they are, and what each may hold. benchmarks/operations/flood.py has the times."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import islice

import pytest
from grpc import StatusCode

from fairrota.v1.info_service_pb2 import GetInfoRequest
from fairrota.v1.info_service_pb2_grpc import InfoServiceStub
from fairrota.v1.tasklist_service_pb2_grpc import TaskListServiceStub
from fairrota_client.rpc.transport import Security, open_channel
from service_kit.calls import turns
from service_kit.errors import SettingsError, Unauthenticated
from service_kit.quotas import Quotas
from service_kit.security.tokens import Tokens
from tests.operations.probes import conversation, detail, failure, metric, wait_until
from tests.operations.samples import search
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server

METRICS = ("--metrics-listen", "127.0.0.1:0")
NAMES = ("flood", "desk", "third", "payroll")


def tokens_of(tmp_path, text):
    (tmp_path / "tokens").write_text(text)
    return Tokens(tmp_path / "tokens")


def test_a_token_file_has_names_comments_and_lines_of_the_older_kind(tmp_path):
    tokens = tokens_of(
        tmp_path, "# night run\n  #old-1\npayroll: p-1\npayroll:\tp-2\nbare\nid:x=\ntwo words\n"
    )
    offered = ("p-1", "p-2", "payroll: p-1", "bare", "id:x=", "two words")
    assert [tokens.check(f"Bearer {token}") for token in offered] == ["payroll"] * 3 + [""] * 3
    for token in ("# night run", "#old-1", "old-1", "payroll", "payroll:", "x=", "words", ""):
        with pytest.raises(Unauthenticated):
            tokens.check(f"Bearer {token}")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# only a comment\n", "holds no token"),
        ("a-1\npayroll: \n", "line 2 of .* has a name but no token"),
        ("payroll: # to come\n", "line 1 of .* has a name but no token"),
        ("desk: same\npayroll: same\n", "one token to two callers"),
    ],
)
def test_a_token_file_that_could_let_in_the_wrong_caller_is_refused(tmp_path, text, words):
    with pytest.raises(SettingsError, match=words):
        tokens_of(tmp_path, text)


@pytest.mark.parametrize("text", ["payroll", "payroll=0", "payroll=-1", "a=1,a=2", "1,2", "a=1.5"])
def test_a_quota_that_makes_no_sense_is_refused(text):
    with pytest.raises(SettingsError):
        Quotas(text)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    """Eight slots, of which searches may take six."""
    tokens = tmp_path_factory.mktemp("tokens") / "tokens"
    tokens.write_text("".join(f"{name}: secret-{name}\n" for name in NAMES))
    limits = ("--max-solves", 8, "--max-queued", 6, "--max-streams", 24, "--caller-solves", "payroll=1")
    with Server(TOY, *METRICS, "--token-file", tokens, *limits) as server:
        yield server


@pytest.fixture
def toys(shared):
    with ExitStack() as stack:
        channels = {name: open_channel(shared.address, Security(token=f"secret-{name}")) for name in NAMES}
        yield {name: ToyStub(stack.enter_context(channel)) for name, channel in channels.items()}
    wait_until(lambda: metric(shared, "fairrota_limit_in_use") == 0)


def searches(toy, *first_words):
    calls = []
    for word in first_words:
        calls.append(toy.search("go", timeout=60))
        assert next(calls[-1]) == word
    return calls


def test_a_caller_is_named_in_the_log_and_the_metrics_and_a_stranger_is_not(shared, toys):
    toys["desk"].obey("hello", metadata=[("x-request-id", "named")])
    failure(ToyStub(shared.channel).obey, "hello", metadata=[("authorization", "Bearer desk: guess")])
    wait_until(lambda: metric(shared, "fairrota_calls_total", caller="", code="UNAUTHENTICATED") == 1)
    assert [line["caller"] for line in shared.logs() if line.get("request_id") == "named"] == ["desk"]
    assert metric(shared, "fairrota_calls_total", caller="desk", method="Obey") >= 1
    assert "secret-" not in shared.log_text()


def test_a_flood_leaves_half_of_the_slots_and_of_the_queue(shared, toys):
    _flood = searches(toys["flood"], "running", "running", "running", "1", "2", "3")
    error = failure(next, toys["flood"].search("go"))
    assert (error.code(), detail(error).metadata["limit"]) == (StatusCode.RESOURCE_EXHAUSTED, "max_queued")
    assert "this caller has its full share" in error.details()
    _desk = searches(toys["desk"], "running")
    assert toys["desk"].obey("work 0", timeout=60) == toys["flood"].obey("work 0", timeout=60)
    wait_until(lambda: metric(shared, "fairrota_backlog") == 7)
    assert metric(shared, "fairrota_solves", caller="flood") == 3


def test_a_free_slot_goes_to_the_caller_who_holds_the_fewest(toys):
    flood = searches(toys["flood"], "running", "running", "running", "1", "2")
    _others = searches(toys["desk"], "running", "running") + searches(toys["payroll"], "running")
    (late,) = searches(toys["third"], "1")
    flood[0].cancel()
    assert "running" in late


def test_a_flood_of_idle_streams_leaves_half_of_them(toys):
    with ExitStack() as streams:
        for _ in range(12):
            next(streams.enter_context(conversation(toys["flood"].converse, "hello"))[0])
        assert detail(failure(toys["flood"].obey, "hello")).metadata["limit"] == "max_streams"
        assert toys["desk"].obey("hello") == "hello"


def test_a_caller_at_its_quota_waits_although_slots_are_free(toys):
    first, second = searches(toys["payroll"], "running", "1")
    first.cancel()
    assert "running" in second


def test_a_callers_computations_take_turns_only_beside_a_rival_and_pass_one_that_overstays(monkeypatch):
    monkeypatch.setattr(turns, "_PATIENCE_SECONDS", 600)
    rivals = []
    line = turns.Turns(lambda: bool(rivals))

    def compute():
        with line.taken():
            pass

    with ThreadPoolExecutor(1) as other, line.taken() as give_way:
        other.submit(compute).result(60)
        rivals.append("desk")
        time.sleep(0.05)
        give_way()
        waiting = other.submit(compute)
        assert not wait([waiting], 0.1).done
        wait_until(lambda: give_way() or waiting.done())
        monkeypatch.setattr(turns, "_PATIENCE_SECONDS", 0.01)
        other.submit(compute).result(60)


def test_a_caller_with_one_search_gets_half_of_the_cores_beside_a_caller_with_five(tmp_path):
    """It compares two accounts of the same seconds, so the machine's speed does not come into it."""

    def core_seconds():
        return [metric(server, "fairrota_core_seconds_total", caller=name) for name in ("desk", "flood")]

    (tmp_path / "tokens").write_text("flood: flood\ndesk: desk\n")
    endless = search(6, time_limit={"seconds": 3600})
    with Server("tasklist_service", *METRICS, "--threads", 1, "--token-file", tmp_path / "tokens") as server:
        build = TaskListServiceStub(server.channel).BuildTaskLists
        names = [*["flood"] * 5, "desk"]
        calls = [build(endless, metadata=[("authorization", f"Bearer {name}")]) for name in names]
        assert all(next(call).progress.place_in_queue == 0 for call in calls)
        before = core_seconds()
        wait_until(lambda: sum(core_seconds()) > sum(before) + 5)
        desk, flood = (now - then for now, then in zip(core_seconds(), before, strict=True))
    assert desk / (desk + flood) == pytest.approx(0.5, abs=0.2)


def test_a_certificate_names_its_caller(ours):
    tls = ("--tls-cert", ours.cert, "--tls-key", ours.key, "--tls-client-ca", ours.ca)
    security = Security(ca=ours.ca, cert=ours.cert, key=ours.key)
    with Server(TOY, *tls) as server, open_channel(server.address, security) as channel:
        assert InfoServiceStub(channel).GetInfo(GetInfoRequest()).caller == "holder"


def test_a_stalled_reader_holds_no_slot_and_queues_again_when_it_reads_on():
    with Server(TOY, *METRICS, "--max-solves", 1) as server:
        toy = ToyStub(server.channel)
        stalled = toy.flood("go", timeout=120)
        next(stalled)
        other = toy.search("go", timeout=120)
        assert "running" in other
        received = []
        reader = threading.Thread(target=lambda: received.extend(islice(stalled, 100)))
        reader.start()
        wait_until(lambda: metric(server, "fairrota_limit_in_use", limit="max_queued") == 1)
        assert len(received) < 100
        other.cancel()
        reader.join()
        assert len(received) == 100
