"""The sizes of the rocker linkage. From the gears upwards: the driving arm, the lever, the fixed cam, the cover."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from geomgen.core.digits import round_up
from geomgen.core.errors import fault
from geomgen.elements.shaft import ring_room
from geomgen.mechanisms.correctors.cam_corrector.layout import Layout, Span, pin_size
from geomgen.mechanisms.correctors.cam_corrector.linkages import (
    PINION_TEETH,
    Rocker,
    greatest_lead,
    synthesised,
)
from geomgen.planar.gear_teeth import ADDENDUM, DEDENDUM
from geomgen.standards.cam_followers import COLLAR

# The cam's radius as a fraction of the pinion's distance from the axis: outside these no lever suits it.
_CAM_FRACTIONS = (0.6, 1.15)


@dataclass(frozen=True)
class RockerLayout(Layout):
    @property
    def wheel_teeth(self) -> int:
        return round(PINION_TEETH * self.swing_ratio)

    @property
    def pivot_radius(self) -> float:
        return self.module * (self.wheel_teeth + PINION_TEETH) / 2

    @cached_property
    def usual_cam_radius(self) -> float:
        """Three teeth need so much lead that only a short lever, square to the arm, keeps the pressure angle."""
        return round_up((1.0 if self.teeth == 3 else 0.9) * self.pivot_radius, 0.5)

    @cached_property
    def linkage(self) -> Rocker:
        shortest = max(16 * self.module, self.pivot_boss + self.follower_seat + 2)
        shortest = max(shortest, 1.5 * abs(self.pivot_radius - self.cam_radius))
        return _smoothest(
            Rocker(
                self.teeth,
                self.module,
                self.wheel_teeth,
                self.cam_radius,
                round_up(shortest),
                self.free_links,
            )
        )

    @property
    def segment_teeth(self) -> int:
        """Two at each side of those that pass the line of centres."""
        return 2 * (2 + math.ceil(greatest_lead(self.teeth, self.free_links) * self.wheel_teeth / math.tau))

    @property
    def segment_body(self) -> float:
        """The radius of the segment round its hub."""
        return self.hub_diameter / 2 + 1

    @property
    def pilot_level(self) -> float:
        """The pilot bearing lies in the plane of the teeth, whose two forces then cancel in the segment."""
        return 0.0

    @property
    def pivot(self) -> float:
        return pin_size(10 * self.module)

    @cached_property
    def pivot_span(self) -> Span:
        """The driving arm."""
        bottom = max(self.face_width, self.bearing.width) / 2 + self.gap
        return Span(bottom, bottom + round_up(1.7 * self.bearing.bore))

    @property
    def pinion_top(self) -> float:
        """The pinion reaches up to the flange of its bush."""
        return self.pivot_span.bottom - self.gap

    @cached_property
    def lever_bottom(self) -> float:
        return self.pivot_span.top + self.gap

    @cached_property
    def cam_bottom(self) -> float:
        return self.lever.top + ring_room(self.pivot) + self.gap + COLLAR

    @cached_property
    def cover_bottom(self) -> float:
        return self.cam_top

    @property
    def lowest(self) -> float:
        return -self.face_width / 2

    @property
    def output_disc(self) -> tuple[float, float]:
        return self.module * self.wheel_teeth / 2, self.face_width

    @cached_property
    def swept_radius(self) -> float:
        round_pivot = max(self.module * (PINION_TEETH / 2 + ADDENDUM), self.pivot_boss)
        return max(self.pivot_radius + round_pivot, self.cam_outside / 2)

    @property
    def cover_wall(self) -> float:
        """The wall thickness between the pocket of the cover's bearing and the holes for the inner ring's screws."""
        return (self.cam_screw_circle(-1) - self.cam_thread.clearance_hole - self.bearing.diameter) / 2

    @cached_property
    def follower_is_too_large(self) -> bool:
        return super().follower_is_too_large or self.cover_wall < 1

    def gear_faults(self) -> Iterator[str]:
        yield from super().gear_faults()
        # The segment's roots must be a module clear of its hub.
        least = round_up(2 * (self.segment_body / self.module + DEDENDUM + 1) / PINION_TEETH, 0.05)
        if self.swing_ratio < least:
            problem = "the segment would be smaller than its hub"
            yield fault("swing_ratio", self.swing_ratio, problem, f"Use at least {least:g}")
        least, most = (round(2 * fraction * self.pivot_radius) for fraction in _CAM_FRACTIONS)
        if not least <= 2 * self.cam_radius <= most:
            problem = f"out of the lever's reach with a module of {self.module:g} mm"
            yield fault("cam_diameter", 2 * self.cam_radius, problem, f"Use {least:g} to {most:g} mm")

    def cam_faults(self) -> Iterator[str]:
        if self.linkage.lever > self.pivot_radius:
            remedy = "Use a smaller one, or a larger module"
            yield fault("follower_diameter", self.follower.diameter, "too large for the lever", remedy)
        else:
            yield from super().cam_faults()


@lru_cache(maxsize=256)
def _smoothest(shortest: Rocker) -> Rocker:
    """The layout whose lever gives the lowest pressure angle. That lever is no shorter than this layout's."""
    levers = np.round(np.linspace(shortest.lever, max(0.85 * shortest.pivot_radius, shortest.lever), 12))
    rockers = [replace(shortest, lever=float(lever)) for lever in dict.fromkeys(levers)]
    return min(rockers, key=lambda rocker: synthesised(rocker, 25).pressure_angles.max())
