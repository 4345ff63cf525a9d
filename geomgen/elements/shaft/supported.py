"""A shaft that turns in two ball bearings, with the hubs, keys, spacers and rings that sit on it.

Everything slides on from the ends, towards the collar if there is one. Spacers fill the gaps, so the parts form
one stack. The housing's two shoulders locate that stack, with end play, and rings close it where they are needed.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, Self

from geomgen.core.calculation import Calculation
from geomgen.core.digits import round_up
from geomgen.core.material import Material
from geomgen.core.sheet import assumed
from geomgen.core.tolerances import SAME_POINT
from geomgen.elements.bearing import BearingDuty, RollingBearing
from geomgen.elements.hub import Hub, choose_hub, usual_hub_length
from geomgen.elements.key import KeyedJoint
from geomgen.elements.shaft.loads import Cycle, Limit, Load, Torque
from geomgen.elements.shaft.on_bearings import OnBearings, Piece, beyond
from geomgen.elements.shaft.shaft import Shaft
from geomgen.elements.shaft.shape import Groove, Keyway, Segment, end_chamfer, usual_edge
from geomgen.standards.materials import C45
from geomgen.standards.parallel_keys import KeyStandard

# The class of a seat that a bearing must slide over.
_PASSED = "h6"

_HUB_DEFLECTION = assumed("1/1000 of the span, or 1/400 of the overhang if that is more")


class Seat(NamedTuple):
    """Where a hub sits. Seats of one `name`, such as "cheek", share a key part and the check NAME_key_pressure."""

    name: str
    bottom: float
    top: float
    material: Material | None  # of the hub; None for a part with no key, such as a mechanism's own spacer
    torque: float | None = None  # that its key carries, where that is not the shaft's
    turn: float = 0.0  # from +X to its key
    diameter: float = 0.0  # only on a side of the collar that has no bearing
    one_key: bool = False  # for a hub that has no wall for a second keyway, such as an eccentric
    fit: str = ""  # of the shaft under a part with no key that must sit tight, such as a bearing


class Collar(NamedTuple):
    """A thicker length that is one piece with the shaft. With no diameter, it suits the bearings' shoulders.

    Several may follow each other, as a flange and its spigot do. The shaft's own shoulder then fills the gaps
    between them, and those to their neighbours.
    """

    bottom: float
    top: float
    diameter: float = 0.0
    name: str = ""
    fit: str = ""
    toothed: bool = False  # it is a gear, so the torque reaches it however many keys the shaft has


class End(NamedTuple):
    """A free keyed end for the user's hub. It begins outside the housing's face, at the height `start`."""

    mount: Literal["input", "output"] | None  # None for an end that takes a hub of the machine itself
    start: float
    turn: float = 0.0
    radial_load: float = 0.0  # at the middle of its key, in the worst direction
    diameter: float = 0.0  # where it is thinner than the bearings' bore
    length: float = 0.0  # of the hub, where it is not as long as its key needs
    material: Material = C45  # of the hub


@dataclass(frozen=True, kw_only=True)
class SupportedShaft(OnBearings):
    """With the `name` "input", its checks start with input_shaft, input_bearing and, for its end, input_key."""

    faces: tuple[float, float]  # the heights of the two bearings' faces that look at each other, rising
    seats: tuple[Seat, ...] = ()
    collars: tuple[Collar, ...] = ()
    end: End | None = None
    # Whether the housing's shoulders lie outside the two bearings, as in two side plates, or between them.
    housed: Literal["outside", "between"] = "outside"
    loads: tuple[Load, ...] = ()
    torque: float = 0.0  # between its outermost keys, or else between its one key and its collars
    torque_cycle: Cycle = "pulsating"
    axial_load: float = 0.0
    other_bearing_load: float = 0.0  # on a further bearing of this size that sits on it, such as a carrier's
    limits: tuple[Limit, ...] = ()  # besides those at its bearings and its hubs
    key_standard: KeyStandard = "din"  # of its end and its seats
    part: str = ""  # as in `Shaft`
    bar: float = 0.0  # as in `Shaft`

    @property
    def bearing_spans(self) -> tuple[tuple[float, float], tuple[float, float]]:
        (low, high), width = self.faces, self.bearing.width
        return (low - width, low), (high, high + width)

    @property
    def supports(self) -> tuple[float, float]:
        """The heights of the middles of the bearings."""
        return self.faces[0] - self.bearing.width / 2, self.faces[1] + self.bearing.width / 2

    @property
    def housing_shoulders(self) -> tuple[float, float]:
        """The shoulders' heights, with half of the end play at each. Their bore is `bearing.housing_shoulder`."""
        (lowest, low), (high, highest) = self.bearing_spans
        half = self.end_play / 2
        return (lowest - half, highest + half) if self.housed == "outside" else (low + half, high - half)

    @property
    def hub_fillet(self) -> float:
        """The radius at a shoulder that a hub bears on. The chamfer of `hub` clears it."""
        shortest = min((seat.top - seat.bottom for seat in self.seats), default=self.diameter)
        return usual_edge(min(self.diameter / 20, 0.8 * max(self.bearing.fillet, 1), shortest / 4))

    @cached_property
    def joints(self) -> dict[Seat, KeyedJoint]:
        """The key joint of each keyed seat. It has two keys if one is not enough in the seat's length."""
        margin = max(1.0, self.hub_fillet + 0.2)
        # With no shoulder's fillet to clear, a key that must do alone fills its seat.
        single = {
            seat: self._joint(
                seat.name,
                seat.diameter,
                seat.top - seat.bottom,
                seat.material,
                seat.torque,
                0.5 if seat.one_key and not self.collars else margin,
            )
            for seat in self.seats
            if seat.material
        }
        return {seat: each if seat.one_key else each.grown(each.hub_length) for seat, each in single.items()}

    def joint(self, name: str) -> KeyedJoint:
        """The key joint of the seats of this name."""
        return max((joint for seat, joint in self.joints.items() if seat.name == name), key=lambda j: j.usage)

    def hub(self, name: str, room: float = math.inf, advice: str = "") -> Hub:
        """NAME_hub, for the seats of this name. It is at most `room` across."""
        joint, advice = self.joint(name), advice or self.advice
        return choose_hub(f"{name}_hub", joint, room=room, shaft_fillet=self.hub_fillet, advice=advice)

    def with_end_at(self, start: float) -> Self:
        """With its free end beyond this height, for a housing that was sized after the shaft."""
        return replace(self, end=self.end._replace(start=start)) if self.end else self

    @cached_property
    def end_joint(self) -> KeyedJoint:
        assert self.end, f"the {self.label} shaft has no free end"
        diameter = self.end.diameter or self.diameter
        margin = round_up(1 + end_chamfer(diameter), 0.5)
        length = self.end.length or usual_hub_length(diameter, self.key_standard) + 2 * (margin - 1)
        joint = self._joint(self.name, diameter, length, self.end.material, None, margin)
        return joint.grown(length) if self.end.length else joint.grown()

    @cached_property
    def end_span(self) -> tuple[float, float]:
        """The heights between which the user's hub sits, the shaft's end face last."""
        assert self.end
        side, length = self._end_side, self.end_joint.hub_length
        ring = self._closing.get(side)
        inner = beyond(ring) if ring else self.pieces[-1].top if side > 0 else self.pieces[0].bottom
        # The hub stays clear of the housing, and of the fillet of a thinner end.
        start = side * (max(side * self.end.start, side * inner) + round_up(self.diameter / 10))
        return start, start + side * length

    @cached_property
    def pieces(self) -> list[Piece]:
        diameter, shoulder = self.diameter, self.bearing.shoulder
        placed = [
            Piece("bearing", *span, diameter, f"{which} bearing seat")
            for which, span in zip(("lower", "upper"), self.bearing_spans, strict=True)
        ]
        placed += [
            Piece("hub", seat.bottom, seat.top, seat.diameter or diameter, f"{name} seat")
            for seat, name in zip(self.seats, self.seat_names, strict=True)
        ]
        placed += [Piece("collar", *each[:2], each.diameter or shoulder, each.name) for each in self.collars]
        placed.sort(key=lambda each: each.bottom)
        pieces, spacers = placed[:1], 0
        for lower, upper in pairwise(placed):
            assert upper.bottom > lower.top - SAME_POINT, (
                f"on the {self.label} shaft, {lower} overlaps {upper}"
            )
            kinds = lower.kind, upper.kind
            assert "collar" in kinds or lower.diameter == upper.diameter, f"{upper} needs a collar before it"
            if upper.bottom - lower.top < SAME_POINT:
                upper = upper._replace(bottom=lower.top)
            elif "collar" in kinds:
                # Every neighbour keeps a shoulder to bear on.
                slid_on = [each.diameter for each in (lower, upper) if each.kind != "collar"]
                neck = max(slid_on, default=diameter) + shoulder - diameter
                pieces.append(Piece("collar", lower.top, upper.bottom, neck))
            elif kinds != ("bearing", "bearing") or self.housed == "outside":
                spacers += 1
                pieces.append(
                    Piece("spacer", lower.top, upper.bottom, lower.diameter, f"spacer seat {spacers}")
                )
            pieces.append(upper)
        collars = [i for i, piece in enumerate(pieces) if piece.kind == "collar"]
        assert not collars or collars[-1] - collars[0] < len(collars), (
            "nothing can slide on between two collars"
        )
        return pieces

    @cached_property
    def seat_names(self) -> list[str]:
        """What the features of each seat begin with, such as "cheek 1" in "cheek 1 seat" and "cheek 1 keyway"."""
        totals, seen, names = Counter(seat.name for seat in self.seats), Counter[str](), []
        for seat in self.seats:
            seen[seat.name] += 1
            names.append(seat.name.replace("_", " ") + f" {seen[seat.name]}" * (totals[seat.name] > 1))
        return names

    @cached_property
    def shaft(self) -> Shaft:
        keyways = [
            Keyway(f"{name} keyway", self.joints[seat], (seat.bottom + seat.top) / 2, seat.turn)
            for seat, name in zip(self.seats, self.seat_names, strict=True)
            if seat.material
        ]
        loads = self.loads
        if self.end:
            keyways.append(Keyway("end keyway", self.end_joint, sum(self.end_span) / 2, self.end.turn))
            if self.end.radial_load:
                loads += (Load("Side load on the end", self.end.radial_load, keyways[-1].at),)
        return Shaft(
            name=f"{self.name}_shaft",
            advice=self.advice,
            material=self.material,
            segments=self._segments(),
            supports=self.supports,
            loads=loads,
            torques=self._torques(keyways),
            notches=(*keyways, *self._closing.values()),
            limits=(*self._bearing_limits(), *self._hub_limits(), *self.limits),
            service_factor=self.service_factor,
            part=self.part,
            bar=self.bar,
        )

    @property
    def duty(self) -> BearingDuty:
        load, turns_on = max(*self.shaft.reactions, self.other_bearing_load), self._load_turns_on
        return BearingDuty(load, self.speed, self.life, self.axial_load, self.service_factor, turns_on)

    @property
    def key_usage(self) -> float:
        return max((joint.usage for joint in self._loaded_joints), default=0.0)

    @cached_property
    def _loaded_joints(self) -> list[KeyedJoint]:
        joints = [self.joint(name) for name in dict.fromkeys(seat.name for seat in self.joints)]
        return [joint for joint in (*joints, *([self.end_joint] if self.end else [])) if joint.torque]

    @property
    def is_usual(self) -> bool:
        """A bought coupling or pulley has one keyway."""
        return not self.end or self.end_joint.count == 1

    def write(self, steps: Calculation) -> None:
        steps.include(self.shaft.calculation)
        self._write_bearings(steps)
        self._write_end_play(steps)
        if rings := [groove.ring for groove in self.grooves]:
            ring = max(rings, key=lambda each: each.size.seat)
            if self.axial_load:
                steps.include(max(rings, key=lambda each: each.usage).calculation)
            elif abs(self.speed) > ring.size.speed_limit / 2:
                steps.include(ring.calculation)
        for joint in self._loaded_joints:
            steps.include(joint.calculation)

    def _write_bearings(self, steps: Calculation) -> None:
        steps.include(self.rolling.calculation)

    def _joint(
        self, name: str, diameter: float, length: float, hub: Material, torque: float | None, margin: float
    ) -> KeyedJoint:
        rated = self.torque if torque is None else torque
        return KeyedJoint(
            name=f"{name}_key",
            advice=self.advice,
            diameter=diameter or self.diameter,
            hub_length=round(length, 6),
            torque=rated if self.service_factor == 1 else self.service_factor * rated,
            shaft_material=self.material,
            hub_material=hub,
            standard=self.key_standard,
            reversing=self.torque_cycle == "rotating",
            margin=margin,
        )

    @property
    def _load_turns_on(self) -> Literal["inner", "outer", "both"]:
        cycles = {load.cycle for load in self.loads if load.force or load.couple}
        cycles |= {"rotating"} if self.end and self.end.radial_load else set()
        return "inner" if cycles <= {"rotating"} else "outer" if cycles == {"steady"} else "both"

    @property
    def _end_side(self) -> int:
        return 0 if not self.end else 1 if self.end.start > sum(self.faces) / 2 else -1

    @cached_property
    def _closing(self) -> dict[int, Groove]:
        """The ring at each end of the stack that needs one, by its side."""
        low, high = self.faces
        captive = self.housed == "outside" and any(low <= each.bottom < high for each in self.collars)
        outermost = (-1, self.pieces[0], self.pieces[0].bottom), (1, self.pieces[-1], self.pieces[-1].top)
        return {
            side: self._groove(piece.diameter, face, side, self.speed, self.axial_load)
            for side, piece, face in outermost
            if piece.kind == "hub" or (piece.kind == "bearing" and not captive)
        }

    def _segments(self) -> tuple[Segment, ...]:
        unloaded = BearingDuty(0, self.speed, self.life, load_turns_on=self._load_turns_on)
        bearing_fit = RollingBearing(name=self.name, size=self.bearing, duty=unloaded).shaft_fit
        low, high = self.supports
        collar_fits = {collar.name: collar.fit for collar in self.collars}
        seat_fits = {
            f"{name} seat": self.joints[seat].shaft_fit if seat.material else seat.fit or "h8"
            for seat, name in zip(self.seats, self.seat_names, strict=True)
        }
        segments: list[Segment] = []
        for kind, bottom, top, diameter, name in self.pieces:
            if segments and bottom > segments[-1].top:
                segments.append(
                    Segment(diameter, segments[-1].top, bottom, "length between the bearings", "h8")
                )
            if kind == "bearing":
                segments.append(Segment(diameter, bottom, top, name, bearing_fit, self.bearing.fillet))
            elif kind == "hub":
                passed = diameter == self.diameter and not low < bottom < high
                fit = _PASSED if passed else seat_fits[name]
                segments.append(Segment(diameter, bottom, top, name, fit, self.hub_fillet))
            else:
                segments.append(
                    Segment(
                        diameter, bottom, top, name, "h8" if kind == "spacer" else collar_fits.get(name, "")
                    )
                )
        below, above = (self._beyond_stack(side, segments[i]) for side, i in ((-1, 0), (1, -1)))
        return (*below[::-1], *segments, *above)

    def _beyond_stack(self, side: int, last: Segment) -> list[Segment]:
        """Going outwards."""
        face, which = (last.top, "upper") if side > 0 else (last.bottom, "lower")
        lengths: list[tuple[float, float, str, str]] = []
        if self.end and side == self._end_side:
            (start, tip), diameter = self.end_span, self.end_joint.diameter
            assert diameter <= last.diameter, (
                f"the end of the {self.label} shaft is thicker than what slides over it"
            )
            if diameter < last.diameter:
                start -= side * usual_edge(diameter / 20)
            fit = _PASSED if diameter == last.diameter else self.end_joint.shaft_fit
            lengths = [(last.diameter, start, f"{which} neck", "h8"), (diameter, tip, "end", fit)]
        elif side in self._closing:
            lengths = [(last.diameter, beyond(self._closing[side]), f"{which} neck", "h8")]
        heights = [face, *(each[1] for each in lengths)]
        return [
            Segment(diameter, min(ends), max(ends), name, fit)
            for (diameter, _, name, fit), ends in zip(lengths, pairwise(heights), strict=True)
        ]

    def _torques(self, keyways: Sequence[Keyway]) -> tuple[Torque, ...]:
        heights = [z for keyway in keyways for z in keyway.span]
        heights += [z for collar in self.collars if collar.toothed or len(keyways) < 2 for z in collar[:2]]
        return (Torque(self.torque, min(heights), max(heights), self.torque_cycle),) if self.torque else ()

    def _hub_limits(self) -> list[Limit]:
        low, high = self.supports
        places = [
            (f"the {name} seat", (seat.bottom + seat.top) / 2)
            for seat, name in zip(self.seats, self.seat_names, strict=True)
            if seat.material
        ]
        places += [("the free end", self.end_span[1])] if self.end else []
        places += [(f"the {each.name or 'collar'}", (each.bottom + each.top) / 2) for each in self.collars]
        return [
            Limit(
                title, z, max((high - low) / 1000, (z - high) / 400, (low - z) / 400), None, _HUB_DEFLECTION
            )
            for title, z in places
        ]
