"""A user's own law, in a file of their own. It is a copy of `bilinear_steel`, so the answers must be that law's."""

import json
import subprocess
import sys
import threading

import numpy as np
import pytest
from builders import ROOT
from pytest import approx

import fiberbeam as fb
from fiberbeam.materials.fiber_law import LAWS
from fiberbeam.materials.law import TYPES

LAW = """
from collections import namedtuple
import fiberbeam as fb

Parameters, State = namedtuple("Parameters", "fy modulus"), namedtuple("State", "plastic")
HARDENING = 0.01

def bounded(trial, strain, p):
    def edge(sign):
        return HARDENING * p.modulus * strain + sign * p.fy * (1 - HARDENING)
    return min(max(trial, edge(-1.0)), edge(1.0))

def slope(p):
    return HARDENING * p.modulus

@fb.fiber_law("my_steel", Parameters, State)
def my_steel(strain, p, old):
    trial = p.modulus * (strain - old.plastic)
    stress = bounded(trial, strain, p)
    return stress, p.modulus if stress == trial else slope(p), State(strain - stress / p.modulus)

class MySteel(fb.Material):
    type: str = "my_steel"
    fy: fb.Stress

    def law(self, setting):
        return my_steel.law(Parameters(self.fy, 2e5), 2e5, yield_strain=self.fy / 2e5, strength=self.fy)
"""
OWN, BUILT_IN = {"type": "my_steel", "fy": 400}, {"type": "bilinear_steel", "fy": 400, "hardening": 0.01}


def rod(steel):
    """A square of 10 mm, pulled to five times its yield strain."""
    return {
        "materials": {"steel": steel},
        "sections": {"rod": {"type": "rectangle", "width": 10, "height": 10, "material": "steel"}},
        "nodes": {"a": [0, 0], "b": [1000, 0]},
        "members": {"rod": {"nodes": ["a", "b"], "section": "rod"}},
        "supports": {"a": "fixed"},
        "stages": [{"control": "displacement", "node": "b", "direction": "x", "target": 10, "steps": 4}],
    }


def pull(fy, hardening=0.01):
    return 100 * (fy + hardening * (2000 - fy))


def column(steel, bond_law):
    bars = [{"depth": depth, "area": 400, "diameter": 16, "material": "steel"} for depth in (40, 260)]
    return {
        "materials": {"steel": steel, "concrete": {"type": "kent_park", "fc": 30}},
        "sections": {"rod": {"type": "rectangle", "width": 300, "height": 300, "material": "concrete", "bars": bars}},
        "nodes": {"a": [0, 0], "b": [0, 1500]},
        "members": {"rod": {"nodes": ["a", "b"], "section": "rod"}},
        "joints": {"base": {"member": "rod", "at": "start", "anchorage": {"bond_law": bond_law}}},
        "supports": {"a": "fixed"},
        "stages": [{"control": "displacement", "node": "b", "direction": "x", "target": [20, -20], "steps": 20}],
    }


def forget():
    LAWS.pop("my_steel", None), TYPES.pop("my_steel", None)


@pytest.fixture
def declare(tmp_path):
    def run(text=LAW):
        (tmp_path / "my_steel.py").write_text(text)
        exec(compile(text, tmp_path / "my_steel.py", "exec"), names := {"__name__": "my_steel"})
        return names

    yield run
    forget()


def test_it_runs_in_the_models_units(declare):
    declare()
    assert fb.run(rod(OWN)).curve["load"][-1] == approx(pull(400))
    assert fb.load(rod(OWN | {"fy": 60}) | {"units": "us"}).materials["steel"].fy == approx(60 * 6.894757)


def test_it_bends_a_section(declare):
    declare()
    own, built_in = (fb.moment_curvature(column(steel, "stepped")) for steel in (OWN, BUILT_IN))
    assert own.moment == approx(built_in.moment, rel=1e-6, abs=1)


@pytest.mark.parametrize("bond_law", ["stepped", "cyclic"])
def test_it_slips_in_a_joint_and_is_saved(declare, tmp_path, bond_law):
    declare()
    own, built_in = (fb.run(column(steel, bond_law)) for steel in (OWN, BUILT_IN))
    assert own.summary["status"] == "completed" and "yield" in [event["kind"] for event in own.summary["events"]]
    for extreme in (np.max, np.min):
        assert extreme(own.curve["load"]) == approx(extreme(built_in.curve["load"]), rel=1e-4)
    own.save(file := tmp_path / "column.fbr")
    stress = own.fibers("rod", at=0).stress
    np.testing.assert_array_equal(fb.load_result(file).fibers("rod", at=0).stress, stress)
    forget()
    fb.load_result(file).save(file)
    declare()
    np.testing.assert_array_equal(fb.load_result(file).fibers("rod", at=0).stress, stress)


@pytest.mark.parametrize("cause", ["has not been imported", "has changed"])
def test_without_its_law_a_result_gives_all_but_fiber_stresses(declare, tmp_path, monkeypatch, cause):
    declare()
    (result := fb.run(column(OWN, "cyclic"))).save(file := tmp_path / "column.fbr")
    forget() if "imported" in cause else declare(LAW.replace("= 0.01", "= 0.02"))
    monkeypatch.syspath_prepend(tmp_path)
    opened = fb.load_result(file)
    assert "my_steel" not in sys.modules
    assert opened.summary == json.loads(json.dumps(result.summary)) and opened.model.materials["steel"].fy == 400
    np.testing.assert_array_equal(opened.reaction("a", "rz"), result.reaction("a", "rz"))
    np.testing.assert_array_equal(opened.displacement("b", "x"), result.displacement("b", "x"))
    with pytest.raises(fb.ModelError, match=f"need the law 'my_steel', which {cause}; import 'my_steel'"):
        opened.fibers("rod", at=0).stress.max()


def test_a_saved_model_is_not_run_again_without_its_material(declare, tmp_path):
    declare()
    fb.run(rod(OWN)).save(file := tmp_path / "rod.fbr")
    declare(LAW.replace("    fy: fb.Stress", "    fy: fb.Stress\n    fu: fb.Stress"))
    opened = fb.load_result(file)
    assert opened.fibers("rod", at=0).stress[-1] == approx(pull(400) / 100)
    for analyse in (fb.run, lambda model: fb.sweep(model, grid={"stages.0.target": [5, 10]}, workers=2)):
        with pytest.raises(fb.ModelError, match="'my_steel', which has changed"):
            analyse(opened.model)


def test_a_model_file_imports_nothing(declare, tmp_path, monkeypatch):
    declare(), forget()
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(fb.ModelError, match=r"no type 'my_steel'[\s\S]*import"):
        fb.load(rod(OWN))


def test_a_constant_changed_in_a_notebook_is_noticed(declare):
    names = declare()
    before = fb.run(rod(OWN))
    names["HARDENING"] = 0.05
    assert fb.run(rod(OWN)).curve["load"][-1] == approx(pull(400, 0.05))
    assert before.fibers("rod", at=0).stress[-1] == approx(pull(400) / 100)


@pytest.mark.parametrize(
    ("old", "new", "load"),
    [("= 0.01", "= 0.05", pull(400, 0.05)), ("Parameters(self.fy,", "Parameters(2 * self.fy,", pull(800))],
)
def test_a_sweep_reuses_no_case_of_an_edited_law(declare, tmp_path, old, new, load):
    def study(text):
        declare(text)
        return fb.sweep(rod(OWN), grid={"materials.steel.fy": [400]}, folder=tmp_path / "out", workers=1)

    assert [study(LAW).summary["reused"] for _ in range(2)] == [0, 1]
    assert study(LAW.replace(old, new)).columns["max_load"] == approx([load])


@pytest.mark.parametrize("start", [LAW, "import my_steel, fiberbeam as fb\n"], ids=["in the script", "imported"])
def test_workers_get_it_without_running_its_file(tmp_path, start):
    """The two laws differ in a constant, which the cache of machine code must notice."""
    hardening = 0.01 if start == LAW else 0.03
    (tmp_path / "my_steel.py").write_text(LAW.replace("= 0.01", f"= {hardening}") + "open('runs', 'x').close()")
    study = f"fb.sweep({rod(OWN)}, grid={{'materials.steel.fy': [300, 400, 500]}}, workers=2)"
    (script := tmp_path / "study.py").write_text(
        f"import sys; sys.path.append({str(ROOT)!r})\n{start}\nprint(*{study}.columns['max_load'])"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, cwd=tmp_path, check=False)
    assert list(map(float, done.stdout.split())) == approx([pull(fy, hardening) for fy in (300, 400, 500)]), done.stderr


def test_a_cluster_gets_it(declare):
    distributed = pytest.importorskip("distributed")
    declare()
    settings = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", **settings) as local:
        study = fb.sweep(rod(OWN), grid={"materials.steel.fy": [300, 400, 500]}, scheduler=local.scheduler_address)
    assert study.columns["max_load"] == approx([pull(fy) for fy in (300, 400, 500)])


def test_a_law_that_cannot_be_sent_is_refused(declare):
    declare(LAW.replace("        return my_steel.law", "        LOCK\n        return my_steel.law"))["LOCK"] = (
        threading.Lock()
    )
    with pytest.raises(fb.ModelError, match="cannot be sent to the workers"):
        fb.sweep(rod(OWN), grid={"materials.steel.fy": [300, 400]}, workers=2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("State(strain - stress / p.modulus)", "State()", "cannot be compiled"),
        ("State(strain - stress / p.modulus)", "State((0.005 - strain) ** 0.5)", "not finite; fb.check_law shows"),
        ("return my_steel.law", "my_steel.law", "materials.steel: its method law must end with return"),
        ('fiber_law("my_steel"', 'fiber_law("elastic"', "one of fiberbeam's laws"),
        ('str = "my_steel"', 'str = "rebar"', "one of fiberbeam's laws"),
    ],
)
def test_a_faulty_law_stops_a_run_with_its_cause(declare, old, new, message):
    with pytest.raises(fb.ModelError, match=message):
        declare(LAW.replace(old, new))
        fb.run(rod(OWN))
