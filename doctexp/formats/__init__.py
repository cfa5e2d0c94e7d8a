"""Reading and writing instances. `registry` lists the formats, and `reading` has the steps."""

from doctexp.formats.reading import read
from doctexp.formats.writing import write

__all__ = ["read", "write"]
