"""What is beyond a limit is refused before it is built."""

import tracemalloc

import pytest
from builders import ROOT
from model.mutations import STORED

import fiberbeam as fb
from fiberbeam.inputs import limits
from fiberbeam.inputs.csv_files import read_csv

BEAM, FRAME, GENERAL = STORED
B2 = ROOT / "models" / "su_b2.toml"
WIDE = {"frame.bays": [6000] * 200, "frame.storeys": [3000] * 200, "frame.live": 1}


@pytest.fixture(scope="module")
def loaded_solver():
    """So that the memory taken by loading it is not counted."""
    fb.run(FRAME)


@pytest.mark.parametrize(
    ("source", "changes", "cause"),
    [
        (ROOT / "models" / "frame.toml", WIDE, "80,200 members"),
        (GENERAL, {"analysis.refine": 64, "members.beam.elements": 10000, "sections.beam.layers": 2000}, "fibers"),
        (GENERAL, {"members.beam.elements": 10000, "analysis.refine": 2}, "pairs of sections"),
        (B2, {"beam.span": 1e13}, "elements"),
        (B2, {"beam.steps": 10**9}, "1000000"),
        (B2, {"beam.target": [10, -10] * 60_000}, "120,000 targets"),
        (B2, {"beam.target": [10, -10] * 5000}, "steps are beyond"),
        (B2, {"beam.steps": 10**6, "analysis.refine": 16}, "16 GB"),
        (FRAME, {"removal.method": "dynamic", "removal.duration": 1e9, "removal.steps": None}, "shorter duration"),
        (GENERAL, {"stages": [{}] * 10_001}, "10,001 stages"),
        (B2, {"beam" + ".axial" * 50: 1}, "limit of 32"),
    ],
)
def test_a_model_beyond_a_limit(loaded_solver, source, changes, cause):
    tracemalloc.start()
    try:
        with pytest.raises(fb.ModelError, match=cause):
            fb.run(fb.load(source, changes))
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("text", ["a = " + "[" * 40 + "]" * 40, "a = " + "[" * 10**5, "a." * 10**5 + "a = 1"], ids=len)
def test_deep_nesting(text, tmp_path):
    (tmp_path / "model.toml").write_text(text)
    with pytest.raises(fb.ModelError, match="limit of 32"):
        fb.load(tmp_path / "model.toml")


@pytest.mark.parametrize(("read", "most"), [(fb.load, limits.MODEL_FILE_BYTES), (read_csv, limits.TABLE_FILE_BYTES)])
def test_a_large_file(read, most, tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(most + 1)
    with pytest.raises(fb.ModelError, match=f"limit of {most // 10**6} MB"):
        read(tmp_path / "large")


def test_a_run_that_fills_its_history_stalls_and_keeps_its_steps(monkeypatch):
    model = fb.load(B2)
    whole = fb.run(model)
    monkeypatch.setattr("fiberbeam.solver.stepper.most_steps", lambda mesh: 8)
    cut = fb.run(model)
    assert cut.summary["status"] == "stalled" and "history" in cut.summary["message"]
    assert cut.curve["load"] == pytest.approx(whole.curve["load"][:9])


@pytest.mark.parametrize("panels", [3, 200])
def test_a_truss_of_many_rigid_parts_is_told_from_a_mechanism(panels):
    nodes = {f"n{n}": [500 * n, 800 * (n % 2)] for n in range(2 * panels + 1)}
    pairs = [(f"n{n}", f"n{n + step}") for step in (1, 2) for n in range(len(nodes) - step)]
    members = {a + b: {"nodes": [a, b], "section": "bar", "releases": ["start", "end"]} for a, b in pairs}
    truss = {
        "sections": {"bar": {"type": "elastic", "E": 2e5, "area": 1000, "inertia": 1e6}},
        "nodes": nodes,
        "members": members,
        "supports": {"n0": "pinned", f"n{2 * panels}": "roller"},
        "stages": [{"control": "load", "loads": [{"node": "n1", "y": -1000}]}],
    }
    assert len(fb.load(truss).members) == 2 * len(nodes) - 3  # Just enough, by Maxwell's rule.
    del members["n2n3"]
    with pytest.raises(fb.ModelError, match="mechanism"):
        fb.load(truss)


def test_the_docs_state_every_limit():
    table = (ROOT / "docs" / "input-files.md").read_text().partition("## Limits")[2].partition("\n## ")[0]
    stated = [line.split("|")[2].strip() for line in table.splitlines() if line.startswith("| ")][1:]
    assert stated == [
        f"{value // 10**9} GB" if value > 1e9 else f"{value // 10**6} MB" if "BYTES" in name else f"{value:,}"
        for name, value in vars(limits).items()
        if name.isupper() and name not in ("LONG_RUN_SECONDS", "SHARE_OF_MEMORY", "SMALL_MEMORY")  # They only warn.
    ]
