"""The largest requests that the service takes. Each name is the one that a refusal quotes."""

from service_kit.fields import within_limit

LIMITS = {
    "max_duties": 200_000,
    "max_drivers": 100_000,
    "max_subcycles": 20_000,
    "max_cycle_weeks": 520,
    "max_rotation_weeks": 100_000,
    "max_horizon_weeks": 10_000,
    "max_driver_weeks": 25_000_000,
    "max_roster_days": 15_000_000,
    "max_compatibility_cells": 4_000_000,
    "max_subset_cells": 250_000,
    "max_days_off_bytes": 4_000_000,
    "max_shifts": 32,
    "max_name_length": 200,
    "max_search_seconds": 3_600,
    "max_iterations": 1_000_000,
    "max_work": 1_000_000,
    "max_checkpoint_bytes": 3_000_000,
}


def check_limit(limit: str, value: float, field: str) -> None:
    """Refuses the field if the value is over the limit of this name."""
    within_limit(value, LIMITS[limit], field, limit)
