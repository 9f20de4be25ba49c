"""The compiled loops. Each call is bounded to a fraction of a second, so none needs to be interrupted."""

import numpy as np
from numpy.typing import NDArray

from pattern_service.network.graph import Integers
from service_kit.kernels import cached

NONE = -1


@cached
def combine(
    children: NDArray[np.int32],
    best: Integers,
    roots: Integers,
    terms: Integers,
    gaps: Integers,
    needs: Integers,
    spare: Integers,
    value_bound: int,
    most_steps: int,
    leaves: Integers,
) -> int:
    """Branch and bound down one trie for each term (c, s) at once, a level at a time.

    Level 0 holds weekends off, where w_i s_j − w_j s_i ≤ gaps[i, j]. Each later level holds the weeks
    that work one period: Σ c·weeks must reach its `needs`, and the excess up to that level must stay
    within its `spare`. `best` is the highest value under a trie node.

    Writes the best choice to `leaves`, and returns the steps taken: `most_steps` if it did not finish.
    """
    count, last = len(terms), len(terms) * len(needs) - 1
    nodes = np.empty(last + 1 + count, np.int64)
    digits = np.empty(last + 1, np.int64)
    covered, excess, bounds = (
        np.zeros(last + 2, np.int64),
        np.zeros(last + 2, np.int64),
        np.zeros(last + 2, np.int64),
    )
    later = np.zeros(count, np.int64)
    for k in range(count - 1, -1, -1):
        nodes[k] = roots[k]
        bounds[0] += terms[k, 0] * best[roots[k]]
        if k:
            later[k - 1] = later[k] + terms[k, 0] * terms[k, 1]
    record, depth, steps = -(1 << 62), 0, 0
    digits[0] = -1
    while depth >= 0 and steps < most_steps and record < value_bound:
        steps += 1
        level, k = depth // count, depth % count
        digits[depth] += 1
        digit, c = digits[depth], terms[k, 0]
        over = covered[depth] + c * digit - needs[level] if level else 0
        if digit > terms[k, 1] or excess[depth] + over > spare[level]:
            depth -= 1
            continue
        child = children[nodes[depth], digit]
        if child == NONE or over + later[k] < 0:
            continue
        bound = bounds[depth] + c * (best[child] - best[nodes[depth]])
        allowed = bound > record
        for j in range(0 if level else k):
            lead = digit * terms[j, 1] - digits[j] * terms[k, 1]
            allowed = allowed and abs(lead) <= gaps[j, k]
        if not allowed:
            continue
        nodes[depth + count] = child
        if depth == last:
            record = bound
            for j in range(count):
                leaves[j] = nodes[last + 1 + j]
            continue
        ends_level = k == count - 1
        covered[depth + 1] = 0 if ends_level else covered[depth] + c * digit
        excess[depth + 1] = excess[depth] + (over if ends_level else 0)
        depth += 1
        bounds[depth], digits[depth] = bound, -1
    return steps


@cached
def longest_paths(
    tails: Integers,
    heads: Integers,
    gains: NDArray[np.float64],
    lengths: NDArray[np.float64],
    last_links: Integers,
) -> None:
    """Bellman-Ford from node 0, ignoring links back to it. They come nearly in order, so passes are few."""
    lengths[0], changed = 0.0, True
    while changed:
        changed = False
        for link in range(len(tails)):
            length = lengths[tails[link]] + gains[link]
            if heads[link] and length > lengths[heads[link]]:
                lengths[heads[link]], last_links[heads[link]], changed = length, link, True


@cached
def best_permutation(order: Integers, rests: Integers, follow: Integers) -> None:
    """Put in `order` its most even arrangement that is a closed walk, trying every one."""
    trial, record = np.empty_like(order), _unevenness(order, rests)
    for end in range(len(order)):
        at = end
        while at and trial[at - 1] > order[end]:
            trial[at] = trial[at - 1]
            at -= 1
        trial[at] = order[end]
    while True:
        cost = _unevenness(trial, rests)
        if cost < record and _closes(trial, follow):
            record = cost
            _copy(trial, order)
        # The next permutation in lexicographic order, with the first pattern held still.
        pivot = swap = len(trial) - 1
        while pivot > 1 and trial[pivot - 1] >= trial[pivot]:
            pivot -= 1
        if pivot <= 1:
            return
        while trial[swap] <= trial[pivot - 1]:
            swap -= 1
        trial[pivot - 1], trial[swap] = trial[swap], trial[pivot - 1]
        _reverse(trial, pivot, len(trial))


@cached
def exchange_segments(order: Integers, rests: Integers, follow: Integers, cuts: Integers) -> None:
    """For each row i ≤ j ≤ k of `cuts`, let order[i:j] and order[j:k] change places if that is no worse."""
    trial, record = np.empty_like(order), _unevenness(order, rests)
    for row in range(len(cuts)):
        _copy(order, trial)
        _reverse(trial, cuts[row, 0], cuts[row, 1])
        _reverse(trial, cuts[row, 1], cuts[row, 2])
        _reverse(trial, cuts[row, 0], cuts[row, 2])
        cost = _unevenness(trial, rests)
        if cost <= record and _closes(trial, follow):
            record = cost
            _copy(trial, order)


@cached
def _unevenness(order: Integers, rests: Integers) -> int:
    """The sum of the squared gaps between Sundays off, and far behind it that between weekends off.

    rests[pattern, week] is 2 for a weekend off, 1 for Sunday alone, 0 for neither and NONE past its end.
    """
    cost = 0
    for least in range(1, 3):
        week, first, previous, squares = 0, NONE, NONE, 0
        for pattern in order:
            for part in range(rests.shape[1]):
                if rests[pattern, part] >= least:
                    if first == NONE:
                        first = previous = week
                    squares += (week - previous) * (week - previous)
                    previous = week
                week += rests[pattern, part] != NONE
        cost = (cost << 20) + squares + (week - previous + first) * (week - previous + first)
    return cost


@cached
def _closes(order: Integers, follow: Integers) -> bool:
    """follow[node, pattern] is the node reached, or NONE."""
    for start in range(len(follow)):
        node = start
        for pattern in order:
            node = follow[node, pattern]
            if node == NONE:
                break
        if node == start:
            return True
    return False


@cached
def _reverse(items: Integers, start: int, end: int) -> None:
    for step in range((end - start) // 2):
        items[start + step], items[end - 1 - step] = items[end - 1 - step], items[start + step]


@cached
def _copy(source: Integers, target: Integers) -> None:
    """Slice assignment would take numba seconds to compile."""
    for at in range(len(source)):
        target[at] = source[at]
