import hashlib

from doctexp.hardness.clocks import double_clock, forward_clock, reverse_clock
from doctexp.hardness.synchronizer import all_pairs, synchronizer


def test_the_builders_keep_their_released_output():
    # The order of vertices and arcs counts too: stored runs know an instance by its content.
    digest = hashlib.sha256()
    for n in (1, 2, 3, 11):
        for k in (100, 137):
            gadgets = [f(n, k) for f in (forward_clock, reverse_clock, double_clock, synchronizer)]
            for d in (*gadgets, synchronizer(n, k, all_pairs(n)[::3])):
                digest.update(repr((d.names, d.weights, d.arcs, d.metadata)).encode())
    assert digest.hexdigest()[:16] == "fb4554c677b27b72"
