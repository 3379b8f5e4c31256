"""Ground motion on a yielding frame, against OpenSeesPy."""

import pytest
from pytest import approx

from validation import shaking


def test_a_steel_frame_sways_as_it_does_in_opensees(monkeypatch):
    pytest.importorskip("openseespy.opensees", exc_type=ImportError)
    monkeypatch.setattr(shaking, "ELEMENTS", 12)
    found = shaking.compare("Steel", shaking.synthetic(seconds=2.0).model_copy(update={"scale": 3.0}))
    assert found["yielded"] >= 4 and found["difference"] < 0.03
    assert found["shear"][0] == approx(found["shear"][1], rel=0.03)
