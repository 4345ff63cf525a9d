"""Chain links, each one solid, centred on z = 0 and laid out as in `planar.chain_links`.

Rollers are joined to their bushes. In a chain of several strands the bush of an inner link's rear joint runs
right across, so that the link is one solid; from outside it is the real shape.
"""

from itertools import pairwise
from typing import NamedTuple

from cadquery import Shape

from geomgen.core.features import Feature
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, same_part
from geomgen.core.profile import Profile, circle, polygon
from geomgen.core.transforms import pose
from geomgen.elements.features import bore, shaft_surface
from geomgen.planar.chain_links import link_bodies, plate_outline
from geomgen.planar.sprocket import seat_radius
from geomgen.solids import colours
from geomgen.solids.shapes import box, common, cylinder, extrude, fuse
from geomgen.solids.stacks import Layer, stack
from geomgen.standards.chains import PIN_PLAY, SIDE_PLAY, Chain
from geomgen.standards.materials import ALLOY_STEEL

_OUTER_COLOUR = "#56636f"

# A roller is shorter than its bush by this share of the inner width at each end.
_ROLLER_END = 0.015


class Links(NamedTuple):
    """A placed chain. `with_rollers` are the links that touch teeth."""

    all: list[Instance]
    with_rollers: list[Instance]


def add_links(
    builder: ModelBuilder, chain: Chain, count: int, *, closed: bool = True, z: float = 0.0, prefix: str = ""
) -> Links:
    """Put `count` links on the bodies that `link_poses(joints, closed, prefix + "link")` moves, and join them.

    A closed chain with an odd count, which must be of one strand, ends with a cranked link. An open chain
    starts with an outer link instead of an inner one, so that its first pin can pass through an anchor.
    The links have the features "pins" and "bushes", for the mates of an anchor.
    """
    kinds = [inner_link(f"{prefix}inner_link", chain), outer_link(f"{prefix}outer_link", chain)]
    parts = [kinds[(i + (not closed)) % 2] for i in range(count)]
    if closed and count % 2:
        parts[-1] = cranked_link(f"{prefix}cranked_link", chain)
    bodies = link_bodies(count, f"{prefix}link")
    instances = [builder.add(part, body, pose(z=z)) for part, body in zip(parts, bodies, strict=True)]
    links = Links(instances, [link for link in instances if link.part is not kinds[1]])
    with_pins = [link for link in links.all if any(each.name == "pins" for each in link.part.features)]
    builder.mate(links.with_rollers, "bushes", with_pins, "pins")
    builder.abut(links.with_rollers, with_pins, play=SIDE_PLAY)
    return links


def engage_chain(
    builder: ModelBuilder,
    chain: Chain,
    links: Links,
    *sprockets: Instance,
    play: float | None = None,
    repeat: float | None = None,
) -> None:
    """Each sprocket guides the chain, and must have a roller in a seat at every pose, to within the seat's `play`."""
    seat_play = 2 * seat_radius(chain) - chain.roller_diameter if play is None else play
    for wheel in sprockets:
        builder.engage(wheel, links.with_rollers, play=seat_play, repeat=repeat, guides=True)


@same_part
def inner_link(name: str, chain: Chain) -> Part:
    return _link(name, chain, "Inner", _inner_solid(chain), colours.FLEXIBLE, _bushes(chain, 0, chain.pitch))


@same_part
def outer_link(name: str, chain: Chain) -> Part:
    pitch, pin = chain.pitch, chain.pin_diameter
    pins = [Profile(circle(pin)), Profile(circle(pin, pitch))]
    plate = Profile(plate_outline(chain, chain.outer_plate_depth))
    side, over = chain.inner_link_width / 2 + SIDE_PLAY, chain.width_over_plates / 2
    layers = [Layer(pins, -over), Layer([plate], chain.strand_heights[0] - side)]
    for middle, following in pairwise(chain.strand_heights):
        round_bush = plate.with_holes(circle(chain.bush_diameter + 2 * PIN_PLAY, pitch))
        layers += [Layer(pins, middle + side), Layer([round_bush, pins[1]], following - side)]
    layers += [
        Layer(pins, chain.strand_heights[-1] + side),
        Layer([plate], over),
        Layer(pins, chain.width / 2),
    ]
    return _link(name, chain, "Outer", stack(-chain.width / 2, layers), _OUTER_COLOUR, _pins(chain, 0, pitch))


@same_part
def cranked_link(name: str, chain: Chain) -> Part:
    """An inner link at its rear and an outer link at its front, for one strand."""
    pitch, depth = chain.pitch, chain.plate_depth
    # The crank lies between the round ends of the two neighbours.
    start, end = chain.outer_plate_depth / 2, pitch - depth / 2
    crank, reach = (start + end) / 2, min(0.3 * (end - start), chain.inner_plate_thickness)
    narrow = common(
        _inner_solid(chain), box((-depth, crank + reach), (-depth, depth), (-chain.width, chain.width))
    )
    ahead = polygon(
        [(crank - reach, -depth), (2 * pitch, -depth), (2 * pitch, depth), (crank - reach, depth)]
    )
    plate = plate_outline(chain, chain.outer_plate_depth)
    waist = 0.45 * chain.outer_plate_depth * chain.waist_depth / depth
    inside, over = chain.inner_link_width / 2, chain.width_over_plates / 2
    pieces = [cylinder(chain.pin_diameter, -chain.width / 2, chain.width / 2, pitch)]
    for side in (-1, 1):
        wide = common(extrude(plate, side * (inside + SIDE_PLAY), side * over), extrude(ahead, -over, over))
        step = box(
            (crank - reach, crank + reach), (-waist, waist), (side * inside, side * (inside + SIDE_PLAY))
        )
        pieces += [wide, step]
    return _link(
        name, chain, "Cranked", fuse(narrow, *pieces), _OUTER_COLOUR, _bushes(chain, 0), _pins(chain, pitch)
    )


def _inner_solid(chain: Chain) -> Shape:
    bores = [circle(chain.pin_diameter + 2 * PIN_PLAY, x) for x in (0, chain.pitch)]
    bushes, rollers = (
        [Profile(circle(diameter, x), (hole,)) for x, hole in zip((0, chain.pitch), bores, strict=True)]
        for diameter in (chain.bush_diameter, chain.roller_diameter)
    )
    plate = [Profile(plate_outline(chain, chain.plate_depth), tuple(bores))]
    inside, outside = chain.inner_width / 2, chain.inner_link_width / 2
    roller = inside - _ROLLER_END * chain.inner_width
    layers = []
    for middle in chain.strand_heights:
        rolling = [Layer(bushes, middle - roller), Layer(rollers, middle + roller)]
        layers += [
            Layer(bushes[:1], middle - outside),
            Layer(plate, middle - inside),
            *(rolling if chain.roller_diameter > chain.bush_diameter else ()),
            Layer(bushes, middle + inside),
            Layer(plate, middle + outside),
        ]
    return stack(layers[0].top, layers[1:])


def _pins(chain: Chain, *places: float) -> Feature:
    return shaft_surface("pins", chain.pin_diameter, "", -chain.width / 2, chain.width / 2, map(pose, places))


def _bushes(chain: Chain, *places: float) -> Feature:
    """Of a chain of several strands, the first strand's: the others have a gap between them."""
    middle, half = chain.strand_heights[0], chain.inner_link_width / 2
    return bore(
        "bushes", chain.pin_diameter + 2 * PIN_PLAY, "", middle - half, middle + half, map(pose, places)
    )


def _link(name: str, chain: Chain, role: str, solid: Shape, colour: str, *features: Feature) -> Part:
    designation = f"{role} link of roller chain {chain.name} {chain.standard}".strip()
    note = "Order all the links as one length of chain, with a connecting link for each joint to be made"
    return Part(
        name,
        solid,
        ALLOY_STEEL,
        colour,
        designation,
        note,
        catalogue_mass=chain.mass * chain.pitch / 1000,
        features=features,
    )
