"""What came of checking each rule. A rule that was not checked is never called kept."""

from collections import Counter
from dataclasses import dataclass

from fairrota.v1 import evaluation_pb2 as pb
from fairrota_client.display.wording import counted

KEPT, BROKEN, NOT_CHECKED = "kept", "broken", "not checked"
_OUTCOMES = {pb.RULE_OUTCOME_KEPT: KEPT, pb.RULE_OUTCOME_BROKEN: BROKEN}
_OPEN = pb.WORK_RULE_DUTY_OPEN
_WORST_FIRST = (BROKEN, NOT_CHECKED, KEPT)


@dataclass(frozen=True)
class Check:
    """The outcome of checking one rule. `reason` says why it was not checked, or not everywhere."""

    description: str
    outcome: str
    cases: int
    reason: str

    @property
    def text(self) -> str:
        return f"{BROKEN} in {counted(self.cases, 'case')}" if self.outcome == BROKEN else self.outcome

    @property
    def words(self) -> str:
        return f"{self.description} ({self.reason})" if self.reason else self.description


# For a rule that only one of two compared rosters was held to.
UNASKED = Check("", NOT_CHECKED, 0, "")


def checks(evaluation: pb.Evaluation | None) -> dict[str, Check]:
    """The checks, worst first. They go by description, as a rule may be asked for with several values."""
    found = (
        Check(rule.description, _OUTCOMES.get(rule.outcome, NOT_CHECKED), rule.cases, rule.reason)
        for rule in (evaluation.rules if evaluation else ())
    )
    return {each.description: each for each in sorted(found, key=lambda one: _WORST_FIRST.index(one.outcome))}


def cases(evaluation: pb.Evaluation) -> list[pb.Violation]:
    """The cases of broken rules to show. A duty that is open on its day in every week is shown once."""
    weeks = Counter((each.duty, each.day) for each in evaluation.violations if each.rule == _OPEN)
    shown = []
    for case in evaluation.violations:
        if case.rule != _OPEN or weeks[case.duty, case.day] < max(2, evaluation.horizon_weeks):
            shown.append(case)
        elif case.week == 1:
            shown.append(pb.Violation(description=case.description.replace("week 1, ", "every ", 1)))
    return shown


def worst_outcome(evaluation: pb.Evaluation) -> str:
    if evaluation.violation_count:
        return BROKEN
    return next((check.outcome for check in checks(evaluation).values()), NOT_CHECKED)


def verdict(evaluation: pb.Evaluation) -> str:
    """All rules in a sentence. An older plan or service gives only the cases."""
    if not evaluation.rules:
        count = evaluation.violation_count
        found = f"A rule is broken in {counted(count, 'case')}" if count else "No broken rule is recorded"
        return f"{found}. This result does not say which rules were checked."
    counts = Counter(check.outcome for check in checks(evaluation).values())
    if counts.keys() == {KEPT}:
        return "Every rule that was asked for was checked, and is kept."
    return ", ".join(f"{counted(count, 'rule')} {outcome}" for outcome, count in counts.items()) + "."
