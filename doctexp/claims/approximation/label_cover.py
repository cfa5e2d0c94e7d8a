"""Node Unique Label Cover, and forbidding a vertex by copying it."""

from collections.abc import Callable
from functools import partial

from doctexp import approx
from doctexp.claims.approximation import definitions as defined
from doctexp.claims.approximation.digraphs import Sample, Small, Weighted, digraph, known
from doctexp.claims.approximation.entry import Checked, case, entry, solves
from doctexp.core.instance import Arc, Instance


def _node_ulc(d: Instance, most_forbidden: int | None) -> Checked:
    double = defined.doubled(d)
    for w in defined.subsets(range(d.n), most_forbidden):
        yield from _avoiding(double, w)


def _avoiding(double: Instance, w: defined.Vertices) -> Checked:
    return solves(
        partial(approx.node_ulc, double.with_undeletable(w)),
        defined.least_cover(double, w),
        lambda s: s.isdisjoint(w) and defined.is_cover(double, s),
        double,
        W=w,
    )


def _weighted(d: Instance) -> Checked:
    """As Restricted CWC calls it, with fixed labels, and then with none."""
    double, fixed = defined.doubled(d), {v: v % d.labels for v in known(d)}
    keeps = partial(defined.keeps_labels, double, fixed)
    best = defined.lightest(double, keeps, fixed)
    kinds = {"fixed labels": True, "three deletions or more": len(best or ()) > 2}
    find = partial(approx.node_ulc, d, fixed=fixed)
    yield from solves(find, best, lambda s: s.isdisjoint(fixed) and keeps(s), d, kinds, W=known(d))
    covers = partial(defined.is_cover, double)
    yield from solves(partial(approx.node_ulc, d), defined.least_cover(double), covers, d)


def _out_arcs(d: Instance, v: int, copy: int) -> list[Arc]:
    return [(copy, head, p) for tail, head, p in d.arcs if tail == v]


def _all_arcs(d: Instance, v: int, copy: int) -> list[Arc]:
    return [(copy if a == v else a, copy if b == v else b, p) for a, b, p in d.arcs if v in (a, b)]


def _copies(arcs_of: Callable[[Instance, int, int], list[Arc]], d: Instance) -> Checked:
    double = defined.doubled(d)
    for v in range(d.n):
        for k in (1, 2):
            added = [arc for copy in range(d.n, d.n + k) for arc in arcs_of(double, v, copy)]
            copied = digraph(d.n + k, [*double.arcs, *added], d.labels)
            found = _minimal_covers(copied, k)
            originally = _minimal_covers(double, k)
            wanted = [s for s in originally if v not in s]
            failure = (
                "with {k} more of vertex {v}, the minimal covers of size at most {k} are {found}; "
                "those of the original that avoid {v} are {wanted}"
            )
            kind = wanted != originally
            yield case(found == wanted, kind, copied, failure, v=v, k=k, found=found, wanted=wanted)


def _minimal_covers(d: Instance, k: int) -> list[defined.Vertices]:
    found: list[defined.Vertices] = []
    for s in defined.subsets(range(d.n), k):
        if not any(smaller <= s for smaller in found) and defined.is_cover(d, s):
            found.append(s)
    return found


_ULC = "node_ulc against all vertex sets"

CLAIMS = [
    entry(
        "node-ulc",
        "prop:nodeulc_is_easy",
        "Node Unique Label Cover is fixed-parameter tractable. Checked: the algorithm's answers.",
        partial(_node_ulc, most_forbidden=0),
        Small({2: (2, 4, 4, 3), 3: (3, 2)}),
        Small({2: (2, 6, 5, 4), 3: (4, 3, 3)}),
        section="5.1",
        title="Node Unique Label Cover is tractable",
        how=_ULC,
        over="their doublings",
    ),
    entry(
        "ulc-copies-printed",
        "text:ulc-copies",
        "If k new vertices get the arcs that leave v, no minimal cover of size k or less holds v.",
        partial(_copies, _out_arcs),
        Small({2: (0, 4, 4)}, loops=False),
        section="5.1",
        title="Forbidding a vertex by copies",
        slip="misprint",
        affects="proof",
        how="all minimal covers",
        over="their doublings, all v, k = 1, 2",
    ),
    entry(
        "ulc-copies",
        "text:ulc-copies",
        "If k new vertices get all arcs at v, in, out and loops, then the minimal covers of size k "
        "or less are those of the original that avoid v.",
        partial(_copies, _all_arcs),
        Small({2: (2, 4, 3), 3: (2, 1)}),
        Small({2: (2, 6, 4, 3), 3: (3, 2)}),
        section="5.1",
        title="Forbidding a vertex by copies",
        how="all minimal covers",
        over="their doublings, all v, k = 1, 2",
        corrected=True,
    ),
    entry(
        "node-ulc-avoiding",
        "lem:nodeulc_is_easy",
        "Node Unique Label Cover stays tractable if the solution must avoid a set W. Checked: the "
        "algorithm's answers.",
        partial(_node_ulc, most_forbidden=None),
        Small({2: (2, 4, 3), 3: (3, 2)}),
        Small({2: (2, 6, 4, 3), 3: (4, 2, 2)}),
        section="5.1",
        title="Node Unique Label Cover with forbidden vertices",
        how=_ULC,
        over="their doublings, all W",
    ),
    entry(
        "node-ulc-avoiding-larger",
        "lem:nodeulc_is_easy",
        "The same on larger digraphs: a least solution that avoids W is found.",
        lambda d: _avoiding(defined.doubled(d), frozenset({0, 1})),
        Sample(30, (1, 2)),
        Sample(200, (1, 2)),
        section="5.1",
        title="Node Unique Label Cover with forbidden vertices, on larger digraphs",
        how=_ULC,
        over="their doublings, with two vertices as W",
    ),
    entry(
        "node-ulc-weighted",
        "lem:nodeulc_is_easy",
        "The same with weights, and with the labels of W fixed: a lightest solution is found.",
        _weighted,
        Weighted(120, (6, 12), (1, 2, 3), labels=(2, 2, 3, 4), heaviest=(1, 3, 5)),
        Weighted(800, (6, 13), (1, 2, 3), labels=(2, 2, 3, 4), heaviest=(1, 3, 5)),
        section="5.1",
        title="Node Unique Label Cover with weights and fixed labels",
        how=_ULC,
        over="their doublings",
        needs=("yes", "no", "fixed labels", "three deletions or more"),
    ),
]
