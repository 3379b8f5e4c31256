"""Point, partial and varying loads, deflection along a member, and settlement, against closed forms."""

import numpy as np
import pytest
from pytest import approx

import fiberbeam as fb

ELASTIC = {"type": "elastic", "E": 30000, "area": 150000, "inertia": 3.125e9, "density": "2500 kg/m^3"}
EI, EA, L = 30000 * 3.125e9, 4.5e9, 6000
SIMPLE, CLAMPED, CANTILEVER = {"a": "pinned", "b": "roller"}, {"a": "fixed", "b": "fixed"}, {"a": "fixed"}
ROUND = {"main": ELASTIC | {"inertia_side": 3.125e9}}
STEEL = {"sections": {"main": {"type": "rectangle", "width": 100, "height": 200, "material": "steel"}},
         "materials": {"steel": {"type": "bilinear_steel", "fy": 300}}}  # fmt: skip


def beam(supports, *stages, to=(L, 0), member=None, **more):
    def named(loads):
        return [load if {"support", "node"} & set(load) else {"member": "ab"} | load for load in loads]

    return {
        "analysis": {"geometry": "linear"}, "sections": {"main": ELASTIC}, "supports": supports,
        "nodes": {"a": [0] * len(to), "b": list(to)},
        "members": {"ab": {"nodes": ["a", "b"], "section": "main"} | (member or {})},
        "stages": [{"control": "load", "loads": named(one)} if isinstance(one, list) else one for one in stages],
    } | more  # fmt: skip


def run(*given, **keys):
    result = fb.run(beam(*given, **keys))
    assert result.summary["status"] == "completed" and not result.summary["warnings"]
    return result


def force(result, key, at):
    return result.section_forces("ab", at)[key][-1]


def test_a_point_force_and_a_point_moment_make_their_jumps():
    result = run(SIMPLE, [{"y": "-100 kN", "at": "2 m"}])
    assert [force(result, "shear", at) for at in (1999, 2001)] == approx([2e5 / 3, -1e5 / 3])
    assert result.displacement("ab", "-y", at=2000)[-1] == approx(1e5 * 2000**2 * 4000**2 / (3 * EI * L))
    result = run(SIMPLE, [{"rz": 6e7, "at": 2000}])
    assert [force(result, "moment", at) for at in (1999, 2001)] == approx([1e4 * 1999, -1e4 * 3999])


@pytest.mark.parametrize("elements", [1, None])
def test_a_triangular_load_is_exact_everywhere(elements):
    result, q = run(SIMPLE, [{"y": [0, -30], "x": [0, 30]}], member={"elements": elements}), 30
    for x in (0, 1234, 4321, L):
        assert force(result, "moment", x) == approx(q * x * (L**2 - x**2) / (6 * L), abs=1)
        assert force(result, "shear", x) == approx(q * (L**2 - 3 * x**2) / (6 * L))
        assert force(result, "axial", x) == approx(q * (L**2 - x**2) / (2 * L), abs=1e-2)
        sag = q * x * (7 * L**4 - 10 * L**2 * x**2 + 3 * x**4) / (360 * EI * L)
        turn = q * (7 * L**4 - 30 * L**2 * x**2 + 15 * x**4) / (360 * EI * L)
        moved = [result.displacement("ab", way, at=x)[-1] for way in ("-y", "-rz", "x")]
        assert moved == approx([sag, turn, q * (L**2 * x - x**3 / 3) / (2 * L * EA)], abs=1e-9)


@pytest.mark.parametrize("offsets", [[0, 0], [1500, 3000], [[500, 200], [-500, 200]]])
@pytest.mark.parametrize("geometry", ["linear", "corotational"])
def test_statics_holds_on_rigid_offsets_and_for_loads_that_nearly_coincide(offsets, geometry):
    loads = [{"y": [-10, -20], "start": 1000, "end": 3500}, *({"y": -1e3, "at": at} for at in (200, 2000, 2002, L))]
    result = run(CANTILEVER, loads, member={"offsets": offsets}, analysis={"geometry": geometry})
    assert result.reaction("a", "y")[-1] == approx(37500 + 4000)
    assert result.reaction("a", "rz")[-1] == approx(25000 * 2250 + 12500 * 8000 / 3 + 1e3 * 10202, rel=1e-4)
    assert result.displacement("ab", "y", at=L) == approx(result.displacement("b", "y"))


def test_a_members_own_axes_in_the_plane_and_in_space():
    result = run(CANTILEVER, [{"y": -10, "axes": "member"}], to=(3000, 4000))
    assert [result.reaction("a", way)[-1] for way in ("x", "y", "rz")] == approx([-4e4, 3e4, 10 * 5000**2 / 2])
    loads = [{"z": [0, 6], "axes": "member"}, {"rx": 1e6, "y": -1e3, "at": 2000, "axes": "member"}]
    for geometry in ("linear", "corotational"):
        result = run(CANTILEVER, loads, to=(0, 0, L), sections=ROUND, analysis={"geometry": geometry})
        held = [result.reaction("a", way)[-1] for way in ("x", "ry", "rx", "rz")]
        assert held == approx([18000, 18000 * 4000, -2e6, -1e6], rel=0.01)
        assert abs(force(result, "side_moment", 3000)) == approx(9000 * 1500 + 4500 * 2000, rel=1e-3)
        assert result.displacement("ab", "-x", at="end")[-1] == approx(11 * 6 * L**4 / (120 * EI), rel=1e-3)


def test_a_hinge_forms_under_a_point_load():
    push = {"control": "displacement", "node": "a", "direction": "-rz", "target": 0.1,
            "loads": [{"member": "ab", "y": -1, "at": 2100}]}  # fmt: skip
    result = fb.run(beam(SIMPLE, push, **STEEL))
    assert result.curve["load_factor"][-1] * 2100 * 3900 / L == approx(300 * 100 * 200**2 / 4, rel=0.01)


def test_deflection_includes_that_of_shear():
    section = {"main": ELASTIC | {"shear_area": 5000, "G": 12500}}
    result = run(CANTILEVER, [{"y": -1e4, "at": L}], sections=section, member={"elements": 1})
    assert result.displacement("ab", "-y", at=1000)[-1] == approx(1e10 * (3 * L - 1000) / (6 * EI) + 1e7 / 6.25e7)
    assert result.displacement("ab", "-rz", at=1000)[-1] == approx(1e7 * (L - 500) / EI)


def test_a_strain_over_a_stretch():
    result = run(CANTILEVER, [{"strain": 1e-3, "curvature": 1e-6, "start": 1000, "end": 3500}])
    assert [result.displacement("b", way)[-1] for way in "xy"] == approx([2.5, 2.5e-3 * 3750])
    assert result.displacement("ab", "y", at=2100)[-1] == approx(1e-6 * 1100**2 / 2)


def test_floor_loads_and_self_weight_alone():
    result = run(SIMPLE, [{"y": "-5 kPa", "tributary_width": "3 m"}])
    assert result.reaction("a", "y")[-1] == approx(15 * L / 2)
    weight = 2.5e-9 * 9806.65 * 150000
    assert run(SIMPLE, self_weight=True).displacement("ab", "-y", "middle")[-1] == approx(5 * weight * L**4 / 384 / EI)
    frame = {"bays": [L], "storeys": [3000], "beam": "main", "column": "main", "dead": "4 kPa", "live": ["2 kPa"]}
    result = fb.run({"sections": {"main": ELASTIC}, "frame": frame | {"tributary_width": "5 m"}})
    assert result.reaction("A0", "y")[-1] == approx((1.2 * 4 + 0.5 * 2) * 5 * L / 2)


def test_us_units_survive_a_copy():
    loads = [{"y": -2, "at": 10}, {"y": [0, -100], "tributary_width": 10}, {"support": "b", "y": -1}]
    section = {"main": {"type": "elastic", "E": 4000, "area": 200, "inertia": 7000}}
    model = fb.load(beam(SIMPLE, loads, to=(20, 0), units="kip-ft", sections=section))
    assert fb.load(model.model_dump()) == fb.load(model, {"title": ""}) == model
    result = fb.run(model)
    assert result.reaction("a", "y")[-1] == approx(4448.2216 * (1 + 20 / 6), rel=1e-5)
    assert result.displacement("b", "y")[-1] == approx(-25.4, rel=1e-5)


def test_a_point_load_is_a_mass_and_goes_with_its_member():
    drop = {"control": "dynamic", "node": "b", "direction": "-y", "loads": [{"member": "ab", "y": -1e4, "at": 4000}]}
    period = run(CANTILEVER, drop).modes(1)["period"][0]
    assert period == approx(2 * np.pi * np.sqrt(1e4 / 9806.65 * 4000**3 / (3 * EI)), rel=1e-3)
    loads = [{"y": -1e3, "at": L}, {"member": "bc", "y": [-1, -3]}, {"member": "bc", "y": -9e3, "at": 0}]
    model = beam(CANTILEVER, loads, {"control": "load", "remove": ["bc"]})
    model["nodes"]["c"], model["supports"] = [9000, 0], {"a": "fixed", "c": "fixed"}
    model["members"]["bc"] = {"nodes": ["b", "c"], "section": "main"}
    result = fb.run(model)
    assert result.reaction("a", "rz")[-1] == approx(1e3 * L) and not result.summary["warnings"]
    assert np.isnan(result.displacement("bc", "y", at=100)[-1])


def test_a_settlement_stays_and_its_work_is_counted(tmp_path):
    result = run(CLAMPED, [{"support": "b", "y": -10}], [{"y": [0, -30]}, {"y": -1e3, "at": 3000}])
    shear, settled = 12 * EI * 10 / L**3, result.curve["stage"] == 0
    assert result.reaction("a", "y")[settled] == approx(shear * result.curve["load_factor"][settled], rel=1e-4)
    assert result.energy()["external"][settled][-1] == approx(shear * 10 / 2, rel=1e-4)
    assert result.displacement("b", "y")[-1] == approx(-10, rel=1e-5)
    result.save(tmp_path / "saved")
    opened = fb.load_result(tmp_path / "saved")
    assert force(opened, "moment", 1234) == force(result, "moment", 1234)
    assert opened.energy()["external"] == approx(result.energy()["external"])
    assert "moves support b by -10 mm in y" in str(fb.check(result.model))
    fb.check(result.model).write(tmp_path / "checked")


def test_a_base_turns_and_a_springs_ground_moves():
    assert run(CLAMPED, [{"support": "a", "rz": 1e-3}]).reaction("a", "rz")[-1] == approx(4e-3 * EI / L, rel=1e-4)
    result = run({"a": "fixed", "b": {"y": {"stiffness": 3 * EI / L**3}}}, [{"support": "b", "y": -10}])
    assert result.displacement("b", "y")[-1] == approx(-5)
    result = run(CANTILEVER, [{"support": "a", "z": 5, "ry": 1e-3}], to=(L, 0, 0), analysis={}, sections=ROUND)
    assert result.displacement("b", "z")[-1] == approx(-1, rel=1e-4)


def test_a_combination_scales_them_all():
    cases = {"floor": [{"member": "ab", "y": [0, -30]}, {"member": "ab", "rz": 6e6, "at": 100}],
             "soil": [{"support": "b", "y": -10}]}  # fmt: skip
    result = run(SIMPLE, load_cases=cases, combinations={"all": {"floor": 1.5, "soil": 0.5}})
    assert result.reaction("a", "y")[-1] == approx(1.5 * (30 * L / 6 + 1e3))
    assert result.displacement("b", "y")[-1] == approx(-5, rel=1e-4)


def test_an_envelope_has_both_sides_of_a_point_load():
    cases = {"floor": [{"member": "ab", "y": -10}], "wheel": [{"member": "ab", "y": -9e4, "at": 2000}]}
    given = beam(SIMPLE, load_cases=cases, combinations={"light": {"floor": 1}, "heavy": {"floor": 1, "wheel": 1}})
    shear = fb.envelope(given, workers=1).forces("ab", "shear")
    assert shear["max"][shear["position"] == 2000] == approx([7e4, 1e4])
    assert shear["min"][shear["position"] == 2000] == approx([1e4, -2e4])


def test_a_token_area_leaves_a_settling_support_rigid():
    result = fb.run(beam(CLAMPED, [{"support": "b", "y": -10}], sections={"main": ELASTIC | {"area": 1}}))
    assert result.reaction("a", "y")[-1] == approx(12 * EI * 10 / L**3, rel=2e-4)


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"y": -1, "at": 7000}, r"loads\[0\].at: member 'ab' is 6000 mm long"),
        ({"y": -1, "start": 3000, "end": 2000}, "greater than start"),
        ({"y": "-10 kN"}, "give at"),
        ({"y": "-10 kN/m", "at": 100}, "not a unit of force"),
        ({"y": [0, -1], "at": 100}, "a pair varies"),
        ({"y": [0, 1, 2]}, "or a pair"),
        ({"rz": 1}, "give at"),
        ({"strain": 1e-4, "at": 5}, "needs a length"),
        ({"y": -5, "tributary_width": 3000}, "write the unit"),
        ({"support": "b", "x": 1}, "is free in x"),
        ({"support": "c", "y": 1}, "support 'c'"),
        ({"support": "b", "z": 1}, "plane model"),
    ],
)
def test_mistakes(load, words):
    with pytest.raises(fb.ModelError, match=words):
        fb.load(beam(SIMPLE, [load]))
