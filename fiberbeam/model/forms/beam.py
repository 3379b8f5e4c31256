"""The `[beam]` form: a restrained beam, or a two-bay sub-assemblage, pushed down at midspan."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import Distance, LineForce, SpanLength
from fiberbeam.model.joints import Anchorage, Interface, Joint
from fiberbeam.model.loads import MemberLoad
from fiberbeam.model.members import End, Member
from fiberbeam.model.stages import Stage, Steps, read_target
from fiberbeam.model.structure import Structure, wrong_interface
from fiberbeam.model.supports import Restraint, RotationalRestraint, Support, is_free
from fiberbeam.sections import outline
from fiberbeam.sections.shapes import Section, Shape

_HALVES = ("left", "right")


class BeamEnd(Spec):
    """What differs at one end of a `Beam`."""

    axial: Restraint | None = None
    rotation: RotationalRestraint | None = None
    end_stub: Distance | None = None
    restraint_height: Distance | None = None
    end_joint: Interface | None = None


class Beam(Spec):
    """A beam of `span` between supports, with nodes `left`, `middle` and `right`, and members `left` and `right`.

    `middle_stub` is the stub's width, and `end_stub` runs from a support to its stub's face. `restraint_height` is
    above the soffit. `line_load` acts downward throughout; `pattern` is the load that pushes to `target`.
    """

    span: SpanLength
    section: str
    axial: Restraint
    rotation: RotationalRestraint
    target: Annotated[float | tuple[float, ...], BeforeValidator(partial(read_target, dimension="length"))]
    steps: Steps | None = None
    control: Literal["displacement", "arc_length"] = "displacement"
    pattern: Literal["point", "uniform"] = "point"
    line_load: LineForce = 0.0
    middle_stub: Distance = 0.0
    end_stub: Distance = 0.0
    restraint_height: Distance | None = None
    end_joint: Interface | None = None
    middle_joint: Interface | None = None
    left: BeamEnd | None = None
    right: BeamEnd | None = None

    def _at(self, side: str) -> Beam:
        """This beam, with one end's own values in place of the common ones."""
        own = getattr(self, side)
        return self.model_copy(update={key: value for key, value in own if value is not None}) if own else self

    @model_validator(mode="after")
    def _has_room_and_a_target(self) -> Self:
        if any(self._at(side).end_stub + self.middle_stub / 2 >= 0.499 * self.span for side in _HALVES):
            raise ValueError(f"the stubs leave nothing of span = {self.span:g} mm; shorten them, or check its unit")
        if not np.any(self.target):
            raise ValueError("target is zero; give the downward deflection to reach")
        if self.control == "arc_length" and isinstance(self.target, tuple):
            raise ValueError("control = 'arc_length' takes one target; use control = 'displacement' for cycles")
        return self

    def mistakes(self, section: Section) -> Iterator[str]:
        height = section.outline()[:, 1].max()
        for end in map(self._at, _HALVES):
            if (end.restraint_height or 0) > height:
                yield f"beam.restraint_height: it is measured up from the soffit, so keep it within {height:g} mm"
            if end.end_joint:
                yield from wrong_interface("beam.end_joint", end.end_joint, section)
        if self.middle_joint:
            yield from wrong_interface("beam.middle_joint", self.middle_joint, section)

    def expand(self, section: Section, slip_joints: bool) -> Structure:
        ends, half_stub = {side: self._at(side) for side in _HALVES}, self.middle_stub / 2
        left, right = ends.values()
        members = {
            "left": Member(nodes=("left", "middle"), section=self.section, offsets=(left.end_stub, half_stub)),
            "right": Member(nodes=("middle", "right"), section=self.section, offsets=(half_stub, right.end_stub)),
        }
        supports = {side: end._support(section) for side, end in ends.items()}
        if is_free(left.axial) and is_free(right.axial):  # Something must locate the beam. It takes no force.
            supports["left"] = Support(x="fixed", y="fixed", rz=left.rotation)
        slip_joints = slip_joints and isinstance(section, Shape) and section.may_slip()
        joints = {}
        faces: dict[str, tuple[End, End]] = {"left": ("start", "end"), "right": ("end", "start")}
        for side, (outer, inner) in faces.items():
            end = ends[side]
            if end.end_joint or (slip_joints and not is_free(end.rotation)):
                joints[f"{side}_end"] = Joint(member=side, at=outer, **dict(end.end_joint or ()))
            if (half_stub and slip_joints) or (self.middle_joint and (half_stub or side == "left")):
                detail = dict(self.middle_joint or ())
                if half_stub and not detail.get("anchorage"):
                    detail["anchorage"] = Anchorage(type="continuous", length=self.middle_stub)
                joints[f"{side}_middle"] = Joint(member=side, at=inner, **detail)
        nodes = {"left": (0.0, 0.0), "middle": (self.span / 2, 0.0), "right": (self.span, 0.0)}
        return Structure(nodes, members, joints, supports, self._stages(), thrust_at="left")

    def _support(self, section: Section) -> Support:
        above_axis = 0.0
        if self.restraint_height is not None:
            above_axis = self.restraint_height - outline.centroid(section.outline())
        return Support(x=self.axial, y="fixed", rz=self.rotation, offset=(0.0, above_axis))

    def _stages(self) -> tuple[Stage, ...]:
        def spread(intensity: float) -> tuple[MemberLoad, ...]:
            return tuple(MemberLoad(member=side, y=-intensity) for side in _HALVES)

        loads = spread(1.0) if self.pattern == "uniform" else ()
        push = Stage(
            control=self.control, node="middle", direction="-y", loads=loads, target=self.target, steps=self.steps
        )
        return (Stage(control="load", loads=spread(self.line_load)), push) if self.line_load else (push,)
