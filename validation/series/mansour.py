"""Six sub-assemblages by Su, Tian and Song (2009) and Yu and Tan (2013), as reported by Mansour (2016)."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

import fiberbeam as fb
from fiberbeam.compiling.compiled import Floats
from fiberbeam.methods.mansour.forms import forms
from validation.context import Context
from validation.figures import COMPUTED, MEASURED, SOURCE, styled
from validation.markdown import blocks, error, mean_error, table
from validation.measured import MODELS, read

PAGE = "validation/restrained-beams.md"
TESTS = {row["label"]: row for row in read("mansour_tests.csv")}
# Each is [specimen, (load, thrust, deflection)] at the first peak, in kN and mm.
TESTED = np.array([[t["peak_kN"], t["thrust_at_peak_kN"], t["deflection_at_peak_mm"]] for t in TESTS.values()])
THESIS = np.array([[t["thesis_peak_kN"], t["thesis_thrust_kN"], t["thesis_deflection_mm"]] for t in TESTS.values()])

Results = Mapping[str, fb.Result]


def run_all(changes: Mapping[str, Any] | None = None) -> Results:
    results = {label: fb.run(fb.load(MODELS / f"{test['model']}.toml", changes)) for label, test in TESTS.items()}
    if stalled := [label for label, result in results.items() if result.summary["status"] == "stalled"]:
        raise RuntimeError(f"the solver stalled on Mansour's {', '.join(stalled)}")
    return results


def run_refined() -> Results:
    """Mansour's refined model, as `fiberbeam compare` runs it."""
    return run_all(forms(fb.load(MODELS / "su_b2.toml"))["refined"])


def first_peaks(results: Results) -> Floats:
    peaks = [result.summary["first_peak"] for result in results.values()]
    return np.array([[peak["load"] / 1e3, peak["thrust"] / 1e3, peak["displacement"]] for peak in peaks])


def mean_errors(peaks: Floats) -> list[float]:
    return [mean_error(computed, tested) for computed, tested in zip(peaks.T, TESTED.T, strict=True)]


def first(result: fb.Result, kind: str) -> Mapping[str, Any]:
    never = {"load": math.nan, "displacement": math.nan}
    return next((event for event in result.summary["events"] if event["kind"] == kind), never)


def after_the_peak(results: Results) -> dict[tuple[str, str], tuple[float, float]]:
    """Computed and measured values, by specimen and quantity, where the thesis gives one in its text."""
    facts = {}
    for label, result in results.items():
        greatest, fracture = result.summary["max_thrust"], first(result, "fracture")
        for quantity, computed, column in (
            ("Greatest thrust, kN", greatest["thrust"] / 1e3, "max_thrust_kN"),
            ("Deflection at the greatest thrust, mm", greatest["displacement"], "deflection_at_max_thrust_mm"),
            ("Change to tension, mm", first(result, "catenary")["displacement"], "tension_from_mm"),
            ("Final load, kN", fracture["load"] / 1e3, "failure_kN"),
            ("First fracture, mm", fracture["displacement"], "first_fracture_mm"),
        ):
            if not math.isnan(TESTS[label][column]):
                facts[label, quantity] = computed, TESTS[label][column]
    return facts


def page(context: Context) -> str:
    results = run_all()
    peaks = first_peaks(results)
    refined = run_refined()
    _draw(context, results, refined)
    weighed = "{:.1f}, {:.1f} and {:.1f} %".format(*mean_errors(heavy := first_peaks(run_all({"self_weight": True}))))
    lost = peaks[:, 0] - heavy[:, 0]
    return blocks(
        "# Restrained beams: Mansour's six specimens",
        """Two-bay sub-assemblages, pushed down at a middle stub: four by Su, Tian and Song (2009) and two by Yu and
        Tan (2013). All figures come from the text of Mansour (2016), whose labels are used here. The test papers were
        not opened, and no measured curve was available. Every run uses the default settings. The text does not
        say at what deflections the tests ended, so each model is pushed well past its first fracture.""",
        """**This comparison is not blind.** Two defaults were chosen with these six tests in view, out of about a
        hundred combinations tried: the yield plateau that ends at 1.5 %, and `E = 4700 sqrt(fc)`. The rules for
        confinement and crushing were checked against them, and three are among the data of the
        [constants of fracture](../calibration.md#fracture-of-bars).""",
        table(
            ["Input", "Standing"],
            [
                ["Support gaps and slip stiffnesses", "**Fitted** to each test by Mansour, and used unchanged"],
                ["Widths of beam (150 mm) and middle stub (250 mm)", "**Assumed**"],
                ["Y1 and Y2: spans, `fc` and bottom bars", "**Assumed**"],
                ["Y1 and Y2: bar cut-offs and laps", "Left out. Every bar is **assumed** to run the whole length"],
                ["Ultimate strain of bars", "**Assumed** to be `elongation` in S1 to S4, and `eps_u` in Y1 and Y2"],
            ],
        ),
        context.image("curves", "Computed load and thrust against deflection, with the measured points"),
        "## First peak",
        _peak_table(peaks),
        """Mansour's column is his refined model, whose slip, struts and strain penetration he adjusted for each test.
        Its means here come from the values in this table; he states 7, 11 and 13 %.""",
        f"""The inputs omit self-weight. Including it lowers the peaks by {lost.min():.1f} to {lost.max():.1f} kN, and
        the mean errors become {weighed}.""",
        """The loads of Y1 and Y2 are too high. Self-weight explains a part. Their inputs are also the least certain,
        and in both tests the middle stub turned suddenly at the peak, which Mansour puts down to unequal supports. The
        models have equal supports. The thrust of S3 is too low, in Mansour's model too, and the cause is not known.""",
        "## The iterative method",
        """These are the same six files, run by [Mansour's refined model](../methods/mansour.md) with struts at 45
        degrees. They keep the project's `concrete` and `rebar` laws, so this comparison is not blind either. He used
        Popovics's concrete with Mander's confinement, and shortened the strain penetration of S2, so his own figures
        differ.""",
        _refined_table(refined),
        "## After the peak",
        "The iterative method stops before the thrust turns to tension, so only the finite elements are compared here.",
        table(
            ["Specimen", "Quantity", "Measured", "fiberbeam", "Error"],
            [
                [*key, f"{measured:.0f}", "none" if math.isnan(ours) else f"{ours:.0f}", error(ours, measured)]
                for key, (ours, measured) in after_the_peak(results).items()
            ],
        ),
        _remarks(results),
    )


def _peak_table(peaks: Floats) -> str:
    rows = []
    for (label, test), *specimen in zip(TESTS.items(), TESTED, peaks, THESIS, strict=True):
        row = [f"{label}: [{test['test']}](../../models/{test['model']}.toml)"]
        for measured, *predicted in zip(*specimen, strict=True):
            row += [f"{measured:.0f}", *(f"{value:.0f} ({error(value, measured)})" for value in predicted)]
        rows.append(row)
    means = ["**Mean error**"]
    for ours, his in zip(mean_errors(peaks), mean_errors(THESIS), strict=True):
        means += ["", f"**{ours:.1f} %**", f"{his:.1f} %"]
    headers = ["Specimen"]
    for quantity in ("Load, kN", "Thrust, kN", "Deflection, mm"):
        headers += [f"{quantity}: measured", "fiberbeam", "Mansour"]
    return table(headers, [*rows, means])


def _refined_table(refined: Results) -> str:
    peaks, rows = first_peaks(refined), []
    for (label, result), computed, tested in zip(refined.items(), peaks, TESTED, strict=True):
        cells = [f"{ours:.0f} ({error(ours, measured)})" for ours, measured in zip(computed, tested, strict=True)]
        limit, seen = result.summary["limit"], result.summary["first_peak"]["limit_point"]
        cause = limit["cause"].replace("_", " ") + ("" if seen else ", with the load still rising")
        rows.append([label, *cells, f"{limit['displacement']:.0f}", cause.capitalize()])
    means = ["**Mean error**", *(f"**{mean:.1f} %**" for mean in mean_errors(peaks)), "", ""]
    return table(["Specimen", "Load, kN", "Thrust, kN", "Deflection, mm", "Stops at, mm", "Cause"], [*rows, means])


def _remarks(results: Results) -> str:
    end = results["S1"].summary["final"]
    ratios = ", ".join(
        f"{first(result, 'fracture')['load'] / result.summary['first_peak']['load']:.2f} in {label}"
        for label, result in results.items()
        if label.startswith("S")
    )
    return f"""\
        - **The greatest thrust of S1 is too low, and comes too early.** The concrete at its hinges crushes before the
          thrust has built up, at a crushing energy that is fitted to columns. That of Y2 is too high.
        - The text gives S1's load at failure, but no deflection. It is compared with the load at which the first bars
          break. Pushed further, the model hangs on its other bars, and carries {end["load"] / 1e3:.0f} kN at \
{end["displacement"]:.0f} mm.
        - In the tests, S1 to S3 failed above their first peak, and S4 well below it. The computed load at the first
          fracture, over the first peak, is {ratios}.
          By that measure S1 and S4 agree, and the bars of S2 and S3 break somewhat early.
        - A whole layer of bars breaks at once in the model. The fractures of Y1 and Y2 also rest on the assumed bars
          and strains, and leave out the lap in the middle stub of Y2, and they were used to
          [fit the constants of fracture](../calibration.md#fracture-of-bars), as was S1's failure load."""


def _draw(context: Context, results: Results, refined: Results) -> None:
    points = styled(MEASURED, linestyle="none", markersize=5)
    with context.figure("curves", rows=2, columns=3) as panels:
        for axes, (label, result), tested, thesis in zip(panels, results.items(), TESTED, THESIS, strict=True):
            test, moved = TESTS[label], result.curve["displacement"]
            axes.axhline(0, color="0.6", linewidth=0.6)
            axes.plot(moved, result.curve["load"] / 1e3, **styled(COMPUTED, label="fiberbeam: load"))
            thrust = styled(COMPUTED, label="fiberbeam: thrust", color="#009e73", linewidth=1.1)
            axes.plot(moved, result.curve["thrust"] / 1e3, **thrust)
            iterative = styled(COMPUTED, label="Iterative method: load", color=SOURCE["color"], linestyle="--")
            axes.plot(refined[label].curve["displacement"], refined[label].curve["load"] / 1e3, **iterative)
            axes.plot(thesis[2], thesis[0], **styled(SOURCE, label="Mansour: load"))
            axes.plot(thesis[2], thesis[1], **styled(SOURCE, label="Mansour: thrust", fillstyle="none"))
            axes.plot(tested[2], tested[0], **styled(points, label="Measured load"))
            axes.plot(
                [tested[2], test["deflection_at_max_thrust_mm"], test["tension_from_mm"]],
                [tested[1], test["max_thrust_kN"], 0],
                **styled(points, label="Measured thrust", fillstyle="none"),
            )
            if not math.isnan(test["first_fracture_mm"]):
                axes.axvline(test["first_fracture_mm"], color="black", linestyle=":", label="Measured first fracture")
            axes.set(title=f"{label}: {test['test']}", xlabel="Deflection (mm)", ylabel="Force (kN)")
