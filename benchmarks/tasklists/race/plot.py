"""Quality against time, a panel for each table."""

from importlib.util import find_spec
from pathlib import Path

from benchmarks.tasklists.race.arena import Arena, Point

OURS = "fairrota"
COLOURS = {OURS: "#0072b2", "Timefold": "#d55e00", "CP-SAT": "#009e73", "plain GRASP": "#777777"}

Traces = dict[str, list[Point]]


def plot(tables: dict[str, tuple[Arena, Traces]], path: Path) -> str:
    """A roster is drawn only if it ties with the best on every priority above the one on the axis."""
    if not find_spec("matplotlib"):
        return "No plot: install the `bench` extra"
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.ticker import LogFormatter, ScalarFormatter

    figure = Figure(figsize=(11, 6.4), layout="constrained")
    *panels, key = figure.subplots(2, 3).ravel()
    for panel, (name, (arena, traces)) in zip(panels, tables.items(), strict=False):
        best = min(point.rank for trace in traces.values() for point in trace)
        for method, trace in traces.items():
            drawn = [(at, arena.figure(rank)) for at, rank in trace if at and rank[:-1] == best[:-1]]
            style = {"marker": "o"} if method == OURS else {"marker": ".", "drawstyle": "steps-post"}
            panel.plot(*zip(*drawn, strict=True), color=COLOURS[method], **style)
        label = "deviation, h" if arena.fixed else "cost of hours and aims"
        panel.set(title=f"{name}, {arena.style}", xscale="log", yscale="log", xlabel="seconds", ylabel=label)
        panel.set_ylim(0.9 * arena.figure(best), min(panel.get_ylim()[1], 30 * arena.figure(best)))
        panel.xaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_major_formatter(ScalarFormatter())
        panel.yaxis.set_minor_formatter(LogFormatter(minor_thresholds=(2, 0.5)))
    for unused in (*panels[len(tables) :], key):
        unused.axis("off")
    lines = [Line2D([], [], color=colour, label=method) for method, colour in COLOURS.items()]
    key.legend(handles=lines, loc="center", frameon=False, title="Lower is better")
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=90)
    return f"The plot is in {path}"
