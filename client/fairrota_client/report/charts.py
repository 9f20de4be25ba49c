"""The geometry of the hours chart: a bar for each driver, by series and then from the least busy up."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

# Narrower bars than this many to the width run together, and so get no gaps between them.
_MOST_SEPARATE_BARS = 200


@dataclass(frozen=True)
class Bar:
    series: str
    minutes: float
    name: str


@dataclass(frozen=True)
class Axis:
    """Hours from `low` to `high`, with 0 between them."""

    low: float
    high: float
    step: float

    def depth(self, hours: float) -> float:
        """How far below the chart's top these hours lie, in per cent of its height."""
        return round(100 * (self.high - hours) / (self.high - self.low), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        marks = (self.step * n for n in range(round(self.low / self.step), round(self.high / self.step) + 1))
        return [(self.depth(mark), f"{mark:+,g} h".replace("-", "−") if mark else "target") for mark in marks]


@dataclass(frozen=True)
class Chart:
    """An SVG path for each series, in a box that is `bars` wide and 100 high."""

    axis: Axis
    names: list[str]
    paths: dict[str, str]

    @property
    def bars(self) -> int:
        return len(self.names)


def axis_for(bars: Sequence[Bar]) -> Axis:
    """Choose an axis of at least an hour each way, so that a few minutes look as small as they are."""
    hours = [-1, 1, *(bar.minutes / 60 for bar in bars)]
    low, high = min(hours), max(hours)
    magnitude = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(magnitude * factor for factor in (1, 2, 5, 10) if magnitude * factor * 6 >= high - low)
    return Axis(step * math.floor(low / step), step * math.ceil(high / step), step)


def chart(bars: Sequence[Bar], axis: Axis) -> Chart:
    ordered = sorted(bars, key=lambda bar: (bar.series, bar.minutes))
    width = 0.8 if len(bars) <= _MOST_SEPARATE_BARS else 1
    zero, paths = axis.depth(0), defaultdict(list)
    for place, bar in enumerate(ordered):
        height = round(axis.depth(bar.minutes / 60) - zero, 2)
        # A driver who is exactly on target still shows.
        height = math.copysign(max(abs(height), 1), height)
        paths[bar.series].append(f"M{place + (1 - width) / 2:g} {zero:g}v{height:g}h{width:g}V{zero:g}z")
    return Chart(
        axis, [bar.name for bar in ordered], {series: "".join(path) for series, path in paths.items()}
    )
