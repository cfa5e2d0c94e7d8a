"""The experiment files that come with the package, at the size of a profile."""

import math
import tomllib
from pathlib import Path
from typing import Any

DEFINITIONS = Path(__file__).with_name("definitions")

Spec = dict[str, Any]
"""The content of an experiment file."""


def definition(name: str, profile: str) -> Spec:
    """The file is the full study. The quick one is a part of it, so a full run can resume it."""
    spec = tomllib.loads((DEFINITIONS / f"{name}.toml").read_text("utf-8"))
    if profile == "quick":
        for block in spec["instances"]:
            block["seeds"] = math.ceil(block["seeds"] / 4)
            if isinstance(block["n"], list):
                block["n"].pop()
    return spec
