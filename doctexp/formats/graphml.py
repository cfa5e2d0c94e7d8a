"""GraphML, straight from expat.

NetworkX's reader expands entities, leaves out the defaults of attributes, and refuses a mix of
directed and undirected edges, so it is not used.
"""

from xml.parsers import expat

from doctexp.core.errors import InputError
from doctexp.core.instance import Instance
from doctexp.formats import attributed, limits
from doctexp.formats.attributed import Data, Edge, Graph, Node
from doctexp.formats.source import Source, shown

_ESCAPES = str.maketrans({mark: f"&#{ord(mark)};" for mark in '&<>"\t\n\r'})


def parse(source: Source) -> Instance:
    graph = _Reader().read(source.text)
    name_keys = ("name", "shared name", "label") if attributed.has_generated_ids(graph) else ()
    return attributed.to_instance(graph, source, name_keys)


class _Reader:
    """Handlers for expat. The nodes and edges of nested graphs join those of the outer one."""

    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.graph = Graph()
        self.graphs = 0
        self.keys: dict[str, str] = {}
        self.defaults: dict[str, Data] = {"graph": {}, "node": {}, "edge": {}}
        # For each open element: its tag, its XML attributes, and the data of its node or edge.
        self.open: list[tuple[str, Data, Data]] = []
        self.directed: list[bool] = []
        self.text: list[str] = []

    def read(self, text: str) -> Graph:
        parser = self.parser
        parser.buffer_text = True
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.CharacterDataHandler = self.text.append
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self.refuse_declaration
        parser.SkippedEntityHandler = self.refuse_declaration
        body = text.lstrip()
        skipped = text.count("\n", 0, len(text) - len(body))
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            cause = f"this is not valid XML: {expat.ErrorString(error.code)}"
            raise InputError(cause, line=error.lineno + skipped) from None
        except InputError as error:
            raise InputError(error.cause, line=parser.CurrentLineNumber + skipped) from None
        if not self.graphs:
            raise InputError("there is no <graph> element")
        return self.graph

    def refuse_declaration(self, *_: object) -> None:
        raise InputError(
            "XML entity and attribute declarations are refused: they can expand without limit"
        )

    def start(self, name: str, given: Data) -> None:
        tag = name.rpartition(":")[2]
        if not self.open and tag != "graphml":
            raise InputError(f"expected <graphml>, not {shown(f'<{name}>')}")
        limits.check_nesting(len(self.open))
        parent, _, data = self.open[-1] if self.open else ("", {}, {})
        if parent == "NodeLabel":  # yEd's, with its text before its child elements.
            data.setdefault("label", "".join(self.text).strip())
        if parent in ("data", "default", "foreign", "NodeLabel"):
            tag = tag if tag == "NodeLabel" else "foreign"
        try:
            self.open.append((tag, given, self._begin(tag, given, data)))
        except KeyError as error:
            raise InputError(f"<{tag}> has no {error.args[0]}") from None
        self.text.clear()

    def _begin(self, tag: str, given: Data, data: Data) -> Data:
        """Take note of an element, and return where the data inside it goes."""
        line = self.parser.CurrentLineNumber
        if tag in self.defaults:
            data = dict(self.defaults[tag])
        if tag in ("node", "edge") and not self.directed:
            raise InputError(f"<{tag}> stands outside a <graph>")
        if tag == "node":
            self.graph.nodes.append(Node(given["id"], data, line))
        elif tag == "edge":
            directed = self.directed[-1]
            if "directed" in given:
                directed = attributed.truth(given["directed"], "directed", line)
            self.graph.edges.append(Edge(given["source"], given["target"], directed, data, line))
        elif tag == "graph":
            self._begin_graph(given["edgedefault"], data)
        elif tag == "key":
            self.keys[given["id"]] = given.get("attr.name", given["id"]).casefold()
        elif tag == "data" and "key" not in given:
            raise KeyError("key")
        elif tag == "hyperedge":
            raise InputError("hyperedges are not read")
        return data

    def _begin_graph(self, default: str, data: Data) -> None:
        if default.strip().casefold() not in ("directed", "undirected"):
            raise InputError(f"edgedefault must be directed or undirected, not {shown(default)}")
        if not self.directed:
            self.graphs += 1
            self.graph.data = data
        if self.graphs > 1:
            raise InputError("this is a second graph; an instance is one graph")
        self.directed.append(default.strip().casefold() == "directed")

    def end(self, _name: str) -> None:
        tag, given, data = self.open.pop()
        if tag == "graph":
            self.directed.pop()
        elif tag == "data":
            data[self.keys.get(given["key"], given["key"].casefold())] = "".join(self.text)
        elif tag == "NodeLabel":
            data.setdefault("label", "".join(self.text).strip())
        elif tag == "default" and self.open[-1][0] == "key":
            key = self.open[-1][1]
            for kind, defaults in self.defaults.items():
                if key.get("for", "all") in (kind, "all"):
                    defaults[self.keys[key["id"]]] = "".join(self.text)


def dumps(instance: Instance) -> str:
    ids = [str(name).translate(_ESCAPES) for name in instance.names]
    label, values = attributed.label_attribute(instance)
    keys = (
        ("graph", "labels", "int"),
        ("node", "weight", "long"),
        ("node", "deletable", "boolean"),
        ("edge", label, "int" if label == "parity" else "string"),
    )
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
        *(f'  <key id="{k}" for="{on}" attr.name="{k}" attr.type="{t}"/>' for on, k, t in keys),
        '  <graph edgedefault="directed">',
        f"    {_data('labels', instance.labels)}",
    ]
    for name, weight in zip(ids, instance.weights, strict=True):
        data = _data("weight", weight or 1) + _data("deletable", "true" if weight else "false")
        lines.append(f'    <node id="{name}">{data}</node>')
    lines += [
        f'    <edge source="{ids[u]}" target="{ids[v]}">{_data(label, values[p])}</edge>'
        for u, v, p in instance.arcs
    ]
    return "\n".join([*lines, "  </graph>", "</graphml>", ""])


def _data(key: str, value: object) -> str:
    return f'<data key="{key}">{value}</data>'
