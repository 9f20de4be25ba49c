"""An evaluation, as a message."""

from fairrota.v1 import evaluation_pb2, rotation_pb2
from tasklist_service.api.description import write_day
from tasklist_service.checking.evaluation.figures import Evaluation, Evenness
from tasklist_service.checking.findings import RuleCheck, Violation
from tasklist_service.model.duties import DutyTable, name_days
from tasklist_service.model.kinds import DutyKind, DutyKinds
from tasklist_service.rules.base import Measure


def write_evaluation(evaluation: Evaluation, table: DutyTable, kinds: DutyKinds) -> evaluation_pb2.Evaluation:
    away = evaluation.measure("away_from_depot")
    if away is None and evaluation.whole_crew and any(driver.subset for driver in evaluation.drivers):
        away = 0.0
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
        own_duty_share=evaluation.measure("own_duty"),
        same_duty_next_day_share=evaluation.measure("same_duty_next_day"),
        away_from_depot_share=away,
        shortest_rest_minutes=evaluation.shortest_rest,
        longest_work_block_days=evaluation.longest_work_block,
        rules=map(write_check, evaluation.checks),
        measures=map(write_measure, evaluation.measures),
        notices=evaluation.notices,
        kinds=[
            evaluation_pb2.DutiesOfKind(
                kind=kind,
                meaning=kinds.meaning(kind),
                duties=[place for place, duty in enumerate(table.duties) if kinds.has(kind, duty)],
            )
            for kind in DutyKind
            if table.has_times
        ],
        depots=[
            evaluation_pb2.DepotEvenness(
                depot=depot,
                target_minutes=evaluation.depot_targets[depot],
                evenness=_write_evenness(evenness),
            )
            for depot, evenness in evaluation.depots.items()
        ],
    )


def write_check(check: RuleCheck) -> evaluation_pb2.RuleCheck:
    return evaluation_pb2.RuleCheck(
        name=check.name,
        description=check.words,
        outcome=evaluation_pb2.RuleOutcome.ValueType(check.verdict.value),
        cases=check.cases,
        reason=check.unchecked,
    )


def write_measure(measure: Measure) -> evaluation_pb2.Measure:
    return evaluation_pb2.Measure(
        name=measure.name,
        label=measure.label,
        meaning=measure.meaning,
        value=measure.value,
        unit=evaluation_pb2.MeasureUnit.ValueType(measure.unit.value),
        more_is_better=measure.more_is_better,
        floor=measure.floor,
    )


def _write_evenness(evenness: Evenness) -> evaluation_pb2.Evenness:
    return evaluation_pb2.Evenness(
        drivers=evenness.drivers,
        total_deviation_minutes=evenness.total,
        range_minutes=evenness.range,
        mean_deviation_minutes=evenness.mean,
    )


def _write_violation(violation: Violation) -> evaluation_pb2.Violation:
    week, day = divmod(violation.day, 7)
    where = [f"driver {violation.driver}"] if violation.driver else []
    where.append(f"week {week + 1}")
    if not violation.whole_week:
        where.append(name_days((day,)))
    return evaluation_pb2.Violation(
        rule=evaluation_pb2.WorkRule.ValueType(violation.fault.value),
        rule_name=violation.rule,
        driver=violation.driver,
        week=week + 1,
        day=rotation_pb2.WEEKDAY_UNSPECIFIED if violation.whole_week else write_day(day),
        duty=violation.duty,
        description=f"{', '.join(where)}: {violation.words}",
    )
