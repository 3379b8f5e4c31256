"""Free strains and prestress, against closed forms."""

import numpy as np
import pytest
from pytest import approx

import fiberbeam as fb
from fiberbeam.materials.law import Setting, respond

ELASTIC = {"type": "elastic", "E": 30000, "area": 150000, "inertia": 3.125e9}
MATERIALS = {
    "stone": {"type": "elastic", "E": 30000}, "wire": {"type": "elastic", "E": 195000},
    "concrete": {"type": "concrete", "fc": 50}, "strand": {"type": "strand"},
    "steel": {"type": "bilinear_steel", "fy": 400},
}  # fmt: skip
SIMPLE, HELD = {"a": "pinned", "c": "roller"}, {"a": "fixed", "c": "fixed"}


def beam(section, supports, *stages, **more):
    return {
        "analysis": {"geometry": "linear"}, "materials": MATERIALS, "sections": {"main": section},
        "nodes": {"a": [0, 0], "b": [6000, 0], "c": [12000, 0]}, "supports": supports,
        "members": {name: {"nodes": list(name), "section": "main"} for name in ("ab", "bc")},
        "stages": [{"control": "load", "loads": stage} if isinstance(stage, list) else stage for stage in stages],
    } | more  # fmt: skip


def heated(**keys):
    return [{"member": name, **keys} for name in ("ab", "bc")]


def tendon(concrete, steel, depth=500, area=1000, prestress=1000):
    bars = [{"depth": depth, "area": area, "material": steel, "prestress": prestress}]
    return {"type": "rectangle", "width": 300, "height": 600, "material": concrete, "bars": bars}


def test_a_free_member_moves_without_stress_and_its_offsets_move_too():
    model = fb.load(beam(ELASTIC, SIMPLE, heated(strain=3e-4)), {"members.ab.offsets": [500, 0]})
    result = fb.run(model)
    assert result.displacement("c", "x")[-1] == approx(3.6) and not result.summary["warnings"]
    assert np.abs(result.fibers("bc", "middle").stress).max() < 1e-6
    bowed = fb.run(beam(ELASTIC, SIMPLE, heated(curvature="0.001 1/m")))
    assert bowed.displacement("b", "-y")[-1] == approx(1e-6 * 12000**2 / 8)


def test_a_restrained_strain_stays_and_its_work_is_counted(tmp_path):
    result = fb.run(beam(ELASTIC, HELD, heated(strain=3e-4, curvature=1e-6), [{"node": "b", "y": -1e3}]))
    assert result.reaction("a", "x")[-1] == approx(4.5e9 * 3e-4)
    assert result.reaction("a", "rz")[-1] == approx(9.375e13 * 1e-6 + 1e3 * 12000 / 8)
    result.save(tmp_path / "saved")
    row = int(np.flatnonzero(result.curve["stage"] == 0)[-1])
    for energy in (result.energy(), fb.load_result(tmp_path / "saved").energy()):
        stored = 12000 * (4.5e9 * 3e-4**2 + 9.375e13 * 1e-12) / 2
        assert (energy["external"][row], energy["internal"][row]) == approx((stored, stored))
    assert not result.summary["warnings"]


def test_steel_that_yields_when_heated_is_in_tension_when_it_has_cooled():
    bar = {"type": "rectangle", "width": 50, "height": 50, "material": "steel"}
    result = fb.run(beam(bar, HELD, heated(strain=0.003), heated(strain=-0.003)))
    assert result.curve["load_factor"][round(result.summary["events"][0]["step"])] == approx(2 / 3, abs=0.02)
    assert result.fibers("ab", "middle").stress[-1] == approx(200, rel=1e-4)
    assert abs(result.stiffness(-1) - result.stiffness(0)).max() < 1e-6 * result.stiffness(0).max()


def test_prestress_loses_by_elastic_shortening_and_cambers_the_beam(tmp_path):
    result = fb.run(beam(tendon("stone", "wire"), SIMPLE, [{"node": "b", "y": -1}]))
    force = 1e6 / (1 + 6.5 * 1000 * (1 / 180000 + 200**2 / 5.4e9))
    assert result.displacement("b", "y")[-1] == approx(force * 200 * 12000**2 / 8 / 30000 / 5.4e9, rel=0.002)
    result.save(tmp_path / "saved")
    for fibers in (result.fibers("ab", "end"), fb.load_result(tmp_path / "saved").fibers("ab", "end")):
        assert fibers.stress[-1, fibers.part == "bars"] == approx(force / 1000, rel=0.001)
        assert np.abs(fibers.stress @ fibers.area).max() < 1
    assert not [warning for warning in result.summary["warnings"] if "loads: -1 N" not in warning]


def test_a_tendon_yields_and_breaks_at_its_own_strain():
    pull = {"control": "displacement", "node": "c", "direction": "x", "target": 400}
    result = fb.run(beam(tendon("concrete", "strand", depth=300, prestress=1300), SIMPLE, pull))
    events = {event["kind"]: event for event in reversed(result.summary["events"])}
    assert events["yield"]["load"] == approx(0.9 * 1860e3, rel=0.01)
    assert events["fracture"]["load"] == approx(1860e3, rel=0.005)
    assert events["fracture"]["displacement"] == approx(12000 * (0.035 - 1300 / 196500), rel=0.015)


def test_a_prestressed_section_cracks_where_hand_calculation_says():
    materials = MATERIALS | {"concrete": {"type": "bilinear_concrete", "fc": 60, "ft": 4, "eps_c": 0.002}}
    curve = fb.moment_curvature({"materials": materials, "sections": {"main": tendon("concrete", "wire")}})
    area = 180000 + 6500
    shift = 6500 * 200 / area
    inertia = 5.4e9 + 180000 * shift**2 + 6500 * (200 - shift) ** 2
    assert curve.cracking.moment == approx((4 + 1e6 / area) * inertia / (300 - shift) + 1e6 * (200 - shift), rel=0.002)


def test_strand_passes_through_its_points():
    stress = respond(fb.Strand().law(Setting()), [0.001, 0.01, 0.035])[0]
    assert stress == approx([196.5, 1674, 1860], rel=1e-4)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (beam(ELASTIC, HELD, heated(strain=30)), "coefficient of expansion"),
        (beam(tendon("concrete", "strand", prestress=1e6), SIMPLE, heated(y=-1)), "divide a force"),
        (beam(tendon("concrete", "strand"), HELD, heated(y=-1), joints={"j": {"member": "ab", "at": "start"}}), "slip"),
        (
            beam(
                ELASTIC,
                HELD,
                {"control": "displacement", "node": "b", "direction": "y", "target": 1, "loads": heated(strain=0.001)},
            ),
            "cannot push",
        ),
    ],
)
def test_mistakes(model, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.load(model)
