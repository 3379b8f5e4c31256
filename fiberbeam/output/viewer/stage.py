"""The deformed structure on a PyVista plotter, which can be moved to any frame."""

import textwrap
from typing import Any

import numpy as np
import pyvista
from matplotlib.colors import ListedColormap
from vtkmodules.vtkCommonCore import vtkObject

from fiberbeam.output.scene.colours import (
    LOST_COLOUR,
    RIGID_COLOUR,
    STRAIN_COLOURS,
    magnification,
    strain_edges,
    strain_levels,
)
from fiberbeam.output.scene.plates import STROKE, crack_angles, midlines
from fiberbeam.output.scene.projection import eye_axes, eye_towards
from fiberbeam.output.tables.units import system
from fiberbeam.output.viewer.series import Series
from fiberbeam.results.events.kinds import OF_CONNECTIONS, kind_of

SIZE = (1100, 660)
_EYE = np.array([0.0, 0.15, 1.0])  # A little above, so that the width shows and floors stay level.
_BAR_LEFT, _BAR_WIDTH = 0.15, 0.7
_FILL = (0.92, 0.62)  # The shares of the window's width and height that the structure may take.
_SAMPLES = 12
_PROUD = 0.2  # Of half the thickness.
_PUNCHED = "#00a651"  # No field has this colour.


def _plotter(off_screen: bool) -> Any:
    """VTK warns of each kind of window that it cannot make, before it finds one that it can."""
    warns = vtkObject.GetGlobalWarningDisplay()
    vtkObject.GlobalWarningDisplayOff()
    try:
        plotter = pyvista.Plotter(
            off_screen=off_screen, notebook=False, window_size=list(SIZE), title="fiberbeam", lighting="none"
        )
    finally:
        vtkObject.SetGlobalWarningDisplay(warns)
    plotter.set_background("white")
    plotter.add_light(pyvista.Light(light_type="headlight"))  # A face towards the eye has the legend's colour.
    return plotter


def _longest_member(grid: Any) -> float:
    centres, member = np.asarray(grid.cell_centers().points), np.asarray(grid["member"])
    return max(float(np.linalg.norm(np.ptp(centres[member == one], axis=0))) for one in np.unique(member))


def _merged(grids: list[Any]) -> Any:
    return grids[0].merge(grids[1:], merge_points=False) if grids[1:] else grids[0]


def _crack_strokes(part: Any, moved: Any) -> np.ndarray:
    """Their ends, in pairs, a little proud of the faces of a slab or a wall."""
    if "crack" not in part.point_data:
        return np.zeros((0, 3))
    cells = part.cell_connectivity.reshape(-1, 8)[part["lost"] == 0]
    angles = crack_angles(np.asarray(part.points)[cells[:, 4:]], np.asarray(part["crack"])[cells[:, 4:]])
    angles, corners = angles[np.isfinite(angles), None], np.asarray(moved.points)[cells[np.isfinite(angles)]]
    first, second = midlines(corners[:, 4:]).swapaxes(0, 1)
    middle = (corners[:, 4:] + _PROUD * (corners[:, 4:] - corners[:, :4])).mean(axis=1)
    way = np.cos(angles) * first + np.sin(angles) * second
    half = STROKE * way * np.sqrt(np.linalg.norm(np.cross(first, second), axis=1) / (way**2).sum(axis=1))[:, None]
    return np.hstack([middle - half, middle + half]).reshape(-1, 3)


class Stage:
    """The camera, the colours and the magnification suit the whole run, so that they stay still."""

    def __init__(self, series: Series, field: str, scale: float | None, units: str, *, off_screen: bool) -> None:
        self.series, self._field, self._stress = series, field, system(units)["stress"]
        frames = np.unique(np.linspace(0, len(series.steps) - 1, _SAMPLES).round().astype(int))
        grids = [_merged(self._parts(frame)) for frame in frames]
        largest = max(float(np.linalg.norm(grid["displacement"], axis=1).max()) for grid in grids)
        self._scale = scale or magnification(
            largest, _longest_member(grids[0]), float(np.ptp(grids[0].points, axis=0).max())
        )
        values = np.concatenate([grid[field][grid["lost"] == 0] for grid in grids])
        self._greatest = float(np.abs(values[np.isfinite(values)]).max(initial=0.0)) or 1.0
        self._edges = strain_edges(self._greatest)
        self.plotter = _plotter(off_screen)
        self._write(textwrap.shorten(series.title, 100) or " ", "title", (0.02, 0.945), 12)
        furthest = grids[-1].points[np.linalg.norm(grids[-1]["displacement"], axis=1).argmax()]
        self._to_camera = eye_axes(*eye_towards(furthest, grids[-1].points))[2] if series.in_space else _EYE
        self._aim_camera(np.vstack([grid.points + self._scale * grid["displacement"] for grid in grids]))
        self._label_colours()

    def _parts(self, frame: int) -> list[Any]:
        """The members, slabs and walls. Slabs have only strains, and are grey in the other fields."""
        grids = [self.series.read(part, frame) for part in self.series.solids]
        for grid in grids:
            for name, absent in ((self._field, np.nan), ("rigid", np.int32(0))):
                if name not in grid.cell_data:
                    grid.cell_data[name] = np.full(grid.n_cells, absent)
        return grids

    def _write(self, text: str, name: str, place: tuple[float, float], size: int) -> Any:
        """VTK would set what lies between two dollar signs as mathematics, and start a column at a bar."""
        plain = text.replace("$", r"\$").replace("|", "¦").encode(errors="backslashreplace").decode()
        look = {"position": place, "font_size": size, "color": "black", "viewport": True}
        return self.plotter.add_text(plain, name=name, render=False, **look)

    def _label_colours(self) -> None:
        """VTK's own labels are evenly spaced in value, which the classes of strain are not."""
        if self._field == "strain":
            size, unit = (0.01, "%") if self._edges[-1] >= 0.01 else (1e-6, "millionths")
            title, labels = f"Strain ({unit}), tension positive", ["", *(f"{e / size:g}" for e in self._edges), ""]
        elif self._field == "stress":
            title = f"Stress ({self._stress.symbol}), tension positive"
            labels = [f"{value / self._stress.size:z.3g}" for value in np.linspace(-self._greatest, self._greatest, 5)]
        else:
            title, labels = "Share of strength lost by crushing", ["0", "0.25", "0.5", "0.75", "1"]
        across = _BAR_LEFT + np.linspace(0, _BAR_WIDTH, len(labels))
        placed = [(title, 0.5, 0.085), *((label, x, 0.012) for label, x in zip(labels, across, strict=True) if label)]
        for number, (text, x, y) in enumerate(placed):
            self._write(text, f"label {number}", (x, y), 8).GetTextProperty().SetJustificationToCentered()

    def _aim_camera(self, points: np.ndarray) -> None:
        back = self._to_camera / np.linalg.norm(self._to_camera)
        right = np.cross([0, 1, 0], back) / np.hypot(back[0], back[2])
        axes = np.array([right, np.cross(back, right), back])
        seen = points @ axes.T
        centre, extent = (seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes, np.ptp(seen, axis=0)
        self.plotter.enable_parallel_projection()
        self.plotter.camera_position = [centre + 3 * extent.max() * back, centre, (0, 1, 0)]
        self.plotter.camera.parallel_scale = max(extent[0] / _FILL[0] * SIZE[1] / SIZE[0], extent[1] / _FILL[1]) / 2

    def _colouring(self, values: np.ndarray) -> dict[str, Any]:
        bar = {"position_x": _BAR_LEFT, "position_y": 0.05, "width": _BAR_WIDTH, "height": 0.07, "vertical": False}
        look = {"scalars": values, "nan_color": RIGID_COLOUR, "scalar_bar_args": bar | {"title": " ", "n_labels": 0}}
        if self._field == "stress":
            return look | {"cmap": "RdBu_r", "clim": (-self._greatest, self._greatest)}
        if self._field == "damage":
            return look | {"cmap": "OrRd", "clim": (0, 1)}
        look |= {"scalars": strain_levels(values, self._edges), "cmap": ListedColormap(STRAIN_COLOURS)}
        return look | {"n_colors": len(STRAIN_COLOURS), "clim": (0, len(STRAIN_COLOURS))}

    def _draw(self, name: str, part: Any) -> None:
        common, lost = {"reset_camera": False, "render": False}, part["lost"] == 1
        standing = part.extract_cells(~lost) if lost.any() else part
        if not standing.n_cells:
            self.plotter.remove_actor([name, f"outline of {name}"], render=False)
            return
        if self._field in standing.point_data:
            look = self._colouring(standing.point_data[self._field]) | {"preference": "point"}
        else:
            look = self._colouring(np.where(standing["rigid"] == 1, np.nan, standing[self._field]))
        ambient = 0.8 if self.series.in_space else 0.4  # Floors are seen at a slant, and must keep their colours.
        self.plotter.add_mesh(standing, name=name, ambient=ambient, diffuse=1 - ambient, **look, **common)
        self.plotter.add_mesh(standing.extract_feature_edges(45), name=f"outline of {name}", color="#39424e", **common)

    def show(self, frame: int) -> None:
        plotter, notes = self.plotter, [self.series.captions[frame]]
        common = {"reset_camera": False, "render": False}
        parts = self._parts(frame)
        moved = [part.warp_by_vector("displacement", factor=self._scale) for part in parts]
        for name, part in zip(self.series.solids, moved, strict=True):
            self._draw(name, part)
        grid = _merged(moved)
        lost = grid["lost"] == 1
        plotter.remove_actor(["lost", "broken", "cracks", "punched"], render=False)
        if (strokes := np.vstack(list(map(_crack_strokes, parts, moved, strict=True)))).size:
            plotter.add_mesh(pyvista.line_segments_from_points(strokes), name="cracks", color="black", **common)
            notes.append("Strokes: cracks")
        if lost.any():
            plotter.add_mesh(grid.extract_cells(lost), name="lost", color=LOST_COLOUR, opacity=0.6, **common)
            notes.append("Yellow: lost members")
        if (punched := np.isin(grid["failure_mode"], [kind_of(kind).code for kind in OF_CONNECTIONS]) & ~lost).any():
            edges = grid.extract_cells(punched).extract_feature_edges(45)
            plotter.add_mesh(edges, name="punched", color=_PUNCHED, line_width=4, **common)
            notes.append("Green: punched")
        if "bars" in self.series.parts:
            bars = self.series.read("bars", frame).warp_by_vector("displacement", factor=self._scale)
            if (broken := (bars["broken"] == 1) & (bars["lost"] == 0)).any():
                forward = grid.length * self._to_camera if self.series.in_space else [0, 0, 1.02 * grid.bounds[5]]
                places = bars.cell_centers().points[broken] + forward  # In front of the concrete
                plotter.add_points(places, name="broken", color="black", point_size=8, **common)
                notes.append("Black: lost bars")
        if self._scale != 1:
            notes.append(f"Movements x {self._scale:g}")
        self._write(".  ".join(notes), "caption", (0.02, 0.9), 9)
        plotter.reset_camera_clipping_range()

    def add_slider(self, frame: int) -> Any:
        """The arrow keys move it too."""
        series, shown = self.series, [frame]

        def move(to: int) -> None:
            to = min(max(to, 0), len(series.steps) - 1)
            slider.GetRepresentation().SetValue(series.steps[to])
            if to != shown[0]:
                shown[0] = to
                self.show(to)
            self.plotter.render()

        look = {"color": "black", "fmt": "%.0f", "slider_width": 0.025, "tube_width": 0.006}
        ends, steps = {"pointa": (0.15, 0.155), "pointb": (0.85, 0.155)}, (0, series.last or 1)
        slider = self.plotter.add_slider_widget(lambda step: None, steps, value=series.steps[frame], **ends, **look)
        slider.GetRepresentation().ShowSliderLabelOff()
        for event in ("InteractionEvent", "EndInteractionEvent"):
            slider.AddObserver(
                event, lambda *_: move(series.frame_at(min(round(slider.GetRepresentation().GetValue()), series.last)))
            )
        self.plotter.add_key_event("Left", lambda: move(shown[0] - 1))
        self.plotter.add_key_event("Right", lambda: move(shown[0] + 1))
        return slider
