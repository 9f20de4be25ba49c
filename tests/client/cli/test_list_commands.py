"""`lists`, `plan`, `describe` and `evaluate`, through real servers."""

import csv
import json
import signal

import psutil
import pytest

from fairrota_client import BadInput, load_plan, read_duties
from fairrota_client.duties.files import duties_csv
from tests.client.cli.terminal import Terminal
from tests.outside import EXAMPLES, checker, shared

CHAPTER, TOWN = EXAMPLES / "chapter", EXAMPLES / "town/duties.csv"
QUICKLY = ("--out", "out", "--work", 1)
FILES = {"rotation.csv", "lists.csv", "roster.csv", "summary.json", "plan.json", "report.html", "roster.xlsx"}


def measured(fairrota, duties, rest=11, folder="out"):
    figures = checker("check_roster").measure(duties, fairrota.folder / folder / "roster.csv", rest)
    assert figures["valid"], figures
    return figures


def saved(fairrota, folder="out"):
    return {path.name: path.read_bytes() for path in (fairrota.folder / folder).iterdir()}


@pytest.mark.parametrize(("name", "drivers"), [("spring-creek", 190), ("lynchburg", 36)])
def test_plan_on_operators_duties(fairrota, name, drivers):
    duties = shared(f"duties/{name}.csv")
    fairrota("plan", duties, "--rest", 0, *QUICKLY)
    figures = measured(fairrota, duties, rest=0)
    assert (figures["drivers"], figures["longest_work_block"] <= 6) == (drivers, True)
    assert figures["fewest_weekends_off"]
    summary = json.loads(saved(fairrota)["summary.json"])
    assert summary["figures"]["crew_deviation_h"] == pytest.approx(figures["crew_deviation_h"], abs=0.011)
    # The plan's own rules apply, so the short rests are no breach until --rest says so.
    fairrota("evaluate", duties, "out/roster.csv")


def test_starter_files_plan_with_services_that_end_with_the_command(standalone):
    standalone("init")
    with standalone.start(
        "plan", "duties.csv", "--problem", "problem.toml", "--rules", "rules.toml", *QUICKLY
    ) as process:
        services = set()
        while len(services) < 2 and process.poll() is None:
            services.update(psutil.Process(process.pid).children())
        assert "differs" not in process.communicate()[1]
    assert (process.returncode, len(services)) == (0, 2)
    assert not any(service.is_running() for service in services)
    assert saved(standalone).keys() == FILES
    assert "left as they are" in standalone("init", status=2).stderr


def test_the_published_lists_measure_as_in_the_chapter(fairrota):
    done = fairrota("evaluate", CHAPTER / "duties.csv", CHAPTER / "published-lists.csv", "--json")
    found = {
        each["name"]: each["figures"]["lists_deviation_h"] for each in json.loads(done.stdout)["evaluations"]
    }
    assert found == pytest.approx({"company": 1547.8, "grasp": 445.6}, abs=0.05)


def test_a_roster_is_compared_with_lists(fairrota):
    files = (CHAPTER / name for name in ("duties.csv", "example-roster.csv"))
    shown = " ".join(
        fairrota("evaluate", *files, "--against", CHAPTER / "published-lists.csv").stdout.split()
    )
    assert "List holders: total deviation 300.8 h better 445.6 h 1547.8 h" in shown
    assert "Whole crew: total deviation 387.0 h" in shown


def test_describe_gives_the_chapters_period_counts(fairrota):
    shown = " ".join(fairrota("describe", CHAPTER / "rotation.csv", CHAPTER / "duties.csv").stdout.split())
    assert "mon-thu 25 168 133, 126 1" in shown


def test_plain_grasp_repeats_with_its_seed(fairrota):
    flags = ("--method", "plain-grasp", "--q", 3, "--compare", "range", "--iterations", 3, "--seed", 5)
    for folder in ("a", "b"):
        fairrota("lists", CHAPTER / "rotation.csv", CHAPTER / "duties.csv", "--out", folder, *flags)
    assert saved(fairrota, "a")["roster.csv"] == saved(fairrota, "b")["roster.csv"]
    assert json.loads(saved(fairrota, "a")["summary.json"])["method"] == "SEARCH_METHOD_PLAIN_GRASP"
    rows = list(csv.DictReader(saved(fairrota, "a")["lists.csv"].decode().splitlines()))
    assert [row["kind"] for row in rows].count("fixed") == 25
    assert any(row["shares"] for row in rows)


def test_each_depot_gets_its_own_crew_and_the_rotation_file_says_so(fairrota):
    fairrota("plan", TOWN, "--per-depot", "--style", "rotating", *QUICKLY)
    fairrota("lists", "out/rotation.csv", TOWN, "--style", "rotating", "--subset-window", 6, *QUICKLY)
    figures = measured(fairrota, TOWN)
    assert (figures["drivers"], figures["away_from_depot_pct"], figures["fixed_lists"]) == (11 + 8, 0, 0)
    assert load_plan(fairrota.folder / "out").summary.rules.subset_window_minutes == 360


def test_awkward_names_go_through_a_plan_and_read_back(fairrota):
    duties = read_duties(TOWN)
    for duty, name in zip(
        duties, ["=1+1", "a,b", "two\nlines", "<script>x", "../x", "[bold]", "ñ"], strict=False
    ):
        duty.id, duty.depot = name, "@[/depot]"
    fairrota("plan", fairrota.write("duties.csv", duties_csv(duties)), *QUICKLY)
    roster = load_plan(fairrota.folder / "out").roster
    worked = {cell for driver in roster.drivers for week in driver.weeks for cell in week.days}
    assert worked - {"off", "reserve"} == {duty.id for duty in duties}
    for name in ("roster.csv", "lists.csv"):
        cells = {cell for row in csv.reader(saved(fairrota)[name].decode().splitlines(True)) for cell in row}
        assert not any(cell.startswith(("=", "@")) for cell in cells)


def test_a_broken_rule_exits_3_with_each_case_and_the_files(fairrota):
    done = fairrota("plan", TOWN, "--max-week", 8, *QUICKLY, status=3)
    violations = load_plan(fairrota.folder / "out").summary.evaluation.violations
    assert violations
    assert all(violation.description in done.stdout for violation in violations)
    fairrota("evaluate", TOWN, "out/roster.csv", status=3)
    fairrota("evaluate", TOWN, "out/roster.csv", "--max-week", 0, "--rest", 0)


def test_replanning_keeps_the_style_and_the_pinned_drivers(fairrota):
    fairrota("plan", TOWN, "--style", "rotating", *QUICKLY)
    changed = fairrota.write("duties.csv", TOWN.read_text().replace("12:09,6:59", "12:09,5:00"))
    done = fairrota("plan", changed, "--replan", "out", "--pin", 1, "--out", "new", "--work", 1)
    before, after = (load_plan(fairrota.folder / folder) for folder in ("out", "new"))
    assert (after.summary.style, after.roster.drivers[0]) == (before.summary.style, before.roster.drivers[0])
    assert "Unchanged" in done.stdout


def test_lists_start_from_a_roster_that_was_made_elsewhere(fairrota):
    roster, duties = CHAPTER / "example-roster.csv", CHAPTER / "duties.csv"
    fairrota("lists", CHAPTER / "rotation.csv", duties, "--replan", roster, *QUICKLY)
    assert load_plan(fairrota.folder / "out").summary.unchanged_drivers >= 25
    assert "no rotation" in fairrota("plan", duties, "--replan", roster, *QUICKLY, status=2).stderr


def test_replanning_adds_drivers_for_new_duties_and_keeps_everyones_days_off(fairrota):
    fairrota("plan", TOWN, "--per-depot", *QUICKLY)
    added = "".join(f"S31{n},sunday,South,09:00,17:00,8:00\n" for n in range(5))
    more = fairrota.write("duties.csv", TOWN.read_text() + added)
    done = fairrota("plan", more, "--replan", "out", "--out", "new", "--work", 1)
    assert "crew of South cannot cover" in done.stdout
    assert measured(fairrota, more, folder="new")["drivers"] > 19
    before, after = (
        {
            each.driver: [day == "off" for day in each.weeks[0].days]
            for each in load_plan(folder).roster.drivers
        }
        for folder in (fairrota.folder / "out", fairrota.folder / "new")
    )
    assert before.items() < after.items()


def test_the_first_ctrl_c_keeps_the_best_so_far(fairrota):
    with Terminal(fairrota, "plan", TOWN, "--out", "out", "--time-limit", 600) as terminal:
        terminal.read("Ctrl-C keeps the best so far")
        terminal.process.send_signal(signal.SIGINT)
        assert "stopped early" in terminal.read()
        assert terminal.process.wait() == 0
    assert measured(fairrota, TOWN)["drivers"] == 19


def test_a_failed_or_terminated_command_leaves_earlier_output_whole(fairrota):
    fairrota("plan", TOWN, *QUICKLY)
    before = saved(fairrota)
    too_few = fairrota("lists", "out/rotation.csv", CHAPTER / "duties.csv", *QUICKLY, status=2)
    assert "out/rotation.csv: " in too_few.stderr
    with Terminal(fairrota, "plan", TOWN, "--out", "out", "--time-limit", 600) as terminal:
        terminal.read("Ctrl-C keeps the best so far")
        terminal.process.terminate()
        terminal.read()
        assert terminal.process.wait() == 1
    assert saved(fairrota) == before

    summary = fairrota.folder / "out/summary.json"
    summary.write_text(summary.read_text().replace('"format_version": 1', '"format_version": 2'))
    with pytest.raises(BadInput, match="has format_version 2"):
        load_plan(summary.parent)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--rest", "-1"], "--rest: must be 0 to 24 hours"),
        (["--time-limit", "nan"], "--time-limit: must be over 0"),
        (["--q", 3], "only to --method plain-grasp"),
        (["--pin", 3], "--pin needs --replan"),
        (["--replan", "."], "holds no plan.json"),
        (["--present", "out/roster.csv"], "would be overwritten"),
        (["--problem", "absent.toml"], "absent.toml: cannot be read"),
    ],
)
def test_bad_options(fairrota, flags, message):
    assert message in fairrota("plan", TOWN, "--out", "out", *flags, status=2).stderr
    assert not list(fairrota.folder.iterdir())


@pytest.mark.parametrize("rules", [(), ("--problem", "rules.toml")])
def test_plan_never_goes_from_a_late_shift_straight_to_an_early_one(fairrota, rules):
    shifts = {"early": "05:00,13:00", "late": "15:00,23:00"}
    rows = [
        f"{shift}{number},{day_type},A,{times},8:00,{shift}"
        for shift, times in shifts.items()
        for day_type, count in (("weekday", 9), ("saturday", 8), ("sunday", 7))
        for number in range(count)
    ]
    duties = fairrota.folder / "shifts.csv"
    duties.write_text("\n".join(["duty,day_type,depot,start,end,hours,shift", *rows]))
    demand = "".join(f"{shift} = [9, 9, 9, 9, 9, 8, 7]\n" for shift in shifts)
    (fairrota.folder / "rules.toml").write_text(
        f'[demand]\n{demand}[patterns]\nrule = "any"\ndays_off = [2]\n'
    )
    fairrota("plan", duties, "--style", "rotating", *rules, *QUICKLY)
    assert measured(fairrota, duties)["drivers"] == 24
