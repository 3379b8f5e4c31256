"""The result of a run: its numbers, with the means to draw, write and save them."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from fiberbeam.collapse.criteria import criteria_for
from fiberbeam.collapse.energy_method import dynamic_load, is_pushdown
from fiberbeam.collapse.verdict import judge_run
from fiberbeam.errors import ModelError
from fiberbeam.mesh.assembly import build_mesh
from fiberbeam.mesh.mesh import Mesh
from fiberbeam.model.model import Model
from fiberbeam.output.plots.curve import plot_curve
from fiberbeam.output.plots.diagrams.fibers import Cut, plot_fiber, plot_section
from fiberbeam.output.plots.diagrams.shape import plot_shape
from fiberbeam.output.plots.measured import read_measured
from fiberbeam.output.report.notebook import of_result
from fiberbeam.output.run_files import write_result
from fiberbeam.output.scene.members import Members
from fiberbeam.results.curve import build_curve
from fiberbeam.results.response import Place, Response, Step
from fiberbeam.results.sections import count_parts
from fiberbeam.results.summaries import MeshSize
from fiberbeam.solver.forecast import cost, doubts
from fiberbeam.solver.plan import Applied, plan
from fiberbeam.solver.stages import solve
from fiberbeam.solver.stepper import Options
from fiberbeam.solver.stopping import Stop
from fiberbeam.summary import summarise
lazy from fiberbeam.output.plots.diagrams.forces import plot_forces
lazy from fiberbeam.output.saving import save_result
lazy from fiberbeam.output.saving.solution import describe_run, restore_run
lazy from fiberbeam.output.viewer.view import View

Progress = Callable[[float], None] | None


class Result(Response):
    """Everything that a run found, in N, mm, MPa, s and rad.

    Histories have one row for each converged step, and row 0 is the unloaded structure.
    """

    def _repr_html_(self) -> str:
        return of_result(self)

    def plot(self, ax: Any = None, *, units: str | None = None, measured: str | os.PathLike[str] | None = None) -> Any:
        """Draw load and thrust with the milestones on Matplotlib axes, and return them, as every plot does.

        `measured` is a CSV file of a test curve, to lay over this one.
        """
        return plot_curve(self.curve, self.summary, ax, units or self.model.units, read_measured(measured))

    def plot_forces(
        self,
        force: str = "moment",
        member: str | None = None,
        *,
        step: Step = "final",
        ax: Any = None,
        units: str | None = None,
    ) -> Any:
        """The diagram of `axial` force, `shear` or `moment`, on the structure or along one `member`.

        In space there are `side_shear`, `side_moment` and `torque` too.
        `step` is a number, an event, or the name of a point of the summary, such as "first_peak".
        """
        return plot_forces(self._members(), force, member, step, ax, units or self.model.units)

    def plot_shape(
        self, *, step: Step = "final", scale: float | None = None, ax: Any = None, units: str | None = None
    ) -> Any:
        """The deformed shape, with the events so far. Small displacements are magnified, unless `scale` is given."""
        return plot_shape(self._members(), step, scale, ax, units or self.model.units)

    def plot_section(
        self,
        member: str,
        at: Place,
        quantity: str = "strain",
        *,
        step: Step = "final",
        joint: bool = False,
        ax: Any = None,
        units: str | None = None,
    ) -> Any:
        """The `strain` or `stress` through the section nearest to `at`, or through the slip `joint` there."""
        return plot_section(self._in_plane(), Cut(member, at, joint), quantity, step, ax, units or self.model.units)

    def plot_fiber(
        self,
        member: str,
        at: Place,
        depth: float | str,
        *,
        part: str | None = None,
        x: str = "strain",
        y: str = "stress",
        joint: bool = False,
        ax: Any = None,
        units: str | None = None,
    ) -> Any:
        """The history of the fiber nearest to a `depth` below the top face, or to "top" or "bottom".

        `part` is cover, core or bars. `x` and `y` are strain, stress, damage, step, displacement, load, thrust or time.
        """
        return plot_fiber(self._in_plane(), Cut(member, at, joint), depth, part, x, y, ax, units or self.model.units)

    def write(
        self,
        folder: str | os.PathLike[str],
        plot: bool = True,
        vtk: bool = True,
        *,
        units: str | None = None,
        all_steps: bool = False,
        save: bool = False,
        report: bool = True,
        measured: str | os.PathLike[str] | None = None,
    ) -> None:
        """Write `summary.json`, `curve.csv`, `curve.png`, `report.html` and `vtk/*.pvd`, in place of the last output.

        Without the `plot` there is no `report` either.
        """
        write = partial(write_result, plot=plot, vtk=vtk, report=report, all_steps=all_steps)
        units = units or self.model.units
        write(self, Path(folder), units=units, save=self.save if save else None, measured=read_measured(measured))

    def view(
        self,
        out: str | os.PathLike[str] | None = None,
        *,
        field: str = "strain",
        step: int | None = None,
        scale: float | None = None,
        units: str | None = None,
    ) -> None:
        """Show the deformed structure in a PyVista window, or write it to `out`: a `.png`, or an animated `.gif`.

        `field` is "strain", "stress" or "damage". Raises RuntimeError if there is no display or no OpenGL.
        """
        path = None if out is None else Path(out)
        View(out=path, field=field, step=step, scale=scale, units=units or self.model.units).of_result(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Keep the whole result in one file, which `load_result` opens in this release or any later one."""
        save_result(Path(path), self, *self._describe())

    # Another method of analysis gives a subclass, which replaces the rest and the queries that it can answer.

    @classmethod
    def _survey(cls, model: Model) -> tuple[MeshSize, list[tuple[str, float]], list[str]]:
        """Without solving: the counts of the model's parts, the member and place of each slip joint, and warnings."""
        mesh = build_mesh(model)
        return *count_parts(mesh), list(doubts(cost(model, mesh)))  # The cost also refuses loads that cannot push.

    @staticmethod
    def _build_mesh(model: Model) -> Mesh | None:
        return build_mesh(model)

    @classmethod
    def _solve(
        cls, model: Model, progress: Progress, step_scale: float, mesh: Mesh | None, stages: list[Applied] | None
    ) -> tuple[Self, bool]:
        """The result, and whether Ctrl-C cut it short."""
        mesh = mesh or build_mesh(model)
        options = Options(model.analysis.strut_angle, progress, step_scale)
        solution, stopped = solve(mesh, stages or plan(model, mesh), criteria_for(mesh), options)
        curve = build_curve(mesh, solution)
        if is_pushdown(mesh, solution):
            curve["dynamic_load"] = dynamic_load(mesh, solution, curve["load"])
        summary = summarise(model, mesh, solution, curve, judge_run(mesh, solution, curve, stopped))
        return cls(model, mesh, solution, curve, summary), stopped.reason == Stop.INTERRUPTED

    def _members(self) -> Members:
        return Members(self)

    def _in_plane(self) -> Members:
        if self.in_space:
            raise ModelError(
                "in space, a depth does not name one fiber; ask fibers(member, at), which has each one's place across"
            )
        return self._members()

    def _describe(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """The header and the arrays that a saved result holds beside its model, summary and curve."""
        header, arrays = describe_run(self._mesh, self._solution)
        header["ending"] |= {"status": self.summary["status"], "message": self.summary["message"]}
        return header, arrays

    def _restore(self, header: Mapping[str, Any], arrays: Any, rows: int) -> None:
        mesh, self._solution = restore_run(header, arrays, rows)
        self._mesh = replace(mesh, corotational=self._corotational)
