"""A yielding frame under ground motion, here and in OpenSeesPy: python -m validation.shaking [RECORD.AT2]

The two share nodes, fibers, laws, masses and damping. They differ in their elements and in their time stepping.
"""

import os
import sys
from typing import Any

import numpy as np

import fiberbeam as fb

BAY, STOREY, STOREYS, ELEMENTS = 6000.0, 3500.0, 3, 24
WEIGHT, MASS, DAMPING, PEAK, G = 150e3, 15.0, 0.03, 0.5, 9806.65  # At each joint; the share of critical; in g
PERIODS = (0.6, 0.15)
_PEER_STEPS_A_READING = 8
MATERIALS: dict[str, dict[str, Any]] = {
    "concrete": {"type": "kent_park", "fc": 35, "eps_c": 0.002, "fc_residual": 30, "eps_residual": 0.02},
    "steel": {"type": "bilinear_steel", "fy": 450, "E": 200000, "hardening": 0.02},
}
FRAMES: dict[str, dict[str, dict[str, Any]]] = {
    "Steel": {
        role: {"type": "i_section", "height": height, "width": width, "flange_thickness": 14, "web_thickness": 8}
        | {"material": "steel"}
        for role, height, width in (("column", 300, 240), ("beam", 330, 150))
    },
    "Concrete": {
        role: {"type": "rectangle", "width": width, "height": 450, "material": "concrete"}
        | {"bars": [{"depth": depth, "area": area, "material": "steel"} for depth in (50, 400)]}
        for role, width, area in (("column", 450, 1800), ("beam", 300, 950))
    },
}
NODES = {f"{side}{level}": (x, level * STOREY) for side, x in (("A", 0.0), ("B", BAY)) for level in range(STOREYS + 1)}
JOINTS, ROOF = [name for name in NODES if name[1] != "0"], f"A{STOREYS}"
MEMBERS = [(f"{name[0]}{int(name[1]) - 1}", name, "column") for name in JOINTS]
MEMBERS += [(f"A{level}", f"B{level}", "beam") for level in range(1, STOREYS + 1)]


def synthetic(seconds: float = 10.0, step: float = 0.02) -> fb.Ground:
    """Seeded noise through a Kanai-Tajimi filter for firm ground, with a rise and a decay."""
    times = np.arange(0, seconds + step / 2, step)
    ratio = np.fft.rfftfreq(times.size, step) / 2.0
    gain = np.sqrt((1 + (1.2 * ratio) ** 2) / ((1 - ratio**2) ** 2 + (1.2 * ratio) ** 2)) * ratio**2 / (ratio**2 + 0.02)
    noise = np.fft.irfft(gain * np.exp(2j * np.pi * np.random.default_rng(1).random(ratio.size)), times.size)
    shaped = noise * np.minimum(times / 1.5, 1) * np.exp(-0.4 * np.maximum(times - seconds / 2, 0))
    return fb.Ground(direction="x", time_step=step, accelerations=tuple(PEAK * G * shaped / np.abs(shaped).max()))


def ours(sections: dict[str, dict[str, Any]], ground: fb.Ground) -> fb.Result:
    shake = {"control": "dynamic", "node": ROOF, "direction": "x", "ground": ground}
    return fb.run({
        "analysis": {"regularize": False, "strain_penetration": False, "loads_have_mass": False},
        "materials": MATERIALS, "sections": sections, "nodes": NODES, "supports": {"A0": "fixed", "B0": "fixed"},
        "members": {a + b: {"nodes": [a, b], "section": role} for a, b, role in MEMBERS},
        "masses": dict.fromkeys(JOINTS, MASS),
        "stages": [
            {"control": "load", "loads": [{"node": name, "y": -WEIGHT} for name in JOINTS]},
            shake | {"damping": DAMPING, "damping_periods": PERIODS},
        ],
    })  # fmt: skip


def _build(ops: Any, result: fb.Result) -> dict[str, int]:
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    concrete, steel = MATERIALS.values()
    ops.uniaxialMaterial(
        "Concrete01", 1, *(-float(concrete[k]) for k in ("fc", "eps_c", "fc_residual", "eps_residual"))
    )
    ops.uniaxialMaterial("Steel01", 2, *(float(steel[key]) for key in ("fy", "E", "hardening")))
    for tag, member in enumerate(("A0A1", "A1B1"), start=1):
        fibers = result.fibers(member, "middle")
        ops.section("Fiber", tag, "-noCentroid")
        for y, area, name in zip(fibers.depth - fibers.depth.mean(), fibers.area, fibers.material, strict=True):
            ops.fiber(-float(y), 0.0, float(area), 1 + (name == "steel"))
        ops.beamIntegration("Legendre", tag, tag, 2)
    ops.geomTransf("Corotational", 1)
    tags = {name: tag for tag, name in enumerate(NODES, start=1)}
    for name, tag in tags.items():
        ops.node(tag, *NODES[name])
        ops.mass(tag, MASS, MASS, 0.0) if name in JOINTS else ops.fix(tag, 1, 1, 1)
    shares = (1 - np.cos(np.linspace(0, np.pi, ELEMENTS + 1)[1:-1])) / 2  # Shorter towards the hinges.
    for number, (a, b, role) in enumerate(MEMBERS, start=1):
        inner = [100 * number + index for index in range(shares.size)]
        for tag, share in zip(inner, shares, strict=True):
            ops.node(tag, *((1 - share) * np.array(NODES[a]) + share * np.array(NODES[b])).tolist())
        for index, ends in enumerate(zip([tags[a], *inner], [*inner, tags[b]], strict=True)):
            ops.element("dispBeamColumn", 100 * number + index, *ends, 1, 1 + (role == "beam"))
    return tags


def peer(result: fb.Result, ground: fb.Ground) -> np.ndarray:
    """Rows of time, the roof's sway and the base shear, by Newmark's average acceleration."""
    import openseespy.opensees as ops

    tags, (times, values) = _build(ops, result), ground.readings()
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for name in JOINTS:
        ops.load(tags[name], 0.0, -WEIGHT, 0.0)

    def prepare(kind: str, *integrator: object) -> None:
        ops.wipeAnalysis()
        ops.constraints("Plain")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", 1e-6, 100)
        ops.algorithm("KrylovNewton")
        ops.integrator(*integrator)
        ops.analysis(kind)

    def advance(step: float, halvings: int = 8) -> bool:
        return ops.analyze(1, step) == 0 or (halvings > 0 and all(advance(step / 2, halvings - 1) for _ in range(2)))

    prepare("Static", "LoadControl", 0.5)
    ops.analyze(2)
    ops.loadConst("-time", 0.0)
    ops.timeSeries("Path", 2, "-time", *times, "-values", *values)
    ops.pattern("UniformExcitation", 2, 1, "-accel", 2)
    first, second = 2 * np.pi / np.array(PERIODS)
    ops.rayleigh(rate := 2 * DAMPING * first * second / (first + second), 0.0, 0.0, 2 * DAMPING / (first + second))
    prepare("Transient", "Newmark", 0.5, 0.25)
    rows, count = [], _PEER_STEPS_A_READING * (len(times) - 1)
    for _ in range(count):
        if not advance(times[-1] / count):
            raise RuntimeError(f"OpenSees did not converge at {ops.getTime():.3f} s")
        # From the masses' balance: its reactions, read after a damped step, peak up to half as high again.
        relative = sum(ops.nodeAccel(tags[name], 1) + rate * ops.nodeVel(tags[name], 1) for name in JOINTS)
        shear = -MASS * (relative + len(JOINTS) * np.interp(ops.getTime(), times, values))
        rows.append((ops.getTime(), ops.nodeDisp(tags[ROOF], 1), shear))
    return np.transpose(rows)


def compare(name: str, ground: fb.Ground) -> dict[str, Any]:
    """Each pair is fiberbeam's figure and OpenSees's. `difference` is the greatest in sway, over the greatest sway."""
    result = ours(FRAMES[name], ground)
    (time, sway, shear), curve = peer(result, ground), result.curve
    own = np.interp(time, curve["time"], curve["displacement"])
    return {
        "yielded": sum(event["kind"] == "yield" for event in result.summary["events"]),
        "sway": (np.abs(curve["displacement"]).max(), np.abs(sway).max()),
        "last": (own[-1], sway[-1]),
        "shear": (np.abs(curve["load"]).max() / 1e3, np.abs(shear).max() / 1e3),
        "difference": np.abs(own - sway).max() / np.abs(sway).max(),
    }


def main() -> None:
    ground = fb.Ground(direction="x", file=sys.argv[1]) if sys.argv[1:] else synthetic()
    print("| Frame | Zones that yield | Greatest sway (mm) | Last sway (mm) | Base shear (kN) | Greatest difference |")
    print("|---|---|---|---|---|---|")
    for name in FRAMES:
        found = compare(name, ground)
        pairs = " | ".join("{:.1f}; {:.1f}".format(*found[key]) for key in ("sway", "last", "shear"))
        print(f"| {name} | {found['yielded']} | {pairs} | {100 * found['difference']:.1f} % |", flush=True)


if __name__ == "__main__":
    main()
