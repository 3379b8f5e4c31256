"""Bad frames and removals are refused, with the key and the cause."""

import pytest
from builders import apply, cantilever, push
from portals import frame, lose

import fiberbeam as fb


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (frame(bays=[]), "frame.bays"),
        (frame(bays=[6000, -1]), "frame.bays"),
        (frame(storeys=["3 kN"]), "frame.storeys"),
        (frame(beam="beem"), "frame.beam: .*'beem'"),
        (frame(beam={"section": "beam", "ends": "tip"}), "frame.beam: .*'tip'"),
        (frame(column=["column", "column"]), "column has 2 values"),
        (frame(members={"AB1": "light"}), "frame.members: .*'AB1'"),
        (frame(dead=3), "line_load is already factored"),
        (frame(line_load=-3), "frame.line_load"),
        (frame(line_load=None), "frame: it carries no load"),
        (frame(loads=[{"node": "Z9", "y": -1}]), "frame.loads: .*'Z9'"),
        (frame(joints="pinned"), "frame.joints"),
        (frame(joints="rigid", bays=[6000, 300]), "frame.bays: .*B-C1"),
        (frame(joints="rigid", storeys=[100]), "frame.storeys: .*A1"),
        (frame(beam_joint={"anchorage": {"type": "none"}}), "frame.beam_joint: .*elastic"),
        (frame(beam={"section": "beam", "end_length": 500}), "end_length .*ends"),
        (frame() | {"nodes": {"a": [0, 0]}}, "delete nodes"),
        (frame() | lose("D1"), "removal.column: .*'D1'"),
        (frame() | lose("B0"), "removal.column: .*'B0'"),
        (frame() | lose("A-B1"), "removal.column: .*'A-B1'"),
        (frame() | lose([]), "removal.column"),
        (frame() | lose(["B1", "B1"]), "listed twice"),
        (frame() | lose(["A1", "B1", "C1"]), "no column left"),
        (frame(storeys=[3000] * 2) | lose(["B1", "B2"], pattern="point"), "removal.pattern: .*over B1"),
        (frame() | lose("B1", "sudden"), "removal.method"),
        (frame() | lose("B1", target=-5), "removal.target"),
        (frame() | lose("B1", "dynamic", damping=5), "removal.damping"),
        (frame() | lose("B1", "dynamic", duration=0), "removal.duration"),
        (frame() | lose("B1", "dynamic", removal_time=-1), "removal.removal_time"),
        (frame(line_load=None) | lose("B1", "dynamic"), "frame: it carries no load"),
        (frame() | lose("B1") | {"stages": [push("A1", "x", 1)]}, "makes its own stages"),
        (cantilever(push("tip", "y", 1)) | lose("B1"), "makes its own stages"),
        (frame() | {"stages": [apply(remove=["B9"])]}, r"remove: .*'B9'"),
        (frame() | {"stages": [apply(remove=["B1"])] * 2}, "already gone"),
        (frame() | {"stages": [apply({"member": "B1", "x": 1}, remove=["B1"])]}, "has been removed"),
        (frame() | {"stages": [apply(remove=["B1"], duration=1)]}, "duration belongs to control = 'dynamic'"),
        (cantilever(apply(remove=["rod"])), "no member would be left"),
        (cantilever(push("tip", "y", 1, "dynamic")), "takes its mass from the downward loads"),
    ],
)
def test_the_message_names_the_mistake(table, message):
    with pytest.raises(fb.ModelError, match=message):
        fb.run(table)
