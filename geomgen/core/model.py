"""A machine as parts, instances, one motion and the contacts that are intended."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from geomgen.core.errors import DesignError
from geomgen.core.features import Feature
from geomgen.core.limits import MAX_PLACEMENTS, MAX_POSES
from geomgen.core.material import Material
from geomgen.core.mates import Engagement, Mate
from geomgen.core.mesh import Mesh
from geomgen.core.profile import Profile
from geomgen.core.transforms import IDENTITY, Array, Matrix

if TYPE_CHECKING:
    from cadquery import Shape

# The body that never moves.
FRAME = "frame"

Vector = tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Part:
    """One line of the parts list, in its own coordinates and in the shape in which it is made."""

    name: str
    shape: "Shape | Mesh"  # a mesh only for a part from a user's mesh file
    material: Material | None  # None for a user's part
    colour: str = "#9aa3ad"
    designation: str = ""  # what to order; a part that has one is bought, and any other is made
    note: str = ""  # for the workshop: only what its features cannot say
    profile: Profile | None = None  # the outline to cut, in the part's XY plane
    catalogue_mass: float | None = None  # kg, where the solid is a simplification
    closed: bool = True  # False for a user's open surface, which has no inside
    features: tuple[Feature, ...] = ()
    untapped: "Shape | None" = (
        None  # of a printed part: what to print, with threaded holes at their core size
    )

    def feature(self, name: str) -> Feature:
        found = [feature for feature in self.features if feature.name == name]
        known = ", ".join(feature.name for feature in self.features) or "none"
        assert len(found) == 1, f'{self.name} has {len(found)} features named "{name}". It has: {known}.'
        return found[0]

    @cached_property
    def mass(self) -> float | None:
        """The mass in kg, or None when the material is unknown."""
        if self.catalogue_mass is not None or self.material is None:
            return self.catalogue_mass
        volume = self.shape.volume if isinstance(self.shape, Mesh) else self.shape.Volume()
        return float(volume * self.material.density * 1e-9)


@dataclass(frozen=True, eq=False)
class Flex:
    """The shape of an instance that bends or stretches, in place of its part's, at an input angle.

    `mesh_at(angle, tolerance)` needs no kernel. For one tolerance it gives the same faces at every angle, and
    vertices that move continuously, so that the check can bound their travel and the viewer can blend them.

    A wall that leans as it bends is slow to check. Such a part may give the check a `stepped_at` in place of
    `mesh_at`: a stack of prisms with the sections between which the wall is straight, where its gaps are least.

    A long part with a fine mesh may give `near(mesh, box)`: a closed piece of it, with all that is in the box.

    If it `abuts_unbent`, others bear only on faces that keep their shape, which the part's own solid shows.
    """

    mesh_at: Callable[[float, float], Mesh]
    solid_at: Callable[[float], "Shape"]
    stepped_at: Callable[[float, float], Mesh] | None = None
    near: Callable[[Mesh, Array], Mesh] | None = None
    abuts_unbent: bool = False

    def checked_at(self, angle: float, tolerance: float) -> Mesh:
        return (self.stepped_at or self.mesh_at)(angle, tolerance)


@dataclass(frozen=True, eq=False)
class Instance:
    """A part, placed on a body. Instances on one body move as one."""

    name: str
    part: Part
    body: str = FRAME
    placement: Matrix = field(default_factory=lambda: IDENTITY)
    flex: Flex | None = None
    path: str = ""  # in a user's file "sub/assembly/part", and in a layout "ITEM/sub/assembly/part"


@dataclass(frozen=True)
class Mount:
    """A free shaft end or a bore, where another machine is joined. It is given at input angle 0, in mm.

    `point` is the centre of the shaft's end face or of the bore's mouth, and the unit vector `axis` points from
    there away from the machine. `length` is how much of it is free. `key_direction` is the unit vector from the
    axis to its key or keyway, if it has one.
    """

    name: str
    type: Literal["shaft", "bore"]
    diameter: float
    length: float
    point: Vector
    axis: Vector
    instance: str  # the name of the instance that has it
    key_direction: Vector | None = None

    def moved(self, matrix: Matrix) -> "Mount":
        """The same mount after a rigid placement."""

        def placed(vector: Vector, weight: float = 0.0) -> Vector:
            x, y, z, _ = map(float, matrix @ (*vector, weight))
            return x, y, z

        key = placed(self.key_direction) if self.key_direction else None
        return replace(self, point=placed(self.point, 1.0), axis=placed(self.axis), key_direction=key)


@dataclass(frozen=True, eq=False)
class LayoutItem:
    """A design or a file in a layout, for the editor. A place that is itself a layout has several."""

    name: str
    path: str  # what the paths of its parts begin with, before the first slash
    place: int  # the index of the layout's place that holds it
    matrix: Matrix  # where that place is, also if it is mounted
    mounts: Callable[[], tuple[Mount, ...]]  # in the layout's coordinates; finding a file's takes a while
    seated: Mapping[
        str, int | None
    ]  # by a mount's name, the place whose `mount` fills it; None within a place


@dataclass(frozen=True)
class Allowance:
    """What the user allows between any instance in `first` and any in `second`, in place of the usual rule.

    It has either the greatest depth of `overlap`, of which 0 allows touching, or the least `clearance`.
    """

    first: frozenset[str]
    second: frozenset[str]
    reason: str
    overlap: float | None = None
    clearance: float | None = None


@dataclass(frozen=True)
class Motion:
    """Where every body is at an input angle in degrees. It is continuous, and defined for any angle.

    Within `cycle`, every body goes through all of its positions: a reducer's output makes a whole turn.
    After `repeat`, each set of meshing parts is back in the same arrangement, with like teeth, links and
    rollers in each other's places. `step` is short enough for the motion to be smooth within it.
    `to_shorten` tells the user what to change if the motion is too long to check. It may name the `{percent}` of it
    that would do.
    A motion that goes to and fro `reverses_at` an angle, and again half a cycle later.
    """

    poses: Callable[[float], Mapping[str, Matrix]]
    cycle: float = 360.0
    repeat: float | None = None
    step: float = 2.0
    to_shorten: str = ""
    reverses_at: float | None = None

    @property
    def span(self) -> float:
        """The input angle through which the check must follow it."""
        return min(self.repeat or self.cycle, self.cycle)

    def refuse_endless(self) -> None:
        poses, bodies = math.ceil(self.span / self.step - 1e-9) + 1, len(self.poses(0.0))
        if poses <= (most := min(MAX_POSES, MAX_PLACEMENTS // max(bodies, 1))):
            return
        of_bodies = f" for {bodies:,} moving bodies" if most < MAX_POSES else ""
        advice = self.to_shorten.format(percent=max(99 * most // poses, 1))
        raise DesignError(
            f"The motion repeats only after {poses:,} poses, past the interference check's limit of {most:,}"
            f"{of_bodies}. "
            + f"{advice} For the numbers alone, use calc. To try one pose, use check with --at.".lstrip()
        )


@dataclass(frozen=True)
class Contact:
    """Any instance named in `first` may touch any in `second`. None may penetrate.

    A `running` contact rolls, or comes and goes, as teeth do. Its `repeat` is the input angle after which
    that contact is the same again, where that is shorter than the motion's.
    """

    first: frozenset[str]
    second: frozenset[str]
    running: bool = False
    repeat: float | None = None


@dataclass(frozen=True)
class Dimension:
    """A main dimension for the drawing, at input angle 0. Its figure is the distance between its two points.

    Points are (x, y) in the front view, seen from +Z, and (x, z) in the section through y = 0.
    """

    view: Literal["front", "section"]
    start: tuple[float, float]
    end: tuple[float, float]
    prefix: str = ""  # "⌀" for a diameter, "R" for a radius
    suffix: str = ""  # a fit or a few words: "H7", "pin circle"


@dataclass(frozen=True, eq=False)
class Model:
    """A machine that stands still has no motion.

    A layout has `members`: models in its own coordinates that move independently of each other. Its own
    instances and motion are all of theirs, driven by one angle, which is how it is exported and shown.
    In a model that is `foreign`, made of a user's parts, touching needs no declaration.

    Members with the same `drive` are not independent: their motions and flexes all take the angle of that one drive.
    Each should keep its own `cycle`, `repeat` and `step`, in that angle; the check finds their joint cycle.
    A layout's `contacts` between two members are the seats of its mounts. Of two `allowances` for a pair,
    the later one holds.
    """

    name: str
    instances: tuple[Instance, ...]
    motion: Motion | None = None
    contacts: tuple[Contact, ...] = ()
    dimensions: tuple[Dimension, ...] = ()
    front_hides: frozenset[str] = frozenset()  # parts or instances left out of the front view and the picture
    members: tuple["Model", ...] = ()
    foreign: bool = False
    undecided: tuple[str, ...] = ()  # a message for each of the user's parts that is no closed solid
    repaired: tuple[str, ...] = ()  # a message for each of the user's parts that was mended on reading
    mounts: tuple[Mount, ...] = ()
    allowances: tuple[Allowance, ...] = ()
    one_piece: bool = False  # its instances are not checked against each other
    warnings: tuple[str, ...] = ()  # doubts about a user's file that do not fail the check
    drive: str = ""
    notes: tuple[str, ...] = ()  # how a layout's items are joined, and all that it leaves out or allows
    mates: tuple[Mate, ...] = ()
    engagements: tuple[Engagement, ...] = ()
    ground: frozenset[str] = frozenset()  # the instances that the user's own structure holds
    items: tuple[LayoutItem, ...] = ()
    rotation: int = 1  # −1 for a machine that works towards negative input angles
    original: "Model | None" = (
        None  # for a mechanism in a layout: its model before it was placed, with its mates
    )

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        """Each part once, in the order of the item numbers."""
        return tuple(dict.fromkeys(instance.part for instance in self.instances))

    def placements(self, angle: float) -> list[Matrix]:
        """Where each instance is at an input angle."""
        poses = {FRAME: IDENTITY, **(self.motion.poses(angle) if self.motion else {})}
        return [poses[instance.body] @ instance.placement for instance in self.instances]
