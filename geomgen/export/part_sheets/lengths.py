"""Where each flat face and each axis lies, and the diameters on the main axis: every size once."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
import shapely

from geomgen.core.features import Feature, Toleranced
from geomgen.core.transforms import Array, apply
from geomgen.export.part_sheets.anatomy import Anatomy, Keyway
from geomgen.export.part_sheets.labels import Label, limits, number
from geomgen.export.part_sheets.requests import Callout, View
from geomgen.export.part_sheets.rounds import Round
from geomgen.export.part_sheets.survey import SAME, main_direction
from geomgen.export.part_sheets.views import Views
from geomgen.export.tolerancing import keyway_depth_tolerance
from geomgen.standards.fits import toleranced

# A shorter piece of a cylinder that no feature covers goes with its neighbour, in mm.
_SHORTEST_ZONE = 1.5
_PLAIN = Label(("<>",))


@dataclass(eq=False)
class Place:
    """All that lies at one `position` along an axis of the part, within `bounds`. `fixed` is shared by all the
    places that dimensions already tie together."""

    position: float
    bounds: Array
    view: View | None = None
    is_face: bool = False
    exact: bool = False
    zone: bool = False
    is_reference: bool = False
    fixed: set["Place"] = field(default_factory=set)


class Lengths:
    """Collects the places along X, Y and Z, and joins those of each axis by dimensions that form no closed chain."""

    def __init__(self, body: Anatomy, views: Views) -> None:
        self._body, self._views = body, views
        self._places: tuple[list[Place], ...] = ([], [], [])
        self._pairs: list[tuple[Place, Place, Label]] = []
        for face in body.faces("plane"):
            if (axis := main_direction(face.axis)) is not None and face.index not in body.tangents:
                self.add(axis, body.survey.bounds([face]), is_face=True)
        self._add_floors()
        self._add_diameters()
        for keyway in body.keyways:
            self._add_keyway(keyway)

    def add(
        self,
        axis: int,
        bounds: Array,
        view: View | None = None,
        *,
        is_face: bool = False,
        exact: bool = False,
        is_reference: bool = False,
    ) -> Place:
        position = float(bounds[:, axis].mean())
        place = next((each for each in self._places[axis] if abs(each.position - position) < SAME), None)
        if place is None:
            place = Place(position, bounds, view, is_face, is_reference=is_reference)
            place.fixed.add(place)
            self._places[axis].append(place)
        elif place.is_face == is_face:
            both = np.vstack([place.bounds, bounds])
            place.bounds = np.array([both.min(axis=0), both.max(axis=0)])
        place.exact |= exact
        place.is_reference &= is_reference
        return place

    def finish(self) -> None:
        for axis in (0, 1):
            self._from_origin(axis)
        self._along_axis()

    def _add_floors(self) -> None:
        """Those of holes, where a stated length reaches them from elsewhere than the hole's mouth."""
        body, view = self._body, self._views.axial
        stations = [station for group in body.groups for station in group.stations]
        # Of floors at one height, the one that is nearest to the plane of the section is dimensioned.
        for station in sorted(stations, key=lambda each: abs(view.matrix[2, :3] @ each[0].line.foot)):
            for step in station:
                if all(from_mouth for _, from_mouth in body.lengths_to_floor(step, station)):
                    continue
                centre = step.line.at(body.floor_and_mouth(step, station)[0])
                if all(abs(each.position - centre[2]) > SAME for each in self._places[2]):
                    self.add(2, centre + step.radius * np.array([(-1, -1, 0), (1, 1, 0)]))

    def _join(self, axis: int, first: Place, second: Place, label: Label = _PLAIN) -> None:
        if second in first.fixed:
            return
        for each in (joined := first.fixed | second.fixed):
            each.fixed = joined
        view = second.view or first.view or (self._views.axial if axis == 2 else self._views.main[2])
        if axis < 2 and second.exact:
            label = Label(("<>",), decimals=3, boxed=True)
        elif second.is_reference:
            label = Label(("(<>)",))
        # Above a turned part stand its diameters.
        sides = (0,) if axis == 2 and self._body.central and view.along(2) == 0 else (0, 1)
        view.add_length(axis, first.bounds, second.bounds, label, sides, first.zone or second.zone)

    def _from_origin(self, axis: int) -> None:
        body, places = self._body, self._places[axis]
        faces = [each.position for each in places if each.is_face]
        if not body.is_round or body.outline:
            self._add_overall(axis, faces)
        others = [each for each in places if abs(each.position) > SAME]
        origin = next((each for each in places if each not in others), None)
        for each in others:
            twin = next((one for one in others if abs(one.position + each.position) < SAME), None)
            if (
                twin
                and (twin.is_face, twin.is_reference) == (each.is_face, each.is_reference)
                and body.central
            ):
                self._join(axis, each, twin)
                continue
            if origin is None:
                origin = self.add(axis, body.bounds * (np.arange(3) != axis))
            if not origin.is_face:
                view = each.view or self._views.main[2]
                ends = body.bounds * (np.arange(3) == 3 - axis - int(np.abs(view.matrix[2, :3]).argmax()))
                view.centre_lines.append((view.point(ends[0]), view.point(ends[1])))
            self._join(axis, origin, each)

    def _add_overall(self, axis: int, faces: list[float]) -> None:
        """The size of the blank, for reference, where no two faces give it."""
        body, extremes = self._body, self._body.bounds[:, axis]
        by_faces = all(any(abs(each - end) < SAME for each in faces) for end in extremes)
        if by_faces or any(abs(2 * each.radius - np.ptp(extremes)) < SAME for each in body.central):
            return
        feet = []
        for end in extremes:
            nearest = body.survey.points[np.abs(body.survey.points[:, axis] - end).argmin()].copy()
            for each in body.rounds:
                if each.line.direction == 2 and abs(abs(each.line.foot[axis] - end) - each.radius) < SAME:
                    nearest = each.line.foot.copy()
            nearest[axis] = end
            feet.append(np.array([nearest, nearest]))
        self._views.main[2].add_length(axis, feet[0], feet[1], Label(("(<>)",), decimals=1))

    def _along_axis(self) -> None:
        places = sorted(self._places[2], key=lambda each: each.position)
        faces = [each for each in places if each.is_face] or places
        if not faces:
            return
        for feature in self._body.part.features:
            self._add_stated(feature, places if feature.kind == "face" else faces)
        for first, second, label in self._pairs:
            self._join(2, first, second, label)
        # The widest two faces are a plate's sides or a shaft's collar, against which other parts lie.
        widest = sorted(faces, key=lambda each: -round(float(np.ptp(each.bounds, axis=0).max()), 1))
        # Each row of teeth has its width, and its distance from the next.
        rows = [each for each in widest if np.allclose(each.bounds[:, :2], widest[0].bounds[:, :2], atol=0.1)]
        for first, second in pairwise(rows if self._body.outline and len(rows) > 2 else widest[:2]):
            self._join(2, first, second, self._row_label(abs(first.position - second.position)))
        self._add_whole_length(faces[0], faces[-1])
        self._add_blind_depths(faces)
        for place in sorted(
            faces, key=lambda each: min(abs(each.position - faces[i].position) for i in (0, -1))
        ):
            end = min(faces[0], faces[-1], key=lambda each: abs(each.position - place.position))
            self._join(2, end, place)
        # The floor of a hole in a shaft is no face to measure from.
        thinnest = min((each.radius for each in self._body.central if not each.hollow), default=0.0)
        starts = [
            faces[0],
            faces[-1],
            *(each for each in faces if np.ptp(each.bounds, axis=0).max() > 1.6 * thinnest),
        ]
        distances = [(abs(a.position - b.position), a, b) for a in starts for b in places if b not in faces]
        for _, face, place in sorted(distances, key=lambda each: each[0]):
            self._join(2, face, place)

    def _row_label(self, length: float) -> Label:
        """The width of a row of teeth has the limits that the tooth data give it."""
        for feature in self._body.part.features:
            width, _, fit = dict(feature.data).get("tooth width", "").partition(" ")
            if fit and abs(float(width) - length) < SAME:
                return Label((f"<>{limits(toleranced(float(width), fit))}",))
        return _PLAIN

    def _add_whole_length(self, first: Place, last: Place) -> None:
        """Where other lengths add up to it, it is given for reference."""
        view, whole = self._views.axial, last.position - first.position
        along = [each for each in view.lengths if each.along == view.along(2)]
        if last not in first.fixed:
            self._join(2, first, last)
        elif whole > SAME and all(abs(each.label.value - whole) > SAME for each in along):
            sides = (0,) if self._body.central and view.along(2) == 0 else (0, 1)
            view.add_length(2, first.bounds, last.bounds, Label(("(<>)",)), sides)

    def _add_blind_depths(self, faces: list[Place]) -> None:
        """A blind hole on the axis is measured from the end that it is drilled from."""
        holes = [each for each in self._body.central if each.hollow]
        for hole in (each for each in holes if sum(each.closed) == 1):
            floor, mouth = (hole.low, faces[-1]) if hole.closed[0] else (hole.high, faces[0])
            if all(each is hole or not each.low - SAME < floor < each.high + SAME for each in holes):
                for place in (each for each in faces if abs(each.position - floor) < SAME):
                    self._join(2, mouth, place)

    def _add_stated(self, feature: Feature, faces: list[Place]) -> None:
        """The lengths that a feature gives a tolerance."""
        heights = self._body.heights(feature)
        ends = [each for z in heights for each in faces if abs(each.position - z) < SAME]
        if len(ends) != 2:
            return
        if feature.kind == "face" and feature.size:
            self._join(2, ends[0], ends[1], Label((f"<>{limits(feature.size)}",), decimals=3))
        elif feature.kind == "groove":
            _, _, fit = dict(feature.data).get("width", "").partition(" ")
            self._join(2, ends[0], ends[1], Label((f"<>{limits(toleranced(float(np.ptp(heights)), fit))}",)))
            # The ring's load is on the outer flank, which is measured from the shoulder that it holds a part against.
            outer, inner = sorted(ends, key=lambda each: -abs(each.position - self._body.bounds[:, 2].mean()))
            beyond = [
                each
                for each in faces
                if (each.position - inner.position) * (inner.position - outer.position) > 0
            ]
            if beyond:
                self._join(2, min(beyond, key=lambda each: abs(each.position - inner.position)), outer)

    def add_face_callouts(self) -> list[Feature]:
        """For the flat faces that have a finish or a run-out, or are a datum. Returns those that are shown."""
        body, view, shown = self._body, self._views.axial, []
        own = [each.feature for each in body.tolerancing.datums]
        own += [each.feature for each in body.tolerancing.tolerances]
        for feature in dict.fromkeys((*body.part.features, *own)):
            height = apply(body.survey.frame @ feature.frames[0], (0, 0, feature.span[0]))[2]
            label = Label().of([feature], body.tolerancing)
            if feature.kind != "face" or not (label.finish or label.datums or label.frames):
                continue
            tips = []
            for face in body.faces("plane"):
                if main_direction(face.axis) == 2 and abs(face.origin[2] - height) < SAME:
                    low, high = (view.point(each) for each in body.survey.bounds([face]))
                    shares = (
                        (0.03, 0.97)
                        if label.frames and not label.datums
                        else (0.03, 0.1, 0.2, 0.8, 0.9, 0.97)
                    )
                    tips += [(low + t * (high - low), view.way(face.axis)) for t in shares]
            if tips:
                # A section may have cut away the ends of the face.
                drawn = shapely.MultiLineString(list(view.work.lines("VISIBLE")))
                seen = [e for e in tips if drawn.distance(shapely.Point(e[0].real, e[0].imag)) < 0.01]
                view.callouts.append(Callout(seen or tips, label))
                shown.append(feature)
        return shown

    def _add_diameters(self) -> None:
        view = self._views.axial
        across = 1 - int(np.abs(view.matrix[2, :2]).argmax())

        def bounds(low: float, high: float, near: float, far: float) -> Array:
            box = np.array([(0, 0, low), (0, 0, high)], dtype=float)
            box[:, across] = near, far
            return box

        # A groove or a wheel may part one surface in two. It is dimensioned where that is easiest.
        pieces: dict[tuple[object, ...], list[tuple[tuple[int, ...], float, float]]] = defaultdict(list)
        surfaces = {}
        for each in self._body.central:
            zones = self._zones(each)
            for low, high, features in zones:
                key = round(each.radius, 4), each.hollow, *features
                in_place = len(zones) > 1 and view.along(2) == 0
                pieces[key].append((() if in_place else self._free_sides(each, low, high), low, high))
                surfaces[key] = each, features
            for _, limit, _ in zones[:-1]:
                ring = bounds(limit, limit, -each.radius, each.radius)
                place = self.add(2, ring)
                place.zone = not place.is_face
                view.work.line("THIN", view.point(ring[0]), view.point(ring[1]))
        for key, (each, features) in surfaces.items():
            sides, low, high = max(pieces[key], key=lambda piece: (len(piece[0]), piece[2] - piece[1]))
            are_seats = bool(features) and (any(each.closed) or len(self._zones(each)) > 1)
            count = len(pieces[key]) * (not each.hollow or are_seats)
            text = f"{count} × " * (count > 1) + diameter_text(features[0] if features else None)
            label = Label((text,), decimals=3 if features else 2).of(features, self._body.tolerancing)
            near, far = (bounds(low, high, side, side) for side in (-each.radius, each.radius))
            view.add_length(across, near, far, label, sides)

    def _zones(self, each: Round) -> list[tuple[float, float, list[Feature]]]:
        """The stretches of a cylinder that differ in their tolerance, each with its features, the strictest first."""
        datums = [datum.feature for datum in self._body.tolerancing.datums]
        breaks = sorted({round(t, 3) for member in each.members for t in (member.low, member.high)})
        inner = [t for t in breaks if each.low + SAME < t < each.high - SAME]
        zones: list[tuple[float, float, list[Feature]]] = []
        for low, high in pairwise([each.low, *inner, each.high]):
            here = [m.feature for m in each.members if m.low < (low + high) / 2 < m.high]
            here.sort(key=_strictness)
            if zones:
                start, _, before = zones[-1]
                both = list(dict.fromkeys(before + here))
                alike = diameter_text(next(iter(before), None)) == diameter_text(next(iter(here), None))
                short = (not here and high - low < _SHORTEST_ZONE) or (
                    not before and low - start < _SHORTEST_ZONE
                )
                if short or (alike and sum(feature in datums for feature in both) < 2):
                    zones[-1] = start, high, both
                    continue
            zones.append((low, high, here))
        return zones

    def _free_sides(self, each: Round, low: float, high: float) -> tuple[int, ...]:
        """The ends of the part to which extension lines can run without passing through it."""
        body, view = self._body, self._views.axial
        bottom, top = body.bounds[:, 2]
        level = view.along(2) == 0
        if level and not each.hollow and top - bottom > 2.4 * max(other.radius for other in body.central):
            return ()
        free = {-1: low - bottom, 1: top - high}
        for face in body.faces("plane"):
            if main_direction(face.axis) == 2:
                radii = np.hypot(*body.survey.boundary(face)[:, :2].T)
                solid = len(face.edges) == 1
                if (solid or radii.min() < each.radius - SAME) and radii.max() > each.radius + SAME:
                    free.pop(1 if face.origin[2] > (low + high) / 2 else -1, None)
        for end, closed in zip((-1, 1), each.closed, strict=True):
            if closed:
                free.pop(end, None)
        if not free and not level:
            free = {-1: low - bottom, 1: top - high}
        way = view.matrix[view.along(2), 2]
        nearest = min(free.values(), default=0.0) + (0.3 * (top - bottom) if each.hollow else math.inf)
        return tuple(int(end * way > 0) for end, distance in free.items() if distance <= nearest)

    def _add_keyway(self, keyway: Keyway) -> None:
        feature = keyway.feature
        # Two that lie opposite each other are measured from floor to floor.
        pair = [
            each
            for each in self._body.keyways
            if each.feature is feature and abs(each.frame[:3, 0] @ keyway.frame[:3, 0]) > 1 - 1e-9
        ]
        if keyway is not pair[0]:
            return
        view, is_new = self._views.of_keyway(keyway)
        assert feature.size
        half, (bottom, top) = feature.size.nominal / 2, feature.span

        def bounds(*corners: tuple[float, float, float]) -> Array:
            return apply(keyway.frame, corners)

        if keyway.in_shaft:
            ends = [self.add(2, bounds((keyway.radius, 0, z), (keyway.radius, 0, z))) for z in (bottom, top)]
            self._pairs.append((ends[0], ends[1], _PLAIN))
        if not is_new:
            return
        way, mouth = view.way(keyway.frame[:3, 0]), math.sqrt(keyway.radius**2 - half**2)
        along = int(abs(way.imag) > 0.5)
        flanks = [bounds((keyway.floor, y, 0), (mouth, y, 0)) for y in (-half, half)]
        ends_of = {
            number(each.radius) for each in keyway.faces if each.radius and abs(each.radius - half) > SAME
        }
        rows = (
            f"{'2 × ' * (len(pair) > 1)}<>{limits(feature.size)}",
            *(f"ends R{each}" for each in sorted(ends_of)),
        )
        width = Label(rows, decimals=3).of([feature], self._body.tolerancing)
        view.add_length_along(1 - along, flanks[0], flanks[1], width, (int(way.real + way.imag > 0),))
        more = len(pair) * keyway_depth_tolerance(feature.size.nominal)
        depth = Toleranced(0, 0, -more) if keyway.in_shaft else Toleranced(0, more, 0)
        floor = bounds((keyway.floor, -half, 0), (keyway.floor, half, 0))
        far = -keyway.floor if len(pair) > 1 else -keyway.radius
        opposite = bounds((far, 0, 0), (far, 0, 0))
        view.add_length_along(along, floor, opposite, Label((f"<>{limits(depth)}",)))


def diameter_text(feature: Feature | None) -> str:
    """Such as "⌀<> H7 (+0.025/0)" or "M<>"."""
    if feature and feature.size and feature.kind in ("thread", "tapped hole"):
        metric = f"M{feature.size.nominal:g}"
        named = feature.designation or metric
        return "M<>" + named.removeprefix(metric) if named.startswith(metric) else f"⌀<> thread {named}"
    return f"⌀<>{limits(feature.size if feature else None)}"


def _strictness(feature: Feature) -> tuple[bool, float]:
    width = feature.size.upper - feature.size.lower if feature.size else 0.0
    return feature.kind not in ("thread", "tapped hole"), width or math.inf
