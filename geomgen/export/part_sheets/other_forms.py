"""How a sheet gives hexagons, slanted faces, engraved marks and welds."""

import math
from collections import defaultdict

import numpy as np

from geomgen.core.transforms import Array
from geomgen.elements.welds import ALL_ROUND
from geomgen.export.part_sheets.anatomy import Anatomy
from geomgen.export.part_sheets.labels import Label, limits, number
from geomgen.export.part_sheets.lengths import Lengths
from geomgen.export.part_sheets.requests import Callout
from geomgen.export.part_sheets.survey import SAME, Face, main_direction
from geomgen.export.part_sheets.views import Views
from geomgen.standards.fits import toleranced


def add_slanted_faces(body: Anatomy, views: Views, lengths: Lengths) -> None:
    """A taper is given by its corners, and any other slanted flat by its normal and its distance from the origin."""
    for distance, flats in body.hexagons.items():
        view = views.main[2]
        tips = [
            (distance * view.way(each.axis), math.copysign(1, distance) * view.way(each.axis))
            for each in flats
        ]
        name = "Hexagon socket" if distance < 0 else "Hexagon"
        # Under the general tolerance, a socket could be smaller than its key.
        fit = [limits(toleranced(-2 * distance, "E11")).strip()] if distance < 0 else []
        said = f"{name},", f"{number(2 * abs(distance))} across flats", *fit
        view.callouts.append(Callout(tips, Label(said)))
    planes: dict[tuple[str, ...], list[Face]] = defaultdict(list)
    for face in body.faces("plane"):
        if main_direction(face.axis) is None and face.index not in body.tangents:
            if _is_taper(body, face):
                _add_corners(body, face, lengths)
                continue
            height = float(face.origin @ face.axis)
            x, y, z = (face.axis * math.copysign(1, height + SAME)).tolist()
            angle = number((math.degrees(math.atan2(y, x)) + 1e-6) % 360)
            rows = f"Flat {number(abs(height))} from the origin,", f"square to the ray at {angle}°"
            tilt = [f"that rises {number(math.degrees(math.asin(z)))}°"] * (abs(z) > 1e-6)
            planes[*rows, *tilt].append(face)
    for words, faces in planes.items():
        view = views.main[2]
        middle, way = view.point(body.survey.bounds(faces[:1]).mean(axis=0)), view.way(faces[0].axis)
        view.callouts.append(Callout([(middle, way / abs(way))], Label(words)))


def _is_taper(body: Anatomy, face: Face) -> bool:
    """Whether it is a straight piece of a flat part's outline, which starts at a level or upright side."""
    sides = (each for each in body.survey.neighbours(face) if each.kind == "plane")
    starts_square = any(main_direction(each.axis) in (0, 1) for each in sides)
    return not body.is_round and abs(face.axis[2]) < 1e-6 and starts_square


def _add_corners(body: Anatomy, face: Face, lengths: Lengths) -> None:
    """A corner on an arc needs one size, along the arc. The other is given for reference."""
    points = body.survey.boundary(face)
    along = points @ (-face.axis[1], face.axis[0], 0)
    for corner in points[[along.argmin(), along.argmax()]]:
        follows = _axis_given_by_arc(body, face, corner)
        for axis in (axis for axis in (0, 1) if abs(corner[axis]) > SAME):
            lengths.add(axis, np.array([corner, corner]), is_reference=axis == follows)


def _axis_given_by_arc(body: Anatomy, face: Face, corner: Array) -> int | None:
    for each in body.survey.neighbours(face):
        if each.kind == "cylinder" and main_direction(each.axis) == 2 and each.index not in body.outline:
            out = (corner - each.origin)[:2]
            if abs(math.hypot(*out) - each.radius) < SAME:
                return int(np.abs(out).argmax())
    return None


def add_engravings(body: Anatomy, views: Views, file: str) -> None:
    """A mark has no function that would need its sizes."""
    view = views.main.get(2, views.axial)
    for feature, faces in body.engravings.items():
        middle = view.point(body.survey.bounds(faces).mean(axis=0))
        rows = f"Engrave the {feature.name},", f"{number(2 * feature.radial[1], 1)} long, as in", file
        view.callouts.append(Callout([(middle, middle / abs(middle) if middle else 1j)], Label(rows)))


def add_welds(body: Anatomy, views: Views) -> None:
    view = views.main.get(2, views.axial)
    for weld in (each for each in body.part.features if each.kind == "weld"):
        frames = [body.survey.frame @ each for each in weld.frames]
        tips = [(view.point(each[:3, 3]), view.way(each[:3, 0]) or 1j) for each in frames]
        depth = (weld.span[1] - weld.span[0]) / 2
        view.callouts.append(Callout(tips, Label(weld=depth, all_round=weld.name.endswith(ALL_ROUND))))
