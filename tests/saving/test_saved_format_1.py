"""Files of format 1 must open in every release.

Nothing in format_1/ may ever be written again. The answers beside each file are those of the run that it was saved
from. If one of these tests fails, users' files have stopped working: put the reader right, or give the changed law a
new name.
"""

import json
from pathlib import Path

import pytest
from answers import digest, stresses
from matplotlib.figure import Figure
from pytest import approx

import fiberbeam as fb
from fiberbeam.mesh import chains
from fiberbeam.output.report.inputs import inputs
from fiberbeam.output.saving.laws import restore_update

STORED = Path(__file__).with_name("format_1")
LAWS = json.loads((STORED / "laws.json").read_text())


def assert_answers_as_stored(name):
    result = fb.load_result(STORED / f"{name}.fiberbeam")
    found = digest(result)
    for key, (count, size, weighted) in json.loads((STORED / f"{name}.json").read_text()).items():
        assert found[key] == [count, approx(size, rel=1e-6), approx(weighted, abs=1e-6 * size)], key
    return result


@pytest.mark.parametrize("name", ["finite_element", "iterative"])
def test_a_stored_result_opens_and_answers(name, tmp_path):
    result = assert_answers_as_stored(name)
    assert (result.model.analysis.method, result.summary["version"]) == (name, "0.1.0")
    result.write(tmp_path, plot=False)
    assert json.loads((tmp_path / "summary.json").read_text()) == result.summary
    assert result.plot_forces(step="max_load", ax=Figure().add_subplot()).collections


def test_the_stored_cantilever_is_in_equilibrium():
    result = fb.load_result(STORED / "finite_element.fiberbeam")
    step, weight = int(result.summary["max_load"]["step"]), 200 * 300 * 2.4e-9 * 9810 + 4
    assert result.reaction("root", "y")[step] == approx(result.curve["load"][step] + weight * 1500, rel=0.005)


def test_it_opens_when_unknowns_are_numbered_differently_and_defaults_have_changed(monkeypatch):
    def now():
        result = assert_answers_as_stored("finite_element")
        return result._mesh.elements["dofs"].tolist(), list(inputs(result, "si"))

    numbers, listed = now()
    law = fb.Concrete.law
    monkeypatch.setattr(fb.Concrete, "law", lambda self, setting: law(fb.Concrete(fc=2 * self.fc), setting))
    monkeypatch.setattr(chains, "_lengths", lambda elements, cut: [1] * elements)
    other_numbers, other_listed = now()
    assert (other_numbers != numbers, other_listed) == (True, listed)


@pytest.mark.parametrize("name", LAWS)
def test_a_released_law_keeps_its_name_and_its_meaning(name):
    stored = LAWS[name]
    assert stresses(restore_update(stored | {"name": name}), stored["states"], stored["parameters"]) == approx(
        stored["stress"], 1e-5, 1e-7
    )
