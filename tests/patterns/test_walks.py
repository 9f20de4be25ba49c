"""Strong components, against SciPy's."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pattern_service.network.walks import strong_components


def test_strong_components_are_scipys():
    generator = np.random.default_rng(0)
    for _ in range(300):
        nodes = generator.integers(1, 25)
        ends = generator.integers(nodes, size=(generator.integers(3 * nodes), 2))
        graph = csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(nodes, nodes))
        theirs = connected_components(graph, connection="strong")[1]
        ours = strong_components(list(map(tuple, ends.tolist())))
        assert ours.keys() == set(ends.flat)
        assert all((ours[a] == ours[b]) == (theirs[a] == theirs[b]) for a in ours for b in ours)
