"""`read`: from a path to an instance."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from doctexp.core.collector import collector_paused
from doctexp.core.errors import InputError
from doctexp.core.files import StrPath
from doctexp.core.instance import Instance, Name
from doctexp.formats import limits
from doctexp.formats.detection import detect
from doctexp.formats.registry import BY_SUFFIX, FORMATS, format_name, suffix_of
from doctexp.formats.source import ReadOptions, Source
from doctexp.formats.text import display_name, errors_in, read_text, tidy
from doctexp.formats.weights import with_weights_from

_WITH_COLUMNS = ("edge_list", "matrix_market", "graphml", "gml")
_NOT_INSTANCES = ("expected.csv", "readme", "license", "licence", "copying")


def read(
    path: StrPath,
    *,
    format: str | None = None,
    weights: StrPath | Mapping[Name, int] | None = None,
    charset: str | None = None,
    columns: str | Sequence[str] | None = None,
    header: bool | None = None,
    signs: Mapping[str, str] | None = None,
) -> Instance:
    """Read an instance from a file, which may be gzipped; `-` is standard input.

    `weights` is a mapping, or a file with a name and a weight on each row. The other keywords
    settle what a file leaves open: its `format`, its `charset`, the role of each of its `columns`
    ("source,target,sign"), whether it has a `header`, and what its own words for `signs` mean
    (`{"binds": "both"}`).

    Raises `InputError` for a file that is wrong or ambiguous, and issues an `InputWarning` where
    it is read in a way that its author may not have meant.
    """
    options = ReadOptions(
        format=format, weights=weights, charset=charset, columns=columns, header=header, signs=signs
    )
    return read_with_format(path, options)[0]


def read_with_format(
    path: StrPath, options: ReadOptions, text: str | None = None
) -> tuple[Instance, str]:
    """The instance, and the key in `FORMATS` of the format that it was read as.

    Standard input can be read only once, so a caller that has the `text` passes it on.
    """
    if options.format is not None:
        options = replace(options, format=format_name(options.format))
    if text is None:
        text = read_text(path, options.charset)
    with errors_in(path), collector_paused():
        instance, name = parse(Source(text, display_name(path), suffix_of(path), options))
    if isinstance(options.weights, Mapping):
        instance = instance.with_weights(options.weights)
    elif options.weights is not None:
        if str(options.weights) == str(path) == "-":
            raise InputError("the instance and its weights cannot both be standard input")
        instance = with_weights_from(instance, options.weights, options.charset)
    return instance, name


def parse(source: Source) -> tuple[Instance, str]:
    tidied = replace(source, text=tidy(source.text))
    name = source.options.format
    if not tidied.text or tidied.text.isspace():
        instance, name = Instance((), (), ()), name or BY_SUFFIX.get(source.suffix, "edges")
    else:
        name = name or detect(tidied)
        if source.options.columns is not None and FORMATS[name].reader not in _WITH_COLUMNS:
            raise InputError(f"--columns does not apply to the format {name}")
        instance = FORMATS[name].parse(source if FORMATS[name].verbatim else tidied)
    limits.check_size(instance.n, instance.m)
    if not instance.n:
        source.warn("the file is empty, or has no vertex in it: it is read as an empty graph")
    return instance, name


def instance_files(paths: Iterable[StrPath]) -> list[Path]:
    """The given files, and the instance files in the given folders and below, each once.

    In a folder, an instance file is one with the suffix of a format. Hidden files, `README`,
    `LICENSE` and `expected.csv` are not.
    """
    found: list[Path] = []
    for path in map(Path, paths):
        if not path.exists():
            raise InputError("there is no such file or folder", file=path)
        files = sorted(_files_below(path)) if path.is_dir() else [path]
        if not files:
            raise InputError(f"no file in this folder ends in {', '.join(BY_SUFFIX)}", file=path)
        found += files
    first = {file.resolve(): file for file in reversed(found)}
    return [file for file in dict.fromkeys(found) if first[file.resolve()] == file]


def _files_below(folder: Path) -> Iterable[Path]:
    for file in folder.rglob("*"):
        hidden = any(part.startswith(".") for part in file.relative_to(folder).parts)
        other = file.name.casefold() in _NOT_INSTANCES or file.stem.casefold() in _NOT_INSTANCES
        if suffix_of(file) in BY_SUFFIX and file.is_file() and not hidden and not other:
            yield file
