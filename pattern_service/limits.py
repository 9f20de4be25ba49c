"""The largest requests that the service takes. Each name is the one that a refusal quotes."""

from service_kit.fields import within_limit

LIMITS = {
    "max_demand": 100_000,
    "max_demand_weeks": 52,
    "max_drivers": 200_000,
    "max_shifts": 32,
    "max_patterns": 5_000,
    "max_pattern_weeks": 8,
    "max_pattern_value": 1_000_000,
    "max_week_sets": 32,
    "max_templates": 500,
    "max_proportion_parts": 1_000_000,
    "max_forbidden_sequences": 1_000,
    "max_block_length": 60,
    "max_network_arcs": 100_000,
    "max_network_cells": 4_000_000,
    "max_program_variables": 500_000,
    "max_cycle_weeks": 520,
    "max_subcycles": 1_000,
    "max_checked_subcycles": 20_000,
    "max_rotation_weeks": 100_000,
    "max_posed_problems": 1_000,
    "max_horizon_weeks": 1_000_000_000,
    "max_name_length": 200,
    "max_token_length": 16_384,
    "max_search_seconds": 3_600,
}


def check_limit(limit: str, value: float, field: str) -> None:
    within_limit(value, LIMITS[limit], field, limit)
