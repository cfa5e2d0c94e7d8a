"""The precise cuts of the clocks."""

from doctexp.claims.claim import Cases, Claim, Counterexample
from doctexp.core.verification import verify
from doctexp.hardness.clocks import double_clock, double_cuts


def _cuts_are_transversals(n: int) -> Cases:
    for size in range(1, n + 1):
        clock = double_clock(size)
        for cut in double_cuts(size):
            verdict = verify(clock, cut)
            yield 1 if verdict else Counterexample(str(verdict), clock, {"cut": sorted(cut)})


CLAIMS = [
    Claim(
        id="double-clock-60",
        paper_label="lem:doubleClockPrecise",
        statement="Every precise cut of a double clock is a transversal.",
        method="enumeration of the precise cuts",
        check=_cuts_are_transversals,
        sizes="n = 1..{n}",
        quick={"n": 6},
        full={"n": 30},
    ),
]
