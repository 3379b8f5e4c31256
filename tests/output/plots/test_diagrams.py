"""What the plots draw, against beam theory."""

import matplotlib
import numpy as np
import pytest
from builders import EI, FIRST_ORDER, ROOT, L, apply, cantilever, events, push, ready, run
from matplotlib.figure import Figure
from pytest import approx
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app

W, KIP, INCH = 2.0, 4448.2216152605, 25.4


def axes():
    return Figure().add_subplot()


def drawn(ax, label):
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    return line.get_xydata().T


@pytest.fixture(scope="module")
def loaded():
    return run(cantilever(apply({"member": "rod", "y": -W})), FIRST_ORDER)


@pytest.fixture
def test_curve(tmp_path):
    (tmp_path / "test.csv").write_text("deflection (in),load (kN),thrust (kN)\n0,0,0\n2,80,150\n")
    return tmp_path / "test.csv"


@pytest.mark.parametrize(("units", "force", "length"), [("si", 1e3, 1.0), ("us", KIP, INCH)])
def test_forces_along_a_cantilever(loaded, units, force, length):
    x, shear = loaded.plot_forces("shear", "rod", ax=axes(), units=units).lines[0].get_xydata().T
    assert shear * force == approx(W * (L - x * length), abs=1e-3)
    x, moment = loaded.plot_forces("moment", "rod", ax=axes(), units=units).lines[0].get_xydata().T
    assert moment * (1e6 if units == "si" else KIP * INCH) == approx(-W * (L - x * length) ** 2 / 2, abs=1)


def test_a_moment_is_drawn_on_the_side_in_tension_and_noise_is_not_drawn(loaded):
    ax = loaded.plot_forces(ax=axes())
    (hogging,) = ax.collections
    x, y = hogging.get_paths()[0].vertices.T
    assert (hogging.get_label(), x[y.argmax()], y.min()) == ("Hogging", 0, approx(0, abs=1e-6))
    assert [text.get_text() for text in ax.texts] == ["-4"]
    assert not loaded.plot_forces("axial", ax=axes()).collections


def test_the_shape_is_the_elastic_line_magnified():
    ax = run(cantilever(push("tip", "-y", 3), elements=1), FIRST_ORDER).plot_shape(ax=axes())
    x, y = ax.lines[2].get_xydata().T
    assert "times 50" in ax.get_title()
    assert y[np.isfinite(x)] == approx((-50 * 3 * x**2 * (3 * L - x) / (2 * L**3))[np.isfinite(x)], abs=1e-4)


def test_strain_runs_from_face_to_face():
    depth = (12 * 2e7 / 2e4) ** 0.5
    bent = run(cantilever(apply({"node": "tip", "rz": 1e6})), FIRST_ORDER)
    strain, depths = drawn(bent.plot_section("rod", "middle", ax=axes()), "Top")
    assert (depths, strain) == (approx([0, depth]), approx(np.array([-1, 1]) * 1e6 / EI * depth / 2))


def test_the_stress_of_the_cover_is_not_drawn_across_the_core(su_b2):
    ax = su_b2.plot_section("left", "end", "stress", step="first_peak", ax=axes())
    _, depth = drawn(ax, "Cover")
    assert np.nanmax(np.abs(np.diff(depth))) < 15
    (top, bottom), _ = drawn(ax.figure.axes[1], "Bars")
    assert top < 0 and 340 < bottom < 535


def test_a_bar_is_elastic_until_the_concrete_round_it_has_cracked(su_b2):
    strain, stress = drawn(su_b2.plot_fiber("left", "end", 270, ax=axes(), units="us"), "Bars")
    early = slice(0, int(np.argmax(strain > 5e-4)))
    assert early.stop > 5
    assert stress[early] * KIP / INCH**2 == approx(200000 * strain[early])
    steps, _ = drawn(su_b2.plot_fiber("left", "end", "top", x="step", y="damage", ax=axes()), "Cover")
    assert steps[-1] == su_b2.summary["steps"]


def test_events_are_marked_once_they_have_happened(su_b2):
    fracture = events(su_b2, "fracture")[0]
    assert "Fracture" not in su_b2.plot_shape(step="first_peak", ax=axes()).get_legend_handles_labels()[1]
    (x,), (y,) = drawn(su_b2.plot_shape(step=fracture, scale=1, ax=axes()), "Fracture")
    assert (abs(x - 3000), -y) == (approx(125, abs=40), approx(fracture["displacement"], rel=0.03))


def test_an_iterative_result_has_every_plot():
    result = run(ready("mansour_study"))
    x, y = result.plot_shape(scale=1, ax=axes()).lines[2].get_xydata().T
    assert (x[np.nanargmin(y)], np.nanmin(y)) == (approx(3000), approx(-result.curve["displacement"][-1]))
    _, axial = result.plot_forces("axial", "right", ax=axes()).lines[0].get_xydata().T
    assert axial.min() == approx(-result.curve["thrust"][-1] / 1e3)
    assert len(result.plot_forces(ax=axes()).collections) == 2
    assert drawn(result.plot_section("left", "end", ax=axes()), "Top")[0][0] < 0
    assert drawn(result.plot_fiber("left", "end", 250, ax=axes()), "Bars")[1].max() == approx(400)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda result: result.plot_forces("momnet"), "Did you mean 'moment'"),
        (lambda result: result.plot_forces("shear", "rood"), "Did you mean 'rod'"),
        (lambda result: result.plot_shape(step=10**6), "no step 1000000"),
        (lambda result: result.plot_shape(step="max_thrust"), "Choose from: first_peak"),
        (lambda result: result.plot_shape(scale=0), "not a positive number"),
        (lambda result: result.plot_fiber("rod", "end", 500), "outside the section"),
        (lambda result: result.plot_fiber("rod", "end", 0, part="bars"), "no part 'bars'"),
        (lambda result: result.plot_fiber("rod", "end", 0, x="time"), "no quantity 'time'"),
        (lambda result: result.plot_section("rod", "end", units="imperial"), "Choose from: si, us"),
    ],
)
def test_mistakes_are_named_and_leave_no_figure_open(loaded, call, message):
    matplotlib.use("Agg")
    from matplotlib import pyplot

    before = pyplot.get_fignums()
    with pytest.raises((ValueError, IndexError), match=message):
        call(loaded)
    assert pyplot.get_fignums() == before


def test_names_stay_text():
    name = r"$\bad{$"
    table = cantilever(push("tip", "y", 1))
    result = run(table | {"members": {name: table["members"]["rod"]}})
    ax = result.plot_forces("moment", name, ax=axes())
    ax.figure.draw_without_rendering()
    assert name in ax.get_title()


def test_a_test_curve_is_laid_over_ours(su_b2, test_curve):
    ax = su_b2.plot(axes(), measured=test_curve)
    assert drawn(ax, "Measured load") == approx(np.array([[0, 50.8], [0, 80]]))
    assert drawn(su_b2.plot(axes(), units="us", measured=test_curve), "Measured thrust")[:, 1] == approx(
        [2, 15e4 / KIP]
    )
    with pytest.raises(fb.ModelError, match="shows a rotation"):
        run(cantilever(push("tip", "rz", 0.01))).plot(axes(), measured=test_curve)


def test_the_command_checks_the_test_curve_before_solving(test_curve, tmp_path, monkeypatch):
    def command(model, *options):
        arguments = ["run", str(ROOT / "models" / model), "--out", str(tmp_path / "out"), "--no-vtk", *options]
        return CliRunner().invoke(app, arguments, catch_exceptions=False)

    pictures = []
    for options in ((), ("--measured", str(test_curve))):
        assert command("lee_frame.toml", *options).exit_code == 0
        pictures.append((tmp_path / "out/curve.png").read_bytes())
    assert pictures[0] != pictures[1]
    monkeypatch.setattr(fb, "run", None)
    refused = command("frame.toml", "--measured", str(test_curve), "--set", "removal.method=dynamic")
    assert (refused.exit_code, "against time" in refused.output) == (2, True)
    assert command("su_b2.toml", "--measured", str(test_curve), "--no-plot").exit_code == 2
    test_curve.write_text("deflection,load\n1,2\n")
    refused = command("su_b2.toml", "--measured", str(test_curve))
    assert (refused.exit_code, "has no unit" in refused.output) == (2, True)
