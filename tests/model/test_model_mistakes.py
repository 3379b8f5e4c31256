"""Bad input gets a message that names the place and the cause."""

import math
from pathlib import Path

import pytest

import fiberbeam as fb

GENERAL, BEAM = (Path(__file__).with_name(f"format_1_{form}.toml") for form in ("general", "beam"))


def refusal(source, changes=None):
    with pytest.raises(fb.ModelError) as caught:
        fb.load(source, changes)
    return str(caught.value)


@pytest.mark.parametrize(
    ("key", "value", "place", "cause"),
    [
        ("titel", "x", "", "no key 'titel'. Did you mean 'title'"),
        ("sections.beam.hieght", 1, "sections.beam:", "Did you mean 'height'"),
        ("materials.bar.type", "rebars", "materials.bar:", "Did you mean 'rebar'"),
        ("format", 2, "format:", "upgrade"),
        ("sections.beam.bars.1.depth", 495, "sections.beam: bars[1]", "outside the section"),
        ("sections.beam.bars.0.count", 16, "sections.beam: bars[0]", "does not fit"),
        ("sections.beam.height", 0.5, "sections.beam: bars[0]", "0.5 mm deep; check units"),
        ("sections.beam.stirrups.cover", 150, "sections.beam:", "no core"),
        ("sections.beam.layers", 2.5, "sections.beam.layers:", "must be a whole number, not 2.5"),
        ("sections.beam.density", 2400, "sections.beam.density:", "'2500 kg/m^3'"),
        ("sections.column.ring.count", 80, "sections.column:", "overlap"),
        ("sections.pier.points", [[0, 0], [400, 450], [400, 0], [0, 450]], "sections.pier:", "crosses itself"),
        ("sections.beam.width", "3 kN", "sections.beam.width:", "'kN' is not a unit of length"),
        ("sections.beam.width", "3 cubits", "sections.beam.width:", "unknown unit 'cubits'"),
        ("sections.beam.width", "1,300 m", "sections.beam.width:", "could be 1300 or 1.300"),
        ("sections.beam.width", "1 300 mm", "sections.beam.width:", "cannot read '1 300 mm'"),
        ("sections.beam.width", True, "sections.beam.width:", "expected a number"),
        ("sections.beam.width", 0, "sections.beam.width:", "greater than 0"),
        ("supports.d.rz.stiffness", "5 kN/mm", "supports.d.rz.stiffness:", "not a unit of rotational stiffness"),
        ("stages.1.target", "5 kN", "stages[1]: target", "not a unit of length"),
        ("nodes.b", [0, math.nan], "nodes.b[1]:", "NaN"),
        ("nodes.b", [0, 1, 2, 3], "nodes.b:", "at most 3 items, not [0, 1, 2, 3]"),
        ("stages.0.loads.0.y", math.inf, "stages[0].loads[0].y:", "finite"),
        ("materials.concrete.fc", 3e7, "materials.concrete.fc:", "'3e+07 Pa'"),
        ("materials.concrete.fc", 4000, "materials.concrete.fc:", "'4000 psi'"),
        ("materials.concrete.fc", -30, "materials.concrete.fc:", "strengths and moduli are positive"),
        ("materials.concrete.E", 30, "materials.concrete.E:", "'30 GPa'"),
        ("materials.concrete.ft", 300, "materials.concrete: ft", "not below fc"),
        ("materials.kent.eps_c", 0.2, "materials.kent: eps_c", "'0.2 %'"),
        ("materials.bar.fy", 4.2e8, "materials.bar.fy:", "'4.2e+08 Pa'"),
        ("materials.bar.fy", 60, "materials.bar.fy:", "'60 ksi'"),
        ("materials.bar.fu", 400, "materials.bar: fu", "below fy"),
        ("materials.tie.elongation", 27, "materials.tie.elongation:", "'27 %'"),
        ("materials.table.points", [[0.05, 500], [0.002, 400]], "materials.table:", "must rise"),
        ("sections.beam.material", "concret", "sections.beam.material:", "Did you mean 'concrete'"),
        ("sections.beam.bars.0.material", "kent", "sections.beam.bars[0].material:", "not a steel"),
        ("members.left.section", "col", "members.left.section:", "no section 'col'"),
        ("members.left.nodes", ["a", "z"], "members.left.nodes:", "no node 'z'. Choose from: a, b, c, d"),
        ("joints.face.member", "girder", "joints.face.member:", "no member 'girder'"),
        ("supports.e", "fixed", "supports.e:", "no node 'e'"),
        ("supports.a", "clamped", "supports.a:", "'fixed', 'pinned', 'roller'"),
        ("stages.1.node", "top", "stages[1].node:", "no node 'top'"),
        ("stages.1.node", "a", "stages[1]:", "fixed in x"),
        ("stages.7.target", 1, "stages.7.target:", "from 0 to 2"),
        ("nodes.b", [0, 0], "members.left.nodes:", "same place"),
        ("supports", {"a": "roller", "d": "roller"}, "supports:", "can move along x"),
        ("supports", {"a": "pinned"}, "supports:", "mechanism"),
    ],
)
def test_a_mistake_in_the_general_form(key, value, place, cause):
    message = refusal(GENERAL, {key: value})
    assert message.startswith(place)
    assert cause in message


@pytest.mark.parametrize(
    ("key", "value", "start"),
    [
        ("beam.span", 6, "beam: the stubs leave nothing of span = 6 mm"),
        ("beam.section", "bean", "beam.section: there is no section 'bean'"),
        ("beam.axial", 1000, "beam.axial: 1000 is not allowed"),
        ("beam.restraint_height", 400, "beam.restraint_height: it is measured up from the soffit"),
        ("nodes", {"a": [0, 0]}, "beam: [beam] makes its own nodes"),
    ],
)
def test_a_mistake_in_the_beam_form(key, value, start):
    assert refusal(BEAM, {key: value}).startswith(start)


def test_every_mistake_is_listed_at_once():
    lines = refusal(BEAM, {"materials.concrete.fc": "x", "beam.span": -1}).splitlines()
    assert [line.split(":")[0] for line in lines] == ["materials.concrete.fc", "beam.span"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.toml", None, "cannot read the model file"),
        ("a.toml", b"[beam]\nspan = 6 m\n", "line 2"),
        ("a.toml", b"PK\x03\x04\x00\x00", "not a text file"),
        ("a.json", b'{"title": "a", "title": "b"}', "'title' is given twice"),
        ("a.json", b"[1]", "a model is a table"),
    ],
)
def test_a_file_that_cannot_be_read(name, content, cause, tmp_path):
    if content:
        (tmp_path / name).write_bytes(content)
    message = refusal(tmp_path / name)
    assert message.startswith(str(tmp_path / name))
    assert cause in message


def test_python_objects_are_refused_in_the_same_words():
    with pytest.raises(fb.ModelError, match=r"Concrete\.fc: .*'3e\+07 Pa'"):
        fb.Concrete(fc=30e6)
    with pytest.raises(fb.ModelError, match=r"Rebar\.fu: is required"):
        fb.Rebar(fy=400, eps_u=0.1)
    assert "not NoneType" in refusal(None)


def test_an_outline_that_doubles_back_has_no_core():
    points = [(0, 0), (400, 0), (300, 0), (300, 300), (0, 300)]
    with pytest.raises(fb.ModelError, match="no core"):
        fb.Polygon(material="c", points=points, stirrups=fb.Stirrups(diameter=8, spacing=99, material="s", cover=20))
