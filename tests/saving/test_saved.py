"""A saved result answers as the original does, and a bad file is refused."""

import io
import json
import shutil
import zipfile
from dataclasses import fields
from pathlib import Path

import numpy as np
import pytest
from answers import answers
from builders import ROOT, apply, cantilever, concrete, push, ready, run
from typer.testing import CliRunner

import fiberbeam as fb
from fiberbeam.cli import app
from fiberbeam.fibers.section import FiberGroup, single_fiber
from fiberbeam.materials.bar_equilibrium import STEEL, STEEL_STATES
from fiberbeam.materials.law import Setting
from fiberbeam.mesh.breaking import BAR
from fiberbeam.mesh.mesh import LAYOUT
from fiberbeam.output.saving import archive, mesh
from fiberbeam.output.saving.laws import describe_law, restore_update
from fiberbeam.output.saving.sections import describe_section

STORED = Path(__file__).with_name("format_1")
SMALL_FRAME = {
    "frame.bays": [6000, 5000],
    "frame.storeys": [4000],
    "sections.beam.layers": 10,
    "sections.column.layers": 10,
    "frame.live": 12,
    "removal.column": "B1",
}
JOINTS = {
    "joints.root": {
        "member": "rod",
        "at": "start",
        "anchorage": {"type": "hooked", "length": 300, "bond_law": "cyclic"},
    },
    "joints.crack": {"member": "rod", "at": 700, "shear": {"friction": 0.6, "cohesion": 5e4}},
}
GAUGE = [{"node": "tip", "direction": "y"}, {"node": "tip", "direction": "rz", "weight": 100}]
MODELS = {
    "beam": lambda: run(ready("su_b2"), {"sections.beam.layers": 12, "beam.target": 480}),
    "iterative": lambda: run(ready("mansour_study")),
    "iterative with stubs": lambda: run(ready("su_b2"), {"analysis.method": "iterative"}),
    "pushdown": lambda: run(ready("frame"), SMALL_FRAME),
    "dynamic": lambda: run(ready("frame"), SMALL_FRAME, {"removal.method": "dynamic", "frame.dead": 5}),
    "cyclic joints": lambda: run(
        cantilever(push("tip", "y", [10, -10], steps=20)) | concrete(), JOINTS, {"self_weight": True}
    ),
    "deep shear": lambda: run(ready("transfer_girder")),
    "elastic": lambda: run(cantilever(apply({"member": "rod", "y": -2}), push("tip", "y", 5, gauge=GAUGE))),
}


@pytest.mark.parametrize("name", MODELS)
def test_a_loaded_result_answers_and_writes_as_the_original(name, tmp_path):
    original = MODELS[name]()
    original.save(tmp_path / "kept")
    loaded = fb.load_result(tmp_path / "kept")
    assert (loaded.model, loaded.summary, repr(loaded)) == (original.model, original.summary, repr(original))
    np.testing.assert_equal(answers(loaded), answers(original))
    if "iterative" not in name:
        assert loaded._mesh.structure == original._mesh.structure
        assert (loaded.stiffness(1) != original.stiffness(1)).nnz == 0
    written = []
    for result in (original, loaded):
        folder = tmp_path / str(len(written))
        result.write(folder, plot=name in ("pushdown", "iterative"), vtk=name in ("cyclic joints", "elastic"))
        written.append({path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()})
    assert written[0] == written[1]
    loaded.save(tmp_path / "kept")
    np.testing.assert_equal(answers(fb.load_result(tmp_path / "kept"), False), answers(original, False))


@pytest.fixture
def kept(tmp_path):
    run(cantilever(push("tip", "y", 5, steps=2)) | concrete()).save(tmp_path / "kept")
    return tmp_path / "kept"


def rewrite(path, header=lambda table: None, **arrays):
    """Change the header in place, and replace arrays; None deletes one."""
    with zipfile.ZipFile(path) as file:
        entries = {name: file.read(name) for name in file.namelist()}
    table = json.loads(entries["result.json"])
    header(table)
    entries["result.json"] = json.dumps(table)
    for name, change in arrays.items():
        old, new = np.load(io.BytesIO(entries.pop(f"{name}.npy"))), io.BytesIO()
        if change:
            np.save(new, change(old))
            entries[f"{name}.npy"] = new.getvalue()
    with zipfile.ZipFile(path, "w") as file:
        for name, content in entries.items():
            file.writestr(name, content)


def first_law(table):
    return table["run"]["kinds"][0]["groups"][0]["law"]


@pytest.mark.parametrize(
    ("header", "arrays", "message"),
    [
        (lambda table: table.update(format=99, version="3.1"), {}, "format 99, from fiberbeam 3.1.*upgrade"),
        (lambda table: table.update(kind="other"), {}, "not a saved result"),
        (lambda table: first_law(table).update(name="os"), {}, "the law 'os'.*upgrade"),
        (lambda table: first_law(table).update(name="registry"), {}, "the law 'registry'.*upgrade"),
        (lambda table: table.pop("model"), {}, "damaged.*'model' is missing"),
        (lambda table: None, {"steps/force": None}, "damaged.*steps/force"),
        (lambda table: None, {"steps/strain": lambda old: old[:-1]}, "damaged.*wrong shape"),
        (lambda table: None, {"elements/sections": lambda old: old + 1000}, "damaged.*points outside"),
        (lambda table: None, {"curve/load": lambda old: old.astype(object)}, "damaged.*curve/load"),
    ],
)
def test_a_changed_file_is_refused(kept, header, arrays, message):
    rewrite(kept, header, **arrays)
    with pytest.raises(fb.ModelError, match=message):
        fb.load_result(kept)


def laws_of(table):
    run = table["run"]
    sections = run["kinds"] if "kinds" in run else [stretch["fibers"] for stretch in run["stretches"]]
    return [group["law"] for section in sections for group in section["groups"]]


@pytest.mark.parametrize("method", ["finite_element", "iterative"])
@pytest.mark.parametrize(
    "change",
    [
        lambda law: law["parameters"].pop(),
        lambda law: law.update(states=law["states"] - 1),
        lambda law: law.update(name="cyclic_popovics"),
        lambda law: law.update(name="bar_equilibrium"),
        lambda law: law["parameters"].__setitem__(0, {"$float": "nan"}),
    ],
)
def test_a_law_with_the_wrong_numbers_is_refused(method, change, tmp_path):
    path = Path(shutil.copy(STORED / f"{method}.fiberbeam", tmp_path))
    rewrite(path, lambda table: change(laws_of(table)[0]))
    with pytest.raises(fb.ModelError, match=r"damaged.*the law"):
        fb.load_result(path)


def has_its_sizes(name, parameters, states):
    try:
        return bool(restore_update({"name": name, "parameters": parameters, "states": states}))
    except ValueError:
        return False


def test_every_law_has_its_sizes_and_no_others():
    released = json.loads((STORED / "laws.json").read_text())
    for name, law in released.items():
        parameters, states = list(map(float, law["parameters"])), law["states"]
        assert has_its_sizes(name, parameters, states), name
        assert not has_its_sizes(name, parameters[:-1], states), name
        assert not has_its_sizes(name, parameters, states - 1), name
    for name, place in (("tabulated", 2), ("bar_equilibrium", STEEL), ("bar_equilibrium", STEEL_STATES)):
        for wrong in (-1.0, 2.5, 1e9, np.inf, np.nan):  # Compiled code takes these as counts.
            parameters = list(map(float, released[name]["parameters"]))
            parameters[place] = wrong
            assert not has_its_sizes(name, parameters, released[name]["states"]), (name, place, wrong)


@pytest.mark.parametrize(
    ("method", "header", "arrays"),
    [
        ("finite_element", lambda table: table["summary"].update(steps=10**12), {}),
        ("finite_element", lambda table: table["run"]["supports"][0].update(axis=-1), {}),
        ("finite_element", lambda table: None, {"elements/kind": lambda old: np.where(old == 0, old, 7)}),
        ("finite_element", lambda table: None, {"elements/dofs": lambda old: old[:, [0, 1, 2, 0, 1, 2, 6]]}),
        ("finite_element", lambda table: None, {"elements/layout/kinds": lambda old: old + 1000}),
        ("finite_element", lambda table: None, {"averaging/sections": lambda old: old + 1000}),
        ("finite_element", lambda table: None, {"bars/fiber": lambda old: old + 1000}),
        ("finite_element", lambda table: None, {"reaction_unknowns": lambda old: -old}),
        ("iterative", lambda table: table["run"]["stretches"][0].update(sections=[0, 10**6]), {}),
    ],
)
def test_an_index_out_of_place_is_refused(method, header, arrays, tmp_path):
    path = Path(shutil.copy(STORED / f"{method}.fiberbeam", tmp_path))
    rewrite(path, header, **arrays)
    with pytest.raises(fb.ModelError, match="damaged"):
        fb.load_result(path)


def test_damage_anywhere_is_refused_or_harmless(kept):
    whole, expected, random = kept.read_bytes(), answers(fb.load_result(kept), False), np.random.default_rng(1)
    refused = 0
    for place in [*random.integers(len(whole), size=40), *range(len(whole) - 80, len(whole), 3)]:
        kept.write_bytes(whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :])
        try:
            loaded = fb.load_result(kept)
        except fb.ModelError:
            refused += 1
        else:  # The zip format repeats some things, and has dates that nothing reads.
            np.testing.assert_equal(answers(loaded, False), expected)
    assert refused > 30
    kept.write_bytes(whole[: len(whole) // 2])
    with pytest.raises(fb.ModelError, match="cut short"):
        fb.load_result(kept)


def test_other_files_are_refused(tmp_path):
    np.savez(tmp_path / "arrays.npz", a=[1])
    for path, message in (
        (tmp_path / "arrays.npz", "not a saved result"),
        (ROOT / "models/su_b2.toml", "not a saved result"),
        (tmp_path / "absent", "cannot read"),
        (tmp_path, "run the model again with --save"),
    ):
        with pytest.raises(fb.ModelError, match=message):
            fb.load_result(path)


def test_an_oversized_result_is_neither_opened_nor_saved(kept, monkeypatch):
    result = fb.load_result(kept)
    monkeypatch.setattr(archive, "MOST_BYTES", 1000)
    for action in (fb.load_result, result.save):
        with pytest.raises(fb.ModelError, match="the limit is 1,000"):
            action(kept)


def test_saving_loses_nothing(kept, monkeypatch):
    result, before, notes = fb.load_result(kept), kept.read_bytes(), kept.with_name("notes.txt")
    notes.write_text("mine")
    with pytest.raises(FileExistsError, match="not a saved result"):
        result.save(notes)

    def full(*args, **keys):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(archive.npy, "write_array", full)
    with pytest.raises(OSError, match="No space"):
        result.save(kept)
    assert (kept.read_bytes(), notes.read_text(), len(list(kept.parent.iterdir()))) == (before, "mine", 2)


def test_the_command_saves_on_request(tmp_path):
    command = ["run", str(ROOT / "models/lee_frame.toml"), "--out", str(tmp_path), "--no-plot", "--no-vtk", "--save"]
    assert CliRunner().invoke(app, command).exit_code == 0
    assert fb.load_result(tmp_path).summary == json.loads((tmp_path / "summary.json").read_text())


def test_every_field_of_the_solvers_records_is_stored_or_found_again():
    """A new field that a query reads needs a place in the file, and a value for files that were saved without it."""
    # These decide when a bar breaks, which the file records.
    only_for_solving = {"resistance", "steel_limit", "steel_state", "bare_limit", "neck", "band", "group"}
    only_for_solving |= {"unshifted", "shift", "cracking_shear", "per_moment", "partner", "shifts", "rows", "region"}
    assert set(mesh.PLANE.record.names) == {*mesh.element_fields(mesh.PLANE), "lost_at"}
    assert set(LAYOUT.names) == set(mesh.LAYOUT_FIELDS)
    assert set(BAR.names) - only_for_solving == {*mesh.BAR_FIELDS, "point", "z"}
    law = fb.Elastic(E=1).law(Setting())
    assert {field.name for field in fields(law)} - {"update", "neck"} == set(describe_law(law)) - {"name"}
    (group,) = describe_section(single_fiber(law))["groups"]
    assert {field.name for field in fields(FiberGroup)} - only_for_solving == set(group)
