"""The solids of bearings, cam followers and retaining rings. Asking twice for one part gives the same object."""

from geomgen.core.features import Feature, Toleranced
from geomgen.core.model import FRAME, Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.profile import polygon
from geomgen.core.transforms import IDENTITY, Matrix, pose
from geomgen.elements.bearing.ring import RetainingRing
from geomgen.elements.bearing.rolling import RollingBearing
from geomgen.elements.features import shaft_surface
from geomgen.solids import colours
from geomgen.solids.shapes import revolve, tube, turned
from geomgen.standards.bearings import TYPE_NAMES, Bearing, CamFollower
from geomgen.standards.cam_followers import COLLAR
from geomgen.standards.fits import toleranced
from geomgen.standards.materials import BEARING_STEEL, SPRING_STEEL
from geomgen.standards.retaining_rings import RingSize

# How far a ring may be under its size in the normal class of ISO 492: the size up to, in mm, and µm.
_BORE_TOLERANCES = ((18, 8), (30, 10), (50, 12), (80, 15), (120, 20), (180, 25), (250, 30))
_OUTSIDE_TOLERANCES = (
    *((18, 8), (30, 9), (50, 11), (80, 13), (120, 15)),
    *((150, 18), (180, 25), (250, 30), (315, 35), (400, 40)),
)

_WIDTH_TOLERANCES = ((50, 120), (80, 150), (180, 200), (250, 300))

# How far a retaining ring may be under its thickness, in mm. It is assumed.
_RING_THINNER = 0.08


@same_part
def bearing_part(name: str, size: Bearing) -> Part:
    """A bearing's envelope, centred on z = 0, with the features "bore" and "outside".

    A cam follower is seated on z = 0, with its roller above and its stud below; its features are "stud" and "outside".
    """
    if isinstance(size, CamFollower):
        top = COLLAR + size.width
        solid = turned(
            -size.shank, (size.stud, 0), ((size.stud + size.diameter) / 2, COLLAR), (size.diameter, top)
        )
        features: tuple[Feature, ...] = (
            shaft_surface("stud", size.stud, "h7", -size.shank, 0),
            Feature("outside", "track", Toleranced(size.diameter), (COLLAR, top)),
        )
    else:
        span = -size.width / 2, size.width / 2
        if size.type == "needle":
            solid, inside = tube(size.diameter, size.bore, *span), toleranced(size.bore, "F8")
        else:
            solid, inside = revolve(polygon(_section(size))), _ring_size(size.bore, _BORE_TOLERANCES)
        outside = _ring_size(size.diameter, _OUTSIDE_TOLERANCES)
        if size.type == "needle":
            outside = Toleranced(size.diameter, 0.02, 0.0)  # a cup is oversize until it is pressed in
        narrower = -0.3 if size.type == "needle" else _ring_size(size.bore, _WIDTH_TOLERANCES).lower
        features = (
            Feature("bore", "bore", inside, span),
            Feature("outside", "shaft", outside, span),
            Feature("width", "face", Toleranced(size.width, 0.0, narrower), span),
        )
    kind = "Ball bearing" if size.type == "ball" else TYPE_NAMES[size.type].capitalize()
    ratings = f"Ratings of at least C = {size.dynamic_rating / 1000:g} kN and C0 = {size.static_rating / 1000:g} kN."
    note = f"{size.closure.capitalize()}. {ratings}"
    designation = f"{kind} {size.designation}"
    return Part(
        name,
        solid,
        BEARING_STEEL,
        colours.BEARING,
        designation,
        note,
        catalogue_mass=size.mass,
        features=features,
    )


def add_bearing(
    builder: ModelBuilder,
    bearing: RollingBearing,
    placement: Matrix = IDENTITY,
    body: str = FRAME,
    *,
    shaft: tuple[Instance, str] | None = None,
    housing: tuple[Instance, str] | None = None,
    name: str = "",
) -> Instance:
    """Place a bearing, and mate it with the seats that are given, each as an instance and its feature.

    A cam follower's stud goes in the `housing`. The part is named after the element unless `name` is given.
    """
    placed = builder.add(bearing_part(name or bearing.name, bearing.size), body, placement)
    if shaft:
        builder.mate(*shaft, placed, "bore")
    if housing:
        builder.mate(*housing, placed, "stud" if bearing.size.type == "follower" else "outside")
    return placed


@same_part
def ring_part(name: str, size: RingSize) -> Part:
    """Rising from z = 0, with the feature "seat". It is shown closed, without its lugs."""
    inside, outside = sorted((size.groove_diameter, size.free_diameter))
    seat = Feature(
        "seat", "shaft" if size.in_bore else "bore", Toleranced(size.groove_diameter), (0.0, size.thickness)
    )
    solid, designation = tube(outside, inside, 0, size.thickness), f"Retaining ring {size.designation}"
    thickness = Feature("thickness", "face", Toleranced(size.thickness, 0.0, -_RING_THINNER), seat.span)
    return Part(name, solid, SPRING_STEEL, colours.FASTENER, designation, features=(seat, thickness))


def add_ring(
    builder: ModelBuilder,
    ring: RetainingRing,
    on: Instance,
    groove: str,
    holds: Instance,
    away: int,
    *,
    name: str = "",
) -> Instance:
    """Put a ring in this groove, against the instance that it `holds`. `away` is as in `ring.groove`."""
    feature = on.part.feature(groove)
    bottom = feature.span[0] if away > 0 else feature.span[1] - ring.size.thickness
    placement = on.placement @ feature.frames[0] @ pose(z=bottom)
    placed = builder.add(ring_part(name or ring.name, ring.size), on.body, placement)
    builder.mate(on, groove, placed, "seat")
    builder.abut(holds, placed)
    return placed


def _section(size: Bearing) -> list[tuple[float, float]]:
    """The corners are chamfered to clear the greatest fillet, and the seals are set back between the rings."""
    bore, outside, side, corner = size.bore / 2, size.diameter / 2, size.width / 2, size.fillet
    inner, outer, seal = size.shoulder / 2, size.housing_shoulder / 2, 0.85 * side
    upper = [(bore, side - corner), (bore + corner, side), (inner, side), (inner, seal)]
    upper += [(outer, seal), (outer, side), (outside - corner, side), (outside, side - corner)]
    return upper + [(radius, -z) for radius, z in reversed(upper)]


def _ring_size(size: float, tolerances: tuple[tuple[int, int], ...]) -> Toleranced:
    return Toleranced(size, 0.0, -next(under for up_to, under in tolerances if size <= up_to) / 1000)
