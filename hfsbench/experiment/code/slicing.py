"""The part of a plugin file that one solver can reach, so that editing another spares it."""

import ast
from collections.abc import Collection

# Code that uses one of these can reach a function without naming it.
_REFLECTION = {"globals", "vars", "eval", "exec", "modules", "__import__", "import_module"}
_COMPILERS = {"compiled", "njit", "jit"}


def reachable_source(source: str, lines: Collection[int], names: Collection[str]) -> str:
    """`source`, less the functions that the code at `lines` or called `names` cannot reach."""
    statements = ast.parse(source).body
    kept: list[ast.stmt] = []
    spare: list[ast.FunctionDef] = []
    for statement in statements:
        holds_root = any(line in _lines(statement) for line in lines)
        if isinstance(statement, ast.FunctionDef) and _is_inert(statement) and not holds_root:
            spare.append(statement)
        else:
            kept.append(statement)
    used = set(names)
    while kept:
        used.update(name for statement in kept for name in _names_in(statement))
        kept = [function for function in spare if function.name in used]
        spare = [function for function in spare if function.name not in used]
    dropped = set() if used & _REFLECTION else {n for function in spare for n in _lines(function)}
    numbered = enumerate(source.split("\n"), start=1)
    return "\n".join(line for number, line in numbered if line and number not in dropped)


def _lines(statement: ast.stmt) -> range:
    first = min(node.lineno for node in [statement, *getattr(statement, "decorator_list", [])])
    return range(first, (statement.end_lineno or first) + 1)


def _is_inert(function: ast.FunctionDef) -> bool:
    """Whether a function can do nothing to a solver that never names it."""
    decorators = [_names_in(decorator) for decorator in function.decorator_list]
    if not function.name.startswith("hfsbench_"):
        return all(names & _COMPILERS for names in decorators)
    # A hook is called for us. If it only returns a list, the solver object holds all it did.
    body = function.body[bool(ast.get_docstring(function)) :]
    return len(body) == 1 and isinstance(body[0], ast.Return)


def _names_in(tree: ast.AST) -> set[str]:
    nodes = [node for node in ast.walk(tree) if isinstance(node, ast.Name | ast.Attribute)]
    return {node.id if isinstance(node, ast.Name) else node.attr for node in nodes}
