import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from gidcompat.model.disjoint_groups import first_in_group, group_numbers


@pytest.mark.parametrize("seed", range(30))
def test_the_groups_are_scipys(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 2000)
    links = rng.integers(count, size=(rng.integers(2 * count), 2))
    graph = coo_array((np.ones(len(links)), links.T), shape=(count, count))
    groups = connected_components(graph, directed=False)[1]
    assert group_numbers(count, links).tolist() == groups.tolist()
    assert first_in_group(count, links).tolist() == list(map(groups.tolist().index, groups))


def test_a_chain_in_the_worst_order_is_one_group():
    # With its bits reversed, every other link of the chain survives each round.
    chain = np.arange(1 << 16).reshape((2,) * 16).T.ravel()
    assert not group_numbers(len(chain), np.column_stack([chain[:-1], chain[1:]])).any()


def test_things_without_links_stay_apart():
    assert group_numbers(3, []).tolist() == [0, 1, 2]
    assert first_in_group(0, []).tolist() == []
