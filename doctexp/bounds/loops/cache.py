"""Numba's cache of compiled functions, made unable to cost an answer."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache


class ForgivingCache(FunctionCache):  # type: ignore[misc]
    """What cannot be loaded is compiled again, and what cannot be saved is still used."""

    def __init__(self, function: Callable[..., object]) -> None:
        super().__init__(function)
        self._sources = _digest(Path(inspect.getfile(function)).parent)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:
            self._forget()
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except Exception:
            # The index is written first, and may now point at the code of an older source.
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            self.flush()

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        # Numba watches a function's own file, but its code includes its callees from other files.
        return super()._index_key(signature, codegen), self._sources


@cache
def _digest(folder: Path) -> str:
    sources = (path.read_bytes() for path in sorted(folder.glob("[!.]*.py")))
    return hashlib.sha256(b"\0".join(sources)).hexdigest()
