"""The rest of a request from its messages: options, time limit and a caller's rotation."""

from itertools import chain

from google.protobuf.duration_pb2 import Duration

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1 import rotation_pb2
from pattern_service.conversion.problems import read_each, read_enum, read_week, read_week_set
from pattern_service.limits import check_limit
from pattern_service.model.options import Criterion, Grouping, Options, Order, Part, Strategy
from pattern_service.model.problem import Problem
from pattern_service.model.rotation import Rotation, Subcycle
from service_kit.fields import inside, require

DEFAULT_SECONDS = 60.0


def read_options(message: pb.RotationOptions, problem: Problem) -> Options:
    with inside("grouping"):
        grouping = Grouping(
            read_enum(Criterion, message.grouping.criterion, "criterion"),
            message.grouping.weeks,
            read_each(message.grouping.mandatory, read_week_set, "mandatory", "max_week_sets"),
            read_each(message.grouping.proportion, _part, "proportion", "max_week_sets"),
        )
        grouping.check_against(problem)
    order = read_enum(Order, message.order or Order.FEWEST_SUBCYCLES.value, "order")
    return Options(read_enum(Strategy, message.strategy, "strategy"), order, grouping, message.explain)


def read_seconds(time_limit: Duration) -> float:
    seconds = time_limit.seconds + time_limit.nanos / 1e9
    require(seconds >= 0, "time_limit", "must not be negative")
    check_limit("max_search_seconds", seconds, "time_limit")
    return seconds or DEFAULT_SECONDS


def read_rotation(message: rotation_pb2.Rotation) -> Rotation:
    check_limit("max_checked_subcycles", len(message.subcycles), "subcycles")
    check_limit("max_rotation_weeks", sum(len(subcycle.weeks) for subcycle in message.subcycles), "subcycles")
    return Rotation(read_each(message.subcycles, _subcycle, "subcycles", "max_checked_subcycles"))


def _part(message: pb.ProportionPart) -> Part:
    return Part(read_week_set(message.weeks, "weeks"), message.parts)


def _subcycle(message: rotation_pb2.Subcycle) -> Subcycle:
    weeks = read_each(message.weeks, lambda week: read_week(week.days), "weeks", "max_cycle_weeks")
    return Subcycle(message.drivers_per_week, tuple(chain.from_iterable(weeks)))
