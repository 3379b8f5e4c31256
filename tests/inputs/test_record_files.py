"""A record's file is read as it was meant, or refused with the cause. No key is dropped."""

import pickle
import struct

import numpy as np
import openpyxl
import pytest
from pytest import approx

import fiberbeam as fb

G = 9806.65
PEER = "PEER NGA STRONG MOTION DATABASE RECORD\nMade up\n{}\nNPTS=  3, DT= .0200 SEC\n 0.1 -0.2 0.3\n"
IN_G = PEER.format("ACCELERATION TIME SERIES IN UNITS OF G")
CWB = (
    "#StationCode: X\n#SampleRate(Hz): 50\n#AmplitudeUnit:  gal. DCoffset(corr)\n#DataSequence: Time U(+); N(+); E(+)\n"
)
COMPONENTS = "0.00 0.5 0.1\n0.02 0.7 -0.2\n0.04 0.6 0.3\n"
UNIT, STEP = {"unit": "g"}, {"unit": "g", "time_step": 0.02}
TIMES = 0.02 * np.arange(200)
EAST, NORTH = np.sin(7 * TIMES) * np.exp(-TIMES), np.cos(11 * TIMES)


@pytest.fixture
def ground(tmp_path):
    def read(content, **keys):
        (path := tmp_path / "record.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
        return fb.Ground(direction="x", file=path, **keys)

    return read


def lines(rows):
    return "".join(" ".join(f"{value:.6f}" for value in row) + "\n" for row in rows)


def post(ground):
    return {
        "sections": {"main": {"type": "elastic", "E": 30000, "area": 1e5, "inertia": 1e9}},
        "nodes": {"foot": [0, 0], "top": [0, 3000]},
        "supports": {"foot": "fixed"},
        "masses": {"top": 10},
        "members": {"post": {"nodes": ["foot", "top"], "section": "main"}},
        "stages": [{"control": "dynamic", "node": "top", "direction": "x", "ground": {"direction": "x", **ground}}],
    }


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (IN_G, STEP),
        (IN_G + "*** End Data ***\n", {}),
        (PEER.format("Acceleration in g"), {}),
        (PEER.format("The units are (g)"), {}),
        (PEER.format("ACCELERATION TIME HISTORY IN UNITS OF G, PGA= .3 G, PGV= 39.6 CM/SEC"), {}),
        (PEER.format("Rotated"), UNIT),
        (PEER.format("ACCELERATION IN UNITS OF CM/SEC/SEC"), {"scale": 980.665}),
        (COMPONENTS, UNIT | {"column": 3}),
        (COMPONENTS, STEP | {"column": 3}),
        ("# time north east\n" + COMPONENTS, UNIT | {"column": "east"}),
        ("Station 4\n\nTime (s)  North (g)  East (g)\n" + COMPONENTS, {"column": "East"}),
        ("time north east\n(s) (g) (g)\n------\n" + COMPONENTS, {"column": "east"}),
        ("Time[s] Ground acceleration [g]\n0,00 0,1\n0,02 -0,2\n0,04 0,3\n", {}),
        (CWB + "0.00 1 2 0.1\n0.02 1 2 -0.2\n0.04 1 2 0.3\n", {"column": "E", "unit": "gal", "scale": 980.665}),
        ("0,1\n-0,2\n0,3\n", STEP),
        ("0;0,1\n0,02;-0,2\n0,04;0,3\n", UNIT),
        ("0,0\t0,1\n0,02\t-0,2\n0,04\t0,3\n", STEP),
        ("0,0.1\n0.02,-0.2\n0.04,0.3\n", UNIT),
        ("% From MATLAB\n.1D0-.2D0\n.3D0\n", STEP),
        ("0.1 -0.2 0.3\n", STEP),
        ("sep=;\n0;0,1\n0,02;-0,2\n0,04;0,3\n", UNIT),
        ("t (ms), east (g)\n0, 0.1\n20, -0.2\n40, 0.3\n", {}),
        ("# PGA (gal): 294\n0.1\n\n\N{MINUS SIGN}0.2\n\n0.3\n", STEP),
        ("1 0.1\n2 -0.2\n3 0.3\n", STEP | {"column": 2}),
        ("1 0.00 0.1\n2 0.02 -0.2\n3 0.04 0.3\n", STEP | {"column": 3}),
        ("time in ms,east_g\n0,0.1\n20,-0.2\n40,0.3\n", {}),
        ("time,east\n0,0.1\n0.02,-0.2\n0.04,0.3\n", STEP),
        ("time,east\n0,0.1 g\n0.02,-0.2 g\n0.04,0.3 g\n", {}),
        ("L,T,V\n0.1,3,1\n-0.2,1,1\n0.3,2,1\n", STEP | {"column": "L"}),
    ],
)
def test_each_form_gives_the_same_record(ground, text, keys):
    times, values = ground(text, **keys).readings()
    assert times == approx([0, 0.02, 0.04]) and values == approx([0.1 * G, -0.2 * G, 0.3 * G])


@pytest.mark.parametrize("width", [2, 3, 5, 8])
def test_wrapped_readings_follow_one_another(ground, width):
    text = lines(EAST[start : start + width] for start in range(0, 200, width))
    for keys in (STEP, STEP | {"column": "all"}):
        times, values = ground(text, **keys).readings()
        assert times == approx(TIMES) and values == approx(G * EAST, abs=0.01)


@pytest.mark.parametrize("columns", [(EAST, NORTH), (EAST, 0.99 * EAST), (0 * EAST, NORTH, EAST), (TIMES, EAST, NORTH)])
def test_components_are_never_run_together(ground, columns):
    rows = np.column_stack(columns)
    for text in (lines(rows), lines([*rows[:-1], rows[-1, :-1]])):
        with pytest.raises(fb.ModelError, match=r"line \d+.*column = "):
            ground(text, **STEP)
    assert ground(lines(rows), column=2, **STEP).accelerations == approx(G * columns[1], abs=0.01)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (IN_G, {"time_step": 0.01}, "a step of 0.02 s, but time_step says 0.01"),
        (IN_G, {"unit": "m/s^2"}, "header says g, but unit says"),
        (IN_G, {"column": 2}, "delete column"),
        (IN_G + "0.4 0.5\n", {}, "promises 3 points, and it has 5"),
        (IN_G + IN_G, {}, "several PEER records"),
        (PEER.format("Rotated"), {}, "what its numbers are in"),
        (PEER.format("VELOCITY TIME SERIES IN UNITS OF CM/S"), UNIT, "record of velocity"),
        (PEER.format("DISPLACEMENT TIME SERIES IN UNITS OF CM"), {"unit": "gal"}, "record of displacement"),
        (COMPONENTS, UNIT, "line 1 has 3 columns.*column = 3"),
        (COMPONENTS, STEP | {"column": 4}, "a number from 1 to 3"),
        (COMPONENTS, UNIT | {"column": 3, "time_step": 0.01}, "do not keep to time_step"),
        ("0 0.1\n0.02 0.2\n0.04 0.1\n0.2 0.3\n", STEP, "do not keep to time_step"),
        ("Zeit,Ost,Nord\n" + COMPONENTS.replace(" ", ","), UNIT | {"column": "Ost", "time_step": 0.01}, "do not keep"),
        ("0.1 0.4\n-0.2 0.3\n", STEP, "line 1.*column = 'all'"),
        ("3\n0.1\n-0.2\n0.3\n", STEP, "line 1: 3 looks like a count"),
        ("3 0.02\n0.1 -0.2\n0.3\n", STEP, "line 1: 3 looks like a count"),
        (lines(enumerate(EAST)), UNIT, "could number the readings"),
        ("step,east\n1,0.1\n2,0.3\n3,0.2\n", UNIT, "could number the readings"),
        ("1,250\n2,125\n1,375\n", STEP, "decimals or thousands"),
        ("0,00,0,1\n0,02,-0,2\n0,04,0,3\n", STEP, "both the numbers and their decimals"),
        ("0.1\n0.2\n# North\n0.3\n0.1\n", STEP, "line 3 breaks the readings"),
        ("east (g)\n0.1\n0.2\n\n0.3\n", STEP, "line 4 breaks the readings"),
        ("0.1\n#N/A\n0.3\n", STEP, "line 2, '#N/A'"),
        ("0.00,\n0.02,\n0.04,\n", STEP, "it holds times"),
        (COMPONENTS, STEP | {"column": 1}, "it holds times"),
        ("n/a\n0.1\n0.3\n", STEP, "neither a heading nor a reading"),
        ("NaN\n0.1\n0.3\n", STEP, "neither a heading nor a reading"),
        ("0,,0.1\n0.02,0.3,\n", STEP, "line 1 has an empty cell"),
        ("time north east\n0 1 2\n0.02 3\n0.04 1 2\n", UNIT | {"column": "north"}, "line 3 has 2 cells"),
        ("# Units: m/s2\n0.1\n0.2\n", STEP, "header says m/s2"),
        ("# dt = 5 ms\n0.1\n0.2\n", STEP, "a step of 0.005 s"),
        ("time,east_gal\n0,1\n0.02,2\n", UNIT, "header says gal"),
        ("time,a_g\n0,1\n0.02,2\n", {}, "has no unit"),
        ("time,velocity\n0,1\n0.02,2\n", UNIT, "does not look like acceleration"),
        ("Period (s),A (g)\n0,1\n0.02,2\n", {}, "a spectrum"),
    ],
)
def test_doubt_is_refused_with_its_cause(ground, text, keys, words):
    with pytest.raises(fb.ModelError, match=words):
        ground(text, **keys)


@pytest.mark.parametrize(
    ("head", "name"),
    [
        (b"Origin Time       2001/01/01 00:00:00\nLat.  38.1\nScale Factor      3920(gal)/6182761\nMemo.\n", "K-NET"),
        (b"EVENT_NAME: NONE\nSAMPLING_INTERVAL_S: 0.005\nNDATA: 2\nUSER5:\n", "ESM"),
        (b"2 CORRECTED ACCELEROGRAM\r\n*\r\n", "SMC"),
        (b"Uncorrected Accelerogram Data    Processed: 01/01/01\n", "CSMIP"),
        (b"CORRECTED ACCELEROGRAM   00000-S0000-00000.00   CHAN  1:  90 DEG\n", "CSMIP"),
        (b"Corrected acceleration    (Format v01.20 with 13 text lines)\n", "COSMOS"),
        (b"Corrected accelerogram 20010101_000000_XXXX_20 GNS Science\n", "GeoNet"),
        (b"000001D STA  00HNEXX\x07\xd1\x00\x01", "miniSEED"),
        (struct.pack("<70f40i", *[-12345] * 76, 6, *[-12345] * 33), "SAC"),
        (b"-12345.00 -12345.00 -12345.00\n" * 14 + b"    -12345    -12345    -12345\n", "SAC"),
    ],
)
def test_an_agency_format_is_named(ground, head, name):
    with pytest.raises(fb.ModelError, match=f"{name}.* format, which fiberbeam does not read"):
        ground(head + b"1 2\n3 4\n", **STEP)


def test_whole_numbers_parted_by_a_comma_are_a_time_and_a_factor(tmp_path):
    (path := tmp_path / "series.csv").write_text("0,0\n1,1\n2,0\n")
    assert fb.TimeSeries(file=path).readings() == ((0, 1, 2), (0, 1, 0))


def test_a_change_to_a_loaded_record_reads_its_file_again(tmp_path):
    (path := tmp_path / "record.txt").write_text("0.5 0.1\n0.7 -0.2\n0.6 0.3\n")
    model = pickle.loads(pickle.dumps(fb.load(post({"file": path, "column": 1} | STEP))))
    changes = {"scale": 2, "column": 2, "unit": "gal", "time_step": 0.01}
    changes = {f"stages.0.ground.{key}": value for key, value in changes.items()}
    times, values = fb.load(model, changes).stages[0].ground.readings()
    assert times == approx([0, 0.01, 0.02]) and values == approx([2, -4, 6])
    path.unlink()
    saved = fb.load(model.model_dump())
    assert saved == model and fb.load(saved, {"stages.0.ground.scale": 2}).stages[0].ground.readings()[1][0] == G
    with pytest.raises(fb.ModelError, match="set file too"):
        fb.load(saved, changes)


def test_a_unit_applies_once_to_each_reading_without_its_own():
    model = fb.load(post({"accelerations": [1, "2", "3 m/s^2"]} | STEP))
    assert model.stages[0].ground.accelerations == approx([G, 2 * G, 3000])
    assert fb.load(model, {"stages.0.ground.unit": "gal"}).stages[0].ground.accelerations == approx([10, 20, 3000])
    assert fb.Ground(direction="x", accelerations=range(2), **STEP).accelerations == approx([0, G])
    with pytest.raises(fb.ModelError, match="add a file, or delete column"):
        fb.Ground(direction="x", accelerations=[0, 1], column="east", **STEP)


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("error", ["#DIV/0!", "=1+1"])
def test_only_an_error_cell_that_is_read_is_refused(tmp_path, error):
    rows = [
        ["Run 1", error],
        ["time", "east (g)", "north (g)", error],
        [0, 0.1, error, 1],
        [0.02, -0.2, 0.5, 1, error],
        [None, None, error],
    ]
    path = workbook(tmp_path / "record.xlsx", [], rows, [[error] * 5] * 5)
    assert fb.Ground(direction="x", file=path, column="east").accelerations == approx([0.1 * G, -0.2 * G])
    with pytest.raises(fb.ModelError, match="cell C3 holds an error"):
        fb.Ground(direction="x", file=path, column="north")
    for at in (1, 3):
        rows = [["east (g)"], [0.1], [0.2]]
        rows.insert(at, [error])
        with pytest.raises(fb.ModelError, match=f"cell A{at + 1} holds an error"):
            fb.Ground(direction="x", file=workbook(path, rows), time_step=0.02)
    with pytest.raises(fb.ModelError, match="cell B2 holds an error"):
        cases = workbook(path, [["masses.top", "sections.main.E"], [1, error], [2, 1e4]])
        fb.sweep(post({"accelerations": [0, 1]} | STEP), table=cases)
