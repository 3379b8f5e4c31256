"""The benchmark's models, as mappings that `fiberbeam.run` takes. Each has the default laws until made `plain`."""

import tomllib
from dataclasses import dataclass
from typing import Any

from validation.benchmark.isolate import ROOT

Table = dict[str, Any]

_LINE_LOAD, _BAY, _STOREY, _FC, _COVER = 28, 6000, 3600, 35, 50
_MATERIALS = {
    "concrete": {"type": "concrete", "fc": _FC},
    "steel": {"type": "rebar", "fy": 450, "fu": 600, "eps_u": 0.1},
}
_IN_THE_PEER = {"strain_penetration": False, "shear": False}


@dataclass(frozen=True)
class Settings:
    """The peer's fastest reliable linear solver and algorithm, as found by `--tune`."""

    system: str
    algorithm: str = "Newton"
    movement: float | None = None
    """A tolerance in metres on an iteration's movement, in place of fiberbeam's on the out-of-balance force."""


@dataclass(frozen=True)
class Case:
    title: str
    model: Table
    settings: Settings
    plain: Table | None = None
    """The laws that both programs have. Without it, the peer takes its nearest to the default ones."""
    targets: tuple[float | None, float | None, float | None] = None, None, None
    """Times as fast as the peer with the default laws and with the plain ones, and the most of one over the other."""
    hardening_twin: Table | None = None
    """If the plain laws soften: the same structure with laws that do not, for comparing the curves."""

    @property
    def for_peer(self) -> Table:
        return self.plain or self.model | {"analysis": _IN_THE_PEER}


def plain(model: Table, residual: float = _FC, **steel: float) -> Table:
    """With no stirrups, shear, regularisation or slip joints. By default nothing softens."""
    materials = {
        "concrete": {"type": "kent_park", "fc": _FC, "eps_c": 0.002, "fc_residual": residual, "eps_residual": 0.01},
        "steel": {"type": "bilinear_steel", "fy": 450, "E": 200000, "hardening": 0.01, **steel},
    }
    sections = {name: {k: v for k, v in one.items() if k != "stirrups"} for name, one in model["sections"].items()}
    return model | {"materials": materials, "sections": sections, "analysis": _IN_THE_PEER | {"regularize": False}}


def _rectangle(width: float, height: float, top: tuple[int, int], bottom: tuple[int, int]) -> Table:
    """Each layer is a count and a diameter."""
    layers = zip((_COVER, height - _COVER), (top, bottom), strict=True)
    return {
        "type": "rectangle", "width": width, "height": height, "material": "concrete", "layers": 20,
        "bars": [{"depth": depth, "count": n, "diameter": d, "material": "steel"} for depth, (n, d) in layers],
        "stirrups": {"diameter": 10, "spacing": 120, "legs": max(2, round(width / 200)), "material": "steel"},
    }  # fmt: skip


_BEAM = _rectangle(300, 500, (5, 22), (4, 20))


def _column(load: float) -> Table:
    """With 2 % of steel, and large enough to keep this load under half its squash load."""
    side = max(500, 50 * -(-((load / (0.5 * _FC)) ** 0.5) // 50))
    bars = round(0.01 * side**2 / 616), 28
    return _rectangle(side, side, bars, bars)


def beam() -> Table:
    """Two bays between fixed ends, pushed through arching and crushing until bars have broken."""
    push = {"span": 2 * _BAY, "section": "beam", "axial": "fixed", "rotation": "fixed", "target": 1200, "steps": 400}
    return {"materials": _MATERIALS, "sections": {"beam": _BEAM}, "beam": push}


def cyclic_column() -> Table:
    """Tanaka and Park's, in steps of about a millimetre."""
    model = tomllib.loads((ROOT / "models" / "tanaka_column.toml").read_text(encoding="utf-8"))
    model["stages"][-1]["steps"] = 1200
    return model


def frame(bays: int, storeys: int, **removal: object) -> Table:
    """A frame that loses its middle column at the ground. By default, a pushdown of 600 mm in 200 steps."""
    grid = {"bays": [_BAY] * bays, "storeys": [_STOREY] * storeys, "joints": "centreline", "line_load": _LINE_LOAD}
    loss = removal if "method" in removal else {"method": "pushdown", "target": 600, "steps": 200} | removal
    return {
        "materials": _MATERIALS,
        # The lost column's neighbours take up to about 2.1 bays of load.
        "sections": {"beam": _BEAM, "column": _column(2.1 * _LINE_LOAD * _BAY * storeys)},
        "frame": {**grid, "beam": "beam", "column": "column"},
        "removal": {"column": f"{chr(ord('A') + bays // 2)}1", **loss},
    }


def space_frame(bays: int, storeys: int, **removal: object) -> Table:
    """Square bays with no slabs. It loses the middle column of a side at the ground."""
    grid = {"bays_x": [_BAY] * bays, "bays_z": [_BAY] * bays, "storeys": [_STOREY] * storeys}
    sections = {"beam": _BEAM, "column": _column(3 * _LINE_LOAD * _BAY * storeys)}
    return {
        "materials": _MATERIALS,
        "sections": {name: section | {"strips": 4} for name, section in sections.items()},
        "building": {**grid, "beam": "beam", "column": "column", "joints": "centreline", "line_load": _LINE_LOAD},
        "removal": {"column": f"{chr(ord('A') + bays // 2)}1-1", "target": 500, "steps": 100, **removal},
    }


def building(bays: int, storeys: int, **removal: object) -> Table:
    """The same with slabs, loaded by area, and with every other key at its default."""
    model = space_frame(bays, storeys, **removal)
    grid = {key: value for key, value in model["building"].items() if key not in ("joints", "line_load")}
    bars = [{"depth": depth, "diameter": 10, "spacing": 200, "material": "steel"} for depth in (30, 130)]
    return model | {
        "self_weight": True,
        "removal": {"column": model["removal"]["column"], **removal},
        "sections": {"beam": _BEAM, "column": _column(0.02 * _BAY**2 * storeys)},
        "slabs": {"floor": {"thickness": 160, "material": "concrete", "bars": bars}},
        "building": grid | {"slab": "floor", "dead": "2 kN/m2", "live": "3 kN/m2"},
    }


def _pushdown(bays: int, storeys: int, system: str) -> Case:
    model = frame(bays, storeys)
    return Case(f"Pushdown, {bays} x {storeys}", model, Settings(system), plain(model), (10, 30, 4))


_SUDDEN = frame(4, 3, method="dynamic", removal_time=0.01, duration=0.45, damping=0, steps=225)
_SPACE = space_frame(2, 2)
_HALF_WAY = beam() | {"beam": beam()["beam"] | {"target": 600}}
# Judged on force, the peer does not get past the first fracture of the plain beam.
_PAST_FRACTURE = Settings("ProfileSPD", movement=1e-5)
CASES = {
    "beam": Case("Restrained beam to fracture", beam(), Settings("ProfileSPD"), targets=(15, None, None)),
    "column": Case("Column under cycles", cyclic_column(), Settings("ProfileSPD"), targets=(15, None, None)),
    "plain_beam": Case(
        "Restrained beam to 600 mm", _HALF_WAY, _PAST_FRACTURE, plain(_HALF_WAY, 0.2 * _FC, eps_u=0.1),
        (None, 12, None), plain(_HALF_WAY),
    ),
    "frame_4x3": _pushdown(4, 3, "ProfileSPD"),
    "frame_6x10": _pushdown(6, 10, "SparseSYM"),
    "frame_10x30": _pushdown(10, 30, "SparseSYM"),
    "sudden": Case("Sudden loss, 4 x 3", _SUDDEN, Settings("SparseSYM"), plain(_SUDDEN), (None, 30, None)),
    "space_frame": Case(
        "Pushdown of a bare space frame, 2 x 2 x 2", _SPACE, Settings("SparseSYM"), plain(_SPACE), (None, 20, None)
    ),
}  # fmt: skip
