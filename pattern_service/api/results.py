"""Writes the model's results as messages."""

from fairrota.v1 import candidate_pb2 as pb
from fairrota.v1 import pattern_service_pb2, problem_pb2, rotation_pb2
from pattern_service.model.figures import Figures
from pattern_service.model.problem import Problem
from pattern_service.model.results import Analysis, Candidate, End, Rejection, RuleReference
from pattern_service.model.rotation import Rotation, Subcycle, written
from pattern_service.model.weeks import SATURDAY, SUNDAY

INT64_MAX = 2**63 - 1


def candidate_message(candidate: Candidate, token: str) -> pb.Candidate:
    (rotation, best_value_proved, note), figures, position = candidate
    return pb.Candidate(
        number=position.candidates,
        rotation=_rotation(rotation),
        figures=figures_message(rotation, figures),
        best_value_proved=best_value_proved,
        fewest_drivers_proved=position.fewest_proved,
        note=note,
        resume_token=token,
    )


def figures_message(rotation: Rotation, figures: Figures) -> pb.RotationFigures:
    return pb.RotationFigures(
        decomposition=rotation.decomposition,
        drivers=rotation.drivers,
        value=figures.value,
        horizon_weeks=min(rotation.horizon, INT64_MAX),
        weekend_gap=float(rotation.weekend_gap),
        longest_work_block=max(subcycle.longest_work_block for subcycle in rotation.subcycles),
        duty_sharing=figures.duty_sharing,
        subcycles=map(_subcycle_figures, rotation.subcycles, figures.shared_days),
        spare=[problem_pb2.ShiftDemand(shift=shift, drivers=row) for shift, row in figures.spare.items()],
    )


def rejection_message(rejection: Rejection) -> pb.Rejection:
    return pb.Rejection(
        decomposition=written(rejection.decomposition),
        reason=pb.RejectionReason.Value(f"REJECTION_REASON_{rejection.reason.name}"),
        description=rejection.reason.value,
        after_candidate=rejection.after_candidate,
    )


def end_message(end: End, token: str = "") -> pattern_service_pb2.SearchEnd:
    outcome = pattern_service_pb2.SearchOutcome.Value(f"SEARCH_OUTCOME_{end.outcome.name}")
    message = pattern_service_pb2.SearchEnd(
        outcome=outcome,
        description=f"{end.outcome.value} {end.next_step}".strip(),
        resume_token=token,
        next_step=end.next_step,
    )
    if end.conflict:
        message.description += f" {end.conflict}"
        message.conflict.smallest_proved = end.conflict.smallest_proved
        message.conflict.rules.extend(map(_rule, end.conflict.rules))
        message.conflict.remedies.extend(map(_rule, end.conflict.remedies))
        message.conflict.SetInParent()
    return message


def analysis_message(problem: Problem, analysis: Analysis | None) -> pb.Analysis:
    message = pb.Analysis(
        periods=len(problem.needs),
        total_demand=sum(problem.needs),
        peak_demand=problem.peak_demand,
        off_ratio=float(problem.off_ratio),
        formula_drivers=problem.formula_drivers,
    )
    if analysis:
        deduced = dict(vars(analysis))
        for days, cap in deduced.pop("pattern_caps").items():
            pattern = problem_pb2.Pattern(days=days, value=problem.valid_patterns[days])
            message.patterns.add(pattern=pattern, max_drivers=cap)
        message.MergeFrom(pb.Analysis(**deduced))
    return message


def _rotation(rotation: Rotation) -> rotation_pb2.Rotation:
    message = rotation_pb2.Rotation()
    for subcycle in rotation.subcycles:
        weeks = message.subcycles.add(drivers_per_week=subcycle.drivers_per_week).weeks
        for week in subcycle.weeks:
            weeks.add(days=week)
    return message


def _subcycle_figures(subcycle: Subcycle, shared_days: list[int]) -> pb.SubcycleFigures:
    return pb.SubcycleFigures(
        drivers_per_week=subcycle.drivers_per_week,
        weeks=len(subcycle.weeks),
        weekends_off=subcycle.weekends_off,
        saturdays_off=subcycle.days_off(SATURDAY),
        sundays_off=subcycle.days_off(SUNDAY),
        longest_work_block=subcycle.longest_work_block,
        shared_days=[rotation_pb2.Weekday.ValueType(day + 1) for day in shared_days],
    )


def _rule(rule: RuleReference) -> pb.RuleReference:
    return pb.RuleReference(field=rule.field, description=rule.description, plain_words=rule.words)
