"""Anticlockwise triangles in flat outlines, with no points but the outlines' own."""

import math
from cmath import phase
from collections.abc import Sequence
from typing import Any

import numpy as np
from manifold3d import triangulate
from numpy.typing import NDArray

from geomgen.core.mesh import Indices
from geomgen.core.transforms import Array, Points

# The length that a cylinder with windows is squashed to, in radians of its own girth.
_SQUASHED = 1e-3

# Up to this many points, a region is quicker to leave to the library.
_FEW_POINTS = 60

# Delaunay's triangles: the two angles that face a side add up to no more than this.
_STRAIGHT = math.pi + 1e-6

_NO_SIDE, _MOST_TRIES = -1, 1000


def ranks(counts: Indices) -> Indices:
    """0, 1, 2 and so on within each of several runs of these lengths."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def _complex(outlines: Sequence[Array]) -> Points:
    return np.concatenate(outlines).ravel().view(np.complex128)


def _areas(places: Points, corners: Indices) -> Array:
    a, b, c = places[corners.T]
    areas: Array = ((b - a).conj() * (c - a)).imag
    return areas


def _is_unfolded(places: Points, corners: Indices) -> bool:
    """Triangles that meet side to side fill their outline just once if none is turned over."""
    areas = _areas(places, corners)
    return bool(len(areas) and areas.min() >= -1e-9 * areas.sum())


def filled(outlines: Sequence[Array], known: dict[bytes, Indices]) -> Indices | None:
    """A region with any number of holes. None if its outlines cross.

    `known` keeps the triangles of each region, since the two ends of a prism are alike.
    """
    places = _complex(outlines)
    if len(places) <= _FEW_POINTS:
        corners = np.array(triangulate(outlines), dtype=np.int64)
    elif len(outlines) == 2 and (ring := _ring(places, len(outlines[0]))) is not None:
        return ring
    else:
        # A point a third of the way along each side tells the region, wherever its loops begin.
        following, ends = np.arange(1, len(places) + 1), np.cumsum([len(each) for each in outlines])
        following[ends - 1] = np.append(0, ends[:-1])
        marks = (2 * places + places[following]).round(6) + 0.0
        order = np.argsort(marks)
        if (key := marks[order].tobytes()) not in known:
            known[key] = np.argsort(order)[np.array(triangulate(outlines), dtype=np.int64)]
        corners = order[known[key]]
    return corners if _is_unfolded(places, corners) else None


def _ring(places: Points, count: int) -> Indices | None:
    """The commonest flat face lies between two loops that each go steadily round one centre."""
    loops = np.arange(count), np.arange(count, len(places))
    centre = places[min(loops, key=lambda loop: np.ptp(places[loop].real))].mean()
    angles, chains = np.angle(places - centre), {}
    for loop in loops:
        own = angles[loop]
        rising = int((own[1:] > own[:-1]).sum())
        is_hole = rising < len(loop) / 2
        if (len(loop) - 1 - rising if not is_hole else rising) > 1:
            return None
        start = int(own.argmin())
        chain = loop[(start + (-1 if is_hole else 1) * np.arange(len(loop) + 1)) % len(loop)]
        chains[is_hole] = chain, np.append(angles[chain[:-1]], own[start] + math.tau)
    if len(chains) < 2:
        return None
    corners = band(*chains[False], *chains[True])
    return corners if _areas(places, corners).min() > 0 else None


def band(lower: Indices, lower_u: Array, upper: Indices, upper_u: Array) -> Indices:
    """Between two chains of points along which u rises. Each chord is joined to the nearest point opposite."""
    below, above = lower_u[1:] + lower_u[:-1], upper_u[1:] + upper_u[:-1]
    rising = lower[:-1], lower[1:], upper[np.searchsorted(above, below, "left")]
    falling = upper[1:], upper[:-1], lower[np.searchsorted(below, above, "right")]
    return np.concatenate([rising, falling], axis=1).T


def strips(places: Array, counts: Indices) -> tuple[Indices, NDArray[np.bool_]]:
    """Triangles across many loops of (u, v), where v runs along the rulings. Each spans no more u than one chord.

    A loop of n points gets n - 2 triangles. The second result says for which loops they are right: those that go
    out and back along u just once.
    """
    u, v = np.ascontiguousarray(places.T)
    firsts, rank = np.cumsum(counts) - counts, ranks(counts)

    def each(values: NDArray[Any]) -> NDArray[Any]:
        return np.repeat(values, counts)

    def least(values: Array) -> Indices:
        rows = np.flatnonzero(values == each(np.minimum.reduceat(values, firsts)))
        return rows[np.searchsorted(rows, firsts)] - firsts

    low, high = np.minimum.reduceat(u, firsts), np.maximum.reduceat(u, firsts)
    share = (u - each(low)) / each(np.maximum(high - low, 1e-30))
    start, end = least(np.where(share <= 1e-7, v, np.inf)), least(np.where(share >= 1 - 1e-7, -v, np.inf))
    # From here on each loop begins at its start, goes out along its lower chain and comes back along its upper.
    first, count, turn = each(firsts), each(counts), each((end - start) % counts)
    ring = first + (rank + each(start)) % count
    following = np.arange(1, len(u) + 1)
    following[firsts + counts - 1] = firsts
    share = share[ring]
    is_lower, rise = rank < turn, share[following] - share
    backwards = np.logical_or.reduceat(np.where(is_lower, rise, -rise) < -1e-7, firsts)
    # The chords of both chains are taken in the order of their middles, and the two at the end last.
    middles = np.where((rank == turn) | (rank == turn - 1), 1.5, share + rise / 2)
    is_lower = is_lower[np.argsort((first << 31) + (middles * 2**30 + 0.5).astype(np.int64), kind="stable")]
    lower: Indices = np.cumsum(is_lower) - is_lower
    lower += first - each(lower[firsts])
    upper = lower + count - rank - 1
    kept = (rank > 0) & (rank < count - 1)
    lower, upper, is_lower = lower[kept], upper[kept], is_lower[kept]
    corners = ring[np.column_stack([lower, np.where(is_lower, lower + 1, upper), following[upper]])]
    areas, starts = _areas(u + 1j * v, corners), firsts - 2 * np.arange(len(counts))
    folded = np.minimum.reduceat(areas, starts) < -1e-9 * np.add.reduceat(areas, starts)
    return corners, ~(backwards | folded)


def round_windows(outlines: Sequence[Array]) -> Indices | None:
    """Triangles on a cylinder or a cone with any outline. Squashed along its rulings, Delaunay's span the least u."""
    # The library joins each hole to the rim along X. With the rulings that way, its triangles are nearly Delaunay's.
    turn = np.array([[0, 1], [-_SQUASHED / np.ptp(np.concatenate(outlines)[:, 1]), 0]])
    squashed = [outline @ turn for outline in outlines]
    places, corners = _complex(squashed), np.array(triangulate(squashed), dtype=np.int64)
    if not _is_unfolded(places, corners):
        return None
    corners = _flipped(places, corners)
    return corners if _is_unfolded(places, corners) else None


def _flipped(places: Points, corners: Indices) -> Indices:
    """Lawson's flips, from anticlockwise triangles to Delaunay's. Side 3t + i of triangle t leaves its corner i."""
    starts, ends, apexes = (corners[:, order].ravel() for order in ([0, 1, 2], [1, 2, 0], [2, 0, 1]))
    keys, opposite = starts * len(places) + ends, ends * len(places) + starts
    order = np.argsort(keys)
    found = order[np.searchsorted(keys, opposite, sorter=order) % len(keys)]
    found[keys[found] != opposite] = _NO_SIDE
    angles = np.abs(np.angle((places[ends] - places[apexes]) * (places[starts] - places[apexes]).conj()))
    waiting = np.flatnonzero((found != _NO_SIDE) & (angles + angles[found] > _STRAIGHT)).tolist()
    if not waiting:
        return corners
    at, points, twins = places.tolist(), starts.tolist(), [*found.tolist(), _NO_SIDE]

    def round_from(side: int) -> tuple[int, int, int]:
        return side, side - side % 3 + (side + 1) % 3, side - side % 3 + (side + 2) % 3

    def angle(start: int, end: int, apex: int) -> float:
        return abs(phase((at[end] - at[apex]) * (at[start] - at[apex]).conjugate()))

    # Rounding could make flips undo each other for ever.
    for _ in range(_MOST_TRIES * len(points)):
        if not waiting:
            break
        if twins[side := waiting.pop()] == _NO_SIDE:
            continue
        (ab, bc, ca), (ba, ad, db) = round_from(side), round_from(twins[side])
        a, b, c, d = points[ab], points[bc], points[ca], points[db]
        if angle(a, b, c) + angle(b, a, d) > _STRAIGHT:
            points[ab], points[ba] = d, c
            for one, other in ((ab, twins[db]), (ba, twins[ca]), (ca, db)):
                twins[one], twins[other] = other, one
            waiting += (ab, bc, ba, ad)
    return np.reshape(points, (-1, 3))
