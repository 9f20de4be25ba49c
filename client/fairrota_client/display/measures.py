"""The measures of a roster. Labels and meanings are the service's, so a new one needs nothing here."""

from collections.abc import Iterator
from dataclasses import dataclass

from fairrota.v1 import evaluation_pb2 as pb
from fairrota_client.display.wording import WEEKS_A_YEAR, clock, hours, number

# These are for one driver's mean week, so they add up over a crew and a year.
_PAY = frozenset({"overtime", "top_up", "extra_pay"})
_RANGE = "hours_range"
FLOOR_MEANING = "A floor is a figure that no roster of these duties with this many drivers can go below."


@dataclass(frozen=True)
class Figure:
    """A measure, worded for people. `yearly` is what it comes to in a year, where that is known."""

    name: str
    label: str
    value: float
    text: str
    meaning: str = ""
    more_is_better: bool = False
    yearly: str = ""
    floor: str = ""
    yearly_floor: str = ""

    def verdict(self, before: "Figure | None") -> str:
        """Say "better", "worse", or "same" if the two read the same. With nothing before, say nothing."""
        if before is None:
            return ""
        if before.text == self.text:
            return "same"
        return "better" if (self.value > before.value) == self.more_is_better else "worse"

    def remark(self, before: "Figure | None" = None) -> str:
        """The floor and the yearly amount in words, or "" for a figure that has neither."""
        floor = f"floor {self.floor}" if self.floor else ""
        year = f"{self.yearly} a year" if self.yearly else ""
        if year and self.name in _PAY:
            year += " for the crew"
        if self.yearly_floor:
            year += f" (floor {self.yearly_floor})"
        if year and before and before.yearly:
            year += f", against {before.yearly}"
        return "; ".join(filter(None, (floor, year)))


def figures(evaluation: pb.Evaluation | None) -> dict[str, Figure]:
    """An evaluation's figures by name, the most telling first. Lists without starting weeks have none."""
    if evaluation is None or not evaluation.crew.drivers:
        return {}
    given = list(evaluation.measures) or list(_of_format_1(evaluation))
    names = {measure.name for measure in given}
    given += [measure for measure in _of_fields(evaluation) if measure.name not in names]
    given.sort(key=lambda measure: measure.name in _PAY)
    return {measure.name: _figure(measure, evaluation) for measure in given}


def _figure(measure: pb.Measure, evaluation: pb.Evaluation) -> Figure:
    has_floor = measure.HasField("floor")
    yearly = yearly_floor = ""
    if measure.name in _PAY:
        driver_weeks = evaluation.crew.drivers * WEEKS_A_YEAR
        yearly = hours(measure.value * driver_weeks)
        yearly_floor = hours(measure.floor * driver_weeks) if has_floor else ""
    elif measure.name == _RANGE:
        yearly = hours(evaluation.crew.range_minutes * WEEKS_A_YEAR / evaluation.horizon_weeks)
    return Figure(
        measure.name,
        measure.label,
        measure.value,
        _in_unit(measure.value, measure.unit),
        measure.meaning,
        measure.more_is_better,
        yearly,
        _in_unit(measure.floor, measure.unit) if has_floor else "",
        yearly_floor,
    )


def points(gap: float) -> str:
    return f"{100 * gap:.1f} points"


def _in_unit(value: float, unit: int) -> str:
    if unit == pb.MEASURE_UNIT_MINUTES:
        return f"{clock(value)} h"
    if unit == pb.MEASURE_UNIT_SHARE:
        return f"{value:.{2 if 0 < value < 0.01 else 1}%}"
    if unit == pb.MEASURE_UNIT_SHARE_GAP:
        return points(value)
    return number(value, 1).removesuffix(".0")


def _of_fields(evaluation: pb.Evaluation) -> Iterator[pb.Measure]:
    """Two figures that the contract has as fields of their own."""
    if evaluation.HasField("shortest_rest_minutes"):
        yield pb.Measure(
            name="shortest_rest",
            label="Shortest rest",
            meaning="The least time between duties on neighbouring days.",
            value=evaluation.shortest_rest_minutes,
            unit=pb.MEASURE_UNIT_MINUTES,
            more_is_better=True,
        )
    yield pb.Measure(
        name="days_in_a_row",
        label="Most days in a row",
        meaning="Working days with no day off between them.",
        value=evaluation.longest_work_block_days,
        unit=pb.MEASURE_UNIT_COUNT,
    )


def _of_format_1(evaluation: pb.Evaluation) -> Iterator[pb.Measure]:
    """The measures that an older plan or service gives as fields."""
    spread = evaluation.crew.range_minutes / (evaluation.target_minutes or 1)
    share = pb.MEASURE_UNIT_SHARE
    yield pb.Measure(name=_RANGE, label="Hours range", value=spread, unit=share)
    for name, more_is_better in (
        ("same_duty_next_day", True),
        ("away_from_depot", False),
        ("own_duty", True),
    ):
        if value := getattr(evaluation, f"{name}_share"):
            label = name.replace("_", " ").capitalize()
            yield pb.Measure(name=name, label=label, value=value, unit=share, more_is_better=more_is_better)
