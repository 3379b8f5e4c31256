"""A wall's section, against closed forms and against the rectangles that it is made of."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import fiberbeam as fb
from fiberbeam.codes.checks.webs import web
from fiberbeam.fibers import across
from fiberbeam.fibers.section import cut
from fiberbeam.fibers.web import with_web, with_webs_in_space
from fiberbeam.output.plots.sketch.sheet import draw_section
from fiberbeam.output.tables.units import system
from fiberbeam.sections import outline

MATERIALS = {"c": fb.Concrete(fc=30), "s": fb.Rebar(fy=500, fu=600, eps_u=0.1), "e": fb.Elastic(E=30000)}
MESH = {"diameter": 12, "spacing": 150, "material": "s"}
HOOPS = {"diameter": 10, "spacing": 100, "material": "s"}
ENDS = {"length": 600, "bars": {"count": 10, "diameter": 20, "material": "s"}, "hoops": HOOPS}
BAR = math.pi * 12**2 / 4


def wall(**keys):
    return fb.Wall(**{"thickness": 250, "material": "c", "vertical": MESH, "horizontal": MESH} | keys)


def cantilever(section, height, stage, space=False):
    nodes = {"base": [0, 0, 0], "top": [0, height, 0]} if space else {"base": [0, 0], "top": [0, height]}
    return {
        "materials": MATERIALS,
        "sections": {"w": section},
        "nodes": nodes,
        "members": {"w": {"nodes": ["base", "top"], "section": "w"}},
        "supports": {"base": "fixed"},
        "stages": [stage],
    }


PUSH = {"control": "load", "loads": [{"node": "top", "x": 1e5}]}


def steel(section):
    return sum(bars.total_area() for bars in section.all_bars())


@pytest.mark.parametrize("space", [False, True])
def test_a_squat_elastic_wall_is_timoshenkos_beam(space):
    result = fb.run(cantilever(fb.Wall(thickness=200, length=4000, material="e"), 3000, PUSH, space))
    bending, shear = 3000**3 / (3 * 30000 * 200 * 4000**3 / 12), 3000 / (12500 * 5 / 6 * 200 * 4000)
    assert result.displacement("top", "x")[-1] == pytest.approx(1e5 * (bending + shear), rel=2e-3)


def test_a_long_wall_has_few_fibers_and_the_strength_of_evenly_spread_steel():
    """Cardenas and Magura (1973): M = As fy L (1 - c / L) / 2, with c / L = w / (2 w + 0.85 beta)."""
    long, area = wall(length=10000), 2 * BAR * 10000 / 150
    assert steel(long) == pytest.approx(area)
    assert sum(group.y.size for group in cut(long, MATERIALS).groups) <= 45
    assert np.diff(long.levels())[[0, -1]].max() < 50
    plastic = {"c": fb.BilinearConcrete(fc=30), "s": fb.BilinearSteel(fy=500)}
    share = area * 500 / (250 * 10000 * 30)
    expected = area * 500 * 10000 / 2 * (1 - share / (2 * share + 0.85 * 0.85))
    assert fb.moment_curvature(long, materials=plastic).peak.moment == pytest.approx(expected, rel=0.03)


def test_horizontal_bars_confine_nothing():
    assert [group.part for group in cut(wall(length=3000), MATERIALS).groups] == ["cover", "bars"]


def test_an_end_is_confined_and_holds_its_bars_as_the_same_column_would():
    rows = [{"depth": depth, "count": 2, "diameter": 20, "material": "s"} for depth in np.linspace(45, 555, 5)]
    column = fb.Rectangle(width=250, height=600, material="c", bars=rows, stirrups=HOOPS | {"cover": 25})
    (_, like, held), (_, core, bars) = (
        sorted(
            cut(one, MATERIALS, regularize=True).groups, key=lambda group: ("cover", "core", "bars").index(group.part)
        )
        for one in (column, wall(length=4000, ends=ENDS))
    )
    assert core.area.sum() == pytest.approx(2 * 190 * 540)
    assert core.law.strength == pytest.approx(like.law.strength)
    buckling, in_end = np.array([one.buckling for one in bars.restraint]), np.abs(bars.y) > 1400
    assert buckling[in_end] == pytest.approx([held.restraint[0].buckling] * 10)
    assert buckling[~in_end] == pytest.approx(3 * 500 / MATERIALS["s"].E)


def test_horizontal_bars_carry_shear_only_in_its_plane():
    section = wall(length=4000, ends=ENDS)
    fibers = across.in_space(with_web(cut(section, MATERIALS), section, MATERIALS, 1.0), MATERIALS)
    webs = {group.follows: group.resistance for group in with_webs_in_space(fibers, MATERIALS).others}
    assert webs["shear"]["stirrups"] == pytest.approx(2 * BAR * 500 / 150)
    assert webs["side_shear"]["stirrups"] == 0
    flat, side = web(section, MATERIALS), web(section, MATERIALS, sideways=True)
    assert flat.stirrups[0] == pytest.approx(2 * BAR * 500 / 150 * flat.depth[0])
    assert side.stirrups == (0, 0)
    assert side.depth[0] == pytest.approx(250 - 25 - 12 - 6, abs=2)


@pytest.mark.parametrize("count", range(2, 17))
def test_an_end_has_all_its_bars(count):
    ends = ENDS | {"width": 400, "bars": ENDS["bars"] | {"count": count}}
    section = wall(length=4000, ends=ends, vertical=None)
    assert sum(len(bars.across) for bars in section.all_bars()) == 2 * count
    assert outline.area(section.outline()) == pytest.approx(250 * 2800 + 2 * 400 * 600)


def test_a_leg_has_an_end_only_where_it_is_asked_for():
    leg = wall(ends=ENDS | {"width": 400})._leg(3000, (True, False))
    assert [outline.width_at(leg.outline(), level) for level in (10, 2990)] == [250, 400]
    assert leg.core()[:, 1].min() == pytest.approx(2430)
    assert steel(leg) == pytest.approx(10 * math.pi * 100 + 2 * BAR * 2400 / 150)


@pytest.mark.parametrize("ends", [(True, True), (True, False), (False, True), (False, False)])
@pytest.mark.parametrize("length", [20, 150, 333.3, 600, 1000, 1200, 1201])
def test_any_leg_is_a_valid_wall(length, ends):
    leg = wall(ends=ENDS | {"width": 400})._leg(length, ends)
    again = fb.Wall(**leg.model_dump())
    assert (again, hash(again)) == (leg, hash(leg))
    fibers = across.in_space(cut(leg, MATERIALS), MATERIALS)
    assert fibers.depth == pytest.approx(length)
    concrete = sum(group.area.sum() for group in fibers.groups if group.part != "bars")
    assert concrete == pytest.approx(outline.area(leg.outline()))


def test_a_spandrel_has_its_bars_the_other_way_round():
    beam = wall(ends=ENDS, vertical=HOOPS)._spandrel(900)
    assert steel(beam) == pytest.approx(2 * BAR * 900 / 150)
    assert (beam._shear_steel().diameter, beam._shear_steel().spacing, beam._cages()) == (10, 100, [])


@pytest.mark.parametrize("space", [False, True])
def test_a_leg_slips_at_its_base_and_survives_saving(space, tmp_path):
    push = {"control": "displacement", "node": "top", "direction": "x", "target": 40, "steps": 10}
    model = cantilever(wall(ends=ENDS)._leg(2000, (False, True)), 8000, push, space)
    result = fb.run(model)
    rigid = fb.run(model | {"analysis": {"strain_penetration": False}})
    assert result.summary["status"] == "completed"
    assert result.curve["load"][1] / result.curve["displacement"][1] < (
        rigid.curve["load"][1] / rigid.curve["displacement"][1]
    )
    result.save(tmp_path / "wall.npz")
    again = fb.load_result(tmp_path / "wall.npz")
    assert again.model.sections == result.model.sections
    assert again.reaction("base", "x") == pytest.approx(result.reaction("base", "x"))


def test_a_wall_without_a_length_is_no_members_section():
    common = {"materials": MATERIALS, "sections": {"w": wall()}}
    frame = {"bays": [6000], "storeys": [4000], "beam": "w", "column": "w", "line_load": 5}
    for model in (
        cantilever(wall(), 3000, PUSH),
        common | {"beam": {"span": 6000, "section": "w", "target": 10, "axial": "free", "rotation": "free"}},
        common | {"frame": frame},
    ):
        with pytest.raises(fb.ModelError, match=r"sections\.w\.length: is required for member"):
            fb.load(model)
    with pytest.raises(fb.ModelError, match=r"sections\.w\.length: is required to analyse"):
        fb.moment_curvature(common)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"bars": [{"depth": 50, "area": 400, "material": "s"}]}, "give length"),
        ({"stirrups": HOOPS}, "takes no stirrups"),
        ({"length": 1000, "ends": ENDS}, "shorten ends.length"),
        ({"ends": ENDS | {"width": 200}}, "ends.width is less"),
        ({"ends": ENDS | {"length": 100}}, "do not fit"),
        ({"ends": {"length": 0.6, "hoops": HOOPS}}, "no core"),
        ({"thickness": 0.25}, "check their units"),
    ],
)
def test_a_wall_that_cannot_be_built_is_refused(keys, words):
    with pytest.raises(fb.ModelError, match=words):
        wall(**keys)


def test_a_wrong_steel_is_named_by_its_key():
    with pytest.raises(fb.ModelError, match=r"w\.vertical\.material: 'c' is not a steel"):
        fb.load(cantilever(wall(length=3000, vertical=MESH | {"material": "c"}), 3000, PUSH))


@pytest.mark.parametrize(
    ("keys", "places"),
    [
        ({"length": 40000, "ends": ENDS}, []),
        ({"length": 4}, ["length"]),
        ({"vertical": MESH | {"diameter": 0.5}}, ["vertical.diameter"]),
        ({"horizontal": MESH | {"spacing": 1500}}, ["horizontal.spacing"]),
        ({"ends": ENDS | {"hoops": HOOPS | {"spacing": 11}}}, ["ends.hoops.spacing"]),
    ],
)
def test_only_an_odd_wall_is_warned_of(keys, places):
    found = fb.check(cantilever(wall(**{"length": 3000} | keys), 3000, PUSH)).summary["warnings"]
    assert [line.partition(":")[0] for line in found] == [f"sections.w.{place}" for place in places]


def test_its_picture_lies_flat_and_shows_every_bar():
    draw_section(ax := Figure().add_subplot(), "w", wall(length=4200, ends=ENDS), "white", system("si"))
    assert len(ax.patches) == 1 + 2 + 2 * 10 + 2 * 20
    assert ax.dataLim.size == pytest.approx([4200, 250])
