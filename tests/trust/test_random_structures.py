"""What must hold for any structure, tried on seeded random ones with releases, offsets, slopes, springs and stages."""

import copy
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from builders import ROD
from pytest import approx

import fiberbeam as fb

SEEDS = pytest.mark.parametrize("seed", range(12))
STEEL = {"type": "rectangle", "width": 60, "height": 150, "material": "steel", "layers": 12}


def pair(number):
    return [number.real, number.imag]


def drawn(rng, seed):
    """A row of leaning portals with a brace. Odd seeds move far, and every third one yields."""

    def vector(size):
        return complex(*rng.uniform(-size, size, 2))

    bays = int(rng.integers(1, 3))
    nodes = {
        f"{level}{i}": pair(3000 * i + height + vector(700))
        for i in range(bays + 1)
        for level, height in (("f", 0), ("t", 2800j))
    }
    ends = [(f"f{i}", f"t{i}") for i in range(bays + 1)] + [(f"t{i}", f"t{i + 1}") for i in range(bays)]
    members = {
        "".join(two) if two != ("f0", "t1") else "brace": {
            "nodes": list(two),
            "section": "steel" if seed % 3 == 0 else str(rng.choice(["rod", "deep"])),
            "releases": [end for end in ("start", "end") if rng.random() < 0.2],
            "offsets": [pair(vector(150) * (rng.random() < 0.4)) for _ in range(2)],
        }
        for two in [*ends, ("f0", "t1")]
    }

    def restraint(stiffness, gap):
        one_way = {str(rng.choice(["positive", "negative"])): {"stiffness": stiffness / 3, "gap": gap}}
        return ["fixed", "fixed", {"stiffness": stiffness}, {"stiffness": stiffness} | one_way][rng.integers(4)]

    supports = {
        f"f{i}": {"x": restraint(2e4, 0.1), "y": restraint(5e4, 0.1), "rz": restraint(1e9, 1e-3)}
        | {"offset": pair(vector(100) * (rng.random() < 0.3))}
        for i in range(bays + 1)
    }

    def loads(names):
        spread = [{"member": name, "x": rng.uniform(-3, 3), "y": rng.uniform(-9, 2)} for name in names]
        return [*spread, {"node": "t0", "x": rng.uniform(-9e3, 9e3), "y": rng.uniform(-9e3, 0)}]

    stages = [
        {"control": "load", "loads": loads(members), "steps": 8},
        {"control": "load", "loads": loads(["t0t1"]), "remove": ["brace"], "steps": 8},
        {"control": "displacement", "node": "t0", "direction": "x", "target": [150, -60], "steps": 60},
    ]
    return {
        "analysis": {"geometry": ["linear", "corotational"][seed % 2]},
        "materials": {"steel": {"type": "bilinear_steel", "fy": 300, "hardening": 0.05}},
        "sections": {"rod": ROD | {"inertia": 1e8}, "deep": ROD | {"inertia": 4e8}, "steel": STEEL},
        "nodes": nodes, "members": members, "supports": supports, "stages": stages,
    }  # fmt: skip


@cache
def solved(seed):
    """The first draw that is no mechanism without its brace."""
    rng = np.random.default_rng(seed)
    while True:
        table = drawn(rng, seed)
        bare = {name: member for name, member in table["members"].items() if name != "brace"}
        try:
            fb.load(table | {"members": bare, "stages": table["stages"][2:]})
        except fb.ModelError:
            continue
        return table, fb.run(table)


def moved(result, node):
    return result.displacement(node, "x") + 1j * result.displacement(node, "y")


@SEEDS
def test_it_balances_its_forces_and_its_energy(seed):
    _, result = solved(seed)
    assert result.summary["status"] == "completed" and result.summary["warnings"] == []
    energy = result.energy()
    assert energy["internal"] == approx(energy["external"], abs=2e-3 * energy["external"].max())


@SEEDS
def test_every_member_is_in_equilibrium(seed):
    table, result = solved(seed)
    far, row = seed % 2, np.flatnonzero(result.curve["stage"] == 0)[-1]
    for load in table["stages"][0]["loads"][:-1]:
        name, line = load["member"], complex(load["x"], load["y"])
        member = table["members"][name]
        faces = [
            complex(*table["nodes"][node]) + far * moved(result, node)[row]
            + complex(*arm) * np.exp(1j * far * result.displacement(node, "rz")[row])
            for node, arm in zip(member["nodes"], member["offsets"], strict=True)
        ]  # fmt: skip
        start, end = (result.section_forces(name, at) for at in ("start", "end"))
        length = end["position"] - start["position"]
        whole = line * length * abs(faces[1] - faces[0]) / (faces[1] - faces[0])
        close = (0.02 if far else 1e-5) * (abs(whole) + abs(start["axial"][row]) + abs(start["shear"][row]))
        change = {key: end[key][row] - start[key][row] for key in ("axial", "shear", "moment")}
        assert [change["axial"], change["shear"]] == approx([-whole.real, whole.imag], abs=close)
        assert change["moment"] == approx((start["shear"][row] + whole.imag / 2) * length, abs=close * length)
        for face, forces in (("start", start), ("end", end)):
            if face in member["releases"]:
                assert forces["moment"] == approx(0, abs=1e-4 * abs(whole) * length)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 37, 102])  # The last two are mechanisms while their gaps are open.
def test_a_sudden_loss_balances_too(seed):
    table, _ = solved(seed)
    result = fb.run(fb.load(table, {"stages.1.control": "dynamic", "stages.1.steps": None}))
    assert result.summary["status"] == "completed" and result.summary["warnings"] == []


def mapped(table, turn, mirror):
    """The model turned by some right angles, after a mirroring in the x axis if asked; and how a vector then maps."""

    def to(vector):
        return (np.conj(vector) if mirror else vector) * turn

    def along(axis):
        way = to(1 if axis == "x" else 1j)
        return ("x" if way.real else "y"), way.real + way.imag < 0

    def sided(spring, flips):
        other = {"positive": "negative", "negative": "positive"} if flips else {}
        return spring if spring == "fixed" else {other.get(key, key): value for key, value in spring.items()}

    new = copy.deepcopy(table)
    new["nodes"] = {name: pair(to(complex(*place))) for name, place in table["nodes"].items()}
    for member in new["members"].values():
        member["offsets"] = [pair(to(complex(*arm))) for arm in member["offsets"]]
    for node, support in table["supports"].items():
        new["supports"][node] = {along(axis)[0]: sided(support[axis], along(axis)[1]) for axis in "xy"}
        new["supports"][node] |= {"rz": sided(support["rz"], mirror), "offset": pair(to(complex(*support["offset"])))}
    for load in new["stages"][0]["loads"] + new["stages"][1]["loads"]:
        load["x"], load["y"] = pair(to(complex(load["x"], load["y"])))
    new["stages"][2]["direction"] = "-" * bool(along("x")[1]) + along("x")[0]
    return new, to


def reordered(table):
    new = copy.deepcopy(table)
    for key in ("nodes", "members", "supports"):
        new[key] = dict(reversed(new[key].items()))
    for member in new["members"].values():
        member["nodes"].reverse()
        member["offsets"].reverse()
        member["releases"] = [{"start": "end", "end": "start"}[face] for face in member["releases"]]
    return new, complex


def split(table, *shares):
    new, whole = copy.deepcopy(table), table["members"]["t0t1"]
    first, last = (complex(*new["nodes"][node]) + complex(*whole["offsets"][n]) for n, node in enumerate(["t0", "t1"]))
    cuts = {f"cut{n}": pair(first + share * (last - first)) for n, share in enumerate(shares)}
    nodes, names = ["t0", *cuts, "t1"], ["t0t1", *cuts]
    new["nodes"] |= cuts
    for name, ends in zip(names, pairwise(nodes), strict=True):
        outer = [node not in cuts for node in ends]
        new["members"][name] = whole | {
            "nodes": list(ends),
            "offsets": [arm if kept else [0, 0] for arm, kept in zip(whole["offsets"], outer, strict=True)],
            "releases": [face for face in whole["releases"] if outer[face == "end"]],
        }
    for stage in new["stages"][:2]:
        (load,) = (load for load in stage["loads"] if load.get("member") == "t0t1")
        stage["loads"] += [load | {"member": name} for name in cuts]
    return new, complex


CHANGES = {
    "mirrored": lambda table: mapped(table, -1, True),
    "turned": lambda table: mapped(table, 1j, False),
    "reordered": reordered,
    "split": lambda table: split(table, 0.37),
    "split with a sliver": lambda table: split(table, 0.6, 0.60001),
}


@SEEDS
@pytest.mark.parametrize("change", CHANGES)
def test_the_answer_does_not_depend_on_how_it_is_written(seed, change):
    table, result = solved(seed)
    changed, to = CHANGES[change](table)
    other, close = fb.run(changed), 1e-2 if seed % 3 == 0 else 1e-3  # Yield depends a little on mesh and steps.
    assert other.summary["status"] == "completed" and other.summary["warnings"] == []
    assert other.curve["load"][-1] == approx(result.curve["load"][-1], abs=close * np.abs(result.curve["load"]).max())
    for node in table["nodes"]:
        assert moved(other, node)[-1] == approx(to(moved(result, node)[-1]), abs=close * 150)
