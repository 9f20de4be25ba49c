"""How a stage's work is cut into rounds."""

from tasklist_service.search.parameters import Parameters


def next_round(parameters: Parameters, moves: float, move_work: float, done: float) -> tuple[int, float]:
    """Of a stage of so many moves: those to make at the next temperature, and the progress after them."""
    size = min(moves / parameters.rounds, parameters.batch_work / 2 / move_work)
    done += size / moves if moves else 1.0
    return int(size) + 1, done if done < 1 - 1e-9 else 1.0
