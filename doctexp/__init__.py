"""A workbench for Directed Odd Cycle Transversal and Colorful Walk Cover."""

from doctexp._version import __version__
from doctexp.core.errors import InputError, InputWarning
from doctexp.core.instance import Instance
from doctexp.core.result import Interrupted, Result, Status
from doctexp.core.verification import Verdict, Witness, verify
from doctexp.families import generate
from doctexp.formats import read, write
from doctexp.solving import solve
from doctexp.studies.experiment import run

__all__ = [
    "InputError",
    "InputWarning",
    "Instance",
    "Interrupted",
    "Result",
    "Status",
    "Verdict",
    "Witness",
    "__version__",
    "generate",
    "read",
    "run",
    "solve",
    "verify",
    "write",
]
