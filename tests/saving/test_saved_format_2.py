"""Files of format 2 must open in every release. As with format 1, nothing in format_2/ may ever be written again."""

import json
import zipfile
from pathlib import Path

from answers import digest, of_a_slab
from pytest import approx

import fiberbeam as fb
from fiberbeam.output.scene import build_scene

STORED = Path(__file__).with_name("format_2")


def assert_answers_as_stored(result):
    found = digest(result, of_a_slab)
    for key, (count, size, weighted) in json.loads((STORED / "slab.json").read_text()).items():
        assert found[key] == [count, approx(size, rel=1e-6), approx(weighted, abs=1e-6 * size)], key


def test_a_stored_building_answers_for_its_slab_and_draws_it(tmp_path):
    result = fb.load_result(STORED / "slab.fiberbeam")
    assert_answers_as_stored(result)
    result.write(tmp_path, plot=False)
    assert json.loads((tmp_path / "summary.json").read_text()) == result.summary
    assert len(build_scene(result)["slabs"].cells) == 2 * (3 * 3 + 2 * 3)  # Two halves of each cell.


def test_it_is_saved_again_in_the_same_form(tmp_path):
    fb.load_result(STORED / "slab.fiberbeam").save(again := tmp_path / "again.fiberbeam")
    assert_answers_as_stored(fb.load_result(again))
    with zipfile.ZipFile(STORED / "slab.fiberbeam") as old, zipfile.ZipFile(again) as new:
        assert old.read("elements/kind.npy") == new.read("elements/kind.npy")
