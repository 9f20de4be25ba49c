"""How the search's work is measured and cut up.

*Work* is counted in moves on the grid, of which a core makes about ten million a second. A run's *effort* is
the moves that it makes for each entry or cell; an effort of 0 asks it to finish as soon as it can.
"""

LEG = 2_000_000
LEAST_EFFORT = 40
ROUNDS = 32


def next_round(moves: float, move_work: float, done: float) -> tuple[int, float]:
    """Of a stage of so many moves: those to make at the next temperature, and the progress after them."""
    size = min(moves / ROUNDS, LEG / 2 / move_work)
    done += size / moves if moves else 1.0
    return int(size) + 1, done if done < 1 - 1e-9 else 1.0
