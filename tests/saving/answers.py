"""Everything that a result can be asked, as one flat dictionary of arrays."""

from contextlib import suppress
from dataclasses import asdict

import numpy as np

import fiberbeam as fb
from fiberbeam.materials.law import Law
from fiberbeam.materials.registry import respond


def answers(result, matrices=True):
    """The stiffness is asked by node, since its rows may be in any order."""
    found = {f"curve {key}": values for key, values in result.curve.items()}
    found |= {f"energy {key}": values for key, values in result.energy().items()}
    if result.model.analysis.method == "iterative":
        nodes, supports, members, joints = ("left", "middle", "right"), ("left", "right"), ("left", "right"), []
    else:
        structure = result._mesh.structure
        nodes, supports, members, joints = structure.nodes, structure.supports, structure.members, structure.joints
        joints = [(joint.member, joint.at) for joint in joints.values()]
        found |= _of_the_matrices(result, nodes, members) if matrices else {}
    for way in ("x", "y", "rz"):
        found |= {f"displacement {node} {way}": result.displacement(node, way) for node in nodes}
        found |= {f"reaction {node} {way}": result.reaction(node, way) for node in supports}
    tables = {f"forces {member}": result.section_forces(member) for member in members}
    for member in list(members)[:2]:
        tables[f"forces {member} end"] = result.section_forces(member, "end")
        tables[f"fibers {member}"] = asdict(result.fibers(member, "start"))
    for member, at in joints[:3]:
        tables[f"joint {member} {at}"] = joint = dict(result.joint(member, at))
        tables[f"joint {member} {at} fibers"] = asdict(joint.pop("fibers"))
    return found | {
        f"{name} {key}": np.asarray(value) for name, table in tables.items() for key, value in table.items()
    }


def _of_the_matrices(result, nodes, members):
    rows = [result.stiffness_row(node, way) for node in nodes for way in ("x", "y", "rz")]
    rows = [row for row in rows if row is not None]
    found = {"stiffness": result.stiffness(min(5, result.summary["steps"])).toarray()[np.ix_(rows, rows)]}
    found["damage"] = result.damage(next(iter(members))).todense()
    with suppress(fb.ModelError):  # It has no mass.
        found["periods"] = result.modes(2)["period"]
    return found


def of_a_slab(result):
    """The same for a building, with its slab's own nodes and strips asked for by name."""
    found = {f"curve {key}": values for key, values in result.curve.items()}
    found |= {f"energy {key}": values for key, values in result.energy().items()}
    for node in ("A1-1", "A1-B1-1:1", "A1-B2-1:1,1", "B1-C2-1:1,1"):
        found |= {f"displacement {node} {way}": result.displacement(node, way) for way in ("x", "y", "rz")}
    for name in ("B1-1", "A1-B1-1", "A1-B2-1:x0,1", "A1-B2-1:z1,1", "A1-B2-1:d1,0", "B1-C2-1:e0,0"):
        found[f"deflection {name}"] = result.displacement(name, "y", "middle")
        found[f"damage {name}"] = result.damage(name).todense()
        tables = {"forces": result.section_forces(name), "end": result.section_forces(name, "end")}
        tables["fibers"] = asdict(result.fibers(name, "start"))
        found |= {f"{what} {name} {key}": np.asarray(one[key]) for what, one in tables.items() for key in one}
    return found


def digest(result, ask=answers):
    """For each array of numbers: its length, its size, and a sum that depends on the order of its entries."""
    flat = {name: np.ravel(array) for name, array in ask(result).items() if array.dtype.kind in "fi"}
    return {
        name: [array.size, float(np.abs(array).sum()), float(array @ np.cos(np.arange(array.size)))]
        for name, array in flat.items()
    }


def stresses(update, states, parameters):
    """A law's response to growing cycles."""
    law, state, found = Law(update, states, tuple(map(float, parameters)), 1.0), None, []
    for strain in (-5e-4, 5e-5, -1.5e-3, -5e-4, 3e-4, -3e-3, 4e-3, 1e-3, -6e-3, 0.02, 0.015, -0.012, 0.04):
        stress, _, state = respond(law, strain, state)
        found.append(float(stress[0]))
    return found
