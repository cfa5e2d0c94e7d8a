"""Past a limit the refusal is clear, and comes before the memory is taken."""

import gzip
import subprocess
import sys
from pathlib import Path

import pytest

import doctexp
from doctexp import InputError
from doctexp.formats import limits

TRILLION = 10**12
LAUGHS = "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(12))
EXCESSIVE = {
    "a.graph": f"{TRILLION} 1 0\n2\n",
    "b.graph": f"{TRILLION} 1\n",
    "a.col": f"p edge {TRILLION} 1\ne 1 2\n",
    "a.mtx": f"%%MatrixMarket matrix coordinate pattern general\n{TRILLION} {TRILLION} 1\n1 2\n",
    "b.mtx": f"%%MatrixMarket matrix coordinate pattern general\n2 2 {TRILLION}\n1 2\n",
    "a.graphml": f'<!DOCTYPE x [<!ENTITY e0 "ha">{LAUGHS}]><graphml>&e12;</graphml>',
    "b.graphml": "<graphml>" + "<a>" * 100_000,
    "a.gml": "graph [ " * 100_000,
    "a.json": "[" * 100_000,
    "b.json": '{"edges": [], "nodes": [{"id": ' + "[" * 200 + "]" * 200 + "}]}",
    "c.json": '{"edges": [], "graph": {"a": ' + "[" * 200 + "]" * 200 + "}}",
    "a.bnet": "a, " + "|".join(f"x{i}" for i in range(limits.MAX_RULE_INPUTS + 1)),
    "a.txt.gz": gzip.compress(b"a b\n" * 2**18) * 10_000,
    "b.txt.gz": gzip.compress(b"a b\n" * 2**18) * 50,
}
UNDER_A_CAP = """
import resource, sys, doctexp
resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
for path in sys.argv[1:]:
    try:
        doctexp.read(path)
    except doctexp.InputError as error:
        print(error.cause)
"""


def python(code, *arguments):
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, timeout=300).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_refusals_under_a_cap_of_512_mib(saved):
    causes = python(UNDER_A_CAP, *(saved(*item) for item in EXCESSIVE.items())).splitlines()
    for name, cause in zip(EXCESSIVE, causes, strict=True):
        assert "limit" in cause, (name, cause)


def test_an_external_entity_is_not_fetched(saved):
    secret = saved("secret", "x")
    text = f'<!DOCTYPE g [<!ENTITY s SYSTEM "{secret.as_uri()}">]><graphml>&s;</graphml>'
    with pytest.raises(InputError, match="entity"):
        doctexp.read(saved("a.graphml", text))


def test_unreadable_paths(tmp_path, saved):
    for path in (tmp_path, tmp_path / "missing", saved("a.gz", gzip.compress(b"a b\n")[:-5])):
        with pytest.raises(InputError, match=r"cannot be read|damaged"):
            doctexp.read(path)


def test_small_files_load_no_heavy_library():
    code = """
import contextlib, sys, doctexp, doctexp.formats.folders
for path in doctexp.formats.folders.instance_files(sys.argv[1:]):
    with contextlib.suppress(doctexp.InputError):
        doctexp.read(path)
print({"numpy", "pandas", "networkx", "scipy", "pysat"} & set(sys.modules))
"""
    assert python(code, Path(__file__).parent / "samples") == "set()\n"
