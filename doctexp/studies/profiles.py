"""The experiment files that come with the package, at the size of a profile."""

import math
import tomllib
from pathlib import Path
from typing import Any

from doctexp.core.instance import Instance

_IN_A_WHEEL = Path(__file__).with_name("definitions")
DEFINITIONS = _IN_A_WHEEL if _IN_A_WHEEL.is_dir() else Path(__file__).parents[2] / "experiments"
"""The files lie in `experiments/`, and the build copies them into the wheel."""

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
        spec["instances"] = [block for block in spec["instances"] if block["n"]]
    return spec


def methods_for(instance: Instance, methods: list[Any]) -> list[Any]:
    """Those of a study's methods that take the instance."""
    return [method for method in methods if method != "halving" or instance.labels <= 2]
