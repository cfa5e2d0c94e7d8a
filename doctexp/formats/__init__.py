"""Reading and writing instances. The formats are listed in `registry`."""

from doctexp.formats.reading import instance_files, read
from doctexp.formats.writing import write

__all__ = ["instance_files", "read", "write"]
