"""Every shape, with and without a scope: in line costs, in swaps and in the deal, against plain Python."""

import random
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np
import pytest

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import seed_from
from tasklist_service.engine.deal import Dealer
from tasklist_service.engine.filling import empty_filling, list_partners
from tasklist_service.engine.grid import cells_of, make_grid
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.engine.ranks import outweighing
from tasklist_service.engine.stages import Stage, priced
from tasklist_service.engine.swaps import ANY_DAYS
from tasklist_service.model.duties import Duty
from tasklist_service.rules.frame import Activity
from tasklist_service.rules.shapes import EVERYWHERE, Automaton, DayCost, Priority, Scope, Shape, Window
from tests.tasklists.engine.plain_costs import KINDS, Line, line_costs, random_scope, random_shape
from tests.tasklists.grids import Filled, random_filling

pytestmark = pytest.mark.slow
WEIGHTS = Weights({Priority.AIM: 1})
every_kind = pytest.mark.parametrize("kind", KINDS)


def cases(kind, count, shapes=1):
    """Random grids with shapes of one kind. On every third grid the first shape has no scope."""
    for seed in range(count):
        draw = random.Random(f"{kind} {seed}")
        filled = random_filling(draw)
        scopes = [random_scope(draw, len(filled.lines)) for _ in range(shapes)]
        if seed % 3 == 0:
            scopes[0] = EVERYWHERE
        yield draw, filled, [random_shape(kind, draw, filled.frame, scope) for scope in scopes]


def on_grid(filled, shapes, week_start=0):
    grid = make_grid(filled.activities, [len(line) // 7 for line in filled.lines])
    filling = empty_filling(grid)
    filling.activity[:], filling.home[:] = np.concatenate(filled.lines), 0
    return Objective(grid, filled.frame, shapes, week_start, shifts_move=True), filling


def holding(filled, activity):
    firsts = np.cumsum([len(line) for line in filled.lines])[:-1]
    return replace(filled, lines=[line.tolist() for line in np.split(activity, firsts)])


def plain_cost(shapes, filled):
    return sum(sum(line_costs(shape, filled)) for shape in shapes)


@every_kind
def test_a_line_costs_what_the_shapes_define(kind):
    total = 0
    for draw, filled, shapes in cases(kind, 18, shapes=2):
        week_start = draw.randrange(7)
        due = np.sum([line_costs(shape, filled, week_start) for shape in shapes], axis=0)
        assert filled.line_costs(shapes, WEIGHTS, week_start) == pytest.approx(due.tolist())
        total += due.sum()
    assert total > 0


@every_kind
def test_swaps_change_the_cost_as_predicted_also_among_some_of_the_lines(kind):
    changes = []
    for draw, filled, shapes in cases(kind, 12, shapes=3):
        whole, filling = on_grid(filled, shapes, draw.randrange(7))
        lines = np.array(draw.sample(range(len(filled.lines)), 6), np.int32)
        objective = whole.of_lines(lines, whole.targets(filling)[lines])
        part = empty_filling(objective.grid)
        part.activity[:], part.home[:] = filling.activity[cells_of(whole.grid, lines)], 0
        costs, before = whole.costs(WEIGHTS), objective.cost(part, WEIGHTS)
        assert before == pytest.approx(
            whole.line_costs(filling, whole.sums(filling, costs), costs)[lines].sum()
        )
        partners = list_partners(objective.grid, part, np.arange(len(part.activity)) % 7)
        random_state = seed_from(np.random.default_rng(draw.randrange(100)))
        plan = Round(1500, draw.choice([0.3, 30]), ANY_DAYS, days_off_share=0.5)
        changes.append(anneal(objective, part, partners, WEIGHTS, plan, random_state))
        assert objective.cost(part, WEIGHTS) - before == pytest.approx(changes[-1], abs=1e-6)
    assert any(changes)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("gap", "shares")])
def test_the_deal_of_one_day_is_the_best_of_all(kind):
    """The costs of gaps and shares are no whole numbers, which the deal needs."""
    gains = []
    for draw, filled, shapes in cases(kind, 12, shapes=2):
        filled = replace(filled, lines=[line * 2 if len(line) == 7 else line for line in filled.lines])
        objective, filling = on_grid(filled, shapes)
        lines = draw.sample(range(len(filled.lines)), 4)
        day = draw.choice(np.flatnonzero(shapes[-1].scope.day_flags(14)).tolist() or [0])
        cells, dealer = objective.grid.lines["first"][lines] + day, Dealer(objective, filling)
        held, before = filling.activity[cells], plain_cost(shapes, filled)
        rises = {}
        for cell in cells.tolist():
            for activity in set(held.tolist()):
                changed = filling.activity.copy()
                changed[cell] = activity
                rises[cell, activity] = plain_cost(shapes, holding(filled, changed)) - before
        least = min(sum(map(rises.get, zip(cells, order, strict=True))) for order in permutations(held))
        activities, (added,) = dealer.best_deal(cells, np.zeros(0, np.int32), [dealer.rank(WEIGHTS)])
        dealer.put(cells, activities)
        assert added == least == plain_cost(shapes, holding(filled, filling.activity)) - before
        gains.append(added)
    assert any(gains)


@every_kind
def test_a_changed_day_alters_no_cost_beyond_the_reach_and_gains_less_than_a_rank(kind):
    for draw, filled, (shape,) in cases(kind, 9):
        filled = replace(filled, lines=[(line * 10)[:70] for line in filled.lines])
        changed = replace(filled, lines=[line.copy() for line in filled.lines])
        day = draw.randrange(70)
        changed.lines[0][day] = draw.randrange(len(filled.activities))
        if shape.reach is None:
            assert kind in ("home", "whole line", "total", "shares")
        else:
            before, after = (Line(each, 0, EVERYWHERE, 0) for each in (filled, changed))
            beyond = range(day + shape.reach + 1, day + 70 - shape.reach)
            assert all(before.day_cost(shape, other) == after.day_cost(shape, other) for other in beyond)
        gain = plain_cost([shape], filled) - plain_cost([shape], changed)
        assert abs(gain) < outweighing(on_grid(filled, [shape])[0], WEIGHTS)


def test_a_line_has_only_the_scans_of_its_own_scopes():
    filled = random_filling(random.Random(0))
    shapes = [
        Window(Priority.AIM, filled.frame.off, 1, lambda off, _: off, scope=Scope(lines=[line], days=[day]))
        for line in (1, 5)
        for day in range(line)
    ]
    classes = on_grid(filled, shapes)[0].rules.classes
    assert (classes["stop_scan"] - classes["first_scan"]).tolist() == [0, 1, 0, 0, 0, 5, 0, 0]


def test_an_automaton_counts_reduced_rests_between_weekly_rests():
    """Each E after an L has 10 hours of rest. Two are allowed between rests of 45 hours."""
    early, late = Duty("E", "", (0,), 480, "", 420, 900), Duty("L", "", (0,), 480, "", 780, 1260)
    activities = Activity(early, "day"), Activity(late, "day"), Activity(None, None)

    def transition(reduced, is_duty, rest):
        if not is_duty or rest == 1:
            return reduced, 0
        return (0, 0) if rest == 2 else (min(reduced + 1, 2), reduced == 2)

    shape = Automaton.of(Priority.RULE, [1, 1, 0], 3, transition, memory=14, rests=(11 * 60, 45 * 60))
    weeks = ["LELEE..", "LELELE. .LELE..", "LELE.EL E..EEE.", "LELELEL E..EEE."]
    filled = Filled(activities, [["EL.".index(day) for day in line.replace(" ", "")] for line in weeks])
    assert filled.line_costs([shape]) == [0, 1, 1, 2]


def test_each_stage_prices_what_it_can_see():
    draw = random.Random(5)
    frame = random_filling(draw).frame
    of_duties = frame.of_duties(lambda duty: 1)
    shapes = {kind: random_shape(kind, draw, frame, EVERYWHERE, Priority.RULE) for kind in KINDS}
    seen = {"permit": "activity_classes", "automaton": "classes"}
    seen |= dict.fromkeys(("window", "ordered window", "weekends", "whole line"), "values")
    shapes |= {kind: replace(shapes[kind], **{name: of_duties}) for kind, name in seen.items()}
    shapes["days off"] = replace(shapes["ordered window"], values=frame.off)
    shapes["dates"] = replace(shapes["window"], scope=Scope(days=[3]))

    def names(stage):
        return {name for name, shape in shapes.items() if priced(stage, [shape], frame)}

    assert names(Stage.DAYS_OFF) == {"days off"}
    assert names(Stage.FIXED_LISTS) == {"rest", "start", "permit", "week", "window", "ordered window"}
    assert names(Stage.GRID_ON_GIVEN_SHIFTS) == shapes.keys() - {"days off"}
    assert names(Stage.GRID) == names(Stage.DEAL) == shapes.keys()


@pytest.mark.parametrize("stage", Stage)
def test_a_shape_that_a_stage_does_not_know_is_an_error(stage):
    @dataclass(frozen=True)
    class Novel(Shape):
        reach = 0

    frame = random_filling(random.Random(0)).frame
    with pytest.raises(TypeError, match="Novel"):
        priced(stage, [Novel(Priority.AIM)], frame)
    dated = DayCost(Priority.COVER, lambda day, lines, activities: lines)
    if stage is Stage.DEAL:
        assert priced(stage, [dated], frame) == [dated]
    else:
        with pytest.raises(TypeError, match="real dates"):
            priced(stage, [dated], frame)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda off: Scope(weekdays=[7]), "0 to 6"),
        (lambda off: Scope(days=[-1]), "count from 0"),
        (lambda off: Window(Priority.AIM, off, 1, lambda sums, _: sums, scope=Scope(lines=[8])), "not among"),
        (lambda off: Window(Priority.AIM, off, 2, lambda sums, _: -sums), "negative cost"),
        (lambda off: Window(Priority.AIM, off[1:], 2, lambda sums, _: sums), "one value for each"),
        (lambda off: Window(Priority.AIM, 2 * off, 2, max, base=2), "under its base"),
        (lambda off: Window(Priority.AIM, off, 0, max, base=2), "no order"),
        (lambda off: Window(Priority.AIM, off, 40, max, base=2), "too long"),
        (lambda off: Automaton.of(Priority.AIM, off, 2, lambda *_: (2, 0), 7), "no state"),
        (lambda off: Automaton.of(Priority.AIM, off, 2, lambda *_: (0, 0), 7, (600, 500)), "must rise"),
    ],
)
def test_a_shape_that_the_kernels_would_misread_is_refused(make, fault):
    filled = random_filling(random.Random(0))
    with pytest.raises(ValueError, match=fault):
        on_grid(filled, [make(filled.frame.off)])
