"""AwardLists through a real server, against the definition of a fair award."""

import random
from itertools import permutations

import pytest

from fairrota.v1.publishing_pb2 import AwardListsRequest, Bid, OfferedList
from fairrota_client import BadInput


def request(places, *bids):
    lists = [OfferedList(name=name, drivers=drivers) for name, drivers in places.items()]
    return AwardListsRequest(lists=lists, bids=[Bid(choices=choices) for choices in bids])


def outcome(response):
    return [(got.list, got.driver, got.choice) for got in response.awards]


def test_a_senior_with_no_choice_left_does_not_take_a_juniors(client):
    response = client.award(request({"A": "1", "B": "2", "C": "34"}, "A", "A", "AB"))
    assert outcome(response) == [("A", "1", 1), ("C", "3", 0), ("B", "2", 2)]
    assert list(response.vacant) == [OfferedList(name="C", drivers=["4"])]


def test_the_most_junior_go_without_when_places_run_out(client):
    assert outcome(client.award(request({"A": "1"}, "", "A"))) == [("A", "1", 0), ("", "", 0)]


@pytest.mark.parametrize("seed", range(25))
def test_no_other_award_serves_seniority_better(client, seed):
    rng = random.Random(seed)
    places = {"A": "12", "B": "3", "C": "4", "D": "56"}
    bids = [rng.sample(list(places), rng.randrange(4)) for _ in range(rng.randint(1, 6))]

    def ranks(lists):
        return [bid.index(name) + 1 if name in bid else 9 for bid, name in zip(bids, lists, strict=True)]

    awards = client.award(request(places, *bids)).awards
    assert ranks([got.list for got in awards]) == min(map(ranks, permutations("AABCDD", len(bids))))
    assert [got.choice or 9 for got in awards] == ranks([got.list for got in awards])
    assert len({got.driver for got in awards if got.driver in places[got.list]}) == len(bids)


@pytest.mark.parametrize(
    ("asked", "field", "words"),
    [
        (request({}), "lists", "no lists"),
        (request({"A": ""}), "lists[0].drivers", "at least one"),
        (request({"A": "1", "B": "1"}), "lists[1].drivers", "two places"),
        (request({"A": "1"}, "A", "AX"), "bids[1].choices[1]", "not on offer"),
        (request({"A": "1", "B": "2"}, "ABA"), "bids[0].choices[2]", "twice"),
        (request({"A": "1"}, *[""] * 100_001), "bids", "max_drivers"),
    ],
)
def test_bad_input_names_its_field(client, asked, field, words):
    with pytest.raises(BadInput) as refusal:
        client.award(asked)
    assert refusal.value.fields[0][0] == field
    assert words in refusal.value.fields[0][1]
