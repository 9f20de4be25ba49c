"""The flags of `lists` and `plan`."""

import typer

from fairrota_client.cli.flags.common import CREW_FILE, RULE_FLAGS, Flags, count_option
from fairrota_client.cli.flags.tables import DUTY_FILE_FLAGS
from fairrota_client.workflows.options.planning import DEFAULT_OPEN_PERCENT

LIST_FLAGS = Flags(
    out=typer.Option(metavar="DIR", help="The folder for the roster, lists and report."),
    style=typer.Option(help="fixed (the default) keeps a driver on one duty; rotating evens out best."),
    aim=typer.Option(help="balanced (the default) also seeks steady, restful weeks; hours only equal hours."),
    list_weeks=count_option("The longest rotating list; by default 8 weeks, or the problem's max_weeks."),
    time_limit=typer.Option(metavar="SECONDS", help="How long to search, in place of --work."),
    work=count_option("How much to search, in millions of moves; by default 16 to 240, by size."),
    iterations=count_option("Make this many runs, for a result that repeats."),
    seed=typer.Option(metavar="N", help="Seeds the search."),
    method=typer.Option(help="plain-grasp is the original method, as a baseline."),
    q=count_option("Plain GRASP's candidate list size; 2 by default.", "--q"),
    compare=typer.Option(help="How plain GRASP compares solutions."),
    replan=typer.Option(
        metavar="DIR", help="An earlier plan (for `lists`, or a roster file) whose work is to be kept."
    ),
    pin=typer.Option(metavar="DRIVER", help="With --replan, leave this driver as is. Repeatable."),
    lock=typer.Option(
        metavar="DRIVER[:WEEK][:DAYS]", help="With --replan, keep these days, now and in later re-plans."
    ),
    unlock=typer.Option(
        metavar="DRIVER[:WEEK][:DAYS]", help="Let these locked or edited days change again; or `all`."
    ),
    present=typer.Option(metavar="ROSTER.csv", help="Today's roster or lists, for a before and after."),
    present_patterns=typer.Option(metavar="FILE", help="The patterns of today's lists."),
    present_drivers=count_option("The crew of today's lists, relief included."),
    rules=RULE_FLAGS,
    duty_files=DUTY_FILE_FLAGS,
)

PLAN_FLAGS = Flags(
    problem_file=typer.Option("--problem", metavar="PROBLEM.toml", help="Rules for the days off."),
    per_depot=typer.Option("--per-depot", help="Give each depot a crew of its own."),
    drivers=count_option("Plan for this many drivers, in place of the fewest."),
    crew_file=CREW_FILE,
    allow_open=typer.Option(
        "--allow-open", help="With too few drivers, give the best roster and its open duties."
    ),
    absence_rate=typer.Option(metavar="PERCENT", help="Size the crew for this much leave and sickness."),
    open_under=typer.Option(
        metavar="PERCENT", help=f"The duties that absence may leave open; {DEFAULT_OPEN_PERCENT} by default."
    ),
    **LIST_FLAGS.by_field,
)
