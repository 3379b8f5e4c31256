"""Five columns of the PEER Structural Performance Database, driven through their measured cycles."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import fiberbeam as fb
from fiberbeam.compiling.compiled import Floats
from validation.context import Context
from validation.figures import COMPUTED, MEASURED, styled
from validation.markdown import blocks, error, mean_error, table

PAGE = "validation/loops.md"
EPS_U = 0.12
"""Assumed for all bars and hoops: the database has no strain at the ultimate stress."""
_AIMS = {"peak": 8, "energy": 20}
_DEFAULT, _HINGE = "Default laws", "Shukri's laws"
_GROSS = ("fc_MPa", "b_mm", "h_mm")
_CYCLIC_BOND = {"joints.base.anchorage": {"bond_law": "cyclic"}}
_CYCLIC_CONCRETE = {"materials.concrete.type": "cyclic_popovics"}
_VARIANTS: dict[str, dict[str, Any]] = {
    _DEFAULT: {},
    _HINGE: _CYCLIC_BOND | _CYCLIC_CONCRETE,
    "Default laws, no slip joint": {"joints": {}, "analysis.strain_penetration": False},
}


@dataclass(frozen=True)
class Loops:
    """Shear in kN against the top's displacement in mm."""

    displacement: Floats
    shear: Floats

    @property
    def peak(self) -> float:
        return float(np.abs(self.shear).max())

    @property
    def energy(self) -> float:
        """The work of the shear over the whole history, in kJ."""
        return float(np.trapezoid(self.shear, self.displacement)) / 1e3


def column(row: Mapping[str, Any], history: Floats) -> dict[str, Any]:
    """The equivalent cantilever of one row of the database. All five have twelve bars, four to a face."""

    def steel(prefix: str) -> dict[str, Any]:
        fy, fu = (float(row[f"{prefix}{key}_MPa"]) for key in ("fy", "fu"))
        return {"type": "rebar", "fy": fy, "fu": fu, "eps_u": EPS_U}

    height, bar, hoop = (float(row[key]) for key in ("h_mm", "bar_diameter_mm", "hoop_diameter_mm"))
    inset = float(row["clear_cover_to_hoop_mm"]) + hoop + bar / 2
    layers = zip(np.linspace(inset, height - inset, 4), (4, 2, 2, 4), strict=True)
    hoops = {"diameter": hoop, "spacing": float(row["hoop_spacing_mm"]), "legs": int(float(row["hoop_legs_n"]))}
    return {
        "materials": {
            "concrete": {"type": "concrete", "fc": float(row["fc_MPa"])},
            "bar": steel(""),
            "hoop": steel("hoop_"),
        },
        "sections": {
            "column": {
                "type": "rectangle",
                "width": float(row["b_mm"]),
                "height": height,
                "material": "concrete",
                "bars": [{"depth": y, "count": count, "diameter": bar, "material": "bar"} for y, count in layers],
                "stirrups": hoops | {"material": "hoop"},
            }
        },
        "nodes": {"base": [0, 0], "top": [0, float(row["cantilever_length_mm"])]},
        "members": {"column": {"nodes": ["base", "top"], "section": "column"}},
        "joints": {"base": {"member": "column", "at": "start"}},
        "supports": {"base": "fixed"},
        "stages": [
            {"control": "load", "loads": [{"node": "top", "y": -1e3 * float(row["axial_load_kN"])}]},
            {"control": "displacement", "node": "top", "direction": "x", "target": history},
        ],
    }


def _loops(result: fb.Result) -> Loops:
    return Loops(result.curve["displacement"], result.curve["load"] / 1e3)


def _mean(computed: list[Loops], measured: list[Loops], key: str) -> float:
    return mean_error([getattr(one, key) for one in computed], [getattr(one, key) for one in measured])


def _name(row: Mapping[str, Any]) -> str:
    return f"{row['experimenters'].split()[0]} {row['specimen'].split()[-1]}"


def page(context: Context) -> str:
    with context.outside("peer_columns_properties.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    measured = [
        Loops(*np.loadtxt(context.outside(row["history_file"]), delimiter=",", skiprows=1, usecols=(0, 1)).T)
        for row in rows
    ]
    models = [column(row, test.displacement) for row, test in zip(rows, measured, strict=True)]
    results = {name: [fb.run(fb.load(model, keys)) for model in models] for name, keys in _VARIANTS.items()}
    loops = {name: [_loops(result) for result in runs] for name, runs in results.items()}
    means = {name: {key: _mean(runs, measured, key) for key in _AIMS} for name, runs in loops.items()}

    with context.figure("loops", rows=2, columns=len(rows), height=2.4) as panels:
        for line, (name, colour) in enumerate(((_DEFAULT, COMPUTED["color"]), (_HINGE, "#d55e00"))):
            for number, (test, run) in enumerate(zip(measured, loops[name], strict=True)):
                panel = panels[line * len(rows) + number]
                panel.plot(test.displacement, test.shear, **styled(MEASURED, marker="", linewidth=0.5))
                panel.plot(run.displacement, run.shear, **styled(COMPUTED, label=name, color=colour, linewidth=0.7))
                panel.set(title="" if line else _name(rows[number]), xlabel="Sway (mm)" if line else "")
                panel.set(ylabel="" if number else "Shear (kN)")

    def verdict(name: str) -> str:
        peak, energy = ("meet" if means[name][key] <= aim else "miss" for key, aim in _AIMS.items())
        return f"{peak} both" if peak == energy else f"{peak} the first and {energy} the second"

    def losses(runs: list[fb.Result]) -> int:
        return sum(any(event["kind"] == "fracture" for event in run.summary["events"]) for run in runs)

    return blocks(
        "# Five columns under cycles",
        """
        Soesianawati et al. (1986), Zahn et al. (1986) and Tanaka and Park (1990) swayed square columns back and forth
        under a constant axial load. Their reports were not opened: the data are tests 7, 9, 11, 22 and 23
        of the PEER Structural Performance Database, by way of github.com/migagf/RC_Column_Model. Each is run as a
        cantilever on a [slip joint](../joints.md) with `developed` bars, through every point of its measured history,
        with P-delta acting. `models/tanaka_column.toml` is one of them.
        """,
        f"""
        **This is not blind**: the five are among the data of the [constants](../calibration.md#columns).
        All steel is assumed to reach its strength at {100 * EPS_U:.0f} % strain, and the hinge's
        hoops to run the whole height. The first three columns were loaded through a central stub, which is taken as a
        footing. Shukri's laws are [cyclic bond](../joints.md#cyclic-bond) in the joint and `cyclic_popovics` concrete.
        """,
        context.image("loops", "Measured and computed loops of the five columns"),
        "Energy is the work of the shear over the whole history.",
        table(
            [
                "Column",
                "Axial load / (fc A)",
                "Peak shear (kN)",
                _DEFAULT,
                _HINGE,
                "Energy (kJ)",
                _DEFAULT,
                _HINGE,
            ],
            [
                (
                    _name(row),
                    f"{1e3 * float(row['axial_load_kN']) / np.prod([float(row[k]) for k in _GROSS]):.2f}",
                    *(
                        cell
                        for key in _AIMS
                        for cell in (
                            f"{getattr(test, key):.0f}",
                            *(error(getattr(loops[name][n], key), getattr(test, key)) for name in (_DEFAULT, _HINGE)),
                        )
                    ),
                )
                for n, (row, test) in enumerate(zip(rows, measured, strict=True))
            ],
        ),
        f"""
        The aims are mean errors of {_AIMS["peak"]} % in peak shear and {_AIMS["energy"]} % in energy, with no stall.
        The default laws {verdict(_DEFAULT)}. Shukri's laws {verdict(_HINGE)}.
        """,
        table(
            ["Run", "Mean error in peak shear", "Mean error in energy", "Collapsed", "Stalled", "Broke a bar"],
            [
                (
                    name,
                    *(f"{means[name][key]:.1f} %" for key in _AIMS),
                    *(sum(run.summary["status"] == status for run in runs) for status in ("collapsed", "stalled")),
                    losses(runs),
                )
                for name, runs in results.items()
            ],
        ),
        """
        - The strength is low, most of all in the columns with a stub. A stub confines the concrete beside it, which
          the model leaves out; that cause is likely, but not shown here.
        - With the default laws, Soesianawati's loops are too thin. Bars break too soon in his first column, and in
          Zahn 7 and Tanaka 6, whose measured loops show no such loss.
        - Shukri's loops are too full under light axial load, and miss the loss of strength in the last cycles. The
          unbonded cone of his joint was chosen with these tests in view.
        """,
    )
