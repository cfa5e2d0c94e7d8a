"""Reading an experiment file. Nothing here runs the code that the file names."""

import glob
import json
import math
import re
import reprlib
import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from doctexp.core.attributes import whole_number
from doctexp.core.errors import InputError
from doctexp.core.files import StrPath
from doctexp.core.problems import PROBLEMS
from doctexp.families import FAMILIES
from doctexp.families.family import MAX_SEED
from doctexp.formats import instance_files
from doctexp.formats.registry import FORMATS
from doctexp.runner import schema, user_code
from doctexp.runner.commands import PLACEHOLDER, PLACEHOLDERS
from doctexp.runner.database import STORE_FILE
from doctexp.runner.experiment import (
    Axes,
    Block,
    Experiment,
    Files,
    Generated,
    Method,
    grid,
    labeled,
)
from doctexp.runner.schema import Mistake, Where, at, choose
from doctexp.solving import METHODS

FORMAT_VERSION = 1
DEFAULT_TIME_LIMIT = 60.0
DEFAULT_MEMORY_LIMIT = 4096.0
MAX_RUNS = 10_000_000

_READ_OPTIONS = {"format", "charset", "columns", "header", "signs"}


def load_experiment(spec: StrPath | Mapping[str, Any], folder: StrPath | None = None) -> Experiment:
    """Read a TOML file, or a mapping with the same content.

    Files and code are looked for in `folder`: by default the file's own, or the current one.
    """
    file = None if isinstance(spec, Mapping) else Path(spec)
    data = schema.plain(spec) if file is None else _read_toml(file)
    base = Path(folder or (file or Path()).parent).resolve()
    try:
        return _experiment(data, base, file)
    except Mistake as mistake:
        raise mistake.located(file) from None


def _read_toml(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(file.read_text("utf-8-sig"))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", file) from None
    except UnicodeDecodeError:
        raise InputError("an experiment file must be saved as UTF-8", file) from None
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        raise InputError(f"not valid TOML: {error}", file, int(line[1]) if line else None) from None


def _experiment(data: dict[str, Any], folder: Path, file: Path | None) -> Experiment:
    version = data.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise Mistake(("format_version",), f"version {version} needs a newer doctexp")
    top = schema.ExperimentTable.parse(data, ())
    top.allow_only((), ())
    if not top.instances:
        raise Mistake((), "there is no [[instances]] table")
    methods = _methods(top.methods or [], folder, ("methods",))
    blocks = [
        _block(entry, top, methods, folder, ("instances", index))
        for index, entry in enumerate(top.instances)
    ]
    meanings: dict[str, Mapping[str, Any]] = {}
    for method in (method for block in blocks for method in block.methods):
        if meanings.setdefault(method.label, method.described) != method.described:
            raise Mistake(method.where, f"two methods are called {method.label!r}: set `name`")
    _check_size(sum(len(block.cases) * len(block.methods) for block in blocks), ())
    name = top.name or (file.stem if file else "experiment")
    return Experiment(name, _with_distinct_file_names(blocks), folder, top.shrink, file)


def _check_size(runs: int, where: Where) -> None:
    if runs > MAX_RUNS:
        raise Mistake(where, f"this makes {runs:,} runs; the limit is {MAX_RUNS:,}")


def _block(
    entry: object, top: schema.Settings, methods: list[Method], folder: Path, where: Where
) -> Block:
    own = schema.Settings.parse(entry, where)
    if ("files" in own.rest) == ("family" in own.rest):
        _refuse_without(("family", "files"), own.rest, where)
    cases = (_files if "files" in own.rest else _generated)(entry, folder, where)
    if own.methods is not None:
        methods = _methods(own.methods, folder, (*where, "methods"))
    if not methods:
        raise Mistake((), 'there are no methods; before the first table, write methods = ["auto"]')
    for settings, place in ((top, ()), (own, where)):
        if settings.problem is not None:
            choose(settings.problem, PROBLEMS, "problem", (*place, "problem"))
    limits = (
        float(own.time_limit or top.time_limit or DEFAULT_TIME_LIMIT),
        float(own.memory_limit or top.memory_limit or DEFAULT_MEMORY_LIMIT),
    )
    time_limit, memory_limit = (None if math.isinf(limit) else limit for limit in limits)
    return Block(cases, methods, own.problem or top.problem, time_limit, memory_limit)


def _refuse_without(either: tuple[str, str], keys: Mapping[str, Any], where: Where) -> None:
    if either[0] not in keys:
        for key in keys:
            if schema.resembles(key, either):
                choose(key, either, "key", (*where, key))
    raise Mistake(where, f"needs exactly one of the keys {either[0]!r} and {either[1]!r}")


def _axes(values: Mapping[str, Any], where: Where) -> Axes:
    for key, value in values.items():
        if value == []:
            raise Mistake((*where, key), "an empty list leaves nothing to run")
        try:
            json.dumps(value, allow_nan=False)
        except (TypeError, ValueError):
            raise Mistake(
                (*where, key), f"{reprlib.repr(value)} is no finite number, text or boolean"
            ) from None
    axes = {key: value if isinstance(value, list) else [value] for key, value in values.items()}
    _check_size(math.prod(map(len, axes.values())), where)
    return axes


def _seeds(value: object, where: Where) -> Sequence[int]:
    with at(*where, "seeds"):
        if isinstance(value, list) and value:
            return [whole_number(seed, "a seed", 0, MAX_SEED) for seed in value]
        return range(whole_number(value, "the number of seeds", 1, MAX_RUNS))


def _generated(entry: object, folder: Path, where: Where) -> Generated:
    table = schema.FamilyTable.parse(entry, where)
    seeds = _seeds(table.seeds, where)
    if "seed" in table.rest:
        raise Mistake((*where, "seed"), "write `seeds`, with their number or a list of them")
    if _is_built_in(table.family):
        choose(table.family, FAMILIES, "family", (*where, "family"))
        family = FAMILIES[str(table.family)]
        table.allow_only([parameter.name for parameter in family.parameters], where)
        axes = _axes(table.rest, where)
        for parameter in family.parameters:
            with at(*where, parameter.name):
                for value in axes.get(parameter.name, ()):
                    parameter.check(value)
        with at(*where):
            for given in grid(axes):
                family.check(given)
        return Generated(family.name, axes, seeds)
    table = schema.UserFamilyTable.parse(entry, where)
    with at(*where, "family"):
        code = user_code.find_function(table.family, folder, _depends(table.depends, folder, where))
    return Generated(code.name, _axes(table.rest, where), seeds, code, code.describe())


def _is_built_in(name: object) -> bool:
    return isinstance(name, str) and ":" not in name


def _matches(pattern: str, folder: Path) -> list[Path]:
    """A path that exists stands for itself, whatever signs are in its name."""
    path = Path(pattern).expanduser()
    if (folder / path).exists():
        return [folder / path]
    names = glob.glob(str(path), root_dir=folder, recursive=True)  # noqa: PTH207 (may be absolute)
    if not names:
        raise InputError(f"no file matches {pattern!r} in {folder}")
    return [folder / name for name in sorted(names)]


def _depends(patterns: list[str], folder: Path, where: Where) -> list[Path]:
    with at(*where, "depends"):
        paths = [path for pattern in patterns for path in _matches(pattern, folder)]
    found = (file for path in paths for file in (path, *path.rglob("*")))
    return [file for file in found if file.is_file() and "__pycache__" not in file.parts]


def _files(entry: object, folder: Path, where: Where) -> Files:
    table = schema.FilesTable.parse(entry, where)
    table.allow_only((), where)
    if table.format is not None:
        choose(table.format, FORMATS, "format", (*where, "format"))
    paths = {}
    with at(*where, "files"):
        for pattern in table.files:
            for match in _matches(pattern, folder):
                # A name shows no more of an outside path than the folder that was asked for.
                inside = match.is_relative_to(folder) and ".." not in match.parts
                for path in instance_files([match]):
                    name = path.relative_to(folder if inside else match.parent).as_posix()
                    if not _is_output(path, folder / pattern):
                        paths[path.resolve()] = name, path
        if not paths:
            raise InputError("there is no instance file")
    weights = None if table.weights is None else folder / table.weights
    if weights is not None and not weights.is_file():
        raise Mistake((*where, "weights"), f"there is no file {table.weights!r} in {folder}")
    options = table.model_dump(include=_READ_OPTIONS, exclude_none=True)
    return Files(list(paths.values()), options, weights, _seeds(table.seeds, where))


def _is_output(path: Path, pattern: Path) -> bool:
    """Whether it lies in the folder of a study, which the pattern does not name."""
    unnamed = (parent for parent in path.parents if not pattern.is_relative_to(parent))
    return any((parent / STORE_FILE).exists() for parent in unnamed)


def _with_distinct_file_names(blocks: list[Block]) -> list[Block]:
    """Where two files have one name, show as many of their folders as tell them apart."""
    listed = (block.cases.paths for block in blocks if isinstance(block.cases, Files))
    names = {path: name for paths in listed for name, path in paths}
    while shared := {name for name, count in Counter(names.values()).items() if count > 1}:
        for path, name in names.items():
            if name in shared:
                names[path] = Path(*path.parts[-len(Path(name).parts) - 1 :]).as_posix()
    return [
        replace(block, cases=replace(cases, paths=[(names[path], path) for _, path in cases.paths]))
        if isinstance(cases := block.cases, Files)
        else block
        for block in blocks
    ]


def _methods(entries: list[Any], folder: Path, where: Where) -> list[Method]:
    tables = [{"method": e} if isinstance(e, str) or callable(e) else e for e in entries]
    return [
        method
        for index, table in enumerate(tables)
        for method in _variants(table, folder, (*where, index))
    ]


def _variants(entry: object, folder: Path, where: Where) -> list[Method]:
    """One method for each point of the grid of its options."""
    keys = schema.Table.parse(entry, where).rest
    if ("method" in keys) == ("command" in keys):
        _refuse_without(("method", "command"), keys, where)
    table: schema.MethodTable | schema.UserTable
    code = None
    if _is_built_in(keys.get("method")):
        table = schema.MethodTable.parse(entry, where)
        choose(table.method, METHODS, "method", where)
        name, chosen = str(table.method), METHODS[str(table.method)]
        options = ["budget", "threads", "seed", *chosen.options]
        table.allow_only([option for option in options if option != "trace"], where)
        described: dict[str, Any] = {"name": name, "factor": chosen.factor}
    else:
        table, code, described = _user_method(entry, "command" in keys, folder, where)
        name = code.name
    axes = _axes(table.rest, where)
    with at(*where, "budget"):
        for budget in axes.get("budget", ()):
            whole_number(budget, "budget", 0, MAX_SEED)
    shown = [key for key, values in axes.items() if len(values) > 1 or table.name is None]
    return [
        Method(
            labeled(table.name or name, {key: options[key] for key in shown}),
            {**described, "options": options},
            where,
            code,
        )
        for options in grid(axes)
    ]


def _user_method(
    entry: object, is_command: bool, folder: Path, where: Where
) -> tuple[schema.UserTable, user_code.Code, dict[str, Any]]:
    table = (schema.CommandTable if is_command else schema.FunctionTable).parse(entry, where)
    if table.exact and table.factor is not None:
        raise Mistake((*where, "factor"), "an exact method has no factor")
    for key in table.rest.keys() & schema.Settings.model_fields.keys():
        raise Mistake((*where, key), "belongs at the top of the file or in [[instances]]")
    depends = _depends(table.depends, folder, where)
    described: dict[str, Any] = {"factor": 1 if table.exact else table.factor}
    if isinstance(table, schema.CommandTable):
        writable = [name for name, format in FORMATS.items() if format.writer]
        choose(table.format, writable, "format", (*where, "format"))
        used, known = PLACEHOLDER.findall(" ".join(table.command)), [*PLACEHOLDERS, *table.rest]
        for name in used:
            # Other braces may be meant for the program.
            if schema.resembles(name, known):
                choose(name, known, "placeholder", (*where, "command"))
        with at(*where, "command"):
            code = user_code.find_command(table.command, folder, depends)
        table.allow_only(used, where)
        described |= {"command": table.command, "format": table.format}
    else:
        with at(*where):
            code = user_code.find_function(table.method, folder, depends)
    return table, code, code.describe() | described
