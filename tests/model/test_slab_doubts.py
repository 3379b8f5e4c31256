"""What a slab has against punching is warned of if it is idle, or looks like a slip of units."""

import pytest
from flat_slabs import DROP, FLAT, INTEGRITY, LINKS, flat
from keys.forms import FORMS

import fiberbeam as fb
from fiberbeam.model.doubts import connections, plausibility
from fiberbeam.model.model import general_form

EVERY = {"links": LINKS, "integrity": INTEGRITY, "drop": DROP, "capital": [700, 700]}
ELASTIC = {"materials.concrete": {"type": "elastic", "E": 30000}}


def doubted(model):
    lines = plausibility.warnings(model) + connections.warnings(model, general_form(model))
    return {line.partition(":")[0].removeprefix("slabs.floor.") for line in lines}


@pytest.mark.parametrize(
    ("changes", "keys", "places"),
    [
        ({"materials.concrete.aggregate": 20, "slabs.floor.bars.1.anchorage": 150}, EVERY, []),
        (ELASTIC | {"slabs.floor.bars.1.anchorage": 150}, EVERY, ["links", "integrity", "bars[1].anchorage"]),
        ({"slabs.spare": FLAT["slabs"]["floor"] | {"links": LINKS}}, {}, ["slabs.spare.links"]),
        ({}, {"links": LINKS, "columns": {"*": {"links": LINKS}, "B2": {}}}, ["links", "columns.B2"]),
        ({}, {"capital": [300, 400]}, ["capital"]),
        ({}, {"capital": [0.7, 700]}, ["capital"]),
        ({}, {"links": LINKS | {"diameter": 0.5}}, ["links.diameter"]),
        ({}, {"links": LINKS | {"spacing": 15}}, ["links.spacing"]),
        ({}, {"columns": {"B2": {"integrity": INTEGRITY | {"diameter": 1}}}}, ["columns.B2.integrity.diameter"]),
        ({}, {"drop": DROP | {"thickness": 3500}}, ["drop.thickness"]),
        ({"slabs.floor.bars.1.anchorage": 6}, {}, ["bars[1].anchorage"]),
        ({"materials.concrete.aggregate": 0.75}, {}, ["materials.concrete.aggregate"]),
    ],
)
def test_a_flat_slab(changes, keys, places):
    assert doubted(flat(changes, **keys)) == set(places)


@pytest.mark.parametrize(
    ("form", "changes", "places"),
    [
        ("panel", {"slabs.floor.integrity": INTEGRITY, "panel.patch": [300, 300], "analysis.shear": False}, set()),
        ("beam", {"materials.concrete.aggregate": 10}, set()),
        ("beam", {"materials.concrete.aggregate": 10, "analysis.shear": False}, {"materials.concrete.aggregate"}),
    ],
)
def test_other_forms(form, changes, places):
    assert doubted(fb.load(FORMS[form].table, changes)) - doubted(fb.load(FORMS[form].table)) == places
