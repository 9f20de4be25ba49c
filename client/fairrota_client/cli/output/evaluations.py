"""One roster's measures, hours and rules, on the terminal."""

from collections.abc import Iterable, Sequence
from itertools import groupby, zip_longest

from rich.text import Text

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.cli.output.terminal import out, print_paragraph, print_table
from fairrota_client.display import hours as evenness
from fairrota_client.display import rules
from fairrota_client.display.measures import Figure, figures

_MOST_CASES_ON_SCREEN = 10
_MOST_PARTS = 6
_STYLES = {rules.KEPT: "green", rules.NOT_CHECKED: "yellow", rules.BROKEN: "bold red"}


def print_evaluation(evaluation: Evaluation) -> None:
    if measures := list(figures(evaluation).values()):
        _print_measures(measures)
        out.print()
    _print_hours(evaluation)


def _print_measures(measures: Sequence[Figure]) -> None:
    """Print the measures in two columns, but give those with a remark a line each."""
    labels = max(len(figure.label) for figure in measures) + 2
    values = max(len(figure.text) for figure in measures)

    def cell(figure: Figure | None) -> Text:
        if figure is None:
            return Text()
        return Text.assemble(figure.label.ljust(labels), (figure.text.rjust(values), "bold"))

    for has_remark, group in groupby(measures, key=lambda figure: bool(figure.remark())):
        block = list(group)
        half = len(block) if has_remark else (len(block) + 1) // 2
        for left, right in zip_longest(block[:half], block[half:]):
            line = Text.assemble(cell(left), "    ", left.remark(), cell(right))
            line.rstrip()
            out.print(line)


def _print_hours(evaluation: Evaluation) -> None:
    groups = evenness.groups(evaluation)
    parts = [group for group in groups if group.is_part and not group.target]
    if len(parts) > _MOST_PARTS:
        groups = [group for group in groups if group not in parts]
    targets = ["Target"] if evaluation.depots else []
    out.print(f"{evenness.heading(evaluation)}:")
    rows = (
        [
            f"  {group.name}" if group.is_part else group.name,
            group.drivers,
            *(group.target for _ in targets),
            *(figure.text for figure in group.figures),
        ]
        for group in groups
    )
    print_table(("", "Drivers", *targets, *evenness.LABELS), rows)


def outcome(check: rules.Check) -> Text:
    return Text(check.text.capitalize(), _STYLES[check.outcome])


def print_rules(evaluation: Evaluation) -> None:
    out.print()
    checks = rules.checks(evaluation).values()
    if not checks:
        print_paragraph(rules.verdict(evaluation))
    for check in checks:
        label = outcome(check)
        label.pad_right(max(len(each.text) for each in checks) + 2 - len(label))
        print_paragraph(check.words, label)


def print_notices(notices: Iterable[str]) -> None:
    for place, notice in enumerate(notices):
        if not place:
            out.print()
        print_paragraph(notice, Text("Note: ", "yellow"))


def print_violations(evaluation: Evaluation, owner: str) -> None:
    if not evaluation.violation_count:
        return
    out.print(f"\nBroken rules in {owner}:", style="bold red")
    lines = [case.description for case in rules.cases(evaluation)]
    shown = lines[: _MOST_CASES_ON_SCREEN if out.is_terminal else None]
    out.print("\n".join(f"  {line}" for line in shown))
    if more := len(lines) - len(shown) + evaluation.violation_count - len(evaluation.violations):
        advice = "; send the output to a file to see them" if out.is_terminal else ""
        out.print(f"  and {more} more{advice}")
