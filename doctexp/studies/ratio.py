"""ratio.csv: both approximations against the proven optimum."""

from collections.abc import Mapping
from pathlib import Path

from doctexp.core.instance import Instance
from doctexp.studies.profiles import Spec, definition


def spec(profile: str, files: Mapping[Path, Instance]) -> Spec:
    study = definition("ratio", profile)
    if files:
        study["instances"].append({"files": list(files)})
    return study
