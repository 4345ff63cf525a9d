"""The surfaces of a part that have a function, with their sizes, tolerances and finishes. Lengths are in mm."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from geomgen.core.transforms import IDENTITY, Matrix

FeatureKind = Literal[
    "shaft",  # an outside cylinder
    "bore",  # an inside cylinder
    "thread",
    "tapped hole",
    "key",
    "keyway",
    "groove",  # for a retaining ring; its size is the diameter of its floor
    "face",
    "teeth",
    "track",  # a cam, a lobe or a rim that something rolls or slides on
    "fillet",
    "chamfer",
    "weld",
]


class Toleranced(NamedTuple):
    """A size with its deviations. With none, the general tolerance applies."""

    nominal: float
    upper: float = 0.0
    lower: float = 0.0
    fit: str = ""  # its class to ISO 286, such as "k6"

    @property
    def least(self) -> float:
        return self.nominal + self.lower

    @property
    def greatest(self) -> float:
        return self.nominal + self.upper

    @property
    def is_toleranced(self) -> bool:
        return self.upper != self.lower

    @property
    def deviations_text(self) -> str:
        """Such as "+0.015/+0.002" or "±0.1"; empty under the general tolerance."""
        if not self.is_toleranced:
            return ""
        if self.upper == -self.lower:
            return f"±{round(self.upper, 4):g}"
        limits = (f"{round(each, 4):+g}" if each else "0" for each in (self.upper, self.lower))
        return "/".join(limits).replace("-", "−")

    @property
    def tolerance_text(self) -> str:
        """The feature's tolerance class, or else its deviations."""
        return self.fit or self.deviations_text


@dataclass(frozen=True, eq=False)
class Feature:
    """A named surface, or a pattern of like ones: one for each of its `frames`, in the part's coordinates.

    It lies along the Z axis of a frame, between the two heights of `span`, the lower first. `size` is the diameter
    of what is round, the width of a key or keyway, the radius of a fillet and the side of a chamfer. A key or a
    keyway lies on the +X side of its frame, and its flanks reach between the two distances of `radial`; a face, a
    fillet or a chamfer lies between those two radii. The frames of a weld are places on its joint, with X the way
    that an arrow may come from, and its span is as long as the weld is thick.
    """

    name: str  # such as "bearing seat"; it is unique in its part
    kind: FeatureKind
    size: Toleranced | None = None
    span: tuple[float, float] = (0.0, 0.0)
    frames: tuple[Matrix, ...] = (IDENTITY,)
    radial: tuple[float, float] = (0.0, 0.0)
    finish: float | None = None  # Ra, µm
    designation: str = ""  # what a standard calls it, such as "M8" or "DIN 6885"
    data: tuple[tuple[str, str], ...] = ()  # such as the tooth data of a gear, as names and values
    treatment: str = ""  # of this surface alone
    # The diameter of the zone that its axis must lie in; for a keyway, the width of that of its middle plane.
    position_tolerance: float | None = None
    takes: str = ""  # of a hub's keyway: the key to order, if the shaft is the user's
