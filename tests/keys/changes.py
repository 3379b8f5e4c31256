"""Every key of a model, and another value for each."""

from itertools import chain
from typing import Literal, TypeAliasType, get_args, get_origin

from keys.forms import AT_COLUMNS, FORMS, SECTIONS, SLABS

import fiberbeam as fb
from fiberbeam.inputs.spec import Spec
from fiberbeam.model.loads import FloorLoad

_SPRING, _TURNING = {"stiffness": 3e4}, {"stiffness": 3e9}
_LAP, _WEIGHT = {"type": "lap", "length": 200}, [{"node": "{node}", "y": -7e3}]
_OUTLINE, _HOLE = [[0, 0], [3000, 0], [2000, 3000]], [[1000, 1000], [2000, 1000], [2000, 2000], [1000, 2000]]
_SIDES = ("outward", "inward", "positive", "negative")


def _or(default):
    """A key that has a value gets a greater one, and one that has none gets this."""
    return lambda old: _greater(old) if old else default


def _greater(old):
    if isinstance(old, tuple):
        return [_greater(entry) for entry in old]
    if isinstance(old, dict):
        return {name: _greater(entry) for name, entry in old.items()}
    return old + 1 if isinstance(old, int) else old * 1.05


def _moved(old):
    """A place in plan, or several, a little along x."""
    return [_moved(place) for place in old] if isinstance(old[0], tuple) else [old[0] + 60, old[1]]


def _rows(kind, **values):
    return {f"{kind}.{key}": value for key, value in values.items()}


# A flag is flipped, a choice takes the next, and a number grows. Every other key needs a row: a value, or a function
# of the old one. A row of a base class serves those that derive from it.
CHANGES = {
    **_rows(
        "Model",
        format=2,
        title="Another",
        slabs=SLABS,
        sections=SECTIONS,
        ufc={"increase": 1.7},
        beam=FORMS["beam"].table["beam"],
        panel=FORMS["panel"].table["panel"],
        frame=FORMS["frame"].table["frame"],
        building=FORMS["building"].table["building"],
        removal={"column": "{node}", "target": 20, "steps": 2},
        nodes=_or({"far": [0, 9000]}),
        members={"more": {"nodes": ["{node}", "{support}"], "section": "beam"}},
        joints={"more": {"member": "{member}", "at": 700}},
        supports={"{node}": "pinned"},
        masses={"{node}": 2.0},
        springs={"more": {"nodes": ["{node}", "{support}"], "y": _SPRING}},
        load_cases={"more": _WEIGHT},
        combinations=_or({"all": {"dead": 1.3}}),
        combination="bare",
        stages=[{"control": "load", "loads": _WEIGHT}],
        units="us",
    ),
    **_rows("Analysis", strain_penetration=False, strut_angle=0.7),
    **_rows("Concrete", E=28e3, ft=1.0, eps_c=0.0025, wc=1.5),
    **_rows("Rebar", grade="B500C", elongation=0.2, eps_sh=0.02, E_sh=3000.0),
    **_rows("Section", GJ=1e12, inertia_side=1e8),
    **_rows("Shape", material="other", strips=3, holes=[{"diameter": 40}]),
    **_rows("Bars", material="other", area=500.0, across=lambda _: [-50, 30], prestress=100.0),
    **_rows("Stirrups", material="other", cover=20.0, legs_across=3),
    **_rows("Wall", cover=12.0, stirrups=SECTIONS["beam"]["stirrups"], bars=SECTIONS["beam"]["bars"]),
    **_rows("WallBars", material="other"),
    **_rows("WallEnds", width=260.0),
    **_rows("EndBars", material="other"),
    **_rows("Slab", material="other", columns={"A1": {"integrity": AT_COLUMNS["integrity"]}}),
    **_rows("SlabBars", material="other", direction="x", reach=300.0, band=700.0, anchorage=60.0),
    **_rows("SlabColumn", **AT_COLUMNS | {"capital": _or(AT_COLUMNS["capital"])}),
    **_rows("Links", material="other"),
    **_rows("Integrity", material="other"),
    **_rows(
        "Beam",
        section="other",
        steps=300,
        line_load=5.0,
        restraint_height=100.0,
        end_joint={"anchorage": _LAP},
        middle_joint={"anchorage": _LAP},
        left={"axial": _SPRING},
        right={"axial": _SPRING},
    ),
    **_rows("BeamEnd", axial=_SPRING, rotation=_TURNING, restraint_height=100.0, end_joint={"anchorage": _LAP}),
    **_rows("Spring", gap=0.01, slip_stiffness=5e4, capacity=100.0, **dict.fromkeys(_SIDES, _SPRING)),
    **_rows("RotationalSpring", gap=1e-4, slip_stiffness=5e9, capacity=1e5, **dict.fromkeys(_SIDES, _TURNING)),
    **_rows("Interface", anchorage=_LAP, top=_LAP, bottom=_LAP, bearing=[20, 250], shear={"points": [[1, 4e4]]}),
    **_rows("Anchorage", type="lap", bond=4.0, bond_yielded=1.0, bond_law="cyclic"),
    **_rows("Panel", slab="thick", axial=_SPRING, restraint_height=40.0, patch=[1000, 1000], cells=6),
    **_rows("Panel", spans=_or([3000, 3600]), outline=_or(_OUTLINE)),
    **_rows(
        "Grid",
        column="other",
        members={"{member}": "column"},
        beam_joint={"anchorage": _LAP},
        line_load=4.0,
        combination={"dead": 1.4},
        loads=_WEIGHT,
        lateral=_SPRING,
        lateral_left=_SPRING,
        lateral_right=_SPRING,
    ),
    **_rows("Frame", dead=_or(6.0), live=_or(3.0), tributary_width=_or(0.5)),
    **_rows("Building", beam_z="column", slab=lambda old: None if old else "floor", edge_load=3.0, missing="B1-C2"),
    **_rows("Building", bays_x=_or([3000]), bays_z=_or([3000]), omit=["B1-1"], holes=[_HOLE], column="other"),
    **_rows("Building", beam="other", dead=_or(0.003), live=_or(0.002), supports={"{support}": "pinned"}),
    **_rows(
        "Building",
        columns={"more": {"at": [1500, 0], "section": "column"}},
        beams={"more": {"between": [[1500, 0], [1500, 3000]], "section": "beam"}},
        walls={"more": {"along": [[0, 0], [0, 3000]], "section": "wall"}},
        floors={"more": {"outline": _HOLE, "dead": 0.02}},
        partitions=[{"along": _HOLE[:2], "dead": 2.0}],
    ),
    **_rows("Part", levels=lambda old: [1] if old == (2,) else [2]),
    **_rows("_Framing", section="other", releases=["end"], ends=lambda old: "beam" if old else "other"),
    **_rows("_Framing", end_length=500.0),
    **_rows("BuildingColumn", at=_moved, plan_angle=0.3),
    **_rows("BuildingBeam", between=lambda old: [old[0], [1500, 0]]),
    **_rows("BuildingWall", along=_moved, section="thick wall", levels=[1]),
    **_rows("BuildingFloor", outline=_moved, holes=[_HOLE], slab="thick", plan_angle=0.3),
    **_rows("BuildingFloor", dead=_or(0.003), live=_or(0.002)),
    **_rows("Patch", x=_or([500, 2500]), z=_or([500, 2000]), outline=_or(_HOLE)),
    **_rows("Partition", along=_moved),
    **_rows("Detailing", section=lambda old: "beam" if old == "column" else "column", end_length=500.0),
    **_rows("Detailing", ends=lambda old: None if old else "other"),
    **_rows("Removal", column="{other_node}", removal_time=0.002, damping=0.2, steps=40),
    **_rows("Removal", length=_or(900.0), at=_or(900.0)),
    **_rows("Limits", chord_rotation=1e-9, plastic_rotation=1e-9),
    **_rows("Ufc", increase=1.7, secondary_beams=["*"], nearby=1.0),
    **_rows("NodeLoad", node="{other_node}", x=3e3, z=3e3, rx=1e6, ry=1e6, rz=1e6),
    **_rows(
        "MemberLoad",
        member=lambda old: "{other_member}" if old != "bc" else "ab",
        x=0.001,
        z=0.001,
        rx=1e6,
        ry=1e6,
        rz=1e6,
        at=_or(700.0),
        start=400.0,
        end=1500.0,
        tributary_width=_or(0.5),
        strain=1e-4,
        curvature=1e-7,
    ),
    **_rows("Settlement", support="{other_support}", x=0.5, z=0.5, rx=1e-4, ry=1e-4, rz=1e-4),
    **_rows(
        "Member",
        nodes=lambda old: old[::-1],
        section="other",
        offsets=[150, 50],
        releases=["end"],
        roll=0.3,
        elements=16,
        segments=[{"section": "other", "start": 300}],
    ),
    **_rows("Segment", section="other"),
    **_rows("Joint", member="ab"),
    **_rows("_Restraints", **dict.fromkeys("xyz", _SPRING), **dict.fromkeys(("rx", "ry", "rz"), _TURNING)),
    **_rows("Support", offset=lambda old: [80, 40, *old[2:]], angle=0.3, plan_angle=0.3),
    **_rows("NodeSpring", nodes=["a", "b"]),
    **_rows(
        "Stage",
        control=lambda old: "load" if old == "dynamic" else "dynamic",
        node="c",
        direction="x",
        loads=[{"node": "c", "y": -7e3}],
        target=_or(3e3),
        steps=200,
        gauge=[{"node": "c", "direction": "-y"}],
        remove=["bc"],
        removal_time=0.005,
        duration=_or(0.01),
        damping=0.2,
        damping_periods=[0.5],
        ground={"direction": "x", "time_step": 0.01, "accelerations": [0, 900, 0]},
        series={"times": [0, 0.01], "factors": [0, 0.7]},
    ),
    **_rows("Gauge", node="c", direction="x"),
    **_rows("_Record", times=_or([0, 0.005, 0.02]), time_step=_or(0.005), file="none such.csv", column="a", source="a"),
    **_rows("Ground", unit="g"),
}


def _classes_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Spec):
        yield annotation
    elif isinstance(annotation, TypeAliasType):
        yield from _classes_in(annotation.__value__)
    else:
        yield from chain.from_iterable(map(_classes_in, get_args(annotation)))


def declared_keys():
    """Each class that a model can hold, with each of its keys."""
    kinds = [fb.Model]
    for kind in kinds:
        for field in kind.model_fields.values():
            kinds += [one for one in dict.fromkeys(_classes_in(field.annotation)) if one not in kinds]
    return {(kind, key) for kind in kinds for key in kind.model_fields if kind is not FloorLoad}  # No file gives one.


def holds_tables(kind, key):
    """Such a key is tried through the keys of its tables."""
    return any(_classes_in(kind.model_fields[key].annotation))


def _tables_in(value):
    if isinstance(value, Spec):
        return [("", value)]
    entries = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, tuple) else ()
    return [(f".{name}{below}", table) for name, entry in entries for below, table in _tables_in(entry)]


def keys_of(table, whole, path=""):
    """Each key's dotted path, table and name. Of like entries, such as a section's layers of bars, only the first."""
    for key, value in table:
        if key == "type" and len(get_args(type(table).model_fields[key].annotation)) == 1:  # It names the class.
            continue
        if not (inner := _tables_in(value)):
            yield path + key, table, key
        elif whole or key not in ("materials", "sections"):
            seen = set()
            for below, one in inner:
                given = (frozenset(table.model_fields_set) for _, value in one for _, table in _tables_in(value))
                if (like := (type(one), frozenset(one.model_fields_set), *given)) not in seen:
                    seen.add(like)
                    yield from keys_of(one, whole, f"{path}{key}{below}.")


def another(table, key, names):
    """Another value for a key. Raises LookupError if it needs a row in `CHANGES`."""
    old, annotation = getattr(table, key), type(table).model_fields[key].annotation
    for kind in type(table).__mro__:
        if (row := f"{kind.__name__}.{key}") in CHANGES:
            return _named(CHANGES[row](old) if callable(CHANGES[row]) else CHANGES[row], names)
    if isinstance(old, bool):
        return not old
    if get_origin(annotation) is Literal:
        choices = get_args(annotation)
        return choices[(choices.index(old) + 1) % len(choices)]
    if old and not isinstance(old, str):
        return _greater(old)
    raise LookupError(f"{type(table).__name__}.{key} needs a row in CHANGES")


def _named(value, names):
    if isinstance(value, dict):
        return {_named(key, names): _named(entry, names) for key, entry in value.items()}
    if isinstance(value, list):
        return [_named(entry, names) for entry in value]
    return value.format_map(names) if isinstance(value, str) else value
