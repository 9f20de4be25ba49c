"""An evaluation, as a message."""

from fairrota.v1 import evaluation_pb2, rotation_pb2
from tasklist_service.conversion.description import write_day
from tasklist_service.evaluation.figures import Evaluation, Evenness, Violation


def write_evaluation(evaluation: Evaluation) -> evaluation_pb2.Evaluation:
    return evaluation_pb2.Evaluation(
        horizon_weeks=evaluation.horizon,
        target_minutes=evaluation.target,
        crew=_write_evenness(evaluation.crew) if evaluation.whole_crew else None,
        lists=_write_evenness(evaluation.lists),
        subsets=[
            evaluation_pb2.SubsetEvenness(subset=subset, evenness=_write_evenness(evenness))
            for subset, evenness in evaluation.subsets.items()
        ],
        drivers=[
            evaluation_pb2.DriverFigures(
                driver=driver.name,
                subset=driver.subset,
                paid_minutes=driver.paid,
                deviation_minutes=driver.deviation,
                weekends_off=driver.weekends_off,
                reserve_days=driver.reserve_days,
            )
            for driver in evaluation.drivers
        ],
        violations=map(_write_violation, evaluation.violations),
        violation_count=evaluation.violation_count,
        own_duty_share=evaluation.own_duty_share,
        same_duty_next_day_share=evaluation.same_duty_next_day_share,
        away_from_depot_share=evaluation.away_from_depot_share,
        shortest_rest_minutes=evaluation.shortest_rest,
        longest_work_block_days=evaluation.longest_work_block,
    )


def _write_evenness(evenness: Evenness) -> evaluation_pb2.Evenness:
    return evaluation_pb2.Evenness(
        drivers=evenness.drivers,
        total_deviation_minutes=evenness.total,
        range_minutes=evenness.range,
        mean_deviation_minutes=evenness.mean,
    )


def _write_violation(violation: Violation) -> evaluation_pb2.Violation:
    return evaluation_pb2.Violation(
        rule=evaluation_pb2.WorkRule.ValueType(violation.rule.value),
        driver=violation.driver,
        week=violation.week + 1,
        day=rotation_pb2.WEEKDAY_UNSPECIFIED if violation.day is None else write_day(violation.day),
        duty=violation.duty,
        description=violation.description,
    )
