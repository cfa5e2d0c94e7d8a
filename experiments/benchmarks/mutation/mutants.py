"""Every one-place change of a source file, by a fixed list of operators."""

import ast
import copy
import hashlib
import re
from collections import Counter
from dataclasses import dataclass, field

SWAPS = {
    ast.Lt: [ast.LtE, ast.GtE],
    ast.LtE: [ast.Lt, ast.Gt],
    ast.Gt: [ast.GtE, ast.LtE],
    ast.GtE: [ast.Gt, ast.Lt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.FloorDiv],
    ast.Div: [ast.Mult],
    ast.FloorDiv: [ast.Mult],
    ast.Mod: [ast.FloorDiv],
    ast.Pow: [ast.Mult],
    ast.LShift: [ast.RShift],
    ast.BitOr: [ast.BitAnd],
    ast.BitAnd: [ast.BitOr],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
}
_OPPOSITES = (
    ("min", "max"),
    ("any", "all"),
    ("floor", "ceil"),
    ("successors", "predecessors"),
    ("union", "intersection"),
    ("ODD", "EVEN"),
)
NAMES = {a: b for pair in _OPPOSITES for a, b in (pair, pair[::-1])}

# What serves only messages, the trace, the counters and the time limit is left alone.
_SILENT_CALL = re.compile(r".*(monitor\.(say|count)|deadline\.check)")
_SILENT_FUNCTIONS = ("__repr__", "describe", "say", "count", "_name")


@dataclass(frozen=True)
class Mutant:
    """`id` depends on the change and its function, and not on the line or the rest of the file."""

    id: str
    file: str
    function: str
    line: int
    operator: str
    before: str
    after: str
    statement_lines: range
    _tree: ast.Module = field(repr=False)
    _old: ast.AST = field(repr=False)
    _new: ast.AST = field(repr=False)

    def source(self):
        return ast.unparse(copy.deepcopy(self._tree, {id(self._old): self._new}))


def mutants_of(root, file):
    tree, seen = ast.parse((root / file).read_text()), Counter()
    for node, statement, function in _sites(tree, tree, ""):
        for operator, new in _changes(node):
            key = (file, function, _text(node), _text(new))
            seen[key] += 1
            name = hashlib.sha256(repr((key, seen[key])).encode()).hexdigest()[:8]
            where = (file, function, node.lineno)
            yield Mutant(name, *where, operator, *key[2:], _head(statement), tree, node, new)


def _text(node):
    return ast.unparse(node).splitlines()[0]


def _head(statement):
    """The lines of a statement, without those of the block that it opens."""
    body = getattr(statement, "body", None)
    return range(statement.lineno, body[0].lineno if body else statement.end_lineno + 1)


def _sites(node, statement, function):
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if not isinstance(child, ast.AST) or name in ("annotation", "returns"):
                continue
            if name != "decorator_list" and not _is_silent(child):
                own = child if isinstance(child, ast.stmt) else statement
                named = isinstance(child, ast.FunctionDef | ast.ClassDef)
                inner = f"{function}.{child.name}".lstrip(".") if named else function
                if hasattr(child, "lineno"):
                    yield child, own, inner
                yield from _sites(child, own, inner)


def _is_silent(node):
    match node:
        case ast.Raise() | ast.Assert() | ast.If(body=[ast.Raise()], orelse=[]):
            return True
        case ast.FunctionDef(name=name):
            return name in _SILENT_FUNCTIONS
        case ast.Expr(value=ast.Call(func=func)):
            return bool(_SILENT_CALL.fullmatch(ast.unparse(func)))
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _with(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _changes(node):
    yield from _changed_operators(node)
    match node:
        case ast.Constant(value=bool(value)):
            yield "constant", ast.Constant(not value)
        case ast.Constant(value=int(value)):
            yield from (("constant", ast.parse(str(value + d)).body[0].value) for d in (1, -1))
        case ast.Name(id=name, ctx=ast.Load()) if name in NAMES:
            yield "opposite", _with(node, id=NAMES[name])
        case ast.Attribute(attr=name) if name in NAMES:
            yield "opposite", _with(node, attr=NAMES[name])
        case ast.If() | ast.IfExp():
            yield from (("condition", _with(node, test=ast.Constant(b))) for b in (True, False))
        case ast.For():
            once = ast.parse(f"__import__('itertools').islice(({ast.unparse(node.iter)}), 1)")
            yield "first only", _with(node, iter=once.body[0].value)
        case ast.Expr() | ast.AugAssign() | ast.Continue() | ast.Break() | ast.Delete():
            yield "statement", ast.Pass()
        case ast.Assign(targets=[ast.Subscript() | ast.Attribute()]) | ast.Return(value=None):
            yield "statement", ast.Pass()


def _changed_operators(node):
    match node:
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                for other in SWAPS[type(op)]:
                    yield "comparison", _with(node, ops=[*ops[:i], other(), *ops[i + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            yield from (("operator", _with(node, op=new())) for new in SWAPS.get(type(op), ()))
    match node:
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.BitOr() | ast.BitAnd(), left=left):
            yield "operand", left
        case ast.BoolOp(values=values):
            for i in range(len(values)):
                yield "operand", _with(node, values=values[:i] + values[i + 1 :])
        case ast.UnaryOp(operand=operand):
            yield "operand", operand
