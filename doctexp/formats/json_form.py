"""The JSON form: NetworkX's node-link data. It is the one format that holds every instance."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from doctexp.core import attributes
from doctexp.core.collector import collector_paused
from doctexp.core.errors import InputError
from doctexp.core.instance import Instance, Name
from doctexp.core.permutations import ODD, Permutation
from doctexp.formats import columns, json_text, limits, names, signs
from doctexp.formats.numbering import number_names
from doctexp.formats.source import Source, reversed_arcs, shown

FORMAT_VERSION = 1

_RESERVED = ("labels", "format_version")
_Entry = dict[str, Any]
_Ends = tuple[list[int], list[int]]


def loads(text: str) -> Instance:
    """The instance in a JSON text.

    >>> loads(dumps(Instance.from_arcs([(1, "1"), ("1", ("x", 2), 0)]))).names
    (1, '1', ('x', 2))
    """
    with collector_paused():
        return parse(Source(text))


def parse(source: Source) -> Instance:
    document = json_text.load_json(source.text)
    key = _arcs_key(document)
    graph = _graph(document, source)
    nodes, edges = (_entries(document, name, source) for name in ("nodes", key))
    limits.check_size(len(nodes), len(edges))
    if "nodes" not in document:
        nodes = _implied_nodes(edges, key, source)
    index, weights = _vertices(nodes, source)
    labels = attributes.label_count(graph.get("labels"), edges)
    permutation = _permutation_finder(labels)
    permutations: list[Permutation] = []
    with _errors_at(source, key, permutations):
        for edge in edges:
            permutations.append(permutation(edge))
    tails, heads = _plain_ends(edges, index) or _ends(edges, index, key, source)
    arcs = tuple(zip(tails, heads, permutations, strict=True))
    _mention_unread_signs(edges, source)
    if not _is_directed(document, source):
        arcs += reversed_arcs(arcs)
    metadata = {name: value for name, value in graph.items() if name not in _RESERVED}
    return Instance(tuple(index), tuple(weights), arcs, labels, metadata)


def _arcs_key(document: Any) -> str:
    keys = set(document) if isinstance(document, dict) else set()
    if {"edges", "links"} <= keys:
        raise InputError('the arcs are under "edges" or under "links", not under both')
    if keys & {"edges", "links"}:
        return "edges" if "edges" in keys else "links"
    if keys & {"domains", "constraints"} or ("problem" in keys and "status" not in keys):
        raise InputError(
            "this is a constraint or subgraph problem, not a digraph; "
            "make one from it with: doctexp reduce FILE --to adoct -o OUT.json"
        )
    if {"status", "cover"} <= keys:
        raise InputError("this is a result of doctexp solve, not an instance")
    raise InputError('an instance is a JSON object with "nodes" and "edges" (node-link form)')


def _graph(document: _Entry, source: Source) -> _Entry:
    graph = document.get("graph") or {}
    try:
        if not isinstance(graph, dict):
            raise InputError(f'"graph" must be an object, not {shown(graph)}')
        json_text.check_version(graph, FORMAT_VERSION)
        json_text.check_depth(graph)
        attributes.label_count(graph.get("labels"), ())
    except InputError as error:
        raise InputError(error.cause, line=json_text.line_of(source.text, "graph")) from None
    return graph


def _is_directed(document: _Entry, source: Source) -> bool:
    if "directed" not in document:
        source.warn('there is no "directed"; the edges are read as arcs, as with "directed": true')
    directed = document.get("directed", True)
    if directed not in (True, False):
        line = json_text.line_of(source.text, "directed")
        raise InputError(f'"directed" must be true or false, not {shown(directed)}', line=line)
    return bool(directed)


def _entries(document: _Entry, key: str, source: Source) -> list[_Entry]:
    entries = document.get(key, [])
    if not isinstance(entries, list):
        raise InputError(f'"{key}" must be a list', line=json_text.line_of(source.text, key))
    if not set(map(type, entries)) <= {dict}:
        at = next(i for i, entry in enumerate(entries) if not isinstance(entry, dict))
        with _errors_at(source, key, entries[:at]):
            raise InputError(f"must be an object, not {shown(entries[at])}")
    return entries


@contextmanager
def _errors_at(source: Source, key: str, done: list[Any]) -> Iterator[None]:
    """Blame the entry of the list `key` that follows those which are `done`."""
    try:
        yield
    except (InputError, KeyError) as error:
        cause = error.cause if isinstance(error, InputError) else f'has no "{error.args[0]}"'
        line = json_text.line_of(source.text, key, len(done))
        raise InputError(f"{key}[{len(done)}]: {cause}", line=line) from None


def _implied_nodes(edges: list[_Entry], key: str, source: Source) -> list[_Entry]:
    ends: list[tuple[Name, Name]] = []
    with _errors_at(source, key, ends):
        for edge in edges:
            ends.append((names.from_json(edge["source"]), names.from_json(edge["target"])))
    return [{"id": name} for name in dict.fromkeys(name for pair in ends for name in pair)]


def _vertices(nodes: list[_Entry], source: Source) -> tuple[dict[Name, int], list[int | None]]:
    index: dict[Name, int] = {}
    weights: list[int | None] = []
    with _errors_at(source, "nodes", weights):
        for v, node in enumerate(nodes):
            name = node["id"]
            if type(name) is not str:
                name = names.from_json(name)
            if (first := index.setdefault(name, v)) != v:
                raise InputError(f"the id {shown(node['id'])} equals that of nodes[{first}]")
            weights.append(1 if len(node) == 1 else attributes.vertex_weight(node))
    return index, weights


def _plain_ends(edges: list[_Entry], index: dict[Name, int]) -> _Ends | None:
    """The fast way, when every end is a string or an integer that is a node's id."""
    mentions: list[Any] = [*index, *[edge.get("source") for edge in edges]]
    mentions += [edge.get("target") for edge in edges]
    if not set(map(type, mentions)) <= {str, int}:
        return None
    distinct, ends = number_names(mentions)
    n, m = len(index), len(edges)
    return (ends[n : n + m], ends[n + m :]) if len(distinct) == n else None


def _ends(edges: list[_Entry], index: dict[Name, int], key: str, source: Source) -> _Ends:
    truth_values = [_truth_values(name) for name in index]
    tails: list[int] = []
    heads: list[int] = []
    with _errors_at(source, key, heads):
        for edge in edges:
            for ends, value in ((tails, edge["source"]), (heads, edge["target"])):
                v = index.get(name := names.from_json(value))
                # To Python, true is 1.
                if v is None or _truth_values(name) != truth_values[v]:
                    raise InputError(f"there is no node with the id {shown(value)}")
                ends.append(v)
    return tails, heads


def _truth_values(name: Name) -> object:
    return [*map(_truth_values, name)] if isinstance(name, tuple) else isinstance(name, bool)


def _permutation_finder(labels: int) -> Callable[[_Entry], Permutation]:
    """Checks each distinct label once; equal permutations then share one tuple."""
    known: dict[str, Permutation] = {}

    def permutation(edge: _Entry) -> Permutation:
        # Unlike the values themselves, their repr tells 1 from true, and is hashable.
        key = f"{edge.get('permutation', ())!r} {edge.get('parity', ())!r} {edge.get('sign', ())!r}"
        if key not in known:
            known[key] = attributes.arc_permutation(_with_numeric_sign(edge), labels)
        return known[key]

    return permutation


def _with_numeric_sign(edge: _Entry) -> _Entry:
    sign = edge.get("sign")
    label = signs.meaning(sign) if isinstance(sign, str) else None
    if label in (signs.POSITIVE, signs.NEGATIVE):
        return {**edge, "sign": 1 if label == signs.POSITIVE else -1}
    return edge


def _mention_unread_signs(edges: list[_Entry], source: Source) -> None:
    for edge in edges[:1000]:
        if any(key in edge for key in columns.LABEL_ROLES):
            continue
        for key in edge.keys() - {"source", "target", "key", "id"}:
            value = edge[key]
            is_sign = isinstance(value, str | int | float) and signs.is_plainly_sign(str(value))
            if is_sign or columns.heading_role(key) in columns.LABEL_ROLES:
                source.warn(f'{shown(key)} is not read: an arc without "sign" or "parity" is odd')
                return


def dumps(instance: Instance) -> str:
    """The JSON text of an instance, with one vertex or arc a line."""
    ids = [names.to_json(name) for name in instance.names]
    nodes = [
        f'{{"id": {name}{_weight_text(weight)}}}'
        for name, weight in zip(ids, instance.weights, strict=True)
    ]
    label = {
        p: f'"parity": {int(p == ODD)}' if instance.labels == 2 else f'"permutation": {list(p)}'
        for p in {arc[2] for arc in instance.arcs}
    }
    edges = [f'{{"source": {ids[u]}, "target": {ids[v]}, {label[p]}}}' for u, v, p in instance.arcs]
    text = (
        f'{{"directed": true, "multigraph": true,\n "graph": {_graph_text(instance)},\n'
        f' "nodes": {_list_text(nodes)},\n "edges": {_list_text(edges)}}}\n'
    )
    # A lone surrogate has no UTF-8 form, but JSON can escape it.
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _weight_text(weight: int | None) -> str:
    return ', "deletable": false' if weight is None else f', "weight": {weight}' * (weight != 1)


def _graph_text(instance: Instance) -> str:
    own = {"format_version": FORMAT_VERSION, "labels": instance.labels}
    try:
        return json.dumps({**own, **instance.metadata, **own}, ensure_ascii=False, default=_plain)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the metadata cannot be written as JSON: {error}") from None


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):  # NumPy's arrays and scalars.
        return value.tolist()
    raise TypeError(f"it holds {shown(value)}")


def _list_text(entries: list[str]) -> str:
    return "[\n  " + ",\n  ".join(entries) + "]" if entries else "[]"
