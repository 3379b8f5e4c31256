"""The constants of the mechanics, read from the source. `python -m validation.constants` lists them in the manual."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from validation.markdown import blocks, table

ROOT = Path(__file__).parents[1]
PAGE, HEADING = ROOT / "docs/calibration.md", "## All the constants"
MECHANICS: tuple[str, ...] = ("materials", "sections", "capacity", "fibers", "elements", "mesh", "codes", "collapse")
MECHANICS += ("model/forms", "solver/damage", "results/events")
MARKS = ("Published", "Exact", "Numerical", "Guard", "Layout")
_MARK = re.compile(rf"\b({'|'.join(MARKS)})(?:: |$)(.*)")


class Constant(NamedTuple):
    """A statement at the top of a module that gives a number a name."""

    file: str
    line: int
    name: str
    value: str
    status: str | None
    """`Fitted`, `Assumed`, or one of `MARKS`."""
    note: str
    topic: str = ""


def declared() -> list[Constant]:
    """Those of calibration.py, each with the heading that it is under."""
    found, topic = [], ""
    for statement, comment, docstring in _statements(ROOT / "fiberbeam/calibration.py"):
        topic = comment or topic
        annotation = ast.unparse(statement.annotation) if isinstance(statement, ast.AnnAssign) else ""
        status = annotation.partition("[")[0] or None
        found.append(Constant("calibration.py", statement.lineno, *_sides(statement), status, docstring, topic))
    return found


def marked(path: Path) -> Iterator[Constant]:
    """Those of another module. A mark is in the comment above one or beside it, or in its docstring."""
    for statement, comment, docstring in _statements(path):
        mark = _MARK.search(comment) or _MARK.search(docstring)
        status, note = mark.groups() if mark else (None, "")
        yield Constant(path.as_posix().rpartition("/fiberbeam/")[2], statement.lineno, *_sides(statement), status, note)


def in_mechanics() -> list[Constant]:
    package = ROOT / "fiberbeam"
    paths = (path for part in MECHANICS for path in sorted((package / part).rglob("*.py")))
    return [constant for path in paths for constant in marked(path)]


def _statements(path: Path) -> Iterator[tuple[ast.Assign | ast.AnnAssign, str, str]]:
    """Each assignment that holds a number, with its comments and its docstring."""
    text = path.read_text(encoding="utf-8")
    lines, body = text.splitlines(), ast.parse(text).body
    for statement, after in zip(body, [*body[1:], None], strict=False):
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value and _has_number(statement.value):
            first = statement.lineno - 1
            while first and lines[first - 1].startswith("#"):
                first -= 1
            comment = " ".join(line.partition("# ")[2] for line in lines[first : statement.lineno])
            below = after.value if isinstance(after, ast.Expr) else None
            docstring = str(below.value) if isinstance(below, ast.Constant) else ""
            yield statement, comment.strip(), " ".join(docstring.split())


def _has_number(node: ast.AST) -> bool:
    """Rows that `range` numbers, the shapes of a record, subscripts and the bounds of a type are no constants."""
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("range", "np.dtype"):
        return False
    if isinstance(node, ast.Subscript):
        return _has_number(node.value)
    if isinstance(node, ast.Constant):
        return type(node.value) in (int, float)
    return any(map(_has_number, ast.iter_child_nodes(node)))


def _sides(statement: ast.Assign | ast.AnnAssign) -> tuple[str, str]:
    assert statement.value is not None
    target = statement.target if isinstance(statement, ast.AnnAssign) else statement.targets[0]
    parts = (part.elts if isinstance(part, ast.Tuple) else [part] for part in (target, statement.value))
    name, value = (", ".join(map(ast.unparse, part)) for part in parts)
    return name, value


def _shown(value: str) -> str:
    """Long tables stay in the source."""
    value = re.sub(r"(?<=\d)\.0\b|math\.|[{}']", "", value)
    return value if len(value) < 60 else "A table"


def listing() -> str:
    own, published = declared(), [one for one in in_mechanics() if one.status == "Published"]
    fitted = sum(one.status == "Fitted" for one in own)
    parts = [
        HEADING,
        f"{fitted} constants are fitted and {len(own) - fitted} are assumed. `python -m validation.constants` writes "
        "these tables from the source.",
    ]
    for topic in dict.fromkeys(one.topic for one in own):
        rows = [
            (f"`{one.name}`", _shown(one.value), one.status, *one.note.split(". ", 1))
            for one in own
            if one.topic == topic
        ]
        parts += [f"### {topic}", table(("Constant", "Value", "Status", "Meaning", "Basis"), rows)]
    sources = [(f"`{one.file}`", _shown(one.value), one.note[0].upper() + one.note[1:]) for one in published]
    return blocks(*parts, "### Published", table(("File", "Value", "Meaning and source"), sources)) + "\n"


def page() -> str:
    """The page as it should be: its own words, and then the listing."""
    return PAGE.read_text(encoding="utf-8").partition(HEADING)[0] + listing()


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
