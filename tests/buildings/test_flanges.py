"""The axial force that counts for the shear of a beam under a slab."""

import numpy as np
import pytest
from pytest import approx
from small import building

import fiberbeam as fb
from fiberbeam.results.flanges import less_the_couple


@pytest.mark.parametrize(("beam", "pull"), [("A1-B1-1", "x"), ("A1-A2-1", "z")])
@pytest.mark.parametrize("tension", [0.0, 2e4])
def test_the_couple_of_web_and_slab_is_no_axial_force(beam, pull, tension):
    """One bay stands on columns too slender to hold it, so statics gives each half of the floor its own pull."""
    ends = {"A1-1": -1, "B2-1": 1, "B1-1": 1 if pull == "x" else -1, "A2-1": -1 if pull == "x" else 1}
    changes = {
        "analysis.geometry": "linear",
        "building.bays_x": [6000],
        "building.bays_z": [5000],
        "building.joints": "centreline",
        "building.loads": [{"node": node, pull: sign * tension} for node, sign in ends.items()],
        "sections.column": {"type": "elastic", "E": 3e4, "area": 1e4, "inertia": 1e5, "inertia_side": 1e5},
    }
    result, places = fb.run(building(changes)), (1700.0, 2600.0)
    web = np.column_stack([result.section_forces(beam, at)["axial"] for at in places])
    assert web[-1].min() > 8e4
    found = less_the_couple(result._mesh, result._solution, [(beam, at) for at in places], web)
    assert found[-1] == approx(tension, abs=100)
