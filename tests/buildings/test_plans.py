"""The plans that `check`, the reports and a scan draw."""

import math

import numpy as np
import shapely
from pytest import approx
from small import building

from fiberbeam.model.model import general_form
from fiberbeam.output.plots.sketch.grid import structure_figure
from fiberbeam.output.plots.sketch.plan import Plans


def drawn(ax, label):
    paths = (path for one in ax.collections if one.get_label() == label for path in one.get_paths())
    return shapely.union_all([shapely.Polygon(path.vertices) for path in paths])


def test_a_plan_is_seen_from_above_with_its_columns_to_size_and_turned():
    blade = {"type": "rectangle", "width": 200, "height": 1000, "material": "concrete"}
    column = {"at": [3000, 2500], "section": "blade", "plan_angle": "30 deg"}
    (ax,) = structure_figure(building({"sections.blade": blade, "building.columns.P": column}), (), "si").axes
    turned = drawn(ax, "Column") & shapely.box(1000, 1000, 5000, 4000)
    way = np.array([math.cos(math.pi / 6), -math.sin(math.pi / 6)])  # Its height lies along x, turned towards -z.
    assert turned.area == approx(2e5) and turned.contains(shapely.Point((3000, 2500) + 490 * way))
    assert ax.yaxis_inverted() and not ax.xaxis_inverted()
    assert {"P", "C", "3"} <= {text.get_text() for text in ax.texts}


def test_only_different_levels_are_drawn_with_what_is_lost_and_raised():
    changes = {"building.storeys": [3500] * 4, "building.omit": ["B3-1"], "removal.column": "A1-3"}
    model = building(changes)
    assert Plans(model, general_form(model)).different() == [[1], [2, 3, 4]]
    first, second, third, _ = structure_figure(model, ["A1-3"], "si").axes
    assert drawn(first, "Stands on this level").bounds == approx((5800, 9800, 6200, 10200))
    assert drawn(second, "Load is raised").is_empty
    assert drawn(third, "Load is raised").bounds == approx((0, 0, 6000, 5000), abs=0.01)
    assert drawn(third, "Lost").bounds == approx((-200, -200, 200, 200))
