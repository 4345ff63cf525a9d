"""Cross bars, and the screws that hold a part between the side plates."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from cadquery import Shape

from geomgen.core.features import Feature
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder
from geomgen.core.names import label_for
from geomgen.core.profile import Profile, rectangle
from geomgen.core.transforms import about_x, pose, xy
from geomgen.elements.bolted_joint import BoltedJoint, Pattern
from geomgen.elements.bolted_joint.parts import add_screws
from geomgen.elements.frame import Frame, Side
from geomgen.elements.frame.parts import add_frame
from geomgen.mechanisms.wave_drives.common.belts.cross_bar import BarPlace, CrossBar
from geomgen.solids import colours
from geomgen.solids.shapes import cut
from geomgen.solids.stacks import Layer, stack

SIDES: tuple[Side, Side] = ("back", "front")


class SidePlates:
    """A frame in the model. `covers` is what hides the mechanism from the front."""

    def __init__(self, builder: ModelBuilder, frame: Frame, body: str) -> None:
        self.builder, self.frame, self.body = builder, frame, body
        self.placed = add_frame(builder, frame, body, back="rear")
        self.both, self.covers = [self.placed.back, self.placed.front], list(self.placed.covers)

    def fasten(
        self,
        joint: BoltedJoint,
        name: str,
        side: Side,
        points: Iterable[complex],
        tapped: tuple[Instance, str],
    ) -> None:
        """Screw a part to a plate, through the holes that are named after it. A boss needs a longer screw."""
        holes = self.placed.seat(f"{label_for(name)} screw holes", side)
        self.builder.abut(holes[0], tapped[0])
        for point in points:
            grip = self.frame.grip(side, point)
            place = pose(*xy(point), self.frame.outer_face(side, point)) @ about_x(180 * (side == "back"))
            one = replace(joint, pattern=Pattern(), grip=grip)
            called = f"{'rear' if side == 'back' else side}_{name}_screw"
            called += f"_{grip:g}".replace(".", "_") * (grip > self.frame.thickness)
            heads = add_screws(self.builder, one, called, place, holes, tapped, abut=False)
            self.covers += [part for part in heads if side == "front" and part not in self.covers]

    def add_bars(
        self, bar: CrossBar, places: Sequence[BarPlace], cutters: Sequence[Shape], features: Sequence[Feature]
    ) -> list[Instance]:
        """`cutters` make the holes for what it carries, which `features` describe."""
        joint, wall, floor = bar.on_plates(self.frame.thickness).joint, bar.wall, bar.wall - bar.tapped_depth
        section = rectangle(-bar.thickness / 2, -bar.width / 2, bar.thickness / 2, bar.width / 2)
        tapped = [Profile(section, joint.tapped_contours())]
        blank = stack(-wall, [Layer(tapped, -floor), Layer([Profile(section)], floor), Layer(tapped, wall)])
        threads = (
            joint.tapped_holes("back thread", -wall, -floor),
            joint.tapped_holes("front thread", floor, wall),
        )
        note = "Make its length equal to that of the pillars within 0.05."
        part = Part(
            bar.name,
            cut(blank, *cutters),
            bar.material,
            colours.FRAME,
            note=note,
            features=(*threads, *features),
        )
        bars = [self.builder.add(part, self.body, pose(*xy(centre), turn=turn)) for centre, turn in places]
        for instance, place in zip(bars, places, strict=True):
            for side in SIDES:
                self.fasten(joint, bar.name, side, bar.screws(place), (instance, f"{side} thread"))
        return bars
