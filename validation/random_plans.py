"""Seeded random buildings of irregular plan: `python -m validation.random_buildings --irregular`."""

import cmath
import random
from itertools import product
from typing import Any

import fiberbeam as fb
from fiberbeam.model.load_path import LoadPath, losable
from fiberbeam.model.model import intact_form
from validation.random_frames import Table, rectangle

_FEW_FIBERS = {"layers": 16, "strips": 3}  # It is the plan and the slabs' mesh that are on trial.


def random_slab(draw: random.Random, flat: bool) -> Table:
    thickness = draw.choice([220, 260] if flat else [130, 160, 200])
    layer = {
        "diameter": draw.choice([12, 16] if flat else [8, 10, 12]),
        "spacing": draw.choice([150, 200]),
        "material": "bar",
    }
    top = layer | {"depth": 30} | ({"reach": 1500} if draw.random() < 0.4 else {})
    return {"thickness": thickness, "material": "concrete", "bars": [top, layer | {"depth": thickness - 30}]}


def random_bar(draw: random.Random) -> Table:
    fy = round(draw.uniform(400, 550))
    fu, strain = round(fy * draw.uniform(1.1, 1.5)), round(draw.uniform(0.05, 0.14), 3)
    return {"type": "rebar", "fy": fy, "fu": fu, "eps_u": strain}


class _Plan:
    """Two or three bays by one or two, whose columns are up to 0.8 m off a grid. All is then turned by `angle`."""

    def __init__(self, draw: random.Random, angle: float) -> None:
        self.draw, self.angle = draw, angle
        self.across, self.deep = draw.choice([(2, 1), (3, 1), (2, 2)])
        bay, off = complex(draw.uniform(4500, 7000), draw.uniform(4500, 7000)), draw.choice([0, 400, 800, 800])
        self.at = {
            (i, j): complex(i * bay.real + draw.uniform(-off, off), j * bay.imag + draw.uniform(-off, off))
            for i, j in product(range(self.across + 1), range(self.deep + 1))
        }

    def places(self, *places: complex) -> list[list[float]]:
        turned = (place * cmath.exp(-1j * self.angle) for place in places)
        return [[place.real, place.imag] for place in turned]

    def within(self, bay: tuple[int, int], *shares: complex) -> list[list[float]]:
        """Places in a bay, from shares of its sides."""
        a, b, c, d = (self.at[bay[0] + i, bay[1] + j] for j, i in product((0, 1), repeat=2))
        rows = ((a + (b - a) * share.real, c + (d - c) * share.real, share.imag) for share in shares)
        return self.places(*(near + (far - near) * share for near, far, share in rows))

    def columns(self) -> Table:
        turns = {key: self.angle + self.draw.choice([0, 0, self.draw.uniform(-1, 1)]) for key in self.at}
        return {
            f"{'ABCD'[i]}{j + 1}": {"at": self.places(at)[0], "section": "column", "plan_angle": turns[i, j]}
            for (i, j), at in self.at.items()
        }

    def beams(self) -> Table:
        pairs = [(a, b) for a, b in product(self.at, repeat=2) if (b[0] - a[0], b[1] - a[1]) in ((1, 0), (0, 1))]
        return {
            "".join(f"{'ABCD'[i]}{j + 1}" for i, j in pair): {
                "between": self.places(*map(self.at.__getitem__, pair)),
                "section": "beam",
            }
            for pair in pairs
        }

    def outline(self) -> list[list[float]]:
        """Through the outer columns, or beyond those of the far side."""
        near, far = ([self.at[i, j] for i in range(self.across + 1)] for j in (0, self.deep))
        overhang = self.draw.choice([0, 0, 1000j, 1500j])
        right, left = ([self.at[i, j] for j in range(1, self.deep + 1)] for i in (self.across, 0))
        beyond = [place + overhang for place in far[::-1]] if overhang else far[-2:0:-1]
        return self.places(*near, *right, *beyond, *left[::-1])


def _building(draw: random.Random, angle: float, flat: bool) -> Table:
    plan, storeys = _Plan(draw, angle), draw.choice([1, 1, 2])
    bays = list(product(range(plan.across), range(plan.deep)))
    first, second = draw.sample(bays, 2)
    floor: Table = {"outline": plan.outline(), "plan_angle": angle}
    building: dict[str, Any] = {
        "storeys": [round(draw.uniform(3000, 4200), -2) for _ in range(storeys)],
        "slab": "floor",
        "dead": f"{draw.uniform(1, 3):.1f} kPa",
        "live": f"{draw.uniform(2, 5):.1f} kPa",
        "edge_load": draw.choice([0, 4, 8]),
        "columns": plan.columns(),
        "beams": {} if flat else plan.beams(),
        "floors": {"main": floor},
        "partitions": [{"along": plan.within(second, 0.1 + 0.2j, 0.8 + 0.7j), "dead": 4}],
    }
    corners = [0.3 + 0.3j, 0.7 + 0.3j, 0.7 + 0.7j, 0.3 + 0.7j]
    if legs := draw.choice([0, 0, 1, 3]):
        building["walls"] = {"core": {"along": plan.within(first, *corners[: legs + 1]), "section": "wall"}}
    if draw.random() < 0.4:
        floor["holes"] = [plan.within(first, *corners)]
    if not flat and draw.random() < 0.5:
        share = draw.uniform(0.35, 0.65)
        building["beams"]["S"] = {"between": plan.within(second, share, share + 1j), "section": "beam"}
    if not flat and storeys == 2 and draw.random() < 0.7:  # A column of the upper storey stands on a beam.
        building["beams"]["A1B1"]["section"] = ["girder", "beam"]
        building["columns"]["P"] = {"at": plan.within((0, 0), 0.75)[0], "section": "column", "levels": 2}
        building["columns"]["P"]["plan_angle"] = angle
    return building


def _at_columns(draw: random.Random) -> Table:
    """Half have integrity bars, a third have links, and a sixth have drops."""
    keys: Table = {
        "integrity": {"count": draw.randint(2, 4), "diameter": draw.choice([16, 20]), "material": "bar"},
        "links": {"diameter": 10, "legs": 12, "rings": draw.randint(3, 5), "spacing": 130, "material": "bar"},
        "drop": {"size": [2200, 2200], "thickness": 360},
    }
    return {
        key: table
        for (key, table), share in zip(keys.items(), (1 / 2, 1 / 3, 1 / 6), strict=True)
        if draw.random() < share
    }


def random_plan(seed: int, angle: float = 0.0, always_flat: bool = False) -> fb.Model:
    """It loses any one of its columns, walls' legs and transfer beams. A sixth are flat slabs."""
    draw = random.Random(seed)
    flat, side, spacing = draw.random() < 1 / 6 or always_flat, draw.choice([400, 500]), draw.choice([100, 150, 250])
    counts, web = (draw.randint(3, 5), draw.randint(2, 4)), {"diameter": 12, "spacing": 200, "material": "bar"}
    sections = {
        "beam": rectangle(300, draw.choice([450, 500, 600]), counts, draw.choice([16, 20, 25]), spacing),
        "girder": rectangle(500, 900, (5, 6), 25, 100),
        "column": rectangle(side, side + draw.choice([0, 150]), (4, 4), 25, spacing),
        "wall": {"type": "wall", "thickness": 200, "material": "concrete", "vertical": web, "horizontal": web},
    }
    sections = {name: section | _FEW_FIBERS for name, section in sections.items()}
    materials = {"bar": random_bar(draw), "concrete": {"type": "concrete", "fc": round(draw.uniform(25, 60))}}
    table = {"title": f"Random plan {seed}", "self_weight": True, "materials": materials}
    table |= {"sections": sections, "slabs": {"floor": random_slab(draw, flat)}}
    model = fb.load(table | {"building": _building(draw, angle, flat)})
    changes = {"removal.column": draw.choice(losable(LoadPath(intact_form(model))))}
    return fb.load(
        model, changes | {f"slabs.floor.{key}": own for key, own in _at_columns(draw).items() if always_flat}
    )
