"""The three-storey frame of Yi et al. (2008), whose middle column was lowered until a bar broke."""

import csv
import math
from pathlib import Path
from typing import Any

import numpy as np

import fiberbeam as fb
from fiberbeam.compiling.compiled import Floats
from validation.context import Context
from validation.figures import COMPUTED, MEASURED, styled
from validation.markdown import blocks, error, table

PAGE = "validation/frame.md"
MODEL = Path(__file__).resolve().parents[2] / "models" / "yi_frame.toml"
FRACTURE = 456.0
_SEEN = {"cracking": 4.0, "yield": 50.0, "crushing": 70.0, "fracture": FRACTURE}
_AIM = (50, 350)
_VARIANTS: dict[str, dict[str, Any]] = {
    "Bars 30 mm from the faces, not 20": {
        f"sections.{name}.bars.{layer}.depth": depth
        for name in ("beam", "beam_end", "column")
        for layer, depth in enumerate((30, 170))
    },
    "`fc` of 25 MPa": {"materials.concrete.fc": 25},
    "`eps_u` of 23 %, not 18.5 %": {"materials.bar.elongation": None, "materials.bar.eps_u": 0.23},
    "Hardening as a parabola (`E_sh` of 1294 MPa)": {"materials.bar.E_sh": 1294},
    "Struts at 45 degrees": {"analysis.strut_angle": "45 deg"},
    "No slip joints": {"analysis.strain_penetration": False},
    "Twice the elements": {"analysis.refine": 2},
}


def first(result: fb.Result, kind: str) -> float:
    """The displacement at the first event of a kind."""
    return next((event["displacement"] for event in result.summary["events"] if event["kind"] == kind), math.nan)


def _loads(result: fb.Result, at: Floats) -> Floats:
    return np.interp(at, result.curve["displacement"], result.curve["load"] / 1e3, right=np.nan)


def page(context: Context) -> str:
    with context.outside("yi2008_frame_curve.csv").open(encoding="utf-8") as file:
        rows = [(row["middle_column_disp_mm"], row["frame_resistance_kN"]) for row in csv.DictReader(file)]
    moved, measured = np.array(rows, float).T
    results = {"None": fb.run(MODEL)} | {name: fb.run(fb.load(MODEL, keys)) for name, keys in _VARIANTS.items()}
    result, aimed = results["None"], (moved >= _AIM[0]) & (moved <= _AIM[1])
    computed, broke = _loads(result, moved), first(result, "fracture")
    within = np.abs(computed / measured - 1)[aimed] <= 0.15
    with context.figure("curve", height=3.4) as (panel,):
        panel.plot(result.curve["displacement"], result.curve["load"] / 1e3, **COMPUTED)
        panel.plot(moved, measured, **MEASURED)
        panel.axvline(FRACTURE, **styled(MEASURED, label="Measured fracture", marker="", linestyle=":"))
        panel.set(xlabel="Middle column's displacement (mm)", ylabel="Resistance (kN)", xlim=(0, None), ylim=(0, None))
    return blocks(
        "# The frame of Yi et al.",
        """
        Yi, He, Xiao and Kunnath (2008) lowered the middle column of a one-third-scale frame, of four bays and three
        storeys, until a bar broke. The paper was not opened; inputs and measurements are second-hand, from
        github.com/dvhung2sky/AL_Tab_CQR. `models/yi_frame.toml` runs at default settings. Its first fracture is among
        the data of the [constants of fracture](../calibration.md#fracture-of-bars). The
        cover, the cylinder strength, the stirrups' hardening and the length of the closer stirrups are assumed.
        """,
        context.image("curve", "Measured and computed resistance of the frame"),
        f"""
        The aims are loads within 15 % from {_AIM[0]} to {_AIM[1]} mm, and first fracture within 25 %. The load meets
        its aim at {within.sum()} of {within.size} measured points. First fracture, at {error(broke, FRACTURE)},
        {"meets" if abs(broke / FRACTURE - 1) <= 0.25 else "misses"} its aim. The computed load drops at {broke:.0f} mm,
        where a bar breaks.
        """,
        table(
            ["Displacement (mm)", *(f"{d:.0f}" for d in moved)],
            [["Error in load", *map(error, computed, measured, strict=False)]],
        ),
        "The measured displacements at cracking, yield and crushing are approximate, and the crushing was severe.",
        table(
            ["First event", "Measured (mm)", "Computed (mm)"],
            [(kind.capitalize(), f"{seen:.0f}", f"{first(result, kind):.0f}") for kind, seen in _SEEN.items()],
        ),
        """
        Each run below changes one input. The bars stretched 23 % over ten diameters, neck included, so that is an upper
        bound on `eps_u`. The shape of the bars' hardening is not reported.
        """,
        table(
            ["Change", *(f"Load at {d:.0f} mm" for d in moved[aimed]), "First fracture (mm)"],
            [
                (
                    name,
                    *map(error, _loads(run, moved[aimed]), measured[aimed], strict=False),
                    f"{first(run, 'fracture'):.0f}",
                )
                for name, run in results.items()
            ],
        ),
    )
