"""Turning a check of one digraph into an entry of the ledger."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import Any

from doctexp.claims.approximation.definitions import Vertices
from doctexp.claims.approximation.digraphs import Sample
from doctexp.claims.claim import Affected, Cases, Claim, Counterexample, Slip
from doctexp.core.instance import Instance

Checked = Iterator[str | Counterexample]
"""For each case in which the premise holds: its kind, such as "yes" or "no", or what failed."""


def case(
    holds: bool, kind: object, d: Instance, failure: str, **details: Any
) -> str | Counterexample:
    """One case. `failure` is a template over `details`, whose sets become sorted lists."""
    if holds:
        return {True: "yes", False: "no"}[kind] if isinstance(kind, bool) else str(kind)
    listed = {key: _listed(value) for key, value in details.items()}
    return Counterexample(failure.format(**listed), d, listed)


def _listed(value: Any) -> Any:
    if isinstance(value, set | frozenset):
        return sorted(map(_listed, value))
    return list(map(_listed, value)) if isinstance(value, tuple | list) else value


def solves(
    find: Callable[[int], Vertices | None],
    best: Vertices | None,
    valid: Callable[[Vertices], bool],
    d: Instance,
    kind: str = "yes",
    **details: Any,
) -> Checked:
    """Check an exact algorithm `find(k)` at the optimum, just under it, and with room to spare."""
    optimum = d.n + 1 if best is None else len(best)
    for k in sorted({optimum - 1, optimum, d.n}.intersection(range(d.n + 1))):
        found = find(k)
        holds = k < optimum if found is None else len(found) == optimum <= k and valid(found)
        failure = "with k = {k} the answer is {found}, but a least solution is {best}"
        outcome = "no" if found is None else kind if found else "empty"
        yield case(holds, outcome, d, failure, k=k, found=found, best=best, **details)


def _cases(
    check: Callable[[Instance], Checked], needs: Collection[str], digraphs: Iterable[Instance]
) -> Cases:
    missing = set(needs)
    for d in digraphs:
        for outcome in check(d):
            if isinstance(outcome, Counterexample):
                yield outcome
            else:
                missing.discard(outcome)
                yield 1
    if missing:
        raise AssertionError(
            f"the check saw no case of kind {min(missing)!r}; it proves too little"
        )


def entry(
    id: str,
    paper_label: str,
    statement: str,
    check: Callable[[Instance], Checked],
    quick: Iterable[Instance],
    full: Iterable[Instance] | None = None,
    *,
    section: str,
    title: str,
    how: str,
    over: str = "",
    needs: Collection[str] = ("yes", "no"),
    corrected: bool = False,
    slip: Slip | None = None,
    affects: Affected | None = None,
) -> Claim:
    """A claim that `check` passes on every digraph, with cases of all the kinds that it `needs`.

    `over` says what else the check runs through for each digraph. An id that ends in "-printed"
    is that of a statement which is wrong as printed.
    """
    sampled, printed = isinstance(quick, Sample), id.endswith("-printed")
    return Claim(
        id=id,
        paper_label=paper_label,
        section=section,
        title=title,
        statement=statement,
        method=f"{'sampling' if sampled else 'enumeration'}: {how}",
        check=partial(_cases, check, () if printed else needs),
        sizes="{digraphs}" + f"; {over}" * bool(over),
        quick={"digraphs": quick},
        full={"digraphs": full or quick},
        expected="refuted" if printed else "tested" if sampled else "verified",
        corrected=corrected,
        slip=slip,
        affects=affects,
    )
