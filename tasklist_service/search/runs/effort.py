"""How a stage's work is cut into rounds, and a round's among groups of lines."""

from tasklist_service.search.parameters import Parameters


def next_round(parameters: Parameters, moves: float, move_work: float, done: float) -> tuple[int, float]:
    """Of a stage of so many moves: those to make at the next temperature, and the progress after them."""
    size = min(moves / parameters.rounds, parameters.batch_work / 2 / move_work)
    done += size / moves if moves else 1.0
    return int(size) + 1, done if done < 1 - 1e-9 else 1.0


def count_groups(parameters: Parameters, working_days: int, lines: int) -> int:
    """A power of two, so that the usual numbers of cores share them evenly."""
    most = min(working_days // parameters.least_group_days, lines // parameters.least_group_lines)
    return 1 << (max(1, most).bit_length() - 1)
