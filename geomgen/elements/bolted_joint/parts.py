"""Screws, nuts and washers, and their places in a joint. Threads are plain cylinders of the nominal diameter.

Asking twice for one part gives the same object, so it is stored once however often it is placed.
"""

from geomgen.core.digits import round_down
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.profile import Profile, circle
from geomgen.core.transforms import Matrix, about_x, pose
from geomgen.elements.bolted_joint.joint import BoltedJoint, thread_feature
from geomgen.elements.bolted_joint.preload import tightening_note
from geomgen.elements.features import bore
from geomgen.planar.outlines import hexagon
from geomgen.solids import colours
from geomgen.solids.shapes import extrude, tube
from geomgen.solids.stacks import Layer, stack
from geomgen.standards.fasteners import PropertyClass, Thread, screw_steel
from geomgen.standards.materials import S355

# A placed part, and the name of one of its features.
Holes = tuple[Instance, str]


@same_part
def screw(
    name: str, thread: Thread, length: float, property_class: PropertyClass = "8.8", note: str = ""
) -> Part:
    """A socket head screw with the feature "thread". Its head sits on z = 0, and its shank goes down."""
    size, head = thread.diameter, Profile(circle(thread.head_diameter))
    socket = head.with_holes(hexagon(thread.socket))
    solid = stack(
        -length, [Layer([Profile(circle(size))], 0), Layer([head], size / 2), Layer([socket], size)]
    )
    return Part(
        name,
        solid,
        screw_steel(property_class),
        colours.FASTENER,
        f"Screw ISO 4762 {thread.name}×{length:g}-{property_class}",
        note,
        features=(thread_feature("thread", "thread", thread, -length, 0),),
    )


@same_part
def nut(
    name: str, thread: Thread, property_class: PropertyClass = "8.8", note: str = "", locking: bool = False
) -> Part:
    """A nut with the feature "thread". It sits on z = 0 and rises from it. A `locking` one has a plastic insert."""
    height, standard = (
        (thread.lock_nut_height, "Lock nut ISO 7040") if locking else (thread.nut_height, "Nut ISO 4032")
    )
    return _nut(
        name,
        thread,
        height,
        f"{standard} {thread.name}-{round_down(float(property_class)):g}",
        property_class,
        note,
    )


@same_part
def thin_nut(name: str, thread: Thread, note: str = "") -> Part:
    """As `nut`. Two of them lock each other with no friction of their own, and carry about half of a full preload."""
    return _nut(name, thread, thread.thin_nut_height, f"Thin nut ISO 4035 {thread.name}-04", "8.8", note)


def _nut(
    name: str, thread: Thread, height: float, designation: str, property_class: PropertyClass, note: str
) -> Part:
    return Part(
        name,
        extrude(Profile(hexagon(thread.across_flats), (circle(thread.diameter),)), 0, height),
        screw_steel(property_class),
        colours.FASTENER,
        designation,
        note,
        features=(thread_feature("thread", "tapped hole", thread, 0, height),),
    )


@same_part
def washer(name: str, thread: Thread, property_class: PropertyClass = "8.8") -> Part:
    """A washer with the feature "bore". It sits on z = 0 and rises from it."""
    hardness = 200 if property_class == "8.8" else 300
    return Part(
        name,
        tube(thread.washer_diameter, thread.washer_bore, 0, thread.washer_thickness),
        S355,
        colours.BEARING,
        f"Washer ISO 7089-{thread.diameter:g}-{hardness} HV",
        features=(bore("bore", thread.washer_bore, "", 0, thread.washer_thickness),),
    )


def add_screws(
    builder: ModelBuilder, joint: BoltedJoint, name: str, place: Matrix, *through: Holes, abut: bool = True
) -> list[Part]:
    """Place and mate the joint's screws, with their washers and nuts. Returns the parts on the side of the heads.

    `place` is the pattern's frame on the face under the heads, with Z pointing out of it. `through` lists the holes
    from the heads onwards, and ends with the tapped ones unless the joint has nuts. Each of those parts is declared
    to bear on the next, unless `abut` is false.
    """
    thread, grade, first = joint.thread, joint.property_class, through[0][0]
    part = screw(name, thread, joint.length, grade, tightening_note(joint.tightening_torque))
    frames = joint.pattern.frames(place)
    lift = joint.has_washer * thread.washer_thickness
    screws = [builder.add(part, first.body, frame @ pose(z=lift)) for frame in frames]
    washers = _add_washers(builder, joint, name, frames, first, (screws, "thread"))
    builder.abut(washers or first, screws)
    for instance, holes in through:
        builder.mate(instance, holes, screws, "thread")
    for (upper, _), (lower, _) in zip(through, through[1:] if abut else (), strict=False):
        builder.abut(lower, upper)
    if joint.tapped is None:
        behind = tuple(frame @ pose(z=-joint.grip) @ about_x(180) for frame in frames)
        last, lock = through[-1][0], nut(f"{name}_nut", thread, grade)
        under = _add_washers(builder, joint, name, behind, last, (screws, "thread"))
        nuts = [builder.add(lock, last.body, frame @ pose(z=lift)) for frame in behind]
        builder.abut(under or last, nuts)
        builder.mate(screws, "thread", nuts, "thread")
    return [part, *(each.part for each in washers[:1])]


def add_nut(builder: ModelBuilder, nut: Part, washer: Part, pin: Instance, seat: Matrix) -> Instance:
    """Put a washer on `seat` and a nut on that, on the pin's "thread". Returns the washer, for the caller to abut."""
    under = builder.add(washer, pin.body, seat)
    above = builder.add(nut, pin.body, seat @ pose(z=washer.feature("bore").span[1]))
    builder.mate(pin, "thread", under, "bore")
    builder.mate(pin, "thread", above, "thread")
    builder.abut(under, above)
    return under


def _add_washers(
    builder: ModelBuilder,
    joint: BoltedJoint,
    name: str,
    frames: tuple[Matrix, ...],
    clamped: Instance,
    shanks: tuple[list[Instance], str],
) -> list[Instance]:
    if not joint.has_washer:
        return []
    part = washer(f"{name}_washer", joint.thread, joint.property_class)
    washers = [builder.add(part, clamped.body, frame) for frame in frames]
    builder.abut(clamped, washers)
    builder.mate(*shanks, washers, "bore")
    return washers
