"""Cover for absences, and revisions, against an exact model of the same dates."""

import random
from datetime import timedelta
from itertools import product

import pytest
from ortools.sat.python import cp_model

from fairrota.v1.duty_pb2 import CrewMember, WorkRules
from fairrota.v1.publishing_pb2 import CheckSwapRequest
from fairrota_client.errors import BadInput
from tests.publishing.cases import MONDAY, Dates, cells_of, driver, duty, request, revision_of

DAYS, REST, EVERY_DAY = 7, 660, range(1, 8)


def keeps_rest(first, second):
    return not (first and second) or 1440 + second.start_minute - first.end_minute >= REST


def small_case(seed, drivers=7, duties=4, absent=3):
    """A roster of one week that keeps the rules, with a reserve on most days. Odd seeds cap the week."""
    rng = random.Random(seed)
    table = [
        duty(f"d{n}", EVERY_DAY, rng.randint(6, 9), rng.choice([5, 7, 10, 13, 16])) for n in range(duties)
    ]
    by_id = {one.id: one for one in table}
    columns = []
    while len(columns) < DAYS:
        reserves = rng.choice([0, 1, 1, 2])
        cells = rng.sample(
            [*by_id, *["reserve"] * reserves, *["off"] * (drivers - duties - reserves)], drivers
        )
        pairs = [*zip(columns[-1], cells, strict=True)] if columns else []
        pairs += zip(cells, columns[0], strict=True) if len(columns) == DAYS - 1 else ()
        if all(keeps_rest(by_id.get(one), by_id.get(two)) for one, two in pairs):
            columns.append(cells)
        elif rng.random() < 0.002:
            columns.clear()
    weeks = list(zip(*columns, strict=True))
    cap = max(sum(by_id[cell].paid_minutes for cell in week if cell in by_id) for week in weeks)
    crew = [driver(str(number), "rotating", " ".join(week)) for number, week in enumerate(weeks)]
    asked = request(table, crew, rules=WorkRules(max_week_minutes=cap * (seed % 2), max_days_in_a_row=0))
    for _ in range(absent):
        add_absence(asked, str(rng.randrange(drivers)), rng.randrange(DAYS), rng.randint(1, 3))
    return asked


def add_absence(asked, name, day, days=1):
    first = MONDAY + timedelta(day)
    asked.absences.add(driver=name, first_date=str(first), last_date=str(first + timedelta(days - 1)))


def is_away(asked, name, day):
    when = str(MONDAY + timedelta(day))
    return any(away.driver == name and away.first_date <= when <= away.last_date for away in asked.absences)


def is_lawful(asked, name, cells):
    dates = Dates(asked)
    held = {member.driver: set(member.qualifications) for member in asked.rules.crew}
    needs = {need for cell in cells if cell in dates.due(0) for need in dates.due(0)[cell].needs}
    within_cap = dates.paid(cells) <= (asked.rules.max_week_minutes or 10_080)
    days_due = {member.driver: member.days for member in asked.rules.crew}.get(name)
    extra_days = sum(cell != "off" for cell in cells) - (days_due or 0)
    if days_due and not 0 <= extra_days <= asked.rules.max_extra_days:
        return False
    return (
        within_cap and min(dates.rests(name, cells), default=REST) >= REST and needs <= held.get(name, set())
    )


def exact(asked, settled):
    """The fewest open duties, and with them the fewest changes to the `settled` cells of those present."""
    dates, model, table = Dates(asked), cp_model.CpModel(), {one.id: one for one in asked.duties}
    held = {member.driver: set(member.qualifications) for member in asked.rules.crew}
    present = [
        (name, day)
        for name, day in product(dates.cycles, dates.days)
        if dates.plain(name, day) != "off" and not is_away(asked, name, day)
    ]
    works = {(*cell, what): model.new_bool_var("") for cell in present for what in (*table, "reserve")}
    for cell in present:
        model.add_exactly_one(works[*cell, what] for what in (*table, "reserve"))
    for day, what in product(dates.days, table):
        model.add_at_most_one(works[name, day, what] for name, at in present if at == day)
    for (name, day, what), chosen in works.items():
        if what not in table:
            continue
        before, after = (
            None if is_away(asked, name, at) else table.get(dates.plain(name, at)) for at in (-1, DAYS)
        )
        fits_before = day > 0 or keeps_rest(before, table[what])
        fits_after = day < DAYS - 1 or keeps_rest(table[what], after)
        if not (fits_before and fits_after and set(table[what].needs) <= held.get(name, set())):
            model.add(chosen == 0)
        for other in table:
            if (name, day + 1, other) in works and not keeps_rest(table[what], table[other]):
                model.add_at_most_one(chosen, works[name, day + 1, other])
    for name in dates.cycles if asked.rules.max_week_minutes else ():
        own = (
            table[key[2]].paid_minutes * var
            for key, var in works.items()
            if key[0] == name and key[2] in table
        )
        model.add(sum(own) <= asked.rules.max_week_minutes)
    left_open = DAYS * len(table) - sum(var for key, var in works.items() if key[2] in table)
    changes = sum(1 - works[*cell, settled[cell]] for cell in present if cell in settled)
    model.minimize(1000 * left_open + changes)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return divmod(round(solver.objective_value), 1000)


def own_duties(asked):
    dates = Dates(asked)
    cells = {(name, day): dates.plain(name, day) for name, day in product(dates.cycles, dates.days)}
    return {cell: what for cell, what in cells.items() if what not in ("off", "reserve")}


def assert_as_good_as_exact(publication, settled):
    asked, cells = publication.request, cells_of(publication)
    assert publication.summary.violation_count == len(publication.open_duties)
    changes = sum(cells[name][day] not in (what, "absent") for (name, day), what in settled.items())
    assert (len(publication.open_duties), changes) == exact(asked, settled)


@pytest.mark.parametrize("seed", range(60))
def test_absences_leave_the_fewest_duties_open_with_the_fewest_moved(client, seed):
    asked = small_case(seed)
    assert_as_good_as_exact(client.publish(asked), own_duties(asked))


@pytest.mark.parametrize("seed", range(60))
def test_a_sick_call_leaves_the_fewest_duties_open_with_the_fewest_changes(client, seed):
    first = client.publish(small_case(seed, absent=2))
    before = {(name, day): cell for name, own in cells_of(first).items() for day, cell in enumerate(own)}
    asked = revision_of(first)
    assert cells_of(client.publish(asked)) == cells_of(first)
    add_absence(asked, *random.Random(seed).choice([cell for cell in before if before[cell][0] == "d"]))
    revised = client.publish(asked)
    assert_as_good_as_exact(revised, before)
    assert {(one.driver, change.date, change.after) for one in revised.drivers for change in one.changes} == {
        (name, str(MONDAY + timedelta(day)), cell)
        for name, own in cells_of(revised).items()
        for day, cell in enumerate(own)
        if cell != before[name, day]
    }


def with_crew(asked):
    """Duty d0 needs a licence, which only those who have it in the roster hold."""
    asked.duties[0].needs.append("coach")
    for one in asked.roster.drivers:
        days = one.weeks[0].days
        member = CrewMember(driver=one.driver, days=max(1, sum(cell != "off" for cell in days)))
        member.weekly_minutes = 480 * member.days
        member.qualifications.extend(["coach"] * ("d0" in days))
        asked.rules.crew.append(member)
    return asked


@pytest.mark.parametrize("seed", range(20))
def test_cover_keeps_to_qualifications(client, seed):
    asked = with_crew(small_case(seed, absent=4))
    assert_as_good_as_exact(client.publish(asked), own_duties(asked))


@pytest.mark.parametrize("seed", range(12))
def test_all_who_could_lawfully_come_in_are_named_and_those_with_the_fewest_hours_first(client, seed):
    asked = small_case(seed, absent=2)
    for name in "012":
        add_absence(asked, name, 1, 5)
    for away in asked.absences:
        away.last_date = min(away.last_date, asked.last_date)
    asked.rules.max_extra_days = seed % 2
    publication = client.publish(with_crew(asked) if seed % 3 == 0 else asked)
    cells, weeks = cells_of(publication), {each.driver: each.weekly_minutes for each in asked.rules.crew}
    hours = {
        one.driver: (one.paid_minutes + one.credited_minutes) / weeks.get(one.driver, 1)
        for one in publication.drivers
    }
    assert publication.open_duties
    for left in publication.open_duties:
        day = int(left.date[-2:]) - MONDAY.day
        free = (name for name, own in cells.items() if own[day] == "off" and not is_away(asked, name, day))
        able = [
            name
            for name in free
            if is_lawful(asked, name, [*cells[name][:day], left.duty, *cells[name][day + 1 :]])
        ]
        assert sorted(left.could_be_asked) == able
        assert [hours[name] for name in left.could_be_asked] == pytest.approx(
            sorted(hours[name] for name in able)
        )


@pytest.mark.parametrize("seed", range(4))
def test_a_swap_is_allowed_just_where_both_drivers_then_keep_the_rules(client, seed):
    asked = with_crew(small_case(seed, absent=0))
    publication = client.publish(asked)
    cells, verdicts = cells_of(publication), set()
    for other, day in product("123456", range(DAYS)):
        swap = CheckSwapRequest(publication=revision_of(publication), driver="0", other_driver=other)
        swap.dates.append(str(MONDAY + timedelta(day)))
        lawful = all(
            is_lawful(asked, taker, [*cells[taker][:day], cells[giver][day], *cells[taker][day + 1 :]])
            for taker, giver in (("0", other), (other, "0"))
        )
        assert client.check_swap(swap).allowed == lawful
        verdicts.add(lawful)
    assert verdicts == {True, False}


def test_progress_is_sent_when_it_is_asked_for(client):
    seen = []
    publication = client.publish(small_case(0), seen.append)
    assert seen
    assert all(each.stage and 0 <= each.done <= 1 for each in seen)
    assert publication.drivers == client.publish(small_case(0)).drivers


def test_a_revision_of_a_few_days_keeps_the_rules_with_the_rest(client):
    for seed in range(20):
        first = client.publish(small_case(seed, absent=2))
        cells, asked = cells_of(first), revision_of(first)
        add_absence(asked, next(name for name, own in cells.items() if own[3][0] == "d"), 3)
        asked.week_one, asked.first_date, asked.last_date = str(MONDAY), *[str(MONDAY + timedelta(3))] * 2
        for name, (cell,) in cells_of(client.publish(asked)).items():
            if not any(is_away(asked, name, day) for day in (-1, DAYS)):
                assert is_lawful(first.request, name, [*cells[name][:3], cell, *cells[name][4:]])


def test_a_large_crew_finds_the_one_driver_who_can_help(client):
    """The reserve lacks the absent driver's licence, and of 400 others only one holds it."""
    duties = [duty(f"d{number}", EVERY_DAY) for number in range(401)]
    crew = [driver(one.id, "rotating", f"{one.id} " * 7) for one in duties]
    asked = request(duties, [*crew, driver("spare", "rotating", "reserve " * 7)])
    asked.duties[0].needs.append("coach")
    for one in asked.roster.drivers:
        held = ["coach"] * (one.driver in ("d0", "d257"))
        asked.rules.crew.add(driver=one.driver, days=7, weekly_minutes=3360, qualifications=held)
    add_absence(asked, "d0", 0, DAYS)
    publication = client.publish(asked)
    assert publication.keeps_rules
    assert (cells_of(publication)["d257"], publication.summary.own_duties_moved) == (["d0"] * DAYS, DAYS)


def test_an_open_duty_must_be_one_of_the_earlier_duties(client):
    asked = revision_of(client.publish(small_case(0)))
    asked.handed_out.open_duties.add(date=str(MONDAY), duty=99)
    with pytest.raises(BadInput, match=r"handed_out.open_duties\[\d+\].duty"):
        client.publish(asked)
