"""The gap study: CSPs of degree 3 through the reduction to annotated DOCT, both solved exactly.

`jobs` also lists the jobs of `gap_steps`, which measures each step of the chain by itself.
"""

import time
from fractions import Fraction

from doctexp.formats import constraints
from doctexp.hardness.chain import reduce
from doctexp.hardness.gaps import adoct_delta
from doctexp.hardness.optima import least_violations
from doctexp.runner.jobs import Findings, Job
from doctexp.solving import solve
from doctexp.studies import gap_steps
from doctexp.studies.gap_cases import Case, cases, findings, planted, slack

# Variables, values, density of the relations, planted shares of violations, and seeds.
_QUICK = (
    (4, 2, 0.4, (0, 0.2, 0.5), 2),
    (4, 3, 0.3, (0, 0.2, 0.5), 2),
    (6, 3, 0.3, (0, 0.15, 0.3), 2),
    (8, 4, 0.2, (0, 0.1, 0.25), 1),
    (12, 3, 0.3, (0, 0.1, 0.2), 1),
)
_FULL = (
    (10, 3, 0.3, (0, 0.1, 0.2, 0.3), 3),
    (20, 3, 0.35, (0, 0.05, 0.1), 2),
    (20, 5, 0.25, (0, 0.05, 0.1), 1),
    (100, 3, 0.35, (0, 0.01), 1),
)


def jobs(profile: str) -> list[Job]:
    grid = _QUICK + (_FULL if profile == "full" else ())
    own = [case for row in grid for case in cases(*row)]
    own_jobs = [Job("gap", f"{__name__}:measure", {"case": case}) for case in own]
    return own_jobs + gap_steps.jobs(profile)


def measure(case: Case) -> Findings:
    """One row of gap.csv.

    It holds if the optimum is k exactly for a satisfiable CSP, is at least k plus the number of
    violated constraints (and so meets the paper's bound), and decodes to an assignment as good.
    """
    started = time.perf_counter()
    name, csp = planted(case)
    violated, reduction = least_violations(csp), reduce(csp, "adoct")
    budget = reduction.instance.metadata["budget"]
    result = solve(reduction.instance)
    assert result.status == "optimal" and result.weight is not None
    epsilon, delta = Fraction(violated, len(csp.constraints)), Fraction(result.weight, budget) - 1
    decoded = csp.violated(reduction.backward(result.cover))
    holds = (
        (violated == 0) == (result.weight == budget)
        and delta >= adoct_delta(epsilon)
        and violated <= decoded <= result.weight - budget
    )
    row = {
        "instance": name,
        "variables": len(csp.domains),
        "constraints": len(csp.constraints),
        "violated": violated,
        "budget": budget,
        "optimum": result.weight,
        "epsilon": float(epsilon),
        "delta": float(delta),
        "holds": holds,
        "domain": case["domain"],
        "planted": csp.violated(csp.metadata["planted"]),
        "bound": float(adoct_delta(epsilon)),
        "slack": slack(delta, adoct_delta(epsilon)),
        "seconds": round(time.perf_counter() - started, 3),
    }
    return findings("gap", [row], lambda: constraints.dumps(csp))
