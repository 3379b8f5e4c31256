"""`curve_rotation`: Henriksen's (1999) four measures of rotation, for any curve of a beam in three-point bending."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from fiberbeam.compiling.compiled import Floats
from fiberbeam.errors import ModelError
from fiberbeam.inputs.spec import Spec
from fiberbeam.inputs.units import POSITIVE, Length, LineForce, Moment, Ratio
from fiberbeam.methods.answer import Answer, Units, headline, table
from fiberbeam.methods.henriksen import drawing
from fiberbeam.methods.henriksen.records import histories
from fiberbeam.methods.inputs import File, Value, checked, numbers, own_keys
from fiberbeam.model.supports import is_free
from fiberbeam.output.plots.palette import BLUE, ORANGE
lazy from fiberbeam.result import Result

_ELASTIC_SHARE = 0.75  # Of the peak: past cracking and short of yield, as in Park's (1989) yield displacement.


class _Options(Spec):
    span: Length
    yield_moment: Annotated[Moment, POSITIVE] | None
    stiffness: Annotated[LineForce, POSITIVE] | None
    end_share: Annotated[Ratio, Field(gt=0, le=1)] | None


@dataclass(frozen=True, kw_only=True, eq=False)
class CurveRotation(Answer):
    """A measure is None if its history was not given. `curve` stops at the end point, and `record` goes on."""

    work_rotation: float = headline("angle")
    midspan_rotation: float = headline("angle")
    support_rotation: float | None = headline("angle")
    curvature_rotation: float | None = headline("angle")
    peak_load: float = headline("force")
    yield_moment: float = headline("moment")
    stiffness: float = headline("stiffness")
    ultimate_load: float = headline("force")
    ultimate_deflection: float = headline("length")
    curve: Mapping[str, Floats] = table(displacement="length", load="force")
    record: Mapping[str, Floats] = field(repr=False)

    def _draw(self, ax: Any, units: Units) -> None:
        mm, newton = (1 / units[dimension].size for dimension in ("length", "force"))
        ax.plot(self.record["displacement"] * mm, self.record["load"] * newton, color="0.6", label="Whole record")
        x = self.ultimate_deflection - np.array([0, self.ultimate_load / self.stiffness])
        label = f"Elastic unloading: {self.midspan_rotation:.3g} rad from midspan"
        ax.plot(x * mm, [self.ultimate_load * newton, 0], "--", color=ORANGE, label=label)
        drawing.draw_curve(ax, units, self.curve, f"Work: {self.work_rotation:.3g} rad", BLUE)


def curve_rotation(
    *,
    result: Result | None = None,
    file: File | None = None,
    columns: Mapping[str, str] | None = None,
    displacement: ArrayLike | None = None,
    load: ArrayLike | None = None,
    support_rotation: ArrayLike | None = None,
    curvature: ArrayLike | None = None,
    gauge_lengths: ArrayLike | None = None,
    span: Value | None = None,
    yield_moment: Value | None = None,
    stiffness: Value | None = None,
    end_share: Value | None = None,
) -> CurveRotation:
    """The rotation capacity that a `result`, a CSV `file`, or arrays of `displacement` and `load` show.

    The curve ends at its largest deflection, or where the load last falls to `end_share` of its peak. `yield_moment`
    defaults to the greatest moment, and the elastic `stiffness` to the secant at three quarters of the peak.
    `curvature` is [reading, gauge], each the mean over one of `gauge_lengths`.
    """
    given = {"load": load, "displacement": displacement, "support_rotation": support_rotation}
    warnings: list[str] = []
    if result is not None:
        if any(other is not None for other in (file, curvature, *given.values())):
            raise ModelError("result: give one of result, file and arrays, and not several")
        given, own_span = _of_result(result, warnings)
        span = own_span if span is None else span
    if span is None:
        raise ModelError("span: is required, except for the result of a [beam] model; add it")
    options = checked(_Options, own_keys(_Options, locals()))
    record, file_warnings = histories(given, ("load", "displacement"), file, columns)
    if curvature is not None or gauge_lengths is not None:
        record["curvature"] = _integrated(curvature, gauge_lengths, record["load"].size)
    elif result is not None and "support_rotation" in record:
        record["curvature"] = 2 * record["support_rotation"]  # Without shear strain, its integral is just that.
    return _measure(_from_rest(record), options, warnings + file_warnings)


def _of_result(result: Any, warnings: list[str]) -> tuple[dict[str, Any], float | None]:
    if not isinstance(result, Result):
        raise ModelError("result: expected what fiberbeam.run returns; for a run's curve.csv, use file")
    stage = result.summary["stages"][-1]
    if stage["load"] != "force" or "time" in result.curve:
        raise ModelError("result: its curve is not a static force against a deflection; push midspan with a force")
    if result.summary["status"] == "stalled":
        warnings.append("the solver stalled, so the curve may end before the beam fails")
    last = result.curve["stage"] == result.curve["stage"][-1]
    given = {"load": np.where(last, result.curve["load"], 0.0), "support_rotation": None}
    given["displacement"] = result.displacement(stage["node"], stage["direction"])
    if (beam := result.model.beam) is None:
        warnings.append("the model is not a [beam]: check that it is simply supported and loaded at midspan")
        return given, None
    ends = [getattr(own, "rotation", None) or beam.rotation for own in (beam.left, beam.right)]
    if beam.pattern != "point" or not all(map(is_free, ends)):
        warnings.append("the measures assume free end rotations and a point load, which this beam does not have")
    else:
        given["support_rotation"] = (result.displacement("right", "rz") - result.displacement("left", "rz")) / 2
    return given, beam.span


def _integrated(curvature: Any, gauge_lengths: Any, readings: int) -> Floats:
    if curvature is None or gauge_lengths is None:
        raise ModelError("curvature and gauge_lengths go together; give both")
    field, lengths = numbers("curvature", curvature, "curvature"), numbers("gauge_lengths", gauge_lengths, "length")
    if lengths.ndim != 1 or (lengths <= 0).any():
        raise ModelError("gauge_lengths: give a list of positive lengths")
    if field.shape != (readings, lengths.size):
        raise ModelError(f"curvature: give {readings} rows, as load has, of {lengths.size} values, one for each gauge")
    total = field @ lengths
    return total * np.sign(total[np.abs(total).argmax()])


def _from_rest(record: dict[str, Floats]) -> dict[str, Floats]:
    """Displacement before the load comes on, as under self-weight, does not count."""
    if (first := int(np.flatnonzero(record["load"])[0])) == 0:
        return {key: np.append(0.0, values) for key, values in record.items()}
    return {key: values[first - 1 :] - values[first - 1] for key, values in record.items()}


def _until(record: dict[str, Floats], row: int, load: float) -> dict[str, Floats]:
    """The record up to where it passes `load`, between `row` and the next."""
    share = (load - record["load"][row]) / (record["load"][row + 1] - record["load"][row])
    return {key: np.append(v[: row + 1], v[row] + share * (v[row + 1] - v[row])) for key, v in record.items()}


def _measure(record: dict[str, Floats], options: _Options, warnings: list[str]) -> CurveRotation:
    load, span = record["load"], options.span
    peak, end = float(load.max()), int(record["displacement"].argmax())
    curve = {key: values[: end + 1] for key, values in record.items()}
    if options.end_share and (row := int(np.flatnonzero(load >= options.end_share * peak)[-1])) < load.size - 1:
        curve = _until(record, row, options.end_share * peak)
    elif options.end_share or load[end] > 0.99 * peak:
        warnings.append("the load has not fallen by the end of the record: if the beam had not failed, it rotates more")
    if curve["load"].min() < -0.1 * peak:
        warnings.append("the load reverses before the end point, so the work includes that of cycles or of a recoil")
    secant = _until(record, int((load >= _ELASTIC_SHARE * peak).argmax()) - 1, _ELASTIC_SHARE * peak)
    if secant["displacement"][-1] <= 0:
        raise ModelError("displacement: it does not grow as the load rises; check that it is the midspan deflection")
    if curve["displacement"][-1] > span / 4:
        warnings.append("the deflection passes a quarter of span, but the measures assume small angles; check units")
    stiffness = options.stiffness or float(secant["load"][-1] / secant["displacement"][-1])
    elastic_share = curve["load"][-1] / stiffness / secant["displacement"][-1]
    plastic = {key: float(values[-1] - elastic_share * secant[key][-1]) for key, values in curve.items()}
    moment = options.yield_moment or peak * span / 4
    if not 1 / 3 < moment / (peak * span / 4) < 3:
        warnings.append(f"yield_moment is far from the greatest moment, {peak * span / 4e6:.4g} kN m; check its unit")
    return CurveRotation(
        work_rotation=float(np.trapezoid(curve["load"], curve["displacement"])) / moment,  # Eq. 4.7
        midspan_rotation=4 * plastic["displacement"] / span,  # Eq. 5.14
        support_rotation=2 * plastic["support_rotation"] if "support_rotation" in plastic else None,  # Eq. 4.9
        curvature_rotation=plastic.get("curvature"),  # Eq. 4.6
        peak_load=peak,
        yield_moment=moment,
        stiffness=stiffness,
        ultimate_load=float(curve["load"][-1]),
        ultimate_deflection=float(curve["displacement"][-1]),
        curve={key: curve[key] for key in ("displacement", "load")},
        record={key: record[key] for key in ("displacement", "load")},
        warnings=tuple(warnings),
    )
