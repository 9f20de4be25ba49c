"""A caller's rules for the days off reach the pattern service as plain data, so no field may be left out."""

import random

import pytest
from google.protobuf.descriptor import FieldDescriptor as Field

from fairrota.v1.problem_pb2 import PatternProblem
from tasklist_service.api.patterns import read_days_off_problem, write_days_off_problem


def fill(message, draw):
    """Sets every field that the contract has, at any depth."""
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        if field.message_type and field.is_repeated:
            fill(value.add(), draw)
            fill(value.add(), draw)
        elif field.message_type:
            fill(value, draw)
        elif field.is_repeated:
            value.extend([scalar(field, draw), scalar(field, draw)])
        else:
            setattr(message, field.name, scalar(field, draw))


def scalar(field, draw):
    """An optional field is often 0, which differs from leaving it unset."""
    if field.has_presence and draw.random() < 0.5:
        return 0
    if field.cpp_type == Field.CPPTYPE_BOOL:
        return draw.random() < 0.5
    number = draw.randint(1, 999)
    return str(number) if field.cpp_type == Field.CPPTYPE_STRING else number


@pytest.mark.parametrize("seed", range(10))
def test_every_field_comes_back_as_it_was(seed):
    message = PatternProblem()
    fill(message, random.Random(seed))
    assert write_days_off_problem(read_days_off_problem(message)) == message


def test_unset_fields_stay_unset():
    message = PatternProblem(patterns={"listed": [{}]}, rotation={}, sequence={"shift_days": [{}]})
    assert write_days_off_problem(read_days_off_problem(message)) == message
