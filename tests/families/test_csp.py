import itertools

from doctexp.families.csp import CSP, RANDOM_CSP
from doctexp.hardness.bcsp import BCSP


def test_the_constraint_graph_is_simple_and_as_regular_as_it_can_be():
    for n, degree in itertools.product(range(1, 11), range(11)):
        csp = RANDOM_CSP.make(n, {"n": n, "degree": degree})
        assert csp == BCSP.of(csp.domains, csp.constraints)
        assert len({frozenset(c[:2]) for c in csp.constraints}) == len(csp.constraints)
        assert csp.degree <= degree and len(csp.constraints) == n * min(degree, n - 1) // 2


def test_the_planted_assignment_violates_the_given_share():
    for seed, (share, count) in itertools.product(range(5), [(0, 0), (0.1, 3), (1, 30)]):
        csp = CSP.make(seed, {"n": 20, "violations": share})
        assert csp.violated(csp.metadata["planted"]) == count


def test_the_seed_decides_scopes_and_relations():
    first, again, other = (CSP.make(seed, {}) for seed in (0, 0, 1))
    assert first == again
    assert [c[:2] for c in first.constraints] != [c[:2] for c in other.constraints]
