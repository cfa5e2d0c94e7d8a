"""Turning a check of one digraph into an entry of the ledger."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from doctexp.claims.approximation.definitions import Vertices, weight
from doctexp.claims.approximation.digraphs import Small
from doctexp.claims.claim import Affected, Cases, Claim, Counterexample, Slip
from doctexp.core.instance import Instance

Kinds = set[str]
Checked = Iterator[Kinds | Counterexample]
"""For each case in which the premise holds: its kinds, such as "yes" or "no", or what failed."""


def case(
    holds: bool, kind: bool | str | Mapping[str, object], d: Instance, failure: str, **details: Any
) -> Kinds | Counterexample:
    """One case. `failure` is a template over `details`, whose sets become sorted lists.

    `kind` is yes or no, a name, or several names with whether each applies.
    """
    if holds and isinstance(kind, Mapping):
        return {name for name, applies in kind.items() if applies}
    if holds:
        return {("no", "yes")[kind] if isinstance(kind, bool) else str(kind)}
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
    kind: str | Mapping[str, object] = "yes",
    **details: Any,
) -> Checked:
    """Check an exact algorithm `find(k)` at the optimum, just under it, and with room to spare."""
    total = d.weight_of(d.deletable)
    optimum = total + 1 if best is None else weight(d, best)
    for k in sorted({optimum - 1, optimum, min(total, optimum + 4)}):
        if not 0 <= k <= total:
            continue
        found = find(int(k))
        holds = k < optimum if found is None else weight(d, found) == optimum <= k and valid(found)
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
                missing -= outcome
                yield 1
    if missing:
        raise AssertionError(
            f"the check saw no case of kind {min(missing)!r}; it proves too little"
        )


def required(needs: Collection[str]) -> str:
    """The kinds of case that a check must meet, beyond both answers, for its `sizes`."""
    named = [kind for kind in needs if kind not in ("yes", "no")]
    return f"; required cases: {', '.join(named)}" if named else ""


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
    sampled, printed = not isinstance(quick, Small), id.endswith("-printed")
    return Claim(
        id=id,
        paper_label=paper_label,
        section=section,
        title=title,
        statement=statement,
        method=f"{'sampling' if sampled else 'enumeration'}: {how}",
        check=partial(_cases, check, () if printed else needs),
        sizes="{digraphs}" + f"; {over}" * bool(over) + required(needs),
        quick={"digraphs": quick},
        full={"digraphs": full or quick},
        expected="refuted" if printed else "tested" if sampled else "verified",
        corrected=corrected,
        slip=slip,
        affects=affects,
    )
