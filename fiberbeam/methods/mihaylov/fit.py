"""`deep_beam_fit`: the two degrees of freedom that best match measured displacements."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import StrictBool

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.methods.answer import Units, headline, table
from fiberbeam.methods.columns import read_columns
from fiberbeam.methods.inputs import File, Value, checked, numbers, own_keys
from fiberbeam.methods.mihaylov.drawing import draw, legend
from fiberbeam.methods.mihaylov.kinematics import (
    GREATEST_STRAIN,
    Cracked,
    DeepBeamKinematics,
    deformations,
    slenderness,
)

_HEADINGS = ("x", "z", "u_x", "u_z")
_POOR_FIT = 0.05  # Of the deflection.
_AXES = "u_x is towards the support and u_z upward, from the load point; for any other datum, set rigid_body = true"


class _Measured(Cracked):
    rigid_body: StrictBool
    columns: dict[str, str] | None


@dataclass(frozen=True, kw_only=True, eq=False)
class DeepBeamFit(DeepBeamKinematics):
    """`error` is the root-mean-square distance from the measured to the fitted place of a target.

    `targets` has `x`, `z`, `u_x`, `u_z`, `fitted_u_x` and `fitted_u_z`, all without any fitted rigid-body motion.
    """

    error: float = headline("length")
    targets: Mapping[str, Floats] = table("length")

    def _draw(self, ax: Any, units: Units) -> None:
        scale, size, at = draw(ax, units, self._field), units["length"].size, self.targets
        for prefix, marker, label in (("", "+", "Readings"), ("fitted_", "o", "Fitted")):
            x, z = ((at[axis] + scale * at[f"{prefix}u_{axis}"]) / size for axis in "xz")
            ax.plot(x, z, marker, color="black", fillstyle="none", markeredgewidth=0.8, label=label)
        legend(ax)


def deep_beam_fit(
    *,
    height: Value,
    depth: Value,
    shear_span: Value,
    support_plate: Value,
    file: File | None = None,
    columns: Mapping[str, str] | None = None,
    targets: ArrayLike | None = None,
    rigid_body: bool = False,
    extra_cracks: int = 0,
    crack_spacing: Value = 0.0,
) -> DeepBeamFit:
    """Fit `deep_beam_kinematics` to a CSV `file`, or to `targets`, with the columns x, z, u_x and u_z.

    The field is linear in both parameters, so least squares is exact. With `rigid_body`, two translations and a
    rotation are fitted too, and the readings may have any datum.
    """
    span = checked(_Measured, own_keys(_Measured, locals()))
    warnings = list(slenderness(span))
    x, z, *components = _readings(file, span.columns or {}, targets, warnings)
    shape, measured = span.field(0, 0), np.ravel(components)
    if (off := shape.outside(x, z)).any():
        raise ModelError(f"the target at ({x[off][0]:g}, {z[off][0]:g}) {shape.outside_message()}")
    in_block, one = shape.in_block(x, z), np.ones_like(x)
    modes = [span.field(*unit).displacements(x, z, in_block) for unit in ((1 / span.height, 0), (0, 1))]
    if span.rigid_body:
        modes += list(np.array([(one, 0 * one), (0 * one, one), (-z / span.height, x / span.height)]))
    matrix = np.reshape(modes, (len(modes), -1)).T
    found, _, rank, _ = np.linalg.lstsq(matrix, measured, rcond=1e-8)
    if rank < len(modes) or measured.size <= len(modes):
        raise ModelError(
            f"the targets cannot tell the parameters apart: {in_block.sum()} lie above the crack and "
            f"{(~in_block).sum()} below it; add some on both sides, and check the unit of x and z"
        )
    found[np.abs(found) < 1e-9 * np.abs(found).max()] = 0.0
    strain, clz = float(found[0] / span.height), float(found[1])
    if min(strain, clz) < 0 or strain > GREATEST_STRAIN:
        raise ModelError(
            f"the best fit, tie_strain = {strain:.3g} and clz_displacement = {clz:.3g} mm, is no diagonally cracked "
            f"span. Check that the crack had formed, and the units and signs: {_AXES}"
        )
    relative, fitted = (measured - matrix[:, 2:] @ found[2:]).reshape(2, -1), (matrix[:, :2] @ found[:2]).reshape(2, -1)
    error, keys = float(np.sqrt(((relative - fitted) ** 2).sum(axis=0).mean())), deformations(span, strain, clz)
    if error > _POOR_FIT * keys["deflection"]:
        worst = np.hypot(*(relative - fitted)).argmax()
        warnings.append(
            f"the field fits poorly, and worst at the target ({x[worst]:g}, {z[worst]:g}). Leave out targets between "
            f"the real crack and the model's, and check the signs: {_AXES}"
        )
    compared = dict(zip((*_HEADINGS, "fitted_u_x", "fitted_u_z"), (x, z, *relative, *fitted), strict=True))
    return DeepBeamFit(**keys, error=error, targets=compared, warnings=tuple(warnings))


def _readings(file: File | None, columns: Mapping[str, str], targets: ArrayLike | None, warnings: list[str]) -> Floats:
    """As [(x, z, u_x, u_z), target]."""
    if (file is None) == (targets is None):
        raise ModelError("file: give either a CSV file or targets, with the columns x, z, u_x and u_z")
    if file is None:
        if columns:
            raise ModelError("columns: it names the columns of a file; add file, or delete it")
        if (rows := numbers("targets", targets, "length")).ndim != 2 or rows.shape[1] != 4 or not rows.size:
            raise ModelError("targets: give a row of [x, z, u_x, u_z] for each target")
        return rows.T
    found = read_columns(file, dict.fromkeys(_HEADINGS, "length"), _HEADINGS, columns, warnings)
    return np.array(list(found.values()))
