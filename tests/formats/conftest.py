import pytest

import doctexp


@pytest.fixture
def saved(tmp_path):
    """Put text or bytes in a file, and return its path."""

    def save(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def arcs_in(saved):
    """The arcs of a file, sorted, as in "a+b b-a" (even, odd)."""

    def arcs(name, content, **options):
        instance = doctexp.read(saved(name, content), **options)
        names = instance.names
        return " ".join(sorted(f"{names[u]}{'+-'[p[0]]}{names[v]}" for u, v, p in instance.arcs))

    return arcs
