"""AwardLists, from its request to its response."""

from fairrota.v1 import publishing_pb2
from service_kit.fields import inside, within_limit
from tasklist_service.cancellation import Signal, stop_if
from tasklist_service.limits import check_limit
from tasklist_service.publishing.award import MAX_CHOICES, Bidding, OfferedList, award


def award_lists(
    request: publishing_pb2.AwardListsRequest, cancelled: Signal
) -> publishing_pb2.AwardListsResponse:
    check_limit("max_drivers", len(request.bids), "bids")
    check_limit("max_drivers", sum(len(offered.drivers) for offered in request.lists), "lists")
    within_limit(sum(len(bid.choices) for bid in request.bids), MAX_CHOICES, "bids", "max_choices")
    lists = []
    for position, offered in enumerate(request.lists):
        with inside(f"lists[{position}]"):
            lists.append(OfferedList(offered.name, tuple(offered.drivers)))
    bidding = Bidding(tuple(lists), tuple(tuple(bid.choices) for bid in request.bids))
    stop_if(cancelled)
    awards, vacant = award(bidding)
    return publishing_pb2.AwardListsResponse(
        awards=[publishing_pb2.Award(list=got.list, driver=got.place, choice=got.choice) for got in awards],
        vacant=[publishing_pb2.OfferedList(name=left.name, drivers=left.places) for left in vacant],
    )
