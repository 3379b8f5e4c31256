"""Every import points down the flow of data. Those inside functions and under TYPE_CHECKING count as well."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import fiberbeam

PACKAGE = Path(fiberbeam.__file__).parent
# From the bottom to the top, as in the table of docs/architecture.md.
LAYERS = """
    version errors compiling rounding calibration inputs materials sections capacity fibers model elements mesh solver
    results codes collapse summary output result methods runner studies __init__ cli __main__
""".split()  # noqa: SIM905
MODULES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(module):
    found = set()
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else node.module for name in names}
    return found & MODULES.keys()


IMPORTS = {module: imports(module) for module in MODULES}


def layer(module):
    return LAYERS.index([*module.split("."), "__init__"][1])


def test_imports_point_down():
    assert [f"{one} imports {other}" for one in IMPORTS for other in IMPORTS[one] if layer(other) > layer(one)] == []


def test_the_formulas_of_a_code_read_no_result():
    formulas = [one for one in IMPORTS if one.startswith("fiberbeam.codes.") and one.split(".")[2] != "checks"]
    read = {other.split(".")[1] for one in formulas for other in IMPORTS[one]}
    assert formulas and not read & {"mesh", "solver", "results"}


def test_no_circle_of_modules():
    TopologicalSorter(IMPORTS).prepare()  # Raises CycleError, which names the circle.


def test_no_circle_of_the_folders_within_a_folder():
    for depth in (3, 4):
        graph = {}
        for module, others in IMPORTS.items():
            own, *below = (".".join(name.split(".")[:depth]) for name in (module, *others))
            graph.setdefault(own, set()).update(set(below) - {own})
        TopologicalSorter(graph).prepare()


def test_importing_the_package_and_its_commands_loads_no_heavy_library():
    script = "import sys, fiberbeam, fiberbeam.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "numba", "pydantic", "matplotlib"} & set(loaded)


def test_only_the_verdict_calls_a_run_collapsed_or_stalled():
    """The solver says why it stopped, and knows no lost column."""
    for module, path in MODULES.items():
        if module.startswith("fiberbeam.solver"):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            assert not {node.value for node in nodes if isinstance(node, ast.Constant)} & {"collapsed", "stalled"}
            assert not [
                node for node in nodes if isinstance(node, ast.Attribute) and "structure.loss" in ast.unparse(node)
            ]
