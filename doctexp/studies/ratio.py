"""ratio.csv: the approximations against the proven optimum."""

from collections.abc import Mapping
from pathlib import Path

from doctexp.core.instance import Instance
from doctexp.studies.profiles import Spec, definition, methods_for


def spec(profile: str, files: Mapping[Path, Instance]) -> Spec:
    study = definition("ratio", profile)
    study["instances"] += [
        {"files": [path], "methods": methods_for(instance, study["methods"])}
        for path, instance in files.items()
    ]
    return study
