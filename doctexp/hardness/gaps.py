"""The gap that each lemma promises for its output, given the gap epsilon of its input.

The gap of a CSP is its least share of violated constraints, that of PSI the least share of
missed pattern edges, and that of a digraph optimum / budget - 1.
"""

from fractions import Fraction

from doctexp.hardness.bcsp import BCSP
from doctexp.hardness.degree import expander_constants


def bcsp4_delta(csp: BCSP, epsilon: Fraction) -> Fraction:
    """`lem:toBCSP4`, with 2 / (3 gamma) for its 1 / (3 gamma), and this CSP's gamma and l."""
    gamma, ell = expander_constants(csp)
    return epsilon / (4 * ell * (1 + 2 / (3 * gamma)))


def bcsp3_delta(epsilon: Fraction) -> Fraction:
    """`lem:toBCSP3`."""
    return epsilon / 15


def adoct_delta(epsilon: Fraction) -> Fraction:
    """`lem:direction2`."""
    return epsilon / 121


def chain_delta(csp: BCSP, epsilon: Fraction) -> Fraction:
    """The steps that `reduce(csp, "adoct")` takes, for a CSP without repeated scopes."""
    if csp.degree > 4:
        epsilon = bcsp4_delta(csp, epsilon)
    return adoct_delta(bcsp3_delta(epsilon) if csp.degree > 3 else epsilon)
