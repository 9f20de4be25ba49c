"""Resume tokens: a position in a stream, tied to the request for which it was issued.

A token is base64url of: a version byte, the request's fingerprint, a checksum, and the position as
JSON. Replicas share no secret, so anyone can forge one. Every field is therefore checked, and the
most that a forged token can do is start its sender somewhere else among valid candidates.
"""

import base64
import hashlib
import json
from fractions import Fraction

from fairrota.v1 import pattern_service_pb2 as pb
from fairrota.v1 import problem_pb2
from pattern_service.limits import LIMITS, check_limit
from pattern_service.model.problem import Problem
from pattern_service.model.results import REMEMBERED, Position
from pattern_service.model.rotation import Term
from service_kit.errors import InvalidInput
from service_kit.fields import require

VERSION = b"\x01"
"""To be raised whenever a change to the searches changes what a position means."""


class Tokens:
    def __init__(self, problem: problem_pb2.PatternProblem, options: pb.RotationOptions) -> None:
        stream = pb.StartRotations(problem=problem)
        stream.options.strategy = options.strategy
        stream.options.order = options.order or pb.CANDIDATE_ORDER_FEWEST_SUBCYCLES
        stream.options.grouping.CopyFrom(options.grouping)
        stream.DiscardUnknownFields()
        self._fingerprint = _digest(stream.SerializeToString(deterministic=True))

    def write(self, position: Position) -> str:
        fields = list(vars(position).values())
        body = json.dumps(fields, separators=(",", ":"), default=Fraction.as_integer_ratio).encode()
        return base64.urlsafe_b64encode(VERSION + self._fingerprint + _digest(body) + body).decode()

    def read(self, token: str, problem: Problem) -> Position:
        check_limit("max_token_length", len(token), "")
        try:
            data = base64.b64decode(token, altchars="-_", validate=True)
        except ValueError:
            raise InvalidInput("", "is not a token of this service") from None
        version, fingerprint, checksum, body = data[:1], data[1:9], data[9:17], data[17:]
        require(checksum == _digest(body), "", "is damaged, or not a token of this service")
        require(version == VERSION, "", "was issued by another version of this service")
        require(fingerprint == self._fingerprint, "", "was issued for a different problem or options")
        try:
            return _position(body, problem)
        except (ValueError, TypeError, RecursionError):
            raise InvalidInput("", "holds no position in this problem's stream") from None


def _position(body: bytes, problem: Problem) -> Position:
    candidates, drivers, proved, last, rank, next_rank, passed, settled, *grouping = json.loads(body)
    regime, ceiling, failures, seen = grouping
    position = Position(
        candidates=_number(candidates, 0, 2**30),
        drivers=_number(drivers, 0, LIMITS["max_drivers"]),
        fewest_proved=proved is True,
        last=tuple(Term(_number(c, 1, drivers), _number(s, 1, drivers)) for c, s in last),
        rank=_rank(rank),
        next_rank=_rank(next_rank),
        passed=_number(passed, 0, REMEMBERED),
        settled=_number(settled, 0, 2**REMEMBERED - 1),
        regime=_number(regime, 0, 2**20),
        ceiling=_number(ceiling, 0, drivers),
        failures=_number(failures, 0, 2**20),
        seen=tuple(_number(digest, 0, 2**32) for digest in seen),
    )
    possible_crew = drivers >= problem.formula_drivers and problem.rotation.drivers in (None, drivers)
    adds_up = sum(term.drivers for term in position.last) in (0, drivers)
    if position != Position() and not (possible_crew and adds_up):
        raise ValueError
    return position


def _number(value: object, least: int, most: int) -> int:
    if type(value) is not int or not least <= value <= most:
        raise ValueError
    return value


def _rank(ratio: list[object] | None) -> Fraction | None:
    if ratio is None:
        return None
    numerator, denominator = ratio
    return Fraction(_number(numerator, -(2**62), 2**62), _number(denominator, 1, 2**62))


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:8]
