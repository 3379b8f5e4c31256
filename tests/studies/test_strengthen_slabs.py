"""Links, integrity bars and a greater thickness against punching."""

import math

import pytest
from flat_slabs import DROP, FLAT, INTEGRITY, LINKS, flat
from pytest import approx

import fiberbeam as fb
from fiberbeam.studies.column_loss.strengthen.parts import edited, find_parts, layouts
from fiberbeam.studies.column_loss.strengthen.search import search


def parts_of(model, *names):
    return find_parts(model, names, "si", ())


def test_a_thicker_slab_keeps_the_cover_of_its_bottom_bars_and_the_depth_of_its_drops():
    slab = FLAT["slabs"]["floor"] | {"thickness": "0.25 m", "columns": {"B2": {"drop": DROP}}}
    table = FLAT | {"slabs": {"floor": slab}}
    parts = parts_of(fb.load(table), "floor.thickness", "floor.bottom")
    design = 2, len(parts[1].options) - 1
    made = fb.load(table | edited(table, parts, design)).slabs["floor"]
    top, bottom = made.bars
    assert (made.thickness, made.columns["B2"].drop.thickness, top.depth) == (300, 400, 35)
    assert bottom.diameter > 16 and made.thickness - bottom.depth - bottom.diameter / 2 == approx(35 - 8, abs=0.5)
    assert layouts(parts, design)[1][0]["depth"] == bottom.depth
    assert (parts[0].added_mass(2), parts[0].added_concrete(2)) == approx((0, 10 * 10 * 0.05 * 2.5), rel=0.05)


@pytest.mark.parametrize("given", [{}, {"links": LINKS | {"form": "studs"}, "integrity": INTEGRITY}])
def test_every_option_at_the_columns_can_be_built_and_takes_nothing_away(given):
    table = FLAT | {"slabs": {"floor": FLAT["slabs"]["floor"] | given}}
    parts = parts_of(fb.load(table), "floor")
    assert [part.kind for part in parts] == ["top", "bottom", "links", "integrity"]
    for part in parts[2:]:
        assert len(part.options) > 5
        for choice in range(1, len(part.options)):
            made = getattr(fb.load(table | edited(table, [part], [choice])).slabs["floor"], part.kind)
            assert made.model_dump() == part.options[choice].layout[0].model_dump()
            old = given.get(part.kind, {})
            assert all(vars(made)[key] >= old[key] for key in old.keys() - {"spacing"})
            if part.kind == "links":
                last_ring = 4 * 400 + 2 * math.pi * (made.rings - 0.5) * made.spacing
                assert made.spacing <= 0.75 * 215 and last_ring / made.legs <= 2 * 215
            else:
                assert made.count * made.diameter + (made.count - 1) * 25 <= 300


def test_links_are_weighed_only_at_the_columns_that_take_them():
    (part,) = parts_of(flat(columns={"[AC]*": {"links": LINKS}}), "floor.links")
    (links,) = part.options[1].layout
    columns = 1 + 2 * 0.5
    assert part.added_mass(1) == approx(columns * links.rings * links._area * 215 * 7.85e-9, rel=1e-3)
    with pytest.raises(fb.ModelError, match="each has its own links"):
        parts_of(flat(columns={"*": {"links": LINKS}}), "floor.links")


def test_the_parts_that_govern_are_searched_first():
    tried = []

    def judge(designs):
        tried.extend(designs)
        return [0.7 + 0.1 * second for _, second in designs]

    found = search([range(9), range(9)], judge, 60, first=[1])
    others = next(number for number, design in enumerate(tried) if design[0])
    assert found.design in tried[:others] and found.complete and len(tried) == len(set(tried))


def test_a_slab_that_punches_gets_links():
    model = flat({"building.bays_z": [5000], "removal.target": 120})
    study = fb.strengthen(model, vary="floor.links", columns="B1-1", margin=1.4, tries=1, bounds=False, workers=1)
    assert study.summary["columns"]["B1-1"]["before"] < 1.4 <= study.summary["margin"]
    links = study.model.slabs["floor"].links
    assert f"{links.rings} rings of {links.legs} Ø{links.diameter:g} links every 150 mm" in study.report()
