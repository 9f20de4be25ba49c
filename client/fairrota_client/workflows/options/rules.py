"""The rules of a job: a file of them, and the three that are most often changed."""

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from pathlib import Path

from fairrota.v1.duty_pb2 import CrewMember, WorkRules
from fairrota_client.inputs.rules import read_rules, rule_keys
from fairrota_client.model.plan import Plan
from fairrota_client.workflows.options.values import minutes_of

_DAY_HOURS, _WEEK_HOURS = 24, 168


@dataclass(frozen=True)
class RuleOptions:
    """A rules file, and hours that hold over it, each written as 11, 10.5 or 10:30."""

    rules_file: Path | None = None
    rest: str | None = None
    max_week: str | None = None
    subset_window: str | None = None

    def over(self, earlier: WorkRules | None = None) -> WorkRules:
        """The earlier rules, changed first by the file and then by the single options."""
        rules = WorkRules() if earlier is None else copy(earlier)
        if self.rules_file:
            rules = read_rules(self.rules_file, rules)
        if self.rest is not None:
            rules.min_rest_minutes = minutes_of(self.rest, "--rest", _DAY_HOURS)
        if self.max_week is not None:
            rules.max_week_minutes = minutes_of(self.max_week, "--max-week", _WEEK_HOURS)
        if self.subset_window is not None:
            rules.subset_window_minutes = minutes_of(self.subset_window, "--subset-window", _DAY_HOURS)
        return rules

    def over_plan(self, plan: Plan) -> WorkRules:
        """The rules as the plan applied them, changed by these options.

        With another preset they start from the rules as they were asked for, since the values that the
        plan's preset filled in would hide those of the new one.
        """
        as_asked = self.over(plan.problem.rules)
        if as_asked.preset != plan.problem.rules.preset:
            return as_asked
        return self.over(plan.summary.rules)

    def sources(self, field: str = "rules") -> dict[str, str]:
        """The flag or key behind each rule, by its path in a request that has its rules in `field`."""
        file = f"{self.rules_file}: " if self.rules_file else ""
        places = {path: file + key for path, key in rule_keys()}
        if self.rest:
            places["min_rest_minutes"] = "--rest"
        if self.max_week:
            places["max_week_minutes"] = "--max-week"
        if self.subset_window:
            places["subset_window_minutes"] = "--subset-window"
        return {f"{field}.{path}": place for path, place in places.items()}


def with_crew(rules: WorkRules, members: Iterable[CrewMember]) -> WorkRules:
    """The same rules for other drivers. With no members, they suit a roster that has other names."""
    changed = copy(rules)
    changed.ClearField("crew")
    changed.crew.extend(members)
    return changed
