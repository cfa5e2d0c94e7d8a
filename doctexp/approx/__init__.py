"""The paper's 2-approximation, a function for each step. No SAT, LP or ILP solver is used.

Here a vertex is its position in `Instance.names`: `instance.indices(names)` gives the positions.
"""

from doctexp.approx.compression import Guess, compress
from doctexp.approx.guesses import successful_guesses
from doctexp.approx.monitor import Monitor
from doctexp.approx.restricted import restricted_cwc
from doctexp.approx.separators import important_separators, skew_separator
from doctexp.approx.shadows import (
    exact_shadows,
    forward_shadow,
    reverse_shadow,
    shadow,
    shadow_covers,
)
from doctexp.approx.splitters import splitter
from doctexp.approx.torso import bundle, find_permutations, labeled_torso
from doctexp.approx.ulc import node_ulc
from doctexp.core.problems import doubling

__all__ = [
    "Guess",
    "Monitor",
    "bundle",
    "compress",
    "doubling",
    "exact_shadows",
    "find_permutations",
    "forward_shadow",
    "important_separators",
    "labeled_torso",
    "node_ulc",
    "restricted_cwc",
    "reverse_shadow",
    "shadow",
    "shadow_covers",
    "skew_separator",
    "splitter",
    "successful_guesses",
]
