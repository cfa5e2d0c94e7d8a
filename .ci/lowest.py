"""Print the lowest declared version of each dependency, as constraints for pip."""

import re
import sys
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))[
    "project"
]
for group in (project["dependencies"], *project["optional-dependencies"].values()):
    for requirement in group:
        if found := re.fullmatch(r"([\w.-]+)>=([\w.]+)(,<[\w.]+)?", requirement):
            print(f"{found[1]}=={found[2]}")
        elif not requirement.startswith(f"{project['name']}["):
            sys.exit(f"pyproject.toml: write {requirement!r} as NAME>=VERSION, to have it pinned")
