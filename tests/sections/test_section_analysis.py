"""Moment-curvature and interaction, against closed forms, Mansour's Appendix A and the beam engine."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import fiberbeam as fb
from fiberbeam.fibers.analysis.isolated import IsolatedSection

B, H, D, AS, FC, FY, ES = 300, 500, 450, 1500, 35, 400, 200000
EC, EPS_CU = FC / 0.00175, 0.0035
MATERIALS = {"c": fb.BilinearConcrete(fc=FC), "s": fb.BilinearSteel(fy=FY)}
BOTTOM, TOP = fb.Bars(depth=D, area=AS, material="s"), fb.Bars(depth=H - D, area=AS, material="s")
SINGLY = fb.Rectangle(width=B, height=H, material="c", layers=500, bars=[BOTTOM])
PLATE = fb.Rectangle(width=20, height=100, material="s", layers=400)
# The bilinear stress block at crushing: its mean stress over fc, and its centroid over its depth.
FULLNESS, CENTROID = 0.75, 7 / 18
F2 = {
    "materials": {"c": {"type": "bilinear_concrete", "fc": 70}, "s": {"type": "bilinear_steel", "fy": 400}},
    "sections": {
        "slab": {
            "type": "rectangle", "width": 400, "height": 225, "material": "c", "layers": 100,
            "bars": [{"depth": depth, "area": 300, "material": "s"} for depth in (55, 170)],
        }
    },
}  # fmt: skip


def bend(section=SINGLY, materials=MATERIALS, **options):
    return fb.moment_curvature(section, materials=materials, **options)


def at_crushing(axial):
    """Curvature and moment of `SINGLY` while its bars yield in tension."""
    block = AS * FY - axial
    depth = block / (FULLNESS * FC * B)
    return EPS_CU / depth, block * (H / 2 - CENTROID * depth) + AS * FY * (D - H / 2)


def test_first_yield_is_that_of_the_cracked_elastic_section():
    rho_n = AS / (B * D) * ES / EC
    depth = D * (np.sqrt(rho_n**2 + 2 * rho_n) - rho_n)
    found = bend().first_yield
    assert (found.curvature, found.moment) == pytest.approx((0.002 / (D - depth), AS * FY * (D - depth / 3)), rel=1e-4)
    assert found.depth == D


@pytest.mark.parametrize("axial", [2e5, 0, -1e6])
def test_crushing_is_that_of_the_stress_block(axial):
    curve = bend(axial=axial)
    assert (curve.crushing.curvature, curve.crushing.moment) == pytest.approx(at_crushing(axial), rel=2e-4)
    assert curve.top_strain[curve.curvature == curve.crushing.curvature] == pytest.approx(-EPS_CU)


@pytest.mark.parametrize("axial", [0, -3e5])
def test_cracking_is_where_the_face_reaches_ft(axial):
    plain = fb.Rectangle(width=B, height=H, material="c", layers=500)
    curve = bend(plain, {"c": fb.BilinearConcrete(fc=FC, ft=3)}, axial=axial)
    assert curve.cracking.moment == pytest.approx((3 - axial / (B * H)) * B * H**2 / 6, rel=1e-4)
    assert curve.end == "strength_loss"


def test_the_dip_after_cracking_is_not_the_end():
    light = fb.Rectangle(width=B, height=H, material="c", bars=[fb.Bars(depth=D, area=150, material="s")])
    curve = bend(light, {"c": fb.BilinearConcrete(fc=FC, ft=4), "s": fb.BilinearSteel(fy=FY, eps_u=0.02)})
    assert curve.first_yield.moment < 0.8 * curve.peak.moment
    assert curve.ultimate.curvature > curve.first_yield.curvature


def test_a_plate_yields_and_unloads_as_plastic_theory_says():
    yield_curvature, yield_moment = 0.002 / 50, FY * 20 * 100**2 / 6
    curve = bend(PLATE, target=[4 * yield_curvature, 2.5 * yield_curvature])
    top = 1.5 * yield_moment * (1 - 1 / (3 * 4**2))
    assert (curve.peak.moment, curve.moment[-1]) == pytest.approx((top, top - 1.5 * yield_moment), abs=1e-4 * top)
    assert (curve.end, curve.ultimate) == ("target", None)
    assert bend(PLATE).end == "strain_limit"


def test_hogging_mirrors_sagging():
    upside_down = fb.Rectangle(width=B, height=H, material="c", layers=500, bars=[TOP])
    sagging, hogging = bend(axial=-2e5), bend(upside_down, axial=-2e5, hogging=True)
    assert hogging.peak.moment == pytest.approx(-sagging.peak.moment)
    assert hogging.crushing.curvature == pytest.approx(-sagging.crushing.curvature)


def test_a_bar_breaks_at_its_strain_and_a_target_goes_on_without_it():
    layers = [fb.Bars(depth=depth, area=200, material="s") for depth in (D, 250)]
    section = fb.Rectangle(width=B, height=H, material="c", layers=500, bars=layers)
    brittle = MATERIALS | {"s": fb.BilinearSteel(fy=FY, eps_u=0.02)}
    curve = bend(section, brittle)
    assert (curve.end, curve.ultimate.depth) == ("fracture", D)
    assert "450 mm breaks" in curve.message
    assert curve.top_strain[-1] + D * curve.curvature[-1] == pytest.approx(0.02)
    further = bend(section, brittle, target=2e-4)
    assert [event.depth for event in further.events if event.kind == "fracture"] == [D, 250]
    before, after = further.moment[further.curvature == further.ultimate.curvature]
    assert before == pytest.approx(curve.ultimate.moment)
    assert 200 * FY * 230 < after < 200 * FY * 250
    assert further.moment[-1] == pytest.approx(0, abs=1e-6 * before)


def test_a_shallow_compression_zone_gives_no_false_notch():
    bars = [fb.Bars(depth=505, area=3000, material="s")]
    tee = fb.Tee(width=275, height=550, flange_width=1100, flange_thickness=110, material="c", bars=bars)
    materials = MATERIALS | {"c": fb.Popovics(fc=40)}

    def deepest_notch(**options):
        moment = bend(tee, materials, target=5e-4, **options).moment[1:]
        return (np.minimum(np.maximum.accumulate(moment), np.maximum.accumulate(moment[::-1])[::-1]) / moment).max()

    assert deepest_notch() < 1.01 < deepest_notch(layers=30)


def test_a_confined_column_ends_when_its_core_crushes():
    ties = fb.Stirrups(diameter=10, spacing=75, material="s", legs=3, cover=20)
    section = fb.Rectangle(width=400, height=H, material="c", bars=[TOP, BOTTOM], stirrups=ties)
    materials = {"c": fb.Concrete(fc=30), "s": fb.Rebar(fy=400, fu=600, eps_u=0.12)}
    curve = bend(section, materials, axial=-1.5e6)
    assert [event.kind for event in curve.events] == ["cracking", "yield", "crushing", "core_crushing"]
    assert curve.ultimate.depth == pytest.approx(25)


def test_a_column_that_loses_its_axial_strength_says_so():
    curve = bend(axial=-4e6, target=1e-3)
    assert curve.end == curve.events[-1].kind == "axial_failure"
    assert "no longer carry the axial force" in curve.message


def test_an_axial_force_beyond_the_section_is_refused_with_its_range():
    squash = B * H * FC + AS * FY
    assert bend(axial=-0.999 * squash).moment.size
    for axial in (-1.001 * squash, 1.001 * AS * FY):
        with pytest.raises(fb.ModelError, match=r"axial: .* from -5850 kN \(compression\) to 600 kN \(tension\)"):
            bend(axial=axial)


def test_mansour_appendix_a_section_forces():
    """Step 7 and Table A.5 of the layered analysis: two strain profiles and their forces."""
    materials = {"c": fb.BilinearConcrete(fc=70), "s": fb.BilinearSteel(fy=400)}
    section = IsolatedSection(fb.Rectangle(**F2["sections"]["slab"]), materials)
    assert section.forces(0.0015, 0.007 / 225)[0] == pytest.approx(-786e3, abs=1e3)
    assert section.forces(0.002, 0.008 / 225) == pytest.approx((-660e3, 79.9e6), rel=0.01)


@pytest.mark.parametrize(
    ("thrust", "curvature", "moment"), [(660, 30.3, 78.4), (671.36, 27.6, 78.6), (677, 28.1, 79.2)]
)
def test_mansour_appendix_a_moments(thrust, curvature, moment):
    """Tables A.1, A.3 and A.4."""
    curve = fb.moment_curvature(F2, axial=f"{-thrust} kN", target=f"{curvature} rad/km")
    assert curve.moment[-1] == pytest.approx(moment * 1e6, rel=0.01)


def test_it_agrees_with_a_cantilever_in_uniform_bending():
    section = fb.Rectangle(width=B, height=H, material="c", bars=[TOP, BOTTOM])
    model = fb.Model(
        materials={"c": fb.KentPark(fc=30), "s": fb.Rebar(fy=400, fu=600, eps_u=0.1)},
        sections={"only": section},
        analysis=fb.Analysis(geometry="linear", regularize=False),
        nodes={"a": (0, 0), "b": (1000, 0)},
        members={"m": fb.Member(nodes=("a", "b"), section="only", elements=1)},
        supports={"a": "fixed"},
        stages=[
            fb.Stage(control="load", loads=[fb.NodeLoad(node="b", x=-5e5)]),
            fb.Stage(control="displacement", node="b", direction="rz", target=0.006),
        ],
    )
    curve = fb.moment_curvature(model, axial=-5e5, target=6e-6, layers=section.layers)
    assert curve.moment[-1] == pytest.approx(fb.run(model).curve["load"][-1], rel=1e-3)


def test_interaction_of_a_plate_is_the_plastic_parabola():
    diagram = fb.interaction(PLATE, materials=MATERIALS, points=9)
    assert diagram.axial == pytest.approx(np.linspace(-8e5, 8e5, 9))
    plastic = FY * 20 * 100**2 / 4 * (1 - (diagram.axial / 8e5) ** 2)
    assert diagram.sagging == pytest.approx(plastic, abs=2e3)
    assert diagram.hogging == pytest.approx(-plastic, abs=2e3)


def test_interaction_follows_the_stress_block_and_ignores_concrete_in_tension():
    diagram = fb.interaction(SINGLY, materials=MATERIALS | {"c": fb.BilinearConcrete(fc=FC, ft=5)}, points=21)
    lever = D - H / 2
    assert diagram.axial[[0, -1]] == pytest.approx([-B * H * FC - AS * FY, AS * FY])
    for moments in (diagram.sagging, diagram.hogging):
        assert moments[[0, -1]] == pytest.approx([-AS * FY * lever, AS * FY * lever])
    balanced = AS * FY - FULLNESS * FC * B * D * EPS_CU / (EPS_CU + 0.002)
    ductile = (diagram.axial > balanced) & (diagram.axial < AS * FY)
    assert ductile.sum() > 5
    assert diagram.sagging[ductile] == pytest.approx(at_crushing(diagram.axial[ductile])[1], rel=2e-4)
    assert (diagram.hogging <= diagram.sagging).all()


def test_plots_name_their_units():
    curve, left, right = bend(), *Figure().subplots(1, 2)
    assert curve.plot(left) is left
    assert (left.get_xlabel(), left.get_ylabel()) == ("Curvature (1/m)", "Moment (kN m)")
    assert left.lines[0].get_ydata().max() == pytest.approx(curve.peak.moment / 1e6)
    fb.interaction(F2, points=5).plot(right)
    assert right.lines[0].get_ydata().min() == pytest.approx(-(400 * 225 * 70 + 600 * 400) / 1e3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fb.moment_curvature(F2, "slap"), "no section 'slap'. Did you mean 'slab'"),
        (lambda: fb.moment_curvature(F2, axial="3 mm"), "axial: 'mm' is not a unit of force"),
        (lambda: fb.moment_curvature(F2, axial=float("nan")), "axial: NaN"),
        (lambda: fb.moment_curvature(F2, target=0.05), "target: .* Bare numbers are 1/mm"),
        (lambda: fb.moment_curvature(F2, target=1e-5, hogging=True), "hogging: .* negative target"),
        (lambda: fb.moment_curvature(F2, materials=MATERIALS), "materials: a model has its own"),
        (lambda: fb.moment_curvature(SINGLY), "material: there is no material 'c'"),
        (lambda: fb.moment_curvature(SINGLY, MATERIALS), "materials={"),
        (lambda: fb.moment_curvature({"materials": MATERIALS, "sections": {"a": SINGLY, "b": PLATE}}), "has: a, b"),
        (lambda: fb.interaction(F2, points=2), "points: give a whole number"),
        (lambda: fb.interaction(fb.ElasticSection(E=1, area=1, inertia=1)), "no greatest axial force"),
        (
            lambda: fb.interaction(SINGLY, materials=MATERIALS | {"s": fb.BilinearSteel(fy=400, hardening=0.01)}),
            "eps_u",
        ),
    ],
)
def test_bad_requests_are_explained(call, message):
    with pytest.raises(fb.ModelError, match=message):
        call()
