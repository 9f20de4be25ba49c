"""The first candidate for large crews in large networks, where the covering problem is hard to group."""

import statistics
from random import Random

from benchmarks.markdown import header, row
from benchmarks.patterns.generated import Table, rotating_problem
from benchmarks.patterns.rotating import service_time
from fairrota.v1.pattern_service_pb2_grpc import PatternServiceStub
from tests.patterns.problems import events, from_table

SEEDS = range(10_000, 10_012)


def short_subcycles(seed: int) -> Table:
    """The rules of a rotating workforce problem, for over 100 drivers in subcycles of 4 to 12 weeks."""
    random, table = Random(seed), rotating_problem(4 * seed)
    scale = max(random.choice([4, 6, 10, 30]), -(-130 // table["rotation"]["drivers"]))
    demand = {
        shift: [scale * need + random.randint(0, 2) for need in week]
        for shift, week in table["demand"].items()
    }
    rotation = {"max_weeks": random.choice([4, 6, 8, 8, 12]), "weekend_off": random.random() < 0.6}
    return table | {"demand": demand, "rotation": rotation}


def many_shifts(seed: int) -> Table:
    """Six or eight shifts under the rules of `plan`. Half of them ban going back two shifts or more."""
    random = Random(seed)
    shifts = [f"shift {number}" for number in range(random.choice([6, 6, 8]))]
    demand = {}
    for shift in shifts:
        weekday = random.randint(200, 900)
        weekend = [int(weekday * random.uniform(*shares)) for shares in ((0.6, 0.85), (0.45, 0.7))]
        demand[shift] = [weekday] * 5 + weekend
    backwards = [[later, earlier] for at, earlier in enumerate(shifts) for later in shifts[at + 2 :]]
    sequence = {"work_days": [1, 6], "forbidden": backwards * (seed % 2)}
    return {"demand": demand, "rotation": {"weekend_off": True}, "sequence": sequence}


def first_candidates(stub: PatternServiceStub) -> None:
    header("Problems", "Rotation", "None, proved", "Median, s", "Slowest, s", "Fewest proved", "Value proved")
    for name, generate in ('`rule = "any"`, short subcycles', short_subcycles), ("many shifts", many_shifts):
        seconds, answers = [], []
        for seed in SEEDS:
            start = service_time()
            answers.append(events(stub, from_table(generate(seed)), 1)[-1])
            seconds.append(service_time() - start)
        found = [answer.candidate for answer in answers if answer.HasField("candidate")]
        row(
            f"{len(answers)} of {name}",
            len(found),
            sum(answer.end.HasField("conflict") for answer in answers),
            f"{statistics.median(seconds):.1f}",
            f"{max(seconds):.1f}",
            sum(candidate.fewest_drivers_proved for candidate in found),
            sum(candidate.best_value_proved for candidate in found),
        )
