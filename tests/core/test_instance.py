import copy
import pickle

import networkx as nx
import pytest

from doctexp import InputError, Instance
from tests.support import random_instance


def test_networkx_and_pickle_round_trips():
    for seed in range(100):
        instance = random_instance(seed)
        back = Instance.from_networkx(instance.to_networkx())
        assert (back.names, back.weights) == (instance.names, instance.weights)
        assert (sorted(back.arcs), back.labels) == (sorted(instance.arcs), instance.labels)
        assert pickle.loads(pickle.dumps(instance)) == instance


def test_undirected_edges_go_both_ways_and_the_graph_is_left_alone():
    graph = nx.Graph()
    graph.add_edge((0, 1), frozenset("b"), permutation=[1, 2, 0])
    before = copy.deepcopy(graph)
    instance = Instance.from_networkx(graph)
    assert instance.arcs == ((0, 1, (1, 2, 0)), (1, 0, (2, 0, 1)))
    assert nx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize(
    ("node", "edge", "message"),
    [
        ({"weight": 0}, {}, "vertex 'a': weight"),
        ({"weight": 1.5}, {}, "vertex 'a': weight"),
        ({"weight": float("nan")}, {}, "vertex 'a': weight"),
        ({"deletable": "no"}, {}, "deletable"),
        ({}, {"sign": 0}, "arc 'a' -> 'b': sign"),
        ({}, {"parity": 2}, "parity"),
        ({}, {"parity": 1, "sign": 1}, "contradict"),
        ({}, {"permutation": [0, 0]}, "permutation"),
    ],
)
def test_bad_attributes_are_named(node, edge, message):
    graph = nx.DiGraph()
    graph.add_node("a", **node)
    graph.add_edge("a", "b", **edge)
    with pytest.raises(InputError, match=message):
        Instance.from_networkx(graph)
