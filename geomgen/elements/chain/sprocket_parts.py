"""Sprockets with side chamfers, a row of teeth for each strand, and a hub."""

import math
from collections.abc import Sequence
from functools import lru_cache

from cadquery import Compound, Shape, Wire
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing, BRepBuilderAPI_Transform
from OCP.ShapeAnalysis import ShapeAnalysis_FreeBounds

from geomgen.core.digits import round_down
from geomgen.core.features import Feature
from geomgen.core.model import Part
from geomgen.core.profile import Contour, Profile, circle, contour, moved, polygon, repeated
from geomgen.core.transforms import Matrix, pose
from geomgen.elements.bolted_joint import Pattern
from geomgen.elements.chain.sprocket import ChainSprocket
from geomgen.elements.features import working_surface
from geomgen.elements.hub import Hub
from geomgen.elements.hub.parts import stack_on_hub
from geomgen.planar.sprocket import Sprocket
from geomgen.solids import colours
from geomgen.solids.reuse import reused
from geomgen.solids.shapes import common, extrude, face, faces_of, location, revolve
from geomgen.solids.stacks import Layer, Walls, stack

_SEWING_TOLERANCE = 1e-5


def sprocket_part(
    sprocket: ChainSprocket,
    hub: Hub,
    span: tuple[float, float] | None = None,
    *,
    key_turn: float | None = None,
    name: str = "",
    colour: str = colours.OUTPUT,
    note: str = "",
    lightened: bool = False,
) -> Part:
    """A keyed sprocket with a gap on +X and its teeth centred on z = 0, with "teeth" and the hub's features.

    The hub is at most `wheel.largest_hub` across. It is centred too, unless `span` gives the heights of its ends.
    The keyway lies under the first tooth, unless `key_turn` gives its angle. A `lightened` one of steel has
    holes between its hub and its rim, if there is room.
    """
    wheel = sprocket.wheel
    face, end = span or (-hub.length / 2, hub.length / 2)
    turn = 180 / wheel.teeth if key_turn is None else key_turn
    bore = hub.joint.bore_outline(turn)
    windows = _windows(wheel, hub.diameter) if lightened and sprocket.material.is_steel else ()
    bottom, layers = _layers(wheel, [bore], (hub.diameter, min(face, end), max(face, end)), None, windows)
    return Part(
        name or sprocket.name,
        stack_on_hub(hub, bottom, layers, face, end, turn),
        sprocket.material,
        colour,
        note=note,
        profile=Profile(wheel.outline(), (bore, *windows)),
        features=(sprocket_teeth(sprocket), *hub.features(face, end, turn)),
    )


def _windows(wheel: Sprocket, hub: float) -> tuple[Contour, ...]:
    """With holes of 1.5 pitches or more, the spokes bear under 30 MPa at any pull that the chain endures."""
    diameter, middle = round_down(0.35 * (wheel.largest_hub - hub)), round_down((wheel.largest_hub + hub) / 2)
    if diameter < 1.5 * wheel.chain.pitch:
        return ()
    return tuple(Pattern.circle(middle, int(math.pi * middle / (1.6 * diameter))).contours(diameter))


def sprocket_teeth(sprocket: ChainSprocket, rows: Sequence[float] | None = None) -> Feature:
    """The feature "teeth" of a `sprocket_solid` with these `rows`, for a sprocket that is not keyed."""
    wheel = sprocket.wheel
    middles, half = rows or wheel.chain.strand_heights, wheel.tooth_width / 2
    return working_surface(
        "teeth",
        "teeth",
        sprocket.material,
        middles[0] - half,
        middles[-1] + half,
        3.2,
        teeth=f"{wheel.teeth}",
        chain=wheel.chain.name,
        tooth_form="ISO 606" if wheel.standard else "to the outline",
        pitch_diameter=f"{wheel.pitch_diameter:.2f}",
        root_diameter=f"{wheel.root_diameter:.2f} h11",
        tip_diameter=f"{wheel.tip_diameter:g}",
        tooth_width=f"{wheel.tooth_width:g} h14",
    )


@reused
def sprocket_solid(
    wheel: Sprocket,
    holes: Sequence[Contour],
    hub: tuple[float, float, float] | None = None,
    rows: Sequence[float] | None = None,
    windows: Sequence[Contour] = (),
) -> Shape:
    """A sprocket with a gap on +X and `holes`, such as a `keyed_bore`, right through it.

    `hub` is its diameter, at most `wheel.largest_hub`, and the heights of its two ends. `rows` are the heights
    of the middles of the rows of teeth: by default one for each strand. Several rows need a hub to join them.
    `windows` are holes in the rows alone.
    """
    return stack(*_layers(wheel, holes, hub, rows, windows))


def _layers(
    wheel: Sprocket,
    holes: Sequence[Contour],
    hub: tuple[float, float, float] | None,
    rows: Sequence[float] | None,
    windows: Sequence[Contour],
) -> tuple[float, list[Layer]]:
    half = wheel.tooth_width / 2
    middles = wheel.chain.strand_heights if rows is None else rows
    diameter, bottom, top = hub or (0.0, middles[0] - half, middles[0] + half)
    barrel = [Profile(circle(diameter), tuple(holes))]
    _, edge = _rim(wheel)
    layers, reached = [], min(bottom, middles[0] - half)
    start = reached
    for middle in middles:
        if middle - half > reached + _SEWING_TOLERANCE:
            layers.append(Layer(barrel, middle - half))
        reached = middle + half
        layers.append(Layer([Profile(edge, (*holes, *windows))], reached, _walls(wheel, middle)))
    if top > reached + _SEWING_TOLERANCE:
        layers.append(Layer(barrel, top))
    return start, layers


@lru_cache(maxsize=16)
def _rim(wheel: Sprocket) -> tuple[Shape, Contour]:
    """The faces of one row of teeth, and the outline of its flat sides. One tooth is cut, and the rest copied."""
    half, tip = wheel.tooth_width / 2, wheel.tip_diameter / 2
    height, depth = wheel.chamfer
    falling, seat, rising, land = wheel.sector()
    tooth = contour([rising, land, *moved([falling], turn=360 / wheel.teeth)])
    # The cones run a little past both ends, so that no edge of the tool lies in a face of the tooth.
    slope, beyond = depth / height, height / 4
    upper = [(0, half + slope * beyond), (tip - height - beyond, half + slope * beyond)]
    upper.append((tip + beyond, half - depth - slope * beyond))
    blank = revolve(polygon(upper + [(radius, -z) for radius, z in reversed(upper)]))
    pieces = common(extrude(tooth, -half, half), blank), extrude(contour([seat]), -half, half)
    curved = [each for piece in pieces for each in faces_of(piece.wrapped) if each.geomType() != "PLANE"]
    sector, sewing = Compound.makeCompound(curved), BRepBuilderAPI_Sewing(_SEWING_TOLERANCE)
    for i in range(wheel.teeth):
        sewing.Add(_copied(sector, pose(turn=360 * i / wheel.teeth)).wrapped)
    sewing.Perform()
    rim = Shape.cast(sewing.SewedShape())
    chamfer = next(each for each in faces_of(rim.wrapped) if each.geomType() == "CONE")
    if chamfer.normalAt().z * chamfer.Center().z < 0:
        rim = Shape.cast(rim.wrapped.Reversed())
    return rim, repeated(wheel.sector(2 * (tip - height)), wheel.teeth)


@reused
def _walls(wheel: Sprocket, height: float) -> Walls:
    rim = _copied(_rim(wheel)[0], pose(z=height))
    ends = Shape.cast(ShapeAnalysis_FreeBounds(rim.wrapped, False, False).GetClosedWires()).Wires()
    bottom, top = sorted(map(_anticlockwise, ends), key=lambda end: end.startPoint().z)
    return Walls(faces_of(rim.wrapped), bottom, top)


def _copied(shape: Shape, matrix: Matrix) -> Shape:
    """With the placement in its geometry. Every later step is slower on faces that carry one."""
    return Shape.cast(
        BRepBuilderAPI_Transform(shape.wrapped, location(matrix).wrapped.Transformation(), True).Shape()
    )


def _anticlockwise(end: Wire) -> Wire:
    """The wire, running so that it bounds the area round the axis."""
    plane = face(circle(1), end.startPoint().z)
    area = BRepBuilderAPI_MakeFace(plane._geomAdaptor(), end.wrapped, False).Face()
    return end if Shape.cast(area).Area() > 0 else Wire(end.wrapped.Reversed())
