"""What every kind that is built from the elements must satisfy."""

import re
from fnmatch import fnmatchcase

import numpy as np
import shapely

from geomgen.core.design import machine_of
from geomgen.core.tolerances import CHECK_TOLERANCE
from geomgen.core.transforms import apply, inverse
from geomgen.interference.mates import probes
from geomgen.interference.mates.judge import loose_parts
from geomgen.interference.pieces import Pieces
from tests.support import model as model_of

# A class of ISO 286, such as H7 or k6. M is left out, since M8 is a thread.
_FIT = re.compile(r"(?<![A-Za-z])(?:js|JS|[c-hjkmnprsuC-HJKNP])(?:[4-9]|1[0-3])(?![\w.]?\d|\w)")

_ROLLING = re.compile(r"(ball|roller|needle) bearing|cam follower", re.IGNORECASE)


def assert_sound(design, fixed_bearings=(), findings=None):
    """The model's features are real, its parts are those that the user can choose for, and nothing is loose.

    `fixed_bearings` names, by patterns, rolling bearings for which there is no catalogue to choose from.
    `findings` are those of a usual check of the whole cycle, which has judged the mates already.
    """
    model, machine = model_of(design), machine_of(design)
    assert_sound_model(model, findings)
    assert not (faults := _choice_faults(model.parts, machine, fixed_bearings)), "\n".join(faults)


def assert_sound_model(model, findings=None):
    """The part of `assert_sound` that needs no design."""
    pieces = Pieces(CHECK_TOLERANCE)
    faults = [fault for part in model.parts for fault in part_faults(part, pieces)]
    faults += findings.loose if findings and findings.mates else loose_parts(model, pieces)
    assert not faults, "\n".join(faults)


def part_faults(part, pieces=None):
    surface = (pieces or Pieces(CHECK_TOLERANCE)).of(part).surface
    faults = [
        f"The note of {part.name} has the fit {fit}. Make it a feature." for fit in _FIT.findall(part.note)
    ]
    for feature in part.features:
        part.feature(feature.name)
        if not all(_lies_on(surface, feature, frame) for frame in feature.frames):
            faults.append(f"The {feature.name} of {part.name} does not lie on its solid.")
    return faults


def _choice_faults(parts, machine, fixed_bearings):
    listed, faults, used = machine.made_parts(), [], set()
    for part in parts:
        if part.designation:
            continue
        names = [name for name in listed if fnmatchcase(part.name, name) or name.rstrip("_*") == part.name]
        if not names:
            faults.append(f"{part.name} is made, but is not in made_parts().")
            continue
        used.add(name := part.name if part.name in names else max(names, key=len))
        if part.material != machine.material(name):
            faults.append(f"{part.name} is of {part.material.name}, not of {machine.material(name).name}.")
    faults += [f"{name} is in made_parts(), but is no made part." for name in listed if name not in used]
    bearings = {part.name for part in parts if _ROLLING.search(part.designation)}
    for name in sorted(bearings - set(machine.bearing_parts())):
        if not any(fnmatchcase(name, pattern) for pattern in fixed_bearings):
            faults.append(f"{name} is a rolling bearing, but is not in bearing_parts().")
    absent = set(machine.bearing_parts()) - {part.name for part in parts}
    return faults + [f"{name} is in bearing_parts(), but not in the model." for name in sorted(absent)]


def _lies_on(surface, feature, frame):
    def cylinder(hollow):
        return probes.has_cylinder(surface, feature, frame, feature.span, hollow)

    match feature.kind:
        case "shaft" | "thread":
            return cylinder(False)
        case "bore" | "tapped hole":
            return cylinder(True)
        case "groove":
            return any(
                cylinder(way) and probes.has_walls(surface, feature, frame, way) for way in (False, True)
            )
        case "key" | "keyway":
            return probes.has_flanks(surface, feature, frame, feature.span, feature.radial)
        case "weld":
            walls = surface.mesh.vertices[surface.mesh.faces[np.abs(surface.normals[2]) < 1e-6], :2]
            return shapely.dwithin(
                shapely.linestrings(walls), shapely.Point(frame[:2, 3]), 2 * CHECK_TOLERANCE
            ).any()
    return _has_facets(surface, feature, frame)


def _has_facets(surface, feature, frame):
    """Whether the mesh has facets of the right slope where a face, an edge, teeth or a track should be."""
    corners = apply(inverse(frame), surface.mesh.vertices)[surface.mesh.faces]
    normals, slack = surface.normals.T @ frame[:3, :3], 2 * CHECK_TOLERANCE
    heights, radii = corners[..., 2], np.hypot(corners[..., 0], corners[..., 1])
    (bottom, top), (inner, outer), slope = feature.span, feature.radial, np.abs(normals[:, 2])
    within = (heights.min(axis=1) >= bottom - slack) & (heights.max(axis=1) <= top + slack)
    if feature.kind == "face":
        return (within & (slope > 0.999) & (radii.max(axis=1) >= inner)).any()
    if feature.kind in ("fillet", "chamfer"):
        within &= (radii.min(axis=1) >= inner - slack) & (radii.max(axis=1) <= outer + slack)
        return (within & (slope > 0.05) & (slope < 0.995)).any()
    middle = (bottom + top) / 2
    walls = (heights.min(axis=1) <= middle) & (heights.max(axis=1) >= middle) & (slope < 0.9)
    if feature.kind == "teeth":
        walls &= np.ptp(radii, axis=1) > CHECK_TOLERANCE
    return walls.any() and heights.min() <= bottom + slack and heights.max() >= top - slack


def hub_solid(hub, face, end, turn=0.0):
    """A plain hub between two heights, as `hub.features` describes it."""
    from geomgen.core.profile import Profile, circle
    from geomgen.elements.hub.parts import hub_cutters
    from geomgen.solids.shapes import cut, extrude

    boss = extrude(Profile(circle(hub.diameter), (hub.bore_outline(turn),)), face, end)
    return cut(boss, *hub_cutters(hub, face, end, turn))
