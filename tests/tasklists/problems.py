"""Problems for the tests: the chapter's, some written out, and seeded random ones."""

import random
from collections import Counter

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.duty_pb2 import Duty, WorkRules
from fairrota.v1.rotation_pb2 import Rotation, Subcycle, Week
from fairrota_client import read_duties, read_rotation
from tests.outside import EXAMPLES

FIXED, ROTATING = pb.LIST_STYLE_FIXED, pb.LIST_STYLE_ROTATING
SHIFTS = {"x": "day", "m": "morning", "a": "afternoon", ".": "off"}


def chapter(**rules):
    return pb.TaskListProblem(
        rotation=read_rotation(EXAMPLES / "chapter/rotation.csv"),
        duties=read_duties(EXAMPLES / "chapter/duties.csv"),
        rules=WorkRules(**rules),
    )


def subcycle(drivers, weeks, depot=""):
    """`weeks` as in "xxxxx.. ..xxxxx"."""
    rows = [Week(days=[SHIFTS[day] for day in week]) for week in weeks.split()]
    return Subcycle(drivers_per_week=drivers, weeks=rows, depot=depot)


def duty(name, days, paid, start=None, span=None, **more):
    end = None if start is None else start + (span or paid)
    return Duty(id=name, days=map(int, days), paid_minutes=paid, start_minute=start, end_minute=end, **more)


def problem(subcycles, duties, **rules):
    return pb.TaskListProblem(rotation=Rotation(subcycles=subcycles), duties=duties, rules=WorkRules(**rules))


def runs(iterations=2, **more):
    return pb.SearchOptions(iterations=iterations, **more)


def at_work(subcycles):
    drivers = Counter()
    for each in subcycles:
        for week in each.weeks:
            for day, shift in enumerate(week.days):
                drivers[shift, day + 1] += each.drivers_per_week
    return drivers


def random_problem(seed):
    """One or two shifts, uneven cycles, spare drivers, depots, and day types that overlap."""
    rng = random.Random(seed)
    letters = rng.choice(["x", "x", "ma"])

    def week():
        letter, off = rng.choice(letters), rng.sample(range(7), rng.choice([2, 2, 3]))
        return "".join("." if day in off else letter for day in range(7))

    lengths = [rng.choice([1, 2, 3, 4, 6]) for _ in range(rng.randint(2, 4))]
    subcycles = [subcycle(rng.randint(1, 3), " ".join(week() for _ in range(n))) for n in lengths]
    room, duties = at_work(subcycles), []
    for letter in letters:
        for days in ("12345", "1234", "5", "67", "6", "7", "2"):
            most = min(room[SHIFTS[letter], int(day)] for day in days)
            for _ in range(rng.randint(most * 2 // 3, most)):
                start = rng.randrange(300, 480) + (360 if letter == "a" else rng.choice([0, 0, 300]))
                paid, depot = rng.randrange(300, 560), rng.choice("NNS")
                span = paid + rng.choice([0, 0, 0, 240])
                duties.append(
                    duty(str(len(duties)), days, paid, start, span, depot=depot, shift=SHIFTS[letter])
                )
                room.subtract((SHIFTS[letter], int(day)) for day in days)
    rules = {"min_rest_minutes": rng.choice([0, 540, 660]), "max_week_minutes": rng.choice([0, 0, 2500])}
    return problem(subcycles, duties, subset_window_minutes=rng.choice([0, 360]), **rules)


def days_of(plan):
    return {
        driver.driver: [day for week in driver.weeks for day in week.days] for driver in plan.roster.drivers
    }
