"""Rosters and sets of lists side by side, on the terminal and as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from rich.text import Text

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.output.evaluations import outcome
from fairrota_client.cli.output.terminal import out, print_paragraph, print_table
from fairrota_client.display import hours, rules
from fairrota_client.display.measures import Figure, figures
from fairrota_client.display.wording import PRESENT, counted

T = TypeVar("T")

# "Worse" is in capitals so that it stands out without colour too.
_VERDICTS = {
    "better": Text("better", "green"),
    "worse": Text("WORSE", "bold red"),
    "same": Text("same", "dim"),
}


@dataclass(frozen=True)
class Comparison:
    """Evaluations by name. `subject` is called better or worse than `baseline`, and sets the horizon."""

    evaluations: Mapping[str, Evaluation]
    subject: str
    baseline: str | None = None

    def print_measures(self) -> None:
        own, after = self.evaluations[self.subject], list(self.evaluations).index(self.subject) + 1

        def row(label: str, cells: Sequence[object], verdict: object = "") -> list[object]:
            verdicts = [verdict] if self.baseline else []
            return [label, *cells[:after], *verdicts, *cells[after:]]

        every = self.evaluations.values()
        rows = [
            row("Drivers", [each.crew.drivers or "" for each in every]),
            row("Mean week", [hours.mean_week(each) for each in every]),
        ]
        if any(each.lists.drivers != each.crew.drivers for each in every):
            rows.insert(1, row(hours.HOLDERS, [each.lists.drivers for each in every]))
        remarks = []
        for found in self._rows():
            figure, before = found.get(self.subject), found.get(self.baseline or "")
            texts = [found[name].text if name in found else "" for name in self.evaluations]
            verdict = _VERDICTS.get(figure.verdict(before), "") if figure else ""
            rows.append(row(next(iter(found.values())).label, texts, verdict))
            if figure and (remark := figure.remark(before)):
                remarks.append(f"{figure.label}: {remark}.")
        print_table([str(cell) for cell in row("", list(self.evaluations))], (r for r in rows if any(r[1:])))
        out.print()
        for line in (*remarks, " ".join(self._footnotes(own))):
            print_paragraph(line)

    def print_rules(self) -> None:
        out.print()
        rows = (
            [
                *(outcome(found.get(name, rules.UNASKED)) for name in self.evaluations),
                (found.get(self.subject) or next(iter(found.values()))).description,
            ]
            for found in _side_by_side({name: rules.checks(each) for name, each in self.evaluations.items()})
        )
        print_table([*self.evaluations, "Rule"], rows, text_columns=len(self.evaluations) + 1)
        reasons = (rule.reason for each in self.evaluations.values() for rule in each.rules if rule.reason)
        for reason in dict.fromkeys(reasons):
            print_paragraph(f"{rules.NOT_CHECKED.capitalize()}: {reason}.")
        for name, each in self.evaluations.items():
            if not each.rules:
                print_paragraph(f"{name}: {rules.verdict(each)}")

    def as_json(self) -> dict[str, Any]:
        """Each figure that both have, in its own unit: minutes, a share from 0 to 1, or a count."""
        pairs = ((found.get(self.subject), found.get(self.baseline or "")) for found in self._rows())
        changes = [
            {
                "name": figure.name,
                "label": figure.label,
                "value": figure.value,
                "against": before.value,
                "verdict": figure.verdict(before),
            }
            for figure, before in pairs
            if figure and before
        ]
        return {"name": self.subject, "against": self.baseline, "measures": changes}

    def _rows(self) -> Iterator[dict[str, Figure]]:
        yield from _side_by_side({name: figures(each) for name, each in self.evaluations.items()})
        yield from _side_by_side({name: self._hours(each) for name, each in self.evaluations.items()})

    def _hours(self, evaluation: Evaluation) -> dict[str, Figure]:
        """The crew's figures of hours, and the list holders' too where bare lists are compared.

        The crew's range is left out, as it is among the measures already.
        """
        scale = self.evaluations[self.subject].horizon_weeks / evaluation.horizon_weeks
        groups = {"crew": (hours.CREW, evaluation.crew)}
        if not all(each.crew.drivers for each in self.evaluations.values()):
            groups["lists"] = hours.HOLDERS, evaluation.lists
        found = (
            replace(figure, name=f"{field}.{figure.name}", label=f"{who}: {figure.label.lower()}")
            for field, (who, group) in groups.items()
            for figure in hours.figures(group, scale)
            if group.drivers
        )
        return {figure.name: figure for figure in found if figure.name != "crew.range_minutes"}

    def _footnotes(self, own: Evaluation) -> Iterator[str]:
        if self.baseline not in (None, PRESENT):
            yield f"Better and worse are against {self.baseline}."
        yield f"Deviations are over {counted(own.horizon_weeks, 'week')}."
        for name, each in self.evaluations.items():
            yield from hours.caveats(own, each, name)


def _side_by_side(columns: Mapping[str, Mapping[str, T]]) -> Iterator[dict[str, T]]:
    """For each key of any column, the columns that have it. The fullest column sets the order."""
    fullest_first = sorted(columns.values(), key=len, reverse=True)
    for key in dict.fromkeys(key for column in fullest_first for key in column):
        yield {name: column[key] for name, column in columns.items() if key in column}
