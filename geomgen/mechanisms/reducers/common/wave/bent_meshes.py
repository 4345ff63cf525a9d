"""Meshes of the parts that bend, made without the kernel. Their faces are the same however the wave stands."""

import math
from collections.abc import Sequence

import numpy as np
from manifold3d import triangulate
from numpy.typing import NDArray

from geomgen.core.mesh import Mesh
from geomgen.core.profile import Contour, Profile, sampled
from geomgen.core.transforms import Array, Points
from geomgen.mechanisms.reducers.common.wave.line import ORDERS, Wave, along_arcs
from geomgen.mechanisms.reducers.common.wave.sections import Band, Station, traced

Indices = NDArray[np.int64]

# The share of the tolerance that goes to the chords round a ring. The rest goes to those of its section.
_ROUND_SHARE = 0.5

# The share of the tolerance to which a rigid ring's chords are cut, as those of other prisms are.
_CHORD_SHARE = 0.9


class BentMesh:
    """A section swept round the wave. Each vertex is one point of the part, in the part's own frame.

    The section ends where it began, unless a `band` of teeth closes it. `neutral` is the radius that keeps its length.
    """

    def __init__(
        self,
        wave: Wave,
        neutral: float,
        stations: Sequence[Station],
        tolerance: float,
        holes: Sequence[Contour] = (),
        band: Band | None = None,
    ) -> None:
        # A chord between two angles is stretched, and more curved, on a crest.
        stretch = (1 + wave.waves * wave.swing * max(station.bend for station in stations)) ** 2
        radius = max(station.radius * (stretch if station.bend else 1) for station in stations)
        count = max(math.ceil(math.pi * math.sqrt(radius / (2 * _ROUND_SHARE * tolerance))), 24)
        rest = (1 - _ROUND_SHARE) * tolerance
        # The two triangles of a twisted cell miss it by a quarter of the twist.
        rows = math.ceil(wave.waves * wave.crest * math.tau / count / (4 * rest)) or 1
        radii, heights, places = np.array(traced(stations, rest, rows)).T
        grid = np.arange(len(places) * count).reshape(-1, count)
        if not band:
            grid[-1] = grid[0]
        points = [_raised(np.outer(radii, _turns(count)), heights[:, None])]
        bending = (np.interp(places, range(len(stations)), [each.bend for each in stations]) != 0) & (
            radii > 0
        )
        rings = [
            (grid[bending], _bent_rings(wave, neutral, stations, radii[bending], places[bending], count))
        ]

        faces, mouths = [], {}
        if holes:
            drilled = [int(np.searchsorted(places, i)) for i, each in enumerate(stations) if each.drilled]
            drilled.sort(key=lambda row: -heights[row])
            circles = [sampled(contour, tolerance) @ (1, 1j) for contour in holes]
            points.append(_raised(np.array([np.concatenate(circles)] * 2), heights[drilled][:, None]))
            starts = np.cumsum([len(circle) for circle in circles])[:-1]
            ends = grid.size + np.arange(len(points[-1])).reshape(2, -1)
            mouths = {row: np.split(end, starts) for row, end in zip(drilled, ends, strict=True)}
            faces += [_strips(top[None], bottom[None]) for top, bottom in zip(*mouths.values(), strict=True)]
        if band:
            resting, bent = _teeth(wave, band, tolerance)
            teeth = sum(map(len, points)) + np.arange(bent.size).reshape(bent.shape)
            points.append(_raised(resting, np.array(band.heights)[:, None, None]))
            # Like points of all the teeth make a ring.
            rings.append((np.vstack(list(teeth.swapaxes(1, 2))), np.vstack(list(bent.swapaxes(1, 2)))))

        vertices = np.vstack(points)
        for row in range(1, len(grid)):
            inner, outer = sorted((row - 1, row), key=lambda each: radii[each])
            if radii[inner] and row not in mouths:
                faces.append(_strips(grid[row - 1 : row], grid[row : row + 1]))
            elif radii[outer]:
                flat = _flat(vertices, grid[outer], [grid[inner], *mouths[row]] if row in mouths else [])
                faces.append(flat if inner == row else flat[:, ::-1])
        if band:
            loops = teeth.reshape(len(teeth), -1)
            faces += [_flat(vertices, loops[-1], [grid[0]]), _flat(vertices, loops[0], [grid[-1]])[:, ::-1]]
            faces.append(_strips(loops[:-1], loops[1:]))
        corners = np.vstack(faces)
        used = np.bincount(corners.ravel(), minlength=len(vertices)) > 0
        numbers = np.cumsum(used) - 1
        self.resting = Mesh(vertices[used], numbers[corners])
        self._rings = [(numbers[own].ravel(), _Rings(bent, wave.waves)) for own, bent in rings]

    def at(self, lead: float) -> Mesh:
        """With the crest `lead` radians ahead of the part's +X."""
        vertices = self.resting.vertices.copy()
        plan = vertices[:, :2].view(complex)[:, 0]
        for numbers, rings in self._rings:
            plan[numbers] = rings.at(lead).ravel()
        return Mesh(vertices, self.resting.faces)


class _Rings:
    """Rows of points that are evenly spaced when round, given with the crest on +X.

    As the wave passes, every point of a row makes the same movement, each a little later than the last. So one
    pose shows the whole movement, and its Fourier series gives any other pose.
    """

    def __init__(self, points: Points, waves: int) -> None:
        count, harmonics = points.shape[1], waves * ORDERS
        self._harmonics = harmonics[2 * np.abs(harmonics) < count]
        self._basis = _turns(count)[np.outer(1 + self._harmonics, range(count)) % count]
        self._terms = points @ self._basis.conj().T / count

    def at(self, lead: float) -> Points:
        points: Points = (self._terms * np.exp(-1j * lead * self._harmonics)) @ self._basis
        return points


def toothed_ring_mesh(profile: Profile, teeth: int, span: tuple[float, float], tolerance: float) -> Mesh:
    """Of a rigid ring. Its contours run anticlockwise, and its first hole has so many like teeth."""
    bore, *drilled = profile.holes
    tooth, outside, *circles = (
        sampled(each, _CHORD_SHARE * tolerance) @ (1, 1j)
        for each in (bore[: len(bore) // teeth], profile.outer, *drilled)
    )
    outlines = [outside, np.outer(_turns(teeth), tooth).ravel(), *circles]
    plan = np.concatenate(outlines)
    vertices = _raised(np.array([plan, plan]), np.array(span)[:, None])
    outer, *holes = np.split(np.arange(len(plan)), np.cumsum([len(each) for each in outlines])[:-1])
    flat = _flat(vertices, outer, holes)
    walls = [_strips(loop[None], loop[None] + len(plan)) for loop in (outer, *(hole[::-1] for hole in holes))]
    return Mesh(vertices, np.vstack([flat[:, ::-1], flat + len(plan), *walls]))


def _turns(count: int) -> Points:
    return np.exp(1j * math.tau * np.arange(count) / count)


def _bent_rings(
    wave: Wave, neutral: float, stations: Sequence[Station], radii: Array, places: Array, count: int
) -> Points:
    """With the crest on +X. Between two stations the wall is straight, so each ring is a blend of their two waves."""
    rings, angles = np.zeros((len(radii), count), dtype=complex), np.arange(count) * math.tau / count
    for bend in sorted({station.bend for station in stations}):
        weights = np.interp(places, range(len(stations)), [station.bend == bend for station in stations])
        rows, scaled = np.flatnonzero(weights), wave.scaled(bend)
        rings[rows] += weights[rows, None] * scaled.point(scaled.under(angles, neutral), radii[rows, None])
    return rings


def _teeth(wave: Wave, band: Band, tolerance: float) -> list[Points]:
    """The points (heights, teeth, n) of a band: at rest, and with the crest on +X."""
    resting, bent = (band.arcs(each, 0.0)[list(band.slices)] for each in (wave.resting, wave))
    start, via, end = np.moveaxis(bent, -1, 0)
    # A half circle needs 1.11 times the pieces that its sag alone suggests.
    sags = 1.12**2 * np.abs(via - (start + end) / 2).max(axis=(0, 1))
    # A flank twists where its direction changes from one height to the next, which is most at an end of its arc.
    chords, half = end - start, np.angle((end - via) / (via - start))
    turns = np.abs(np.angle(chords[1:] / chords[:-1])) + np.abs(np.diff(half, axis=0))
    lengths = np.abs(via - start) + np.abs(end - via)
    twists = (turns * np.maximum(lengths[1:], lengths[:-1]))[np.diff(band.heights) > 0].max(axis=(0, 1)) / 4
    # In n pieces, an arc strays by its sag over n², and its twist over n.
    counts = np.maximum(np.ceil((twists + np.sqrt(twists**2 + 4 * sags * tolerance)) / (2 * tolerance)), 1)
    return [
        np.concatenate([along_arcs(arcs[:, :, i], np.arange(n) / n) for i, n in enumerate(counts)], axis=-1)
        for arcs in (resting, bent)
    ]


def _raised(points: Points, z: Array) -> Array:
    return np.column_stack(
        [points.real.ravel(), points.imag.ravel(), np.broadcast_to(z, points.shape).ravel()]
    )


def _strips(first: Indices, second: Indices) -> Indices:
    """Triangles between pairs of anticlockwise rings, which face outward where the second is the higher."""
    first_next, second_next = np.roll(first, -1, axis=1), np.roll(second, -1, axis=1)
    corners = [(first, first_next, second_next), (first, second_next, second)]
    return np.vstack([np.stack(triangle, axis=-1).reshape(-1, 3) for triangle in corners])


def _flat(vertices: Array, outer: Indices, holes: Sequence[Indices]) -> Indices:
    """A face that looks up, between anticlockwise rings."""
    loops = [outer, *(hole[::-1] for hole in holes)]
    triangles = triangulate([np.ascontiguousarray(vertices[loop, :2]) for loop in loops])
    faces: Indices = np.concatenate(loops)[triangles]
    return faces
