"""Which shapes each stage of a search prices, and why it leaves the others.

This is the only place where a shape is left out. Whatever a stage leaves, the roster's check still judges.
"""

from collections.abc import Iterable
from enum import Enum

import numpy as np

from tasklist_service.rules.frame import Frame, Numbers
from tasklist_service.rules.shapes import (
    Automaton,
    DayCost,
    DutyJoint,
    Gap,
    Home,
    Permit,
    Priority,
    RestJoint,
    Shape,
    StartJoint,
    Total,
    Week,
    Window,
)

TABULATED_SHAPES = (RestJoint, StartJoint, DutyJoint, Home, Permit, Week, Window, Gap, Total, Automaton)


class Stage(Enum):
    DAYS_OFF = "days off"
    FIXED_LISTS = "fixed lists"
    GRID_ON_GIVEN_SHIFTS = "grid, where shifts and days off stay"
    GRID = "grid"
    DEAL = "deal"


def priced(stage: Stage, shapes: Iterable[Shape], frame: Frame) -> list[Shape]:
    """Those of the shapes that the stage prices. A shape of an unknown kind raises TypeError."""
    stand_ins = shift_stand_ins(frame)
    return [shape for shape in shapes if why_left(stage, shape, stand_ins) is None]


def why_left(stage: Stage, shape: Shape, stand_ins: Numbers) -> str | None:
    """The reason for which a stage leaves a shape to another, or None if it prices it."""
    if isinstance(shape, DayCost):
        if stage is not Stage.DEAL:
            raise TypeError(
                f"a DayCost is of real dates, and cannot be priced in the stage of the {stage.value}"
            )
        return None
    if not isinstance(shape, TABULATED_SHAPES):
        raise TypeError(f"no stage can price a shape of the kind {type(shape).__name__}")
    of_shifts = sees_only_shifts(shape, stand_ins)
    match stage:
        case Stage.GRID | Stage.DEAL:
            return None
        case Stage.DAYS_OFF:
            return None if of_shifts else "It depends on the duties, which the later stages give out."
        case Stage.GRID_ON_GIVEN_SHIFTS | Stage.FIXED_LISTS if of_shifts:
            return "No move here can change it: shifts and days off were given, or settled by their stage."
        case Stage.GRID_ON_GIVEN_SHIFTS:
            return None
        case Stage.FIXED_LISTS:
            return _why_lists_leave(shape)


def _why_lists_leave(shape: Shape) -> str | None:
    """The list stage knows a duty for each period type, but no date and no floating day.

    The grid stage follows it, prices all that it leaves, and lets entries float where they break a rule.
    """
    is_hard = shape.priority is Priority.RULE
    is_hard_or_aim = is_hard or shape.priority in (Priority.FIRM_AIM, Priority.AIM)
    match shape:
        case Total() | Home() | DutyJoint():
            return "The stage has its own costs for a list's hours, its depot and its changes of duty."
        case Gap() | Automaton():
            return "It follows the days one by one, and the floating ones are not known yet."
        case RestJoint() | StartJoint() | Permit() if shape.scope.is_everywhere and is_hard_or_aim:
            return None
        case RestJoint() | StartJoint():
            return "The stage has one table of joints, of the hard rules and aims that hold for all lists."
        case Window() if shape.weekends or not shape.length:
            return "The stage adds up only days in a row."
        case _ if shape.scope.days is not None:
            return "A list has the same entry in every week, so it cannot answer for single dates."
        case _ if not is_hard:
            return "With floating days a sum is known only between bounds, which can bar but not price it."
    return None


def shift_stand_ins(frame: Frame) -> Numbers:
    """For each activity, one activity that stands for all of its shift, or for all days without work."""
    last = {activity.shift: number for number, activity in enumerate(frame.activities)}
    return np.array([last[activity.shift] for activity in frame.activities])


def sees_only_shifts(shape: Shape, stand_ins: Numbers) -> bool:
    """Whether only a change of shifts or days off can alter the shape's cost."""
    match shape:
        case Window():
            seen = np.asarray(shape.values)
        case Permit():
            seen = np.asarray(shape.activity_classes)
        case Automaton():
            seen = np.asarray(shape.classes)
        case _:
            return False
    if seen.shape != stand_ins.shape:
        raise ValueError(f"a shape needs one value for each of the {len(stand_ins)} activities")
    if isinstance(shape, Automaton) and shape.rests:
        return False
    return bool((seen == seen[stand_ins]).all())
