"""The reasons to stop that the solver is given, and the one that it returns. It draws no conclusion from them."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto

from fiberbeam.compiling.compiled import Floats, inlined
from fiberbeam.solver.system import LOAD, RAN_AWAY, UNSETTLED, System

_RISING = 1e-5  # Of the greatest load. A smaller gain in one step is rounding.


class Stop(IntEnum):
    PAUSED = auto()
    """A compiled loop has taken its share of steps, and will be called again."""
    ARRIVED = auto()
    ENOUGH = auto()
    """`Criteria.enough` held."""
    LOST_LOAD = auto()
    FELL = auto()
    """A part passed `Criteria.headroom`."""
    GATHERS_SPEED = auto()
    RAN_AWAY = auto()
    """The descent found no equilibrium within reach."""
    DIVERGED = auto()
    UNSETTLED = auto()
    """The damage would not settle."""
    WANDERS = auto()
    HISTORY_FULL = auto()
    INTERRUPTED = auto()


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """When to stop short of the target. Distances are in mm, and shares are of the stage's greatest load."""

    reach: float
    """The displacement within one step beyond which no equilibrium is looked for."""
    reach_in_a_push: float
    """The same, while the `pushed` nodes are pushed."""
    headroom: float
    """How far a part may go in time, or while the watched node does not control the steps."""
    hanging: float
    """How far a torn structure may fall while it still gathers speed."""
    torn_share: float
    """The least load that a torn structure must carry."""
    least_share: float
    """The least load that any must carry, except in a dip. Minus infinity, if a jack may hold it up."""
    longest_dip: float
    """As a share of the displacement at which the dip began."""
    pushed: tuple[str, ...] = ()
    """Nodes that the last stage pushes down, until any one of them reaches its target."""
    enough: Callable[[Floats, Floats, Floats], bool] | None = None
    """Asked once a bar has broken or a slab has punched, with that push's factors, its conjugate displacements,
    and the energy that punching has released in each step."""


@dataclass(frozen=True, kw_only=True)
class Stopped:
    """Why a run stopped, and its last state in equilibrium."""

    reason: Stop
    stage: int
    """Among the applied stages."""
    position: float
    """The time, the load factor or the displacement, whichever controls that stage."""
    goal: float
    releasing: bool
    """The stage releases the prestress."""
    torn: bool
    unloaded: bool
    """It carries less than `Criteria.least_share`."""
    weakened: bool
    """It carries less than `Criteria.torn_share`."""
    work_control: bool
    distance: float
    """How far it has gone in a dynamic stage, up to the headroom."""
    member: str
    """The one that is furthest out of balance in the last trial state."""


@inlined
def stop_for(outcome: int) -> Stop:
    """After the outcome of a step that no fallback could solve."""
    if outcome == RAN_AWAY:
        return Stop.RAN_AWAY
    return Stop.UNSETTLED if outcome == UNSETTLED else Stop.DIVERGED


@inlined
def has_lost_its_load(system: System) -> bool:
    """Beams that snap through carry nothing for a while, and then hang. So the load has one dip in which to rise."""
    trial, progress, criteria = system.trial, system.progress, system.criteria
    if progress.control == LOAD:
        return False
    progress.unloaded = trial.factor < criteria.least_share * progress.peak_response
    if not progress.unloaded:
        progress.carried_until = progress.position
    down = abs(progress.position - progress.carried_until) > criteria.longest_dip * abs(progress.carried_until)
    recovers = progress.factor_change > _RISING * progress.peak_response
    torn = system.damage.critical.torn and abs(trial.factor) < criteria.torn_share * progress.peak_response
    return (down and not recovers) or torn
