"""Swaps under the service's own rules and aims, against the long way; and the kernels' cache."""

import numpy as np
import pytest

from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import seed_from, source_digest
from tasklist_service.engine.filling import EARLIER, list_partners
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.engine.swaps import ANY_DAYS, FIXED_DAYS
from tasklist_service.rules.shapes import Permit, Priority
from tasklist_service.search.fixed.strategy import FixedLists
from tasklist_service.search.grid.construct import construct
from tasklist_service.search.rotating.strategy import RotatingLists
from tests.tasklists.search.strategies import SEEDS, instance_of

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("freedom", [FIXED_DAYS, ANY_DAYS])
@pytest.mark.parametrize("style", [FixedLists, RotatingLists])
@pytest.mark.parametrize("seed", SEEDS)
def test_swaps_on_the_grid_keep_cover_and_change_the_cost_as_predicted(seed, style, freedom):
    (instance, book), generator = instance_of(seed, style), np.random.default_rng(seed)
    grid, frame, filling = instance.grid, instance.layout.frame, instance.blank()
    construct(instance.layout, filling, instance.repeatable, generator)
    classes = (generator.integers(3, size=len(each)) for each in (grid.lines, grid.activities))
    shapes = [*book.shapes(frame), Permit(Priority.AIM, *classes, generator.random((3, 3)))]
    whole = Objective(grid, frame, shapes, book.week_start, shifts_move=True)
    objective = whole.of_lines(np.arange(len(grid.lines)), whole.targets(filling))
    filling.hold[:] = generator.integers(EARLIER + 1, size=len(filling.hold))
    filling.wanted[:] = np.where(filling.hold > 0, filling.activity, -1)
    filling.role[:] = generator.integers(3, size=len(filling.role))
    priorities = {Priority.RULE: 2, Priority.HOURS: 0.01, Priority.FIRM_AIM: 0.1, Priority.AIM: 1}
    prices = generator.uniform(-0.01, 0.01, len(grid.sites))
    weights = Weights(priorities, away=(1, 0.7, 0.2), keep=(0, 0.3, 0.5), disturb=0.4, prices=prices)
    columns = instance.layout.columns(by_shift=False)

    def cover_and_days_off():
        days_off = (grid.activities["shift"][filling.activity] < 0).reshape(-1, 7).sum(axis=1)
        return sorted(zip(columns, filling.activity, strict=True)), days_off.tolist()

    before, kept = objective.cost(filling, weights), cover_and_days_off()
    plan = Round(5000, 3.0, freedom, days_off_share=0.5 * (freedom == ANY_DAYS))
    change = anneal(
        objective, filling, list_partners(grid, filling, columns), weights, plan, seed_from(generator)
    )
    assert change != 0
    assert objective.cost(filling, weights) - before == pytest.approx(change)
    assert cover_and_days_off() == kept


def test_a_kernel_is_compiled_anew_when_any_source_that_it_reaches_changes(tmp_path):
    (package := tmp_path / "tasklist_service").mkdir()
    sources = {
        "kernel": "from tasklist_service.step import a",
        "step": "from tasklist_service.far import b",
        "far": "b = 1",
        "other": "",
    }

    def digest(**changes):
        for name, source in (sources | changes).items():
            (package / f"{name}.py").write_text(source)
        return source_digest.__wrapped__(package / "kernel.py", tmp_path)

    assert digest() == digest(other="c = 1") != digest(far="b = 2")
