"""Stepping the midspan deflection, up to the target or to the method's limit."""

from dataclasses import dataclass, field

import numpy as np

from fiberbeam.methods.mansour.half_beam import HalfBeam
from fiberbeam.methods.mansour.iteration import State, converge, jump
from fiberbeam.methods.mansour.limits import Limit, nearest_end
from fiberbeam.model.forms.beam import Beam
from fiberbeam.result import Progress

GREATEST_DEFLECTION = 0.1
"""Of the span. The moment-area theorem takes slopes to be small."""
_FIRST_STEP = 2e-5  # Of half the span squared over the depth: about a twentieth of the deflection at yield.
_LATER_STEPS = 0.025  # Of the deflection so far.
_FEWEST_STEPS = 40
_SHORTEST, _ON_THE_LIMIT = 1 / 20, 1e-4  # Of the usual step; of the limiting strain.
_FAR_BEYOND = 2.0  # Of the limiting strain.


@dataclass
class Path:
    """The converged `states`, and what ended them.

    `cause` is "target", the kind of a final `limit`, "greatest_moment", "large_deflection", "no_convergence" or
    "interrupted". `section` is where. With "greatest_moment", `limit` is what that section would then run into.
    """

    states: list[State] = field(default_factory=list)
    cause: str = "target"
    limit: Limit | None = None
    section: int | None = None


def follow(beam: HalfBeam, limits: list[Limit], given: Beam, step_scale: float, progress: Progress) -> Path:
    path = Path([State(beam, np.zeros(2 * beam.x.size + 3), 0.0)])
    target = float(np.max(given.target))
    end = min(target, GREATEST_DEFLECTION * 2 * beam.length)
    longest, first = end / max(given.steps or 0, _FEWEST_STEPS), _FIRST_STEP * beam.length**2 / beam.fibers.depth
    try:
        with np.errstate(all="ignore"):  # A trial state that overflows is one that does not converge.
            while (done := path.states[-1].target) < end and path.cause == "target":
                step = step_scale * min(longest, max(first, _LATER_STEPS * done))
                _advance(path, limits, end if done + 1.01 * step > end else done + step)
                if progress:
                    progress(path.states[-1].target / end)
    except KeyboardInterrupt:
        path.cause = "interrupted"
    if path.cause == "target" and end < target:
        path.cause = "large_deflection"
    return path


def _advance(path: Path, limits: list[Limit], goal: float) -> None:
    """Reach `goal` in as many steps as it takes, or say why not."""

    def usage(state: State) -> float:
        return nearest_end(limits, state.strain, state.curvature)[0]

    step = usual = goal - path.states[-1].target
    while (last := path.states[-1]).target < goal:
        to = goal if last.target + 1.001 * step > goal else last.target + step
        step, smooth = to - last.target, converge(_predictor(path.states, to))
        found = smooth or jump(State(last.beam, last.unknowns, to), lambda state: usage(state) > _FAR_BEYOND)
        used, limit, section = nearest_end(limits, found.strain, found.curvature)
        if found.converged and used <= 1 + _ON_THE_LIMIT:
            found.jumped = not smooth
            path.states.append(found)
            step *= 2
            if limit and used >= 1:
                path.cause, path.limit, path.section = limit.kind, limit, section
                return
        elif smooth and step > 1e-6 * usual:
            step *= min(max((1 + _ON_THE_LIMIT / 2 - usage(last)) / (used - usage(last)), 0.02), 0.999)
        elif step > _SHORTEST * usual:
            step /= 3
        else:
            if used > 1 and last.load:
                path.cause, path.limit, path.section = "greatest_moment", limit, section
            else:
                path.cause = "no_convergence"
            return


def _predictor(states: list[State], deflection: float) -> State:
    """Linear extrapolation from the last two states, unless a jump lies between them."""
    last = states[-1]
    if len(states) == 1 or last.jumped:
        return State(last.beam, last.unknowns, deflection)
    rate = (last.unknowns - states[-2].unknowns) / (last.target - states[-2].target)
    return State(last.beam, last.unknowns + rate * (deflection - last.target), deflection)
