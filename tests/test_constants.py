"""Every constant of the mechanics says where it comes from, and the manual lists it."""

import ast
import re
from unittest.mock import patch

import numpy as np
import pytest
from builders import ROOT

from fiberbeam import calibration
from fiberbeam.capacity.web import Hoops, Layers, Web, resistance
from validation import constants

DECLARED = constants.declared()
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in (ROOT / "fiberbeam").rglob("*.py")}
COMPILERS = {"inlined", "kernel", "entry", "fiber_law"}


def read_in(tree):
    attributes = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute))
    return {node.attr for node in attributes if getattr(node.value, "id", "") == "calibration"}


def test_every_number_at_the_top_of_a_module_of_mechanics_is_marked():
    unmarked = [f"{one.file}:{one.line} {one.name}" for one in constants.in_mechanics() if not one.status]
    assert not unmarked, f"declare each in calibration.py, or mark it as one of {constants.MARKS}"


@pytest.mark.parametrize(
    ("source", "statuses"),
    [
        ("_GAIN = 1.5  # A good value.", [None]),
        ("_A = 1  # Numerical\n_B, _C = 2 / 3, math.radians(35)", ["Numerical", None]),
        ("# Published: a share (Park 1975).\n_A = 0.5\n_B: float = -0.2", ["Published", None]),
        ('_A = {"low": 0.5}\n"""Guard: the least."""', ["Guard"]),
        ("A, B = range(2)\nC = A + B", []),
    ],
)
def test_a_mark_covers_its_own_statement_and_no_other(tmp_path, source, statuses):
    (tmp_path / "module.py").write_text(source)
    assert [one.status for one in constants.marked(tmp_path / "module.py")] == statuses


def test_a_published_constant_names_its_year_or_its_code():
    source = re.compile(r"\((?:[^()]* (?:19|20)\d\d\b|(?:ACI|ASCE|ASTM|CSA|EN|Eurocode|UFC) \w*\d)")
    published = [one for one in constants.in_mechanics() if one.status == "Published"]
    assert published and [one.name for one in published if not source.search(one.note)] == []


def test_a_declared_constant_has_a_status_a_meaning_and_a_basis():
    assert {one.name for one in DECLARED} == {name for name in vars(calibration) if name.isupper()}
    assert [one.name for one in DECLARED if one.status not in ("Fitted", "Assumed") or ". " not in one.note] == []


def test_every_declared_constant_is_read_from_the_module():
    """One that is imported by its name would keep its value while a fit varies it. DUCTILITY is varied in place."""
    names = {one.name for one in DECLARED} - {"DUCTILITY"}
    imports = (node for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
    assert not names & {alias.name for node in imports if node.module == calibration.__name__ for alias in node.names}
    assert names - set().union(*map(read_in, TREES.values())) == set()


def test_no_fitted_constant_is_frozen_on_import_or_by_the_compiler():
    def freezes(node):
        decorators = {ast.unparse(one).partition("(")[0] for one in getattr(node, "decorator_list", ())}
        return isinstance(node, ast.Assign | ast.AnnAssign) or decorators & COMPILERS

    frozen = {name for tree in TREES.values() for node in tree.body if freezes(node) for name in read_in(node)}
    assert frozen and not frozen & {one.name for one in DECLARED if one.status == "Fitted"}


def test_a_fit_can_vary_the_struts_of_a_web():
    web, hoops = Web(300, 250, -250, 150_000, False, 30, 25_000, 16), Hoops(2, 50, 180, 400, 2e5, 0.1)
    bars = Layers(*np.array([[-150.0], [1000], [20], [500], [2e5], [0.0025]]))
    for cotangent in (1.0, 2.0):
        with patch.object(calibration, "STRUT_COTANGENT", cotangent):
            found = resistance(web, bars, hoops, 1.0)
        assert found["cotangent"] == cotangent
        assert found["crossed"] == pytest.approx(1 - 180 / (cotangent * 0.9 * 400))


def test_the_manual_lists_the_constants_as_they_are():
    assert constants.PAGE.read_text(encoding="utf-8") == constants.page(), "run python -m validation.constants"
