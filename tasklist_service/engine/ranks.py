"""Weights that are ranks: worked out from a problem's own tables, so that no table's scale can upset them."""

import numpy as np

from tasklist_service.engine.objective import Objective, Weights

# A swap changes up to a week of each of two lines.
LINES, DAYS = 2, 7


def outweighing(objective: Objective, weights: Weights) -> float:
    """More than any one swap can gain at these weights: the weight of a rank above them all."""
    costs = objective.costs(weights)
    joints, activities = costs.joints, objective.grid.activities
    per_day = np.ptp(joints.rest) + np.ptp(joints.start) + joints.change + np.ptp(costs.permits)
    per_day += 2 * max(costs.away) + max(costs.keep) + np.abs(costs.prices).max() * activities["paid"].max()
    for number, total in enumerate(costs.totals):
        slope = total["cost"] + 2 * total["square_cost"] * total["curved_up_to"]
        per_day += slope * np.ptp(costs.values[:, number])
    per_line = (
        (DAYS + 1) * per_day + 2 * np.ptp(costs.week) + costs.disturb * objective.grid.lines["days"].max() / 7
    )
    per_line += objective.scans.most_gain(costs.scans, DAYS)
    return float(1 + LINES * per_line)
