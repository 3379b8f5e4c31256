"""The warning for shear spans so short that plane sections do not stay plane."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from fiberbeam.capacity.deep_span import DEEP
from fiberbeam.codes.aci.one_way_shear import Web
from fiberbeam.codes.checks.shear import Shear
from fiberbeam.compiling.compiled import Floats
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.load_places import point_loads
from fiberbeam.model.shear_springs import DeepShear
from fiberbeam.model.spans import shear_spans, spans
from fiberbeam.results.sections import elements_at, forces_at, just_inside
from fiberbeam.rounding import beside
from fiberbeam.solver.solution import Solution

_NAMED = 3  # Guard
_LEFT_AFTER_A_LOAD = 0.4  # Guard: a point load ends a shear span if it leaves less than this share of the shear.
_GOVERNING = 0.8  # Guard: under a spread load, only an end with this share of the span's greatest shear counts.
_MOMENT_OVER_SHEAR = 1.25 * DEEP  # Guard: in depths. Stubs make it longer than the clear shear span.
_REVERSED = 0.25  # Guard: of the moment that the tie carries.
# Shear matters at this share of the largest load, or at this stress over sqrt(fc): half that of diagonal cracking.
_OF_THE_LOAD, _STRESS = 0.1, 0.085  # Guard


def deep_spans(mesh: Mesh, solution: Solution, shear: Shear | None) -> Iterator[str]:
    """A shear span runs from a face to the point load that takes most of its shear, or to where the shear runs out."""
    if not shear:
        return
    yield from _against_the_tie(mesh, solution)
    structure, webs = mesh.structure, shear.webs
    extents = {name: structure.extent(member) for name, member in structure.members.items()}
    of = {name: webs[section] for name, section in zip(shear.members, shear.sections, strict=True) if section}
    # A spread load makes two shear spans of one member.
    is_spread = any(one.intensity.any() or (one.uneven and one.uneven.mean.any()) for one in solution.applied)
    longest = 2 * DEEP if is_spread else DEEP
    points = point_loads(structure)
    stretches = {name: list(pairwise([start, *points.get(name, ()), end])) for name, (start, end) in extents.items()}
    short = {name for name, web in of.items() if min(b - a for a, b in stretches[name]) < longest * max(web.depth)}
    if not short:
        return
    suspects = [span for span in spans(structure) if span[0][0] in short or span[-1][0] in short]
    if not suspects:
        return
    parted = [
        [(name, just_inside(*one)[::way]) for name, way in ways for one in stretches[name][::way]]
        for ways in ([(name, 1 if onward else -1) for name, onward in span] for span in suspects)
    ]
    pieces = [piece for span in parted for piece in span]
    number = {name: count for count, name in enumerate(structure.members)}
    at = np.ravel([ends for _, ends in pieces])
    elements = elements_at(mesh, np.repeat([number[name] for name, _ in pieces], 2), at)
    forces, first, found = forces_at(mesh, solution, elements, at, strains=False), 0, dict[str, float]()
    for span in parted:
        own = slice(first, first := first + 2 * len(span))
        step = np.abs(forces["shear"][:, own]).max(axis=1).argmax()
        lengths = [abs(end - start) for _, (start, end) in span]
        for way in (1, -1):
            name = span[::way][0][0]
            if name in short:
                across, moment = (forces[key][step, own][::way] for key in ("shear", "moment"))
                ratio = _ratio(of[name], lengths[::way], across, moment, solution.largest_load)
                if ratio < DEEP:
                    found[name] = min(ratio, found.get(name, ratio))
    failing = {name for name, own in zip(shear.members, shear.sections, strict=True) if own in shear.can_fail}
    yield from _warning(found, failing >= set(found))


def deep_half_beam(length: float, shear: Shear | None) -> Iterator[str]:
    """For a symmetric beam with a central load, whose halves have this clear length."""
    if shear and (ratio := length / shear.webs[shear.sections[0]].depth[0]) < DEEP:
        yield from _warning({"left": ratio, "right": ratio})


def _against_the_tie(mesh: Mesh, solution: Solution) -> Iterator[str]:
    """The theory behind a deep span's spring is for a span that bends one way, with its tie in tension."""
    structure, bent = mesh.structure, []
    ties = {joint.member: joint.shear.tie for joint in structure.joints.values() if isinstance(joint.shear, DeepShear)}
    sharing, names = shear_spans(structure) if ties else {}, list(structure.members)
    for name, tie in ties.items():
        at = np.ravel([just_inside(*structure.extent(structure.members[other])) for other in sharing[name]])
        elements = elements_at(mesh, np.repeat([names.index(other) for other in sharing[name]], 2), at)
        forces, axes = forces_at(mesh, solution, elements, at, strains=False), mesh.axes[:, 1]
        facing = np.sign(axes[elements] @ axes[mesh.members[name].start]) * (1 if tie == "bottom" else -1)
        moment = forces["moment"] * facing
        if -moment.min() > _REVERSED * moment.max() and np.abs(forces["shear"]).max() > 1e-3 * solution.largest_load:
            bent.append(repr(name))
    if bent:
        yield (
            f"member {', '.join(bent)}: the shear spring is for a span that bends one way, but the face opposite "
            "its tie is in tension too; check tie, and take the strength as an estimate"
        )


def _ratio(web: Web, lengths: list[float], shear: Floats, moment: Floats, largest_load: float) -> float:
    """The shear span from the first face, in effective depths. Forces are at both ends of each length."""
    start, depth = abs(shear[0]), max(web.depth)
    if start <= min(_OF_THE_LOAD * largest_load, _STRESS * math.sqrt(web.fc) * web.width * depth):
        return math.inf
    along, reach, greatest = (shear * np.sign(shear[0])).tolist(), 0.0, 0.0
    for index, length in enumerate(lengths):
        near, far = along[2 * index : 2 * index + 2]
        if index and near < _LEFT_AFTER_A_LOAD * along[2 * index - 1]:
            break
        if far <= 0.01 * start:
            if start < _GOVERNING * np.abs(shear).max():
                return math.inf
            reach += length * min(near / (near - far), 1.0) if near > far else 0.0
            greatest = max(greatest, abs(moment[2 * index]))
            break
        reach, greatest = reach + length, max(greatest, *np.abs(moment[2 * index : 2 * index + 2]))
    # A short stretch under a large moment and little shear still bends as a beam.
    return reach / depth if greatest < _MOMENT_OVER_SHEAR * depth * start else math.inf


def _warning(found: Mapping[str, float], can_fail: bool = False) -> Iterator[str]:
    if not found:
        return
    names = sorted(found, key=lambda name: round(found[name], 6))
    listed = ", ".join(map(repr, names[:_NAMED])) + (f" and {len(names) - _NAMED} more" if names[_NAMED:] else "")
    members = "members" if len(names) > 1 else "member"
    flaw = "the direct strut is only estimated" if can_fail else "miss the shear failure"
    yield (
        f"deep beam: the shear span is under {DEEP:g} effective depths in {members} {listed} "
        f"(least: {beside(found[names[0]], DEEP, 2)}), where plane sections are too stiff and {flaw}"
        "; use methods.deep_beam_strength and deep_beam_kinematics, or add the shear spring of "
        "docs/methods/mihaylov.md"
    )
