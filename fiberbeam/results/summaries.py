"""The keys of every summary. Each is a plain dictionary that JSON can hold, in N, mm, s and rad.

A step is a row of the curve, and may lie between two. The manual says what each key means.
"""

from typing import Any, Literal, NotRequired, TypedDict, cast

Status = Literal["completed", "collapsed", "stalled", "stopped"]
LossMethod = Literal["pushdown", "dynamic"]
PointKey = Literal["load", "displacement", "thrust", "time"]


def only[Keys](keys: type[Keys], whole: Keys | None) -> Keys:
    """The entries of a summary that one of its base types declares. Without a summary, each is None."""
    entries = cast(dict[str, object], whole or {})
    return cast(Keys, {key: entries.get(key) for key in keys.__annotations__})


class Heading(TypedDict):
    format: int
    version: str
    title: str


class Findings(Heading):
    warnings: list[str]


# Points of a curve


class Point(TypedDict):
    load: float
    displacement: float
    thrust: float | None
    time: NotRequired[float]
    step: float


class Peak(Point):
    limit_point: bool


class Location(TypedDict):
    """All are None for what happens to the whole structure."""

    member: str | None
    position: float | None
    depth: float | None
    in_joint: bool | None
    panel: NotRequired[str]


class Event(Point, Location):
    kind: str
    zone: str | None
    across: NotRequired[float]
    node: NotRequired[str | None]


class Failure(Point, Location):
    mode: str
    place: str | None


class MethodLimit(Point):
    """Where the iterative method can go no further."""

    cause: str
    position: float | None


# The loss of a column


class Margin(TypedDict):
    survives: bool | None
    margin: float | None
    margin_is_lower_bound: bool | None


class Estimate(Margin):
    capacity: float | None
    failure: Failure | None


class Outcome(Estimate):
    reason: str
    peak_deflection: float | None
    within_limits: bool | None


class LossAnswer(Outcome):
    """What one run and an assessment both say."""

    columns: list[str]
    lost: NotRequired[str]
    """What those are, as in "wall core:1-1". Results of formats 1 and 2 lack it."""
    demand: float
    margin_within_limits: float | None
    scope: str


class FirstLimit(TypedDict):
    step: float
    kind: str
    member: str | None
    deflection: float


class Punches(TypedDict):
    step: float
    column: str


class BeamDemand(TypedDict):
    chord_rotation: float | None
    plastic_rotation: float | None
    tie_force: float | None
    max_tie_force: float
    catenary_onset: float | None


class Damage(TypedDict):
    kind: str
    member: str | None
    zone: str | None
    deflection: float


class Removal(LossAnswer):
    method: str
    static_capacity: float | None
    capacity_step: float | None
    peak_step: float | None
    capacity_within_limits: float | None
    limits: dict[str, float]
    first_limit: FirstLimit | None
    punches: Punches | None
    beams: dict[str, BeamDemand]
    sequence: list[Damage]


# One run


class Watched(TypedDict):
    """A place within a `member` is no node of the model, so `node` is then a name made for it."""

    node: str
    direction: str
    member: NotRequired[str]
    position: NotRequired[float]


class Timing(TypedDict, total=False):
    period: float
    removal_time: float
    damping: float
    damping_rate: float


class StageEntry(Watched, Timing):
    stage: int
    load: str
    follows: NotRequired[str]


class CodeCheck(TypedDict):
    ratio: float
    code: str


class ShearCheck(CodeCheck):
    member: str


class PunchingCheck(CodeCheck):
    column: str | None


class ConnectionState(TypedDict):
    at: list[float]
    order: int | None
    """One for the first to punch; None if it does not."""
    step: float
    shear: float
    moment_x: float
    moment_z: float
    round: str
    perimeter: float
    depth: float
    rotation: float
    strength: float
    usage: float


class Slabs(TypedDict):
    work_share: float
    coarse_work_share: float
    broken_strips: int
    punching: PunchingCheck | None
    connections: NotRequired[dict[str, ConnectionState]]
    """Results of formats 1 and 2 lack it."""


class Ending(TypedDict):
    status: Status
    message: str


class ComparedRun(Ending):
    first_peak: Peak
    final: Point


class Summary(Findings, ComparedRun):
    node: str
    direction: str
    watched: str
    stages: list[StageEntry]
    steps: int
    sections: int
    fibers: int
    max_residual: float
    max_load: Point
    max_displacement: Point
    max_thrust: Point | None
    shear: ShearCheck | None
    slabs: NotRequired[Slabs]
    removal: NotRequired[Removal]
    limit: NotRequired[MethodLimit | None]
    events: list[Event]
    failure: Failure | None


# assess, scan and strengthen


class Spread(TypedDict):
    """All are None if only one estimate of deformation capacity was run."""

    margin_low: float | None
    margin_high: float | None
    verdict_differs: bool | None
    ductility: dict[str, Estimate] | None


class AssessedRun(Removal):
    status: Status


class AssessmentSummary(Findings, LossAnswer, Spread):
    pushdown: AssessedRun
    dynamic: AssessedRun


class Batch(TypedDict):
    message: str
    statuses: dict[str, int]
    reused: int


class ScannedRun(Outcome):
    status: str
    demand: float | None
    warnings: list[str]


class ScannedColumn(Spread):
    survives: bool | None
    margin: float | None
    pushdown: ScannedRun
    dynamic: NotRequired[ScannedRun]


class ScanSummary(Findings, Batch):
    survives: bool | None
    weakest: str | None
    verdict_differs: list[str]
    columns: dict[str, ScannedColumn]
    same_as: dict[str, str]
    scope: str


class ChangedPart(TypedDict):
    """`before` and `after` hold tables of a model file: bars, stirrups, links, or a slab's thickness."""

    changed: bool
    options: int
    added_mass: float
    added_concrete: float
    before: list[dict[str, Any]]
    after: list[dict[str, Any]]


class ChangedMargin(TypedDict):
    before: float | None
    after: float | None


class StrengtheningSummary(Findings):
    enough: bool | None
    required_margin: float
    measure: str
    margin: float | None
    added_mass: float
    added_concrete: float
    parts: dict[str, ChangedPart]
    columns: dict[str, ChangedMargin]
    tried: int
    possible: int
    complete: bool
    scan: ScanSummary
    scope: str


# ufc


class HingeLimit(TypedDict, total=False):
    hinge: str
    steel_ratio: float
    shear_ratio: float
    conforming: bool
    limit: float
    yield_rotation: float


class JudgedMember(HingeLimit):
    """A beam has its worst hinge's keys and `rotation`, a column has `axial`, and both have `shear`.

    A wall has no limits, so unless it fails in the analysis, `passes` is None.
    """

    role: str
    shear: NotRequired[float]
    rotation: NotRequired[float]
    axial: NotRequired[float]
    usage: float | None
    fails: list[str]
    passes: bool | None


class JudgedLoss(TypedDict):
    columns: list[str]
    passes: bool | None
    carries: bool | None
    failing: list[str]
    increase: float | None
    ductility: float | None
    reached: float | None
    step: float
    status: Status
    members: dict[str, JudgedMember]
    own: Margin | None


class AlternatePathSummary(Findings):
    passes: bool | None
    message: str
    factors: dict[str, object]
    losses: dict[str, JudgedLoss]
    scope: str


# sweep and envelope


class State(TypedDict):
    """At the last step. A member has the `position` of its stations, and `values`, `min` and `max` of each force."""

    members: dict[str, dict[str, Any]]
    displacements: dict[str, dict[str, float]]
    reactions: dict[str, dict[str, float]]


class CaseSummary(Summary):
    state: NotRequired[State]


class Survival(TypedDict):
    survives: int
    fails: int
    undecided: int
    lower: float
    upper: float
    confidence: float


class SweepSummary(Heading, Batch):
    keys: list[str]
    labels: list[str]
    seed: int | None
    capacities: list[str]
    survival: Survival | None
    passes: list[int] | None


class FragilitySummary(TypedDict):
    of: str
    cases: int
    used: int
    left_out: dict[str, int]
    median: float | None
    dispersion: float | None
    confidence: float
    warnings: list[str]


class CombinationOutcome(TypedDict):
    factors: dict[str, float]
    status: str
    message: str
    damage: list[str]
    failure: Failure | None


class Bounds(TypedDict):
    min: float
    min_by: str
    min_at: NotRequired[float]
    max: float
    max_by: str
    max_at: NotRequired[float]


class EnvelopeSummary(Findings, Batch):
    carried: bool | None
    combinations: dict[str, CombinationOutcome]
    members: dict[str, dict[str, Bounds]]
    displacements: dict[str, dict[str, Bounds]]
    reactions: dict[str, dict[str, Bounds]]


# section


class SectionPoint(TypedDict):
    kind: str
    curvature: float
    moment: float


class SectionCurve(TypedDict):
    axial: float
    bending: str
    end: str
    cracking: SectionPoint | None
    first_yield: SectionPoint | None
    crushing: SectionPoint | None
    peak: SectionPoint | None
    ultimate: SectionPoint | None


class GreatestMoment(TypedDict):
    moment: float
    axial: float


class InteractionLimits(TypedDict):
    compression: float
    tension: float
    sagging: GreatestMoment
    hogging: GreatestMoment


class SectionSummary(TypedDict):
    format: int
    section: str
    curves: list[SectionCurve]
    interaction: InteractionLimits | None


# check, mesh-check and compare


class MeshSize(TypedDict):
    """The iterative method has no elements and no degrees of freedom."""

    elements: int | None
    unknowns: int | None
    sections: int
    fibers: int


class Carried(TypedDict):
    """Downward loads. The first three have no factors; `factored` is those that were given with theirs."""

    self_weight: float
    dead: float
    live: float
    factored: float
    floor_area: float


class Quantities(Carried):
    column_length: float
    beam_length: float
    wall_area: float


class LevelTakedown(Quantities):
    level: int


class ColumnTakedown(Carried):
    """At the foot of a column, or of a wall's storey. A base stands on a support."""

    level: int
    is_base: bool


class Takedown(Quantities):
    levels: list[LevelTakedown]
    columns: dict[str, ColumnTakedown]


class CheckSummary(Findings, MeshSize):
    takedown: NotRequired[Takedown]
    nodes: int
    members: int
    supports: int
    stages: int
    joints: int


class MeshFigures(TypedDict, total=False):
    first_peak: float | None
    capacity: float | None
    peak_deflection: float | None
    first_fracture: float | None
    work: float
    greatest_displacement: float


class MeshRun(Ending, MeshFigures):
    sections: int
    steps: int


class MeshChange(TypedDict):
    tolerance: float
    refined: float | None
    half_steps: float | None
    holds: bool


class MeshCheckSummary(Findings):
    verdict: Literal["holds", "drifts", "stalled"]
    message: str
    runs: dict[str, MeshRun]
    comparisons: dict[str, MeshChange]


class Beyond(TypedDict):
    displacement: float
    max_load: Point
    events: list[Event]


class ComparisonSummary(Findings):
    runs: dict[str, ComparedRun]
    beyond: Beyond | None
