from pytest import approx

from fiberbeam.inputs import units


def test_the_units_that_go_round_pint_have_its_sizes():
    for dimension, sizes in units._USUAL.items():
        assert sizes == approx({unit: units._size_by_pint(unit, dimension) for unit in sizes}, rel=1e-14)
