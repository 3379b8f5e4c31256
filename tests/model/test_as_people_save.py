"""Files and keys as people type and save them mean what clean ones do, or the message names the cause."""

import json
import re
import tomllib

import pytest
from builders import ROOT
from model.mutations import MODELS, QUICK_METHODS, STORED, TABLES

import fiberbeam as fb
from fiberbeam.cli.options import read_changes
from fiberbeam.inputs.csv_files import read_csv
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import convert
from fiberbeam.methods.files import solve_file
from fiberbeam.studies.batch.design import design

B2 = ROOT / "models" / "su_b2.toml"
BEAM, FRAME, GENERAL = STORED
CLEAN = B2.read_text().replace("Mansour's S1", "béton") + "[analysis]\nregularize = true\n"
NAMED = ("materials", "sections", "slabs", "nodes", "members", "joints", "supports", "walls", "floors")
WORDS = (
    "type",
    "control",
    "direction",
    "method",
    "pattern",
    "geometry",
    "at",
    "releases",
    "axial",
    "rotation",
    "x",
    "y",
)


@pytest.fixture
def load(tmp_path):
    def saved_and_loaded(text, encoding="utf-8", name="model.toml"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return fb.load(tmp_path / name)

    return saved_and_loaded


def refusal(source, changes):
    with pytest.raises(fb.ModelError) as caught:
        fb.load(source, changes)
    return str(caught.value).splitlines()


def shouted(value, key=""):
    """Keys and fixed words in capitals; the user's own names as they are."""
    if isinstance(value, dict) and key in NAMED:
        return {name: shouted(item, "type" if key == "supports" else "") for name, item in value.items()}
    if isinstance(value, dict):
        return {name.upper(): shouted(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [shouted(item, key) for item in value]
    return value.upper() if isinstance(value, str) and (key in WORDS or re.match(r"-?[\d.]+ ", value)) else value


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(load, encoding, line_end):
    assert load(CLEAN.replace("\n", line_end), encoding) == fb.load(tomllib.loads(CLEAN))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: re.sub(r'"(.*?)"', "\u201c\\1\u201d", text),
        lambda text: re.sub(r'"(.*?)"', "\u2018\\1\u2019", text),
        lambda text: text.replace(" = ", "\u00a0=\u00a0").replace("17500 kN*m", "17\u202f500\u00a0kN\u00b7m"),
        lambda text: text.replace("0.0047", "4.7e\u22123").replace("true", "TRUE"),
        lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text),
    ],
)
def test_what_a_word_processor_or_a_habit_does(load, spoil):
    assert spoil(CLEAN) != CLEAN
    assert load(spoil(CLEAN)) == load(CLEAN)


def test_json_with_typographic_quotes_under_any_name(load):
    text = json.dumps(tomllib.loads(CLEAN), ensure_ascii=False)
    assert load(re.sub(r'"(.*?)"', "\u201c\\1\u201d", text), "cp1252", "model.txt") == load(CLEAN)


def test_mending_leaves_the_inside_of_strings_alone(load):
    title = "\u201cTrue\u201d = 1,5 \u2013 x"
    assert load(re.sub("title = .*", f'title = "{title}"', CLEAN).replace("19.3", "19,3")).title == title


@pytest.mark.parametrize(
    ("old", "new", "encoding", "cause"),
    [
        ("target = 700", "target = 1,250", "utf-8", "could be 1250 or 1.250"),
        ("target = 700", "target = [1,5]\nline_load = 0,5", "utf-8", "could be one too"),
        ('"6 m"', "6 m", "utf-8", "goes in quotes"),
        ("fc = 19.3", "fc = 19.3\nFC = 30", "utf-8", "'fc' is given twice"),
        ("fc = 19.3", 'fc = "19.3 mPa"', "utf-8", "milli or mega"),
        ("béton", "\u0431\u0435\u0442\u043e\u043d", "cp1251", "save the file as UTF-8"),
    ],
)
def test_an_ambiguous_form_is_named(load, old, new, encoding, cause):
    with pytest.raises(fb.ModelError, match=cause):
        load(CLEAN.replace(old, new), encoding)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_a_model_in_capitals(path):
    table = TABLES[path] | {"title": ""}
    assert fb.load(shouted(table)) == fb.load(table)


@pytest.mark.parametrize("path", QUICK_METHODS, ids=lambda path: path.stem)
def test_a_method_file_in_capitals(path, tmp_path):
    for csv in path.parent.glob("*.csv"):
        (tmp_path / csv.name).write_text(csv.read_text().replace(",", ";").replace(".", ","), encoding="utf-16")
    (tmp_path / "method.json").write_text(json.dumps(shouted(TABLES[path])))
    assert solve_file(tmp_path / "method.json", {})[0].summary == solve_file(path, {})[0].summary


def test_keys_that_differ_only_by_case_are_not_guessed():
    class Pair(Spec):
        Ec: float = 0
        ec: float = 0

    assert dict(Pair(Ec=1, ec=2)) == {"Ec": 1, "ec": 2}
    with pytest.raises(fb.ModelError, match="could be 'Ec' or 'ec'"):
        Pair(EC=1)


@pytest.mark.parametrize(
    ("texts", "dimension", "number"),
    [
        (["2 kNm", "2 kN m", "2 KN.M", "2 knm", "2 kN\u22c5m", "2000 kNmm", "0,002 MNm"], "moment", 2e6),
        (["30 N/mm2", "30 N/mm\u00b2", "30 n/MM^2", "30 Mpa", "30 N mm\u207b\u00b2", "30 MN/m2"], "stress", 30),
        (["\u22121,5 KN", "\u20131.5\u00a0kn"], "force", -1500),
    ],
)
def test_spellings_of_units(texts, dimension, number):
    assert [convert(text, dimension) for text in texts] == pytest.approx([number] * len(texts), rel=1e-12)


def test_set_and_sweep_keys_follow_the_same_rules():
    clean = fb.load(B2, {"materials.concrete.fc": 35.5, "beam.control": "arc_length"})
    typed = read_changes(["Materials.concrete.FC=35,5 n/mm2", "BEAM.Control=\u201cArc-Length\u201d"])
    assert fb.load(B2, typed) == clean
    assert fb.load(shouted(TABLES[B2]), {"materials.concrete.fc": 35.5}).materials == clean.materials
    assert "one number or two" in refusal(B2, read_changes(["beam.target=10,20"]))[0]

    def cases(*keys):
        return design(clean, None, None, dict.fromkeys(keys, "norm(30, 1)"), 3, 0)

    assert cases("Materials.concrete.FC") == cases("materials.concrete.fc")
    with pytest.raises(fb.ModelError, match=r"(?s)varied twice.*Did you mean 'concrete'"):
        cases("beam.span", "BEAM.SPAN", "materials.Concrete.fc")


def test_the_users_own_names_keep_their_case():
    model = fb.load(B2, {"materials.Concrete": {"type": "concrete", "fc": 50}})
    assert (model.materials["concrete"].fc, model.materials["Concrete"].fc) == (19.3, 50)
    assert "no section 'Beam'. Did you mean 'beam'?" in refusal(B2, {"beam.section": "Beam"})[0]
    assert "no material 'Concrete'. Did you mean 'concrete'?" in refusal(B2, {"materials.Concrete.fc": 50})[0]


@pytest.mark.parametrize(
    ("source", "changes"),
    [
        (B2, {"titel": "", "beam.spam": 1, "beam.target": "5 kN", "beam.section": "x", "materials.bar.fy": 1}),
        (B2, {"sections.beam.colour": "red", "sections.beam.width": 0, "sections.beam.bars.0.material": "x"}),
        (B2, {"materials.bar.fy": 1, "beam.restraint_height": 400, "sections.beam.material": "x"}),
        (FRAME, {"frame.bays": [], "frame.column": "x", "removal.method": "pushdwn"}),
        (GENERAL, {"stages.1.target": "5 kN", "stages.1.steps": 0, "stages.1.node": "x", "supports.z": "fixed"}),
        (GENERAL, {"sections.beam.material": "x", "supports": {"a": "pinned"}}),
    ],
)
def test_each_mistake_gets_one_line_and_all_come_together(source, changes):
    lines = refusal(source, changes)
    assert len(lines) == len(changes)
    assert all(any(key.rpartition(".")[2] in line for line in lines) for key in changes)


def test_a_mistyped_key_is_not_also_missing():
    table = TABLES[B2] | {"materials": TABLES[B2]["materials"] | {"concrete": {"type": "concrete", "fck": 30}}}
    (line,) = refusal(table, {})
    assert "Did you mean 'fc'?" in line


def test_a_method_files_mistakes_come_together():
    with pytest.raises(fb.ModelError, match=r"(?s)no key 'colour'.*span: 'kN' is not a unit of length"):
        solve_file(
            ROOT / "models/three_hinge_arch.toml", {"three_hinge_arch.colour": 1, "three_hinge_arch.span": "1 kN"}
        )


def test_a_table_with_grouped_digits_and_its_units_twice(tmp_path):
    (tmp_path / "a.csv").write_text("x (mm);load\nmm;kN\n1\u00a0200,5;\u22123\n", encoding="utf-8")
    table = read_csv(tmp_path / "a.csv", is_name=lambda name: name == "x")
    assert (table.units, table.rows) == (["mm", "kN"], [[1200.5, -3]])
