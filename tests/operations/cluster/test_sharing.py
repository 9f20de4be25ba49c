"""The cores' share-out among searches, on a clock that the tests move, and on real threads."""

import threading
import time
from concurrent.futures import wait
from types import SimpleNamespace

import pytest

from service_kit.errors import Cancelled
from service_kit.quotas import Quotas
from tasklist_service.workers import sharing
from tasklist_service.workers.pool import LocalWorkers
from tasklist_service.workers.sharing import Cores, Share
from tests.operations.probes import wait_until


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr(sharing, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def simulate(clock, cores, searches, callers=None):
    """Each search is (start, rounds, batches a round, ticks a batch). Gives its ticks and its wait."""
    shares = [Share(caller) for caller in callers or [""] * len(searches)]
    rounds_left = [rounds for _, rounds, _, _ in searches]
    under_way, ends = [{} for _ in searches], {}
    while len(ends) < len(searches):
        for number, (start, _, batches, ticks) in enumerate(searches):
            share, claims = shares[number], under_way[number]
            for claim in [claim for claim, left in claims.items() if not left]:
                del claims[claim]
                cores.release(share, claim)
            if clock.now >= start and not claims:
                if rounds_left[number]:
                    rounds_left[number] -= 1
                    claims.update({cores.claim(share): ticks for _ in range(batches)})
                else:
                    ends.setdefault(number, (clock.now - start, cores.waited(share)))
        for claims in under_way:
            claims.update({claim: left - 1 for claim, left in claims.items() if claim.done()})
        clock.now += 1
    return [ends[number] for number in range(len(searches))]


@pytest.mark.parametrize("batches", [1, 2, 3, 8])
def test_a_search_that_is_alone_loses_nothing(clock, batches):
    assert simulate(clock, Cores(lambda: 2), [(0, 5, batches, 3)]) == [(5 * 3 * -(-batches // 2), 0)]


def test_neither_many_batches_nor_long_ones_buy_a_larger_share(clock):
    work = [(0, 240, 1, 1), (0, 1, 240, 1), (0, 3, 8, 10)]
    ticks = [ticks for ticks, _ in simulate(clock, Cores(lambda: 1), work)]
    assert min(ticks) > 0.9 * max(ticks)


def test_a_newcomer_gets_half_and_no_more(clock):
    _, (ticks, _) = simulate(clock, Cores(lambda: 1), [(0, 1, 1000, 1), (500, 1, 50, 1)])
    assert ticks == pytest.approx(100, abs=2)


@pytest.mark.parametrize("count", [1, 2, 4])
def test_the_time_less_the_wait_is_the_time_alone(clock, count):
    work = [(0, 50, 8, 5), *((7 * n, 20, count, 2 + n % 3) for n in range(6)), (3, 30, 1, 4)]
    together = simulate(clock, Cores(lambda: count), work)
    for (_, rounds, batches, length), (ticks, waited) in zip(work, together, strict=True):
        assert waited > 0
        assert ticks - waited == pytest.approx(rounds * length * -(-batches // count), rel=0.15)


@pytest.mark.parametrize("count", [1, 2, 4])
def test_a_caller_with_one_search_gets_half_beside_a_caller_with_ten(clock, count):
    work = [(40, 1, 100 * count, 1), *[(0, 1, 40 * count, 1)] * 10]
    (ticks, _), *_ = simulate(clock, Cores(lambda: count), work, ["desk", *["flood"] * 10])
    assert ticks == pytest.approx(200, abs=4)


def test_a_callers_searches_share_its_half_equally(clock):
    work = [(0, 1, 50, 1), (0, 25, 1, 2), (0, 1, 400, 1)]
    first, second, _ = simulate(clock, Cores(lambda: 1), work, ["desk", "desk", "flood"])
    assert (first[0], second[0]) == pytest.approx((200, 200), abs=8)


def test_a_quota_holds_even_with_cores_to_spare_and_is_not_counted_as_waiting(clock):
    cores = Cores(lambda: 4, quotas=Quotas("payroll=1, 2"))
    assert simulate(clock, cores, [(0, 1, 20, 1)], ["payroll"]) == [(20, 0)]
    assert simulate(clock, cores, [(clock.now, 1, 20, 1)], ["anyone"]) == [(10, 0)]


def test_a_turn_holds_a_core_and_a_cancelled_wait_holds_none():
    def cancelled():
        raise Cancelled

    workers = LocalWorkers(1)
    with workers.lease() as first, workers.lease() as second:
        with first.turn(cancelled):
            batch = second.submit(max, 1, 2)
            with pytest.raises(Cancelled), second.turn(cancelled):
                pass
            assert not batch.done()
        assert batch.result(60) == 2
        assert second.waited > 0


def test_a_long_turn_lets_others_in_where_it_gives_way():
    workers = LocalWorkers(1)
    with workers.lease() as first, workers.lease() as second:
        with first.turn(lambda: None) as turn:
            batch = second.submit(max, 1, 2)
            wait_until(lambda: turn.give_way() or batch.done(), seconds=30)
            later = second.submit(max, 3, 4)
            assert not wait([later], 0.05).done
        assert later.result(60) == 4
        time.sleep(0.15)
        turn.give_way()
        assert second.submit(max, 5, 6).result(60) == 6


def test_a_later_lease_does_not_wait_for_all_of_an_earlier_ones_batches():
    workers, order, go = LocalWorkers(1), [], threading.Event()

    def note(_, name):
        go.wait(60)
        order.append(name)

    with workers.lease() as first, workers.lease() as second:
        futures = [
            *(first.submit(note, None, "first") for _ in range(20)),
            second.submit(note, None, "second"),
        ]
        go.set()
        assert not any(future.exception(60) for future in futures)
    assert order.index("second") == 1
