"""The geometry of the hours chart: a bar for each driver, from the least busy to the busiest."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

# Narrower bars than this many to the width run together, and so get no gaps between them.
_MOST_SEPARATE_BARS = 200


@dataclass(frozen=True)
class Axis:
    """Hours from `low` to `high`, with 0 between them."""

    low: float
    high: float
    step: float

    def depth(self, hours: float) -> float:
        """In per cent of the chart's height, from its top."""
        return round(100 * (self.high - hours) / (self.high - self.low), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        marks = (self.step * n for n in range(round(self.low / self.step), round(self.high / self.step) + 1))
        return [(self.depth(mark), f"{mark:+,g} h".replace("-", "−") if mark else "target") for mark in marks]


@dataclass(frozen=True)
class Chart:
    """An SVG path for each series, in a box that is `bars` wide and 100 high."""

    axis: Axis
    bars: int
    paths: dict[str, str]


def axis_for(deviations: Sequence[float]) -> Axis:
    """At least an hour each way, so that a few minutes look as small as they are."""
    low, high = min(-1.0, min(deviations) / 60), max(1.0, max(deviations) / 60)
    magnitude = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(magnitude * factor for factor in (1, 2, 5, 10) if magnitude * factor * 6 >= high - low)
    return Axis(step * math.floor(low / step), step * math.ceil(high / step), step)


def chart(deviations: Sequence[tuple[float, str]], axis: Axis) -> Chart:
    """`deviations` are minutes from the target, each with the name of its series."""
    width = 0.8 if len(deviations) <= _MOST_SEPARATE_BARS else 1
    zero, paths = axis.depth(0), defaultdict(list)
    for place, (minutes, series) in enumerate(sorted(deviations, key=lambda bar: bar[0])):
        # A driver who is exactly on target still shows.
        height = round(axis.depth(minutes / 60) - zero, 2)
        height = math.copysign(max(abs(height), 0.6), height)
        paths[series].append(f"M{place + (1 - width) / 2:g} {zero:g}v{height:g}h{width:g}V{zero:g}z")
    return Chart(axis, len(deviations), {series: "".join(bars) for series, bars in paths.items()})
