"""Cytoscape's simple interaction format: `source relation target...`, or a lone vertex."""

from doctexp.core.errors import InputError
from doctexp.core.instance import Instance
from doctexp.core.permutations import ODD
from doctexp.formats import columns, signs
from doctexp.formats.source import Label, Source, named_instance, shown
from doctexp.formats.tables import SPACE, check_comments, split_table
from doctexp.formats.text import content_lines


def parse(source: Source) -> Instance:
    # Cytoscape's rule: in a file with a tab, names may have spaces.
    has_tabs = any("\t" in line for _, line in content_lines(source.text, ("#",)))
    table = split_table(source.text, "\t" if has_tabs else SPACE)
    if table.rows and _is_header(table.rows[0], source):
        table.drop_first(1)
    tails, relations, heads, lines, vertices = [], [], [], [], []
    for row, line in zip(table.rows, table.lines, strict=True):
        cells = [cell for cell in row if cell]
        if len(cells) == 2:
            raise InputError(f"{shown(' '.join(cells))} has no target", line=line)
        if len(cells) == 1 and any(map(signs.is_relation, cells[0].split()[1:-1])):
            raise InputError("this line is split by spaces, and others by tabs", line=line)
        vertices += cells[:1] + cells[2:]
        for head in cells[2:]:
            tails.append(cells[0])
            relations.append(cells[1])
            heads.append(head)
            lines.append(line)
    instance = named_instance(tails, heads, _labels(relations, lines, source), vertices)
    check_comments(table, instance.names)
    return instance


def _is_header(row: list[str], source: Source) -> bool:
    if source.options.header is not None:
        return source.options.header
    roles = [columns.heading_role(cell) for cell in row]
    return roles in (["source", "kind", "target"], ["source", "sign", "target"])


def _labels(relations: list[str], lines: list[int], source: Source) -> list[Label] | None:
    words = {signs.spelling(relation) for relation in set(relations)}
    if not source.options.signs:
        if words <= signs.UNSIGNED:
            return None
        if len(words) == 1 and signs.meaning(relations[0]) is None:
            source.warn(f"{shown(relations[0])} is no sign, so every arc is odd; see --sign")
            return None
    return signs.read_signs(relations, source.options.signs, lines.__getitem__)


def dumps(instance: Instance) -> str:
    names = [str(name) for name in instance.names]
    rows = [
        f"{names[u]}\t{'inhibits' if permutation == ODD else 'activates'}\t{names[v]}\n"
        for u, v, permutation in instance.arcs
    ]
    touched = {v for arc in instance.arcs for v in arc[:2]}
    return "".join(rows + [f"{name}\n" for v, name in enumerate(names) if v not in touched])
