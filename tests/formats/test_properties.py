"""Every written format gives its instance back, and a corrupted file raises only InputError."""

import contextlib
import gzip
import random
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import doctexp
from doctexp import InputError, Instance
from doctexp.core.problems import doubling
from doctexp.formats import names
from doctexp.formats.covers import read_cover
from doctexp.formats.reading import read_source
from doctexp.formats.registry import FORMATS
from doctexp.formats.source import Source
from doctexp.formats.writing import dumps, without
from tests.support import random_instance

pytestmark = pytest.mark.filterwarnings("ignore::doctexp.InputWarning")

WRITTEN = [name for name, format in FORMATS.items() if format.writer]
AWKWARD = [
    *[
        "source",
        "target",
        "from",
        "node1",
        "node2",
        "sign",
        "+",
        "-",
        "1",
        "-1",
        "0",
        "2",
        "NA",
        "#a",
        "%a",
        "//",
        "c",
        "p",
        "e",
        "pp",
        "up",
        "activates",
    ],
    *["a b", "a,b", "a;b", "a|b", '"', '"a"', "{", "[", "<a&b>", "&amp;", "->", "$a:", "sep=;", ""],
    *["graph", "Directed", "n0", "é", "e\u0301", " a", "a\n", "\x85", "\ufeff", 1, (1, "a"), 2.5],
]


def content(instance, format):
    """What the format is meant to keep."""
    chosen = FORMATS[format]
    named = chosen.spelling is not None or format == "json"
    labels = [*map(names.to_text, instance.names)] if named else range(instance.n)
    arcs = [(labels[u], labels[v], p) for u, v, p in instance.arcs]
    touched = {name for arc in arcs for name in arc[:2]}
    weights = {
        name: weight
        for name, weight in zip(labels, instance.weights, strict=True)
        if name in touched or weight != 1 or "isolated" in chosen.holds
    }
    return instance.labels, weights, sorted(arcs if "parallel" in chosen.holds else set(arcs))


def fitting_instance(seed, format):
    holds = FORMATS[format].holds
    instance = random_instance(seed, labels=None if "labels" in holds else 2)
    instance = without(instance, {"signs", "weights", "undeletable"} - set(holds))
    if format == "metis" or (format == "dimacs" and set(instance.weights) != {1}):
        return doubling(replace(instance, arcs=tuple(a for a in instance.arcs if a[0] != a[1])))
    if format == "mtx":
        return replace(instance, arcs=tuple({arc[:2]: arc for arc in instance.arcs}.values()))
    return instance if instance.arcs else replace(instance, labels=2)


@pytest.mark.parametrize("format", WRITTEN)
def test_round_trip(tmp_path, format):
    for seed in range(120):
        instance = fitting_instance(seed, format)
        path = tmp_path / f"a{FORMATS[format].suffixes[0] * (seed % 3 > 0)}{'.gz' * (seed % 2)}"
        doctexp.write(instance, path, format=format)
        needs_flag = format in ("aeon", "sif") and seed % 3 == 0
        again = doctexp.read(path, format=format if needs_flag else None)
        assert content(again, format) == content(instance, format), seed


@pytest.mark.parametrize("format", WRITTEN)
@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    seed=st.integers(0, 10**6),
    chosen=st.lists(
        st.sampled_from(AWKWARD) | st.text(max_size=4), min_size=4, max_size=4, unique=True
    ),
    plain=st.booleans(),
)
def test_any_instance_comes_back_or_is_refused(format, seed, chosen, plain):
    instance = random_instance(seed, max_n=4, labels=2 if plain else None)
    instance = without(instance, ["weights", "undeletable", "signs"][: plain * (2 + seed % 2)])
    instance = replace(instance, names=tuple(chosen[: instance.n]))
    try:
        text = dumps(instance, format).encode().decode()
    except InputError:
        assert format != "json"
        return
    if (
        FORMATS[format].spelling is None
        and format != "json"
        and all(str(n).isdigit() for n in instance.names)
    ):
        return  # Such vertices may keep their own numbers; see the next test.
    again = read_source(Source(text, suffix=FORMATS[format].suffixes[0])).instance
    assert content(again, format) == content(instance, format)


def test_vertices_called_1_to_n_keep_their_numbers():
    assert dumps(Instance.from_arcs([("2", "1"), ("3", "2")]), "pace") == "3 2 0\n\n1\n2\n"


@pytest.mark.parametrize("format", ["edges", "csv", "tsv", "graphml", "gml"])
def test_ordinary_awkward_names_are_not_refused(format):
    for name in ["a b", "a,b", 'a"b', "#a", "NA", "007", "κ", "source", "node1", "-", "<a&b>", "{"]:
        instance = Instance.from_arcs([(name, "target"), ("target", name)])
        assert read_source(Source(dumps(instance, format))).instance == instance


PIECES = [
    *b"\" ' , ; # % [ ] { } < > & - -1 0 1 9999999999999 1e999 nan null true ( ) ! | -> $".split(),
    *[b"\n", b"\r", b"\t", b" ", b"\0", b"\xff", b"\xc2\xb2", b"\xef\xbb\xbf", b"[]", b"{}", b'""'],
]


def corrupted(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(data) + 1)
        other = rng.randrange(len(data) + 1)
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), data[other : other + 20]])
        data = data[:at] + piece + data[at + rng.choice([0, 0, 1, 1, 3, 10, len(data)]) :]
    return data


def originals():
    for format in WRITTEN:
        for seed in (1, 5):
            yield (
                FORMATS[format].suffixes[0],
                dumps(fitting_instance(seed, format), format).encode(),
            )
    for path in sorted((Path(__file__).parent / "samples").iterdir()):
        yield path.suffix, path.read_bytes()
    yield ".txt.gz", gzip.compress(b"a b +\nb a -\n" * 5, mtime=0)
    yield ".csv", "from;to;effect;type\na;b;up;directed\n".encode("utf-16")
    yield ".txt", b"% sym signed\n1 2 -3\n"
    yield ".txt", b"a b {'sign': 1}\nb a {'permutation': [1, 0]}\n"
    yield ".mtx", b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n-2.5\n0\n"


def test_corrupted_files_raise_only_input_errors(saved, rounds=80):
    rng = random.Random(0)
    refused = 0
    for suffix, data in originals():
        for _ in range(rounds):
            path = saved("a" + rng.choice([suffix, suffix, ""]), corrupted(data, rng))
            try:
                instance = doctexp.read(path, format=rng.choice([None] * 50 + list(FORMATS)))
            except InputError as error:
                assert error.file == str(path)
                refused += 1
                continue
            # What is accepted must be a sound instance.
            assert read_source(Source(dumps(instance, "json"))).instance == instance
    assert refused > 10 * rounds


def test_corrupted_weights_and_covers_raise_only_input_errors(saved, rounds=300):
    rng = random.Random(0)
    graph = saved("g.txt", "a b\nb 1\n")
    instance = doctexp.read(graph)
    for data in (b"name,weight\na,2\n1,inf\n", b'{"a": 2}', b'{"cover": [["a", 1]]}', b"a b 1\n"):
        for _ in range(rounds):
            path = saved("other", corrupted(data, rng))
            with contextlib.suppress(InputError):
                assert doctexp.read(graph, weights=path).arcs == instance.arcs
            with contextlib.suppress(InputError):
                problem = rng.choice([None, "arc-doct"])
                doctexp.verify(instance, read_cover(path, instance, problem), problem)
