"""AwardLists with contracts and qualifications, through a real server and against brute force."""

import random

import pytest

from fairrota.v1 import evaluation_pb2
from fairrota.v1.publishing_pb2 import AwardListsRequest, Bid
from fairrota_client import BadInput
from tests.tasklists.problems import duty

KEPT, NOT_CHECKED = evaluation_pb2.RULE_OUTCOME_KEPT, evaluation_pb2.RULE_OUTCOME_NOT_CHECKED
DUTIES = [duty(name, "1234567", 420, needs=[name] * (name != "bus")) for name in ("bus", "coach", "tram")]


def request(places, *bids):
    """Each place is its list, its duty, its days a week and the hours that it was planned for."""
    asked = AwardListsRequest(duties=DUTIES, bids=bids)
    for number, (_, work, days, hours) in enumerate(places):
        asked.roster.drivers.add(driver=str(number), weeks=[{"days": [work] * days + ["off"] * (7 - days)}])
        asked.crew.add(driver=str(number), days=days, weekly_minutes=60 * hours)
    for name in dict.fromkeys(place[0] for place in places):
        asked.lists.add(name=name, drivers=[str(n) for n, place in enumerate(places) if place[0] == name])
    return asked


def bid(choices, days=5, hours=39, holds=()):
    held = None if holds is None else {"names": holds}
    return Bid(choices=choices, days=days, weekly_minutes=60 * hours, qualifications=held)


def test_a_choice_that_the_bidder_may_not_work_is_passed_over_with_its_reason(client):
    places = [("A", "coach", 5, 39), ("B", "bus", 4, 39), ("C", "bus", 5, 24), ("D", "bus", 5, 38)]
    (got,) = client.award(request(places, bid("ABCD"))).awards
    assert (got.list, got.choice) == ("D", 4)
    assert [(each.list, each.reason) for each in got.passed_over] == [
        ("A", "its duties need coach"),
        ("B", "it has 4 days a week, and the contract has 5"),
        ("C", "it is planned for 24:00 a week, and the contract has 39:00"),
    ]


def test_a_senior_does_not_take_the_only_list_that_a_junior_may_work(client):
    places = [("A", "bus", 5, 39), ("B", "coach", 5, 39)]
    answer = client.award(request(places, bid("A", holds=["coach"]), bid("")))
    assert [got.list for got in answer.awards] == ["B", "A"]
    assert "another driver needs its place" in answer.awards[0].passed_over[0].reason
    assert {rule.outcome for rule in answer.rules} == {KEPT}


@pytest.mark.parametrize(
    ("bidder", "left_out", "unchecked"),
    [
        (bid("A", holds=None), "lists", {"qualifications"}),
        (bid("A", days=0, hours=0, holds=["coach"]), "lists", {"contract_days", "contract_hours"}),
        (bid("A", holds=["coach"]), "crew", {"contract_hours"}),
        (bid("A"), "roster", {"contract_days", "contract_hours", "qualifications"}),
    ],
)
def test_what_is_not_known_is_said_not_to_be_checked(client, bidder, left_out, unchecked):
    asked = request([("A", "coach", 5, 39)], bidder)
    if left_out != "lists":
        asked.ClearField(left_out)
    answer = client.award(asked)
    assert answer.awards[0].list == "A"
    assert {rule.name for rule in answer.rules if rule.outcome == NOT_CHECKED and rule.reason} == unchecked


@pytest.mark.parametrize("seed", range(150))
def test_no_lawful_award_serves_seniority_better(client, seed):
    rng = random.Random(seed)
    places = [
        (
            rng.choice("ABCD"),
            rng.choice(["bus", "coach", "tram"]),
            rng.choice([4, 5, 5, 5]),
            rng.choice([30, 39, 39]),
        )
        for _ in range(rng.randint(2, 5))
    ]
    names = sorted({place[0] for place in places})
    bids = [
        bid(
            rng.sample(names, rng.randint(0, len(names))),
            rng.choice([0, 0, 4, 5, 5]),
            rng.choice([0, 0, 0, 30, 39]),
            rng.choice([None, [], ["coach"], ["tram"], ["coach", "tram"]]),
        )
        for _ in range(rng.randint(1, 6))
    ]

    def is_lawful(bidder, place):
        _, work, days, hours = places[place]
        is_qualified = work in ("bus", *bidder.qualifications.names) or not bidder.HasField("qualifications")
        return is_qualified and bidder.days in (0, days) and bidder.weekly_minutes in (0, 60 * hours)

    def rank(bidder, place):
        choices = list(bidder.choices)
        return choices.index(places[place][0]) + 1 if place is not None and places[place][0] in choices else 9

    def merit(award):
        return [place is None for place in award], list(map(rank, bids, award))

    def lawful_awards(position=0, taken=()):
        if position == len(bids):
            yield taken
            return
        free = [each for each in range(len(places)) if each not in taken and is_lawful(bids[position], each)]
        for place in (*free, None):
            yield from lawful_awards(position + 1, (*taken, place))

    every = set(lawful_awards())
    answer = client.award(request(places, *bids))
    given = tuple(int(got.driver) if got.driver else None for got in answer.awards)
    assert given in every
    assert merit(given) == min(map(merit, every))
    assert given.count(None) == min(each.count(None) for each in every)
    assert [got.choice or 9 for got in answer.awards] == merit(given)[1]


@pytest.mark.parametrize(
    ("spoil", "field"),
    [
        (lambda asked: setattr(asked.bids[0], "days", 8), "bids[0].days"),
        (lambda asked: setattr(asked.crew[0], "days", 0), "crew[0].days"),
        (lambda asked: asked.lists[0].drivers.append("x"), "lists[0].drivers"),
        (lambda asked: asked.ClearField("duties"), "duties"),
    ],
)
def test_bad_terms_name_their_field(client, spoil, field):
    asked = request([("A", "bus", 5, 39)], bid("A"))
    spoil(asked)
    with pytest.raises(BadInput) as refusal:
        client.award(asked)
    assert refusal.value.fields[0][0] == field
