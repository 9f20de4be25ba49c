"""`fairrota award`: the lists go to the drivers by seniority and their ranked choices."""

from collections import Counter, defaultdict
from typing import Annotated

import typer

from fairrota.v1.evaluation_pb2 import Evaluation
from fairrota.v1.publishing_pb2 import Award, AwardListsResponse
from fairrota_client.cli.flags.common import CREW_FILE, PLAN_FOLDER, Flags
from fairrota_client.cli.flags.tables import COLUMN_FLAGS
from fairrota_client.cli.output.evaluations import print_notices, print_rules
from fairrota_client.cli.output.terminal import out, print_table
from fairrota_client.display.wording import counted
from fairrota_client.rpc.client import Client
from fairrota_client.workflows import award as workflow

_MOST_ROWS_SHOWN = 50
_CHOSEN = ("their first choice", "their second choice", "their third choice", "a later choice")
_UNCHOSEN, _UNPLACED = "a list that they did not choose", "no place"

_FLAGS = Flags(
    plan_folder=PLAN_FOLDER,
    bids_file=typer.Argument(metavar="BIDS.csv", help="Ranked choices, most senior first."),
    out=typer.Option("--out", metavar="FILE", help="Where to write; DIR/awards.csv by default."),
    crew_file=CREW_FILE,
    column_options=COLUMN_FLAGS,
)


def award(client: Client, options: Annotated[workflow.AwardOptions, _FLAGS]) -> None:
    """Award a plan's lists by seniority and the drivers' ranked choices."""
    awarded = workflow.award(client, options)
    if len(awarded.rows) <= _MOST_ROWS_SHOWN:
        rows = [(row.seniority, row.name, row.list, row.driver, row.choice) for row in awarded.rows]
        print_table(("", "Name", "List", "Driver", "Choice"), rows, text_columns=4)
        out.print()
    _print_tally(awarded.answer)
    print_rules(Evaluation(rules=awarded.answer.rules))
    print_notices(_passed_over(awarded))
    out.print(f"\nSaved {awarded.path}. Give it to `fairrota publish` as --drivers.")


def _print_tally(result: AwardListsResponse) -> None:
    got = Counter(map(_outcome, result.awards))
    for outcome in filter(got.get, (*_CHOSEN, _UNCHOSEN, _UNPLACED)):
        out.print(f"{counted(got[outcome], 'driver')} got {outcome}.")
    if result.vacant:
        places = counted(sum(len(offered.drivers) for offered in result.vacant), "place")
        names = ", ".join(offered.name for offered in result.vacant[:_MOST_ROWS_SHOWN])
        ending = ", …" if len(result.vacant) > _MOST_ROWS_SHOWN else "."
        out.print(f"{places} left, on lists {names}{ending}")


def _passed_over(awarded: workflow.Awarded) -> list[str]:
    """Say which choices could not be given, and why. Those of one bidder with one reason go together."""
    words = []
    for row, got in zip(awarded.rows, awarded.answer.awards, strict=True):
        lists = defaultdict(list)
        for choice in got.passed_over:
            lists[choice.reason].append(choice.list)
        words += [f"{row.name} did not get list {' or '.join(names)}: {why}." for why, names in lists.items()]
        if not got.list and awarded.answer.vacant:
            words.append(f"{row.name} may work none of the places that are left.")
    if len(words) > _MOST_ROWS_SHOWN:
        words[_MOST_ROWS_SHOWN:] = [f"{awarded.path} has the other choices that were passed over."]
    return words


def _outcome(got: Award) -> str:
    if got.choice:
        return _CHOSEN[min(got.choice, len(_CHOSEN)) - 1]
    return _UNCHOSEN if got.list else _UNPLACED
