"""Running entries of the quick ledger in a forked process, with one source file replaced.

The parent never imports doctexp. It holds the libraries, so a trial starts in a fraction of a
second, and nothing on disk is changed.
"""

import contextlib
import importlib
import os
import pickle
import resource
import signal
import sys
import tempfile
import time
from importlib.machinery import SourceFileLoader
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[3]
FOLDERS = ("doctexp/approx/", "doctexp/hardness/")
IMPORT = "(import)"

_LIBRARIES = ("numpy", "scipy.sparse.linalg", "scipy.sparse.csgraph", "pysat.examples.rc2", "z3")
_MEMORY = 8 << 30


class Entry(NamedTuple):
    """What an entry costs on the true source, and the (file, line) pairs that it executes."""

    seconds: float
    lines: frozenset


def warm_up():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    sys.path.insert(0, str(ROOT))
    for name in _LIBRARIES:
        importlib.import_module(name)


def forked(messages):
    """What a generator yields in a child process, and the signal that ended it, if one did."""
    with tempfile.TemporaryFile(buffering=0) as file:
        if not (child := os.fork()):
            try:
                for message in messages:
                    pickle.dump(message, file)
            finally:
                if sys.exc_info()[0]:
                    sys.excepthook(*sys.exc_info())
                os._exit(0)
        _, status = os.waitpid(child, 0)
        file.seek(0)
        received = []
        with contextlib.suppress(EOFError):
            while True:
                received.append(pickle.load(file))
    return received, os.WTERMSIG(status) if os.WIFSIGNALED(status) else None


def trial(file, source, limits):
    """Run entries, in the order of `limits` and within its CPU seconds, until one fails.

    Gives "refuted", "error", "hangs" or "survives", and the entry at which that happened.
    """
    messages, ended_by = forked(_run(file, source, limits))
    outcome, entry = messages[-1]
    return "hangs" if ended_by == signal.SIGPROF else outcome, entry


def _run(file, source, limits):
    resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    real, path = SourceFileLoader.get_code, str(ROOT / file)
    code = compile(source, path, "exec")
    SourceFileLoader.get_code = lambda self, name: code if self.path == path else real(self, name)
    # Whatever ends the process from here on leaves "error" as the last word.
    with contextlib.suppress(Exception):
        yield "error", IMPORT
        signal.setitimer(signal.ITIMER_PROF, 20)
        claims = _claims()
        for name, seconds in limits.items():
            yield "error", name
            signal.setitimer(signal.ITIMER_PROF, seconds)
            if not claims[name].run("quick").as_expected:
                yield "refuted", name
                return
        yield "survives", None


def _claims():
    from doctexp.claims.ledger import all_claims

    return {claim.id: claim for claim in all_claims()}


def coverage():
    """Each entry on the true source. The key IMPORT has the lines that run on import."""
    messages, _ = forked(_cover_all())
    if messages[-1:] != [None]:
        raise SystemExit("the ledger fails on the true source, so it would seem to catch anything")
    return dict(messages[:-1])


def _cover_all():
    modules = [
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for folder in FOLDERS
        for path in sorted((ROOT / folder).rglob("[!_]*.py"))
    ]
    yield IMPORT, _traced(lambda: [*map(importlib.import_module, modules), _claims()])
    for name, claim in _claims().items():
        # In a process of its own, since a cache that another entry has filled would hide lines.
        found, _ = forked(_traced(lambda c=c: c.run("quick").as_expected) for c in [claim])
        if found in ([], [None]):
            print(f"{name} fails", file=sys.stderr)
            return
        yield name, found[0]
    yield None


def _traced(work):
    """The `Entry` of `work`, or None if it returns something false."""
    folders = tuple(str(ROOT / folder) for folder in FOLDERS)
    unseen = {}

    def on_call(frame, event, argument):
        code = frame.f_code
        if not code.co_filename.startswith(folders):
            return None
        if id(code) not in unseen:
            unseen[id(code)] = code, _lines(code)
        left = unseen[id(code)][1]
        left.discard(code.co_firstlineno)

        def on_line(frame, event, argument):
            left.discard(frame.f_lineno)
            return on_line

        return on_line if left else None

    started = time.process_time()
    sys.settrace(on_call)
    passed = work()
    sys.settrace(None)
    lines = frozenset(
        (str(Path(code.co_filename).relative_to(ROOT)), line)
        for code, left in unseen.values()
        for line in _lines(code) - left
    )
    return Entry(time.process_time() - started, lines) if passed else None


def _lines(code):
    return {line for *_, line in code.co_lines() if line}
