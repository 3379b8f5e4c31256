"""Nothing imports from a later step of the flow of data."""

import ast
from pathlib import Path

import fiberbeam

PACKAGE = Path(fiberbeam.__file__).parent
ORDER = ["reading", "materials", "sections", "model", "elements", "mesh", "solver", "results", "output"]
LATER = {"methods": 9, "runner": 9, "studies": 10, "cli": 11}
RANK = {name: rank for rank, name in enumerate(ORDER)} | LATER


def imports(node, inside_function=False):
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ImportFrom) and (child.module or "").startswith("fiberbeam."):
            yield child.module.split(".")[1], inside_function
        elif not (isinstance(child, ast.If) and getattr(child.test, "id", "") == "TYPE_CHECKING"):
            yield from imports(child, inside_function or isinstance(child, ast.FunctionDef))


def test_imports_point_one_way():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for other, on_request in imports(ast.parse(path.read_text(encoding="utf-8"))) if own in RANK else ():
            if RANK.get(other, 0) > RANK[own] and not (other == "output" and on_request):
                wrong.append(f"{path.relative_to(PACKAGE)} imports from {other}")
    assert wrong == []
