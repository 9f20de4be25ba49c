"""AwardLists, from its request to its response."""

from fairrota.v1 import publishing_pb2 as pb
from fairrota.v1.duty_pb2 import WorkRules
from service_kit.errors import InvalidInput
from service_kit.fields import inside, within_limit
from tasklist_service.api.evaluation import write_check
from tasklist_service.api.rules import read_people
from tasklist_service.api.tables import read_duties, read_roster
from tasklist_service.cancellation import Signal
from tasklist_service.limits import check_limit
from tasklist_service.publishing.award import MAX_CHOICES, Award, Bid, Bidding, OfferedList, award
from tasklist_service.publishing.eligibility import Demands, Terms, demands_of


def award_lists(request: pb.AwardListsRequest, cancelled: Signal) -> pb.AwardListsResponse:
    check_limit("max_drivers", len(request.bids), "bids")
    check_limit("max_drivers", sum(len(offered.drivers) for offered in request.lists), "lists")
    within_limit(sum(len(bid.choices) for bid in request.bids), MAX_CHOICES, "bids", "max_choices")
    lists, bids = [], []
    for position, offered in enumerate(request.lists):
        with inside(f"lists[{position}]"):
            lists.append(OfferedList(offered.name, tuple(offered.drivers)))
    for position, bid in enumerate(request.bids):
        with inside(f"bids[{position}]"):
            held = frozenset(bid.qualifications.names) if bid.HasField("qualifications") else None
            bids.append(Bid(tuple(bid.choices), Terms(bid.days, bid.weekly_minutes, held)))
    result = award(Bidding(tuple(lists), tuple(bids), _read_demands(request, cancelled)), cancelled)
    return pb.AwardListsResponse(
        awards=map(_write_award, result.awards),
        vacant=[pb.OfferedList(name=left.name, drivers=left.places) for left in result.vacant],
        rules=map(write_check, result.checks),
    )


def _read_demands(request: pb.AwardListsRequest, cancelled: Signal) -> dict[str, Demands]:
    if not request.HasField("roster"):
        return {}
    try:
        people = read_people(WorkRules(crew=request.crew))
    except InvalidInput as error:
        error.field = error.field.removeprefix("rules.")
        raise
    table = read_duties(request.duties, 0, cancelled)
    return demands_of(read_roster(request.roster, cancelled), table, people)


def _write_award(got: Award) -> pb.Award:
    passed_over = [pb.PassedOver(list=name, reason=reason) for name, reason in got.passed_over]
    return pb.Award(list=got.list, driver=got.place, choice=got.choice, passed_over=passed_over)
