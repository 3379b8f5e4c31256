"""The half-scale building of Xiao et al. (2015), which lost two columns in turn at a corner, and two on a side."""

import math
from typing import Any

import numpy as np

import fiberbeam as fb
from validation.context import Context
from validation.figures import COMPUTED, MEASURED, styled
from validation.markdown import blocks, error, table

PAGE = "validation/building.md"
Table = dict[str, Any]
_STEELS = {8: (453, 657), 10: (433, 649), 12: (486, 641), 14: (457, 627)}
_CUBES = {"floor": (37.2, 42.3, 36.7), "column": (41.6, 42.3, 36.7)}
_COVER, _SLAB_COVER, _EPS_U = 20, 15, 0.1  # Assumed
_BLOCKS = {
    "I": [((0, 4575), (0, 2285))],
    "II": [((6100, 9150), (4570, 9140)), ((7625, 9150), (2285, 4570)), ((7625, 9150), (9140, 11425))],
}
LOST = {"I": ("A1-1", "B1-1"), "II": ("D3-1", "D2-1")}
# The test, the stage, the node, and its measured fall in that stage.
FALLS = (("I", 1, "A1-1", 6.3), ("I", 2, "A1-1", 20.6), ("I", 2, "B1-1", 11.0),
         ("II", 1, "D3-1", 17.0), ("II", 2, "D2-1", 60.8), ("II", 2, "D3-1", 35.8))  # fmt: skip
_NO_TENSION = {f"materials.floor{n}.ft": 0 for n in (1, 2, 3)}
_VARIED: dict[str, Table] = {
    "Blocks on the first floor alone": {"building.patches.0.levels": [1]},
    "Blocks on the two lower floors": {"building.patches.0.levels": [1, 2]},
    "No slip of bars in the joints": {"analysis.strain_penetration": False},
    "No tension in the floors' concrete": _NO_TENSION,
}


def _section(width: int, height: int, concrete: str, bars: list[Table], spacing: int) -> Table:
    stirrups = {"diameter": 8, "spacing": spacing, "material": "bar8"}
    return {
        "type": "rectangle",
        "width": width,
        "height": height,
        "material": concrete,
        "bars": bars,
        "stirrups": stirrups,
    }


def _layer(depth: float, count: int, diameter: int) -> Table:
    return {"depth": depth, "count": count, "diameter": diameter, "material": f"bar{diameter}"}


def _beam(width: int, height: int, level: int, top: tuple[int, int], bottom: tuple[int, int], spacing: int) -> Table:
    bars = [_layer(_COVER + 8 + top[1] / 2, *top), _layer(height - _COVER - 8 - bottom[1] / 2, *bottom)]
    return _section(width, height, f"floor{level}", bars, spacing)


def _column(side: int, a_side: int, level: int) -> Table:
    depths = np.linspace(_COVER + 15, side - _COVER - 15, a_side).tolist()
    bars = [_layer(depth, a_side if depth in (depths[0], depths[-1]) else 2, 14) for depth in depths]
    return _section(side, side, f"column{level}", bars, 125)


def building(test: str) -> Table:
    """With the blocks of one test on all three floors, and no column lost yet."""
    materials: Table = {
        f"bar{d}": {"type": "rebar", "fy": fy, "fu": fu, "eps_u": _EPS_U} for d, (fy, fu) in _STEELS.items()
    }
    sections, slabs, members = dict[str, Any](), dict[str, Any](), dict[str, Any]()
    for n in (1, 2, 3):
        materials |= {f"{part}{n}": {"type": "concrete", "fc": 0.8 * cubes[n - 1]} for part, cubes in _CUBES.items()}
        sections |= {
            f"end{n}": _beam(225, 355, n, (4, 12), (3, 12), 150), f"span{n}": _beam(225, 355, n, (3, 12), (7, 12), 225),
            f"small_end{n}": _beam(200, 280, n, (3, 12), (3, 10), 150),
            f"small_span{n}": _beam(200, 280, n, (3, 10), (3, 12), 225),
            f"c350_{n}": _column(350, 6, n), f"c330_{n}": _column(330, 5, n), f"c300_{n}": _column(300, 5, n),
        }  # fmt: skip
        small = {"section": f"small_span{n}", "ends": f"small_end{n}"}
        members |= {
            f"?2-?2-{n}": small,
            f"?3-?3-{n}": small,
            f"[AD][23]-{n}": f"c330_{n}",
            f"[BC][14]-{n}": f"c300_{n}",
        }
        mesh = {"diameter": 8, "spacing": 200, "material": "bar8"}
        depth = _SLAB_COVER + 8  # Between the two directions' bars.
        slabs[f"slab{n}"] = {
            "thickness": 115, "material": f"floor{n}", "bars": [mesh | {"depth": depth}, mesh | {"depth": 115 - depth}],
        }  # fmt: skip
    return {
        "title": f"Xiao et al. (2015), test {test}", "self_weight": True, "materials": materials, "sections": sections,
        "slabs": slabs,
        "building": {
            "bays_x": [3050] * 3, "bays_z": [4570] * 3, "storeys": [2280, 1830, 1830], "members": members,
            "beam": [{"section": f"span{n}", "ends": f"end{n}"} for n in (1, 2, 3)],
            "column": [f"c350_{n}" for n in (1, 2, 3)], "slab": list(slabs), "combination": {"dead": 1, "live": 1},
            "patches": [{"x": x, "z": z, "dead": "20 kPa"} for x, z in _BLOCKS[test]],
        },
    }  # fmt: skip


def in_turn(test: str, changes: Table | None = None) -> fb.Result:
    """The columns let go slowly, since the peaks passed the settled values by only 5 to 10 %."""
    stages = [
        {"control": "load", "remove": [name], "node": name, "direction": "-y", "steps": 10} for name in LOST[test]
    ]
    return fb.run(fb.load(building(test) | {"stages": stages}, changes or {}))


def fall(result: fb.Result, stage: int, node: str) -> float:
    """In one stage. It is infinite if the building does not stand at the end of that."""
    rows, moved = np.flatnonzero(result.curve["stage"] == stage), result.displacement(node, "-y")
    if not rows.size or (result.summary["status"] != "completed" and rows[-1] == moved.size - 1):
        return math.inf
    return float(moved[rows[-1]] - moved[rows[0] - 1])


def pushed(changes: Table | None = None) -> fb.Result:
    return fb.run(
        fb.load(building("II") | {"removal": {"column": LOST["II"][::-1], "target": 200, "steps": 10}}, changes or {})
    )


def page(context: Context) -> str:
    push = pushed()
    answers = (result.summary["removal"] for result in (push, pushed(_NO_TENSION)))
    capacity, without_tension = (answer["static_capacity"] / answer["demand"] for answer in answers)
    runs = {test: in_turn(test) for test in LOST}
    computed = [fall(runs[test], stage, node) for test, stage, node, _ in FALLS]
    varied = {name: in_turn("I", changes) for name, changes in _VARIED.items()}
    in_first = [row[1:] for row in FALLS if row[0] == "I"]
    second, sunk = runs["II"].curve, runs["II"].displacement("D2-1", "-y")
    with context.figure("pushdown", height=3.2) as (panel,):
        rows = push.curve["stage"] == push.curve["stage"][-1]
        panel.plot(push.curve["displacement"][rows], push.curve["load_factor"][rows], **COMPUTED)
        panel.axhline(1, **styled(MEASURED, label="The load that it crept to collapse under", marker="", linestyle=":"))
        panel.set(xlabel="Fall of D2 (mm)", ylabel="Load over that of the test", xlim=(0, None), ylim=(0, None))
    return blocks(
        "# The building of Xiao et al.",
        f"""
        Xiao, Kunnath, Li, Zhao, Lew and Bao (2015) shot columns out of a half-scale building of three storeys and
        3 x 3 bays, with slabs, loaded by blocks. The paper was not opened; inputs and measurements are second-hand,
        from github.com/dvhung2sky/RI-AL-Tab. `validation/series/xiao.py` has the model, at default settings. Nothing
        is fitted. Assumed are the cover ({_COVER} mm, and {_SLAB_COVER} mm in the slab), an `eps_u` of {_EPS_U:.0%},
        end sections over a quarter of each span, and blocks on all three floors. The columns are taken out slowly,
        since the measured peaks passed the settled values by only 5 to 10 %. Each test starts from a whole building.
        """,
        table(
            ["Test", "Column lost", "Node", "Measured fall (mm)", "Computed (mm)", "Error"],
            [
                (test, LOST[test][stage - 1][:2], node[:2], f"{measured:.1f}")
                + ((f"{value:.1f}", error(value, measured)) if math.isfinite(value) else ("collapse", "-"))
                for (test, stage, node, measured), value in zip(FALLS, computed, strict=True)
            ],
        ),
        f"""
        In test II the building crept to collapse in 14 minutes, so its load was close to its capacity. The pushdown
        without both columns, to 200 mm, reaches {capacity:.2f} times that load. With `ft = 0` it reaches
        {without_tension:.2f} times. So near the capacity, a small error in strength is a large one in the fall. The
        model has no creep.
        Losing D2 slowly, its last equilibrium has {100 * second["load_factor"][-1]:.0f} % of that column's force
        released, and a fall there of {sunk[-1] - sunk[second["stage"] == 1][-1]:.0f} mm.
        """,
        context.image("pushdown", "The computed pushdown of test II, against the load of the test"),
        """
        The model is too flexible in test I, most of all at B1. Each row below changes one input.
        Which floors carried blocks is not known, and matters most.
        """,
        table(
            [
                "Falls in test I (mm)",
                *(f"{node[:2]}, losing {LOST['I'][stage - 1][:2]}" for stage, node, _ in in_first),
            ],
            [("Measured", *(f"{measured:.1f}" for *_, measured in in_first))]
            + [
                (name, *(f"{fall(result, stage, node):.1f}" for stage, node, _ in in_first))
                for name, result in varied.items()
            ],
        ),
    )
