"""The workbook's first sheet: the rules, the measures and the hours, with the present work beside them."""

from collections.abc import Iterator

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota_client.display import hours, measures, plans, rules
from fairrota_client.display.wording import PRESENT, THIS_PLAN
from fairrota_client.model.plan import Plan
from fairrota_client.report.workbook.sheets import Book, Row, Styled

_WIDTHS = (44, 19, 19, 12, 75)


def write_summary(book: Book, plan: Plan, present: Evaluation | None) -> None:
    rows = list(_rows(plan, present))
    if present:
        book.page("Summary", _WIDTHS, rows)
    else:
        without = [row if len(row) < len(_WIDTHS) else (row[0], row[2], row[4]) for row in rows]
        book.page("Summary", _WIDTHS[::2], without)


def _rows(plan: Plan, present: Evaluation | None) -> Iterator[Row]:
    """Give rows of one cell, which runs across the page, or of label, present, plan, verdict and remark."""
    evaluation = plan.summary.evaluation
    yield [Styled(plans.title(plan), "title")]
    yield [plans.subtitle(plan)]
    yield [Styled(rules.verdict(evaluation), rules.worst_outcome(evaluation))]
    yield from ([Styled(notice, "notice")] for notice in plans.notices(plan.summary))
    yield from _rules(evaluation, present)
    yield from _measures(evaluation, present)
    yield from _hours(evaluation, present)
    yield []
    yield [plans.claim(plan.summary)]


def _header(label: str, remark: str) -> list[Row]:
    return [[], [Styled(text, "header") for text in (label, PRESENT, THIS_PLAN, "", remark)]]


def _rules(evaluation: Evaluation, present: Evaluation | None) -> Iterator[Row]:
    before, checks = rules.checks(present), rules.checks(evaluation)
    if checks:
        yield from _header("Rule", "Why not checked" if any(each.reason for each in checks.values()) else "")
    for name, check in checks.items():
        outcomes = (Styled(each.text, each.outcome) for each in (before.get(name, rules.UNASKED), check))
        yield check.description, *outcomes, "", check.reason


def _measures(evaluation: Evaluation, present: Evaluation | None) -> Iterator[Row]:
    before, figures = measures.figures(present), measures.figures(evaluation)
    yield from _header("Measure", "Meaning")
    for name, figure in figures.items():
        words = figure.meaning
        if remark := figure.remark(before.get(name)):
            words += f" {remark.capitalize()}."
        yield _compared(figure.label, figure, before.get(name), words)
    if any(figure.floor for figure in figures.values()):
        yield [measures.FLOOR_MEANING]


def _hours(evaluation: Evaluation, present: Evaluation | None) -> Iterator[Row]:
    yield from _header("Hours", hours.heading(evaluation))
    for group in hours.groups(evaluation, present):
        if group.target:
            yield f"{group.name}: target", "", Styled(group.target, "figure"), "", ""
        if group.target or not (group.is_part or group.is_present):
            for figure, was in zip(group.figures, group.before, strict=True):
                yield _compared(f"{group.name}: {figure.label.lower()}", figure, was, "")
    if present:
        for caveat in hours.caveats(evaluation, present):
            yield [caveat]


def _compared(label: str, figure: measures.Figure, before: measures.Figure | None, remark: str) -> Row:
    verdict = figure.verdict(before)
    return (
        label,
        before.text if before else "",
        Styled(figure.text, "figure"),
        Styled(verdict, verdict),
        remark.strip(),
    )
