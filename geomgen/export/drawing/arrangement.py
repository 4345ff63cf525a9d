"""Where the two views go on the sheet, at the largest standard scale at which they fit with their dimensions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geomgen.core.model import Dimension
from geomgen.core.transforms import IDENTITY, Array, Matrix, about_x, apply, pose
from geomgen.export.drawing.balloons import ROW
from geomgen.export.drawing.canvas import grown
from geomgen.export.drawing.dimensions import Annotations, lay_out
from geomgen.export.drawing.paper import Scale
from geomgen.export.drawing.views import View

# Beside the front view, for the marks of the cutting plane; and above the section, for its heading.
MARK_ROOM = 7.0
HEADING_ROOM = 6.0

_GAP = 4.0


@dataclass(frozen=True, eq=False)
class Panel:
    """A view with its dimensions."""

    view: View
    dimensions: list[Dimension]
    margins: tuple[float, float]

    def annotations(self) -> Annotations:
        return lay_out(self.dimensions, self.view, grown(self.view.box, self.margins))

    @cached_property
    def box(self) -> Array:
        return self.annotations().box(grown(self.view.box, self.margins))

    def moved(self, by: Array) -> "Panel":
        return replace(self, view=replace(self.view, origin=self.view.origin + by))


@dataclass(frozen=True, eq=False)
class Arrangement:
    """The section is under the front view and in line with it, or beside it and `turned` a quarter turn."""

    scale: Scale
    front: Panel
    section: Panel
    turned: bool
    heading: Array  # the middle of the section's heading


def arrange(bounds: Array, dimensions: list[Dimension], area: Array, allowed: list[Scale]) -> Arrangement:
    size = bounds[1] - bounds[0]
    candidates = [s for s in allowed if np.all(size[:2] * s.on_canvas < area[1] - area[0])] or allowed[-1:]
    for scale in candidates:
        front = _panel("front", IDENTITY, bounds, dimensions, scale)
        sections = [
            _panel("section", pose(turn=turn) @ about_x(-90), bounds, dimensions, scale) for turn in (0, 90)
        ]
        for turned, rows in ((False, 0), (True, 1), (False, 1), (True, 0)):
            arrangement, fits = _tried((front, sections[turned]), area, scale, turned, rows)
            if fits:
                return arrangement
    return arrangement


def _panel(name: str, matrix: Matrix, bounds: Array, dimensions: list[Dimension], scale: Scale) -> Panel:
    view = View(matrix, np.sort(apply(matrix, bounds), axis=0), scale.on_canvas, np.zeros(2))
    return Panel(view, [d for d in dimensions if d.view == name], (MARK_ROOM * (name == "front"), 0.0))


def _tried(
    panels: tuple[Panel, Panel], area: Array, scale: Scale, turned: bool, rows: int
) -> tuple[Arrangement, bool]:
    """Room is kept for a row of balloons at both ends of each view, along the paper's axis `rows`."""
    # The views follow each other `along` one axis of the paper, and are in line `across` it.
    along, across = (0, 1) if turned else (1, 0)
    boxes = np.array([grown(panel.box, ROW * np.eye(2)[rows]) for panel in panels])
    boxes[1, 0, 1] -= HEADING_ROOM
    shifts = np.zeros((2, 2))
    if turned:
        shifts[:, across] = [-panel.view.box[:, across].mean() for panel in panels]
    sides = boxes[:, :, across] + shifts[:, across, None]
    low, high = sides.min(), sides.max()
    lengths = boxes[:, 1, along] - boxes[:, 0, along]
    spare = area[1] - area[0]
    spare[along] -= lengths.sum() + _GAP
    spare[across] -= high - low

    shifts[:, across] += area[0, across] + spare[across] / 2 - low
    starts = area[0, along] + spare[along] * np.array([0.28, 0.72]) + (0, lengths[0] + _GAP)
    shifts[:, along] = starts - boxes[:, 0, along]
    front, section = (panel.moved(shift) for panel, shift in zip(panels, shifts, strict=True))
    heading = np.array(
        [section.view.box[:, 0].mean(), boxes[1, 0, 1] + shifts[1, 1] + HEADING_ROOM / 2 - 0.5]
    )
    return Arrangement(scale, front, section, turned, heading), bool(spare.min() >= 0)
