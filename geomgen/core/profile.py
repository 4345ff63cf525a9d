"""Flat outlines of lines, true arcs and splines. One outline makes both a part's solid and its DXF."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from geomgen.core.splines import Spline, spline_through
from geomgen.core.tolerances import SAME_POINT
from geomgen.core.transforms import Array, coordinates, polar, pose


@dataclass(frozen=True, eq=False)
class Edge:
    """A piece of outline, with `points` of shape (n, 2).

    A line has its two ends. An arc has its start, a point along it and its end. A circle has its centre and
    a point on it. A spline is the cubic through all of its points; see `spline_curve`.
    """

    shape: Literal["line", "arc", "circle", "spline"]
    points: Array


# Edges end to end, closed.
Contour = tuple[Edge, ...]


@dataclass(frozen=True, eq=False)
class Profile:
    """One region: an outer contour, and holes that touch neither it nor each other."""

    outer: Contour
    holes: tuple[Contour, ...] = ()

    def with_holes(self, *holes: Contour) -> "Profile":
        return Profile(self.outer, self.holes + holes)


def line(start: ArrayLike, end: ArrayLike) -> Edge:
    return Edge("line", np.array([start, end], dtype=float))


def arc(start: ArrayLike, via: ArrayLike, end: ArrayLike) -> Edge:
    return Edge("arc", np.array([start, via, end], dtype=float))


def arc_about(centre: ArrayLike, radius: float, start: float, end: float) -> Edge:
    """The arc from angle `start` to `end`, in degrees: anticlockwise when `end` is the greater."""
    points = [polar(radius, angle) for angle in (start, (start + end) / 2, end)]
    return Edge("arc", np.asarray(centre, dtype=float) + np.array(points))


def spline(points: ArrayLike) -> Edge:
    return Edge("spline", np.array(points, dtype=float))


def circle(diameter: float, x: float = 0.0, y: float = 0.0) -> Contour:
    return (Edge("circle", np.array([[x, y], [x + diameter / 2, y]])),)


def hole_circle(diameter: float, pitch_circle: float, count: int, first: float = 0.0) -> tuple[Contour, ...]:
    """Evenly spaced holes, the first at angle `first`."""
    return tuple(circle(diameter, *polar(pitch_circle / 2, first + 360 * i / count)) for i in range(count))


def contour(edges: Iterable[Edge]) -> Contour:
    """The edges in order, with a straight line across each gap between one and the next."""
    pieces = list(edges)
    closed: list[Edge] = []
    for edge, following in zip(pieces, pieces[1:] + pieces[:1], strict=True):
        if math.dist(edge.points[-1], following.points[0]) > SAME_POINT:
            closed += [edge, line(edge.points[-1], following.points[0])]
        else:
            closed.append(Edge(edge.shape, np.concatenate([edge.points[:-1], following.points[:1]])))
    return tuple(closed)


def polygon(corners: ArrayLike) -> Contour:
    points = np.asarray(corners, dtype=float)
    sides = zip(points, np.roll(points, -1, axis=0), strict=True)
    return contour(line(start, end) for start, end in sides if math.dist(start, end) > SAME_POINT)


def rectangle(left: float, bottom: float, right: float, top: float) -> Contour:
    return polygon([(left, bottom), (right, bottom), (right, top), (left, top)])


def rounded_rectangle(left: float, bottom: float, right: float, top: float, radius: float) -> Contour:
    """A rectangle with round corners; at half its width, a slot."""
    xs = (right - radius, left + radius, left + radius, right - radius)
    ys = (top - radius, top - radius, bottom + radius, bottom + radius)
    return contour(arc_about((xs[i], ys[i]), radius, 90 * i, 90 * i + 90) for i in range(4))


def moved(edges: Sequence[Edge], x: float = 0.0, y: float = 0.0, turn: float = 0.0) -> Contour:
    """The edges turned about the origin, then moved."""
    rotation = pose(turn=turn)[:2, :2].T
    return tuple(Edge(edge.shape, edge.points @ rotation + (x, y)) for edge in edges)


def repeated(edges: Sequence[Edge], count: int) -> Contour:
    """A closed contour from one anticlockwise sector of it, such as a tooth."""
    return contour(edge for i in range(count) for edge in moved(edges, turn=360 * i / count))


def arc_geometry(edge: Edge) -> tuple[Array, float, float, float]:
    """Centre, radius, start angle and signed sweep of an arc or a circle, in radians."""
    if edge.shape == "circle":
        return edge.points[0], math.dist(*edge.points), 0.0, math.tau
    (x0, y0), (x1, y1), (x2, y2) = edge.points.tolist()
    ax, ay, bx, by = x1 - x0, y1 - y0, x2 - x0, y2 - y0
    twice_area = ax * by - ay * bx
    a_squared, b_squared = ax * ax + ay * ay, bx * bx + by * by
    x = (by * a_squared - ay * b_squared) / (2 * twice_area)
    y = (ax * b_squared - bx * a_squared) / (2 * twice_area)
    first = math.atan2(-y, -x)
    sweep = (math.atan2(by - y, bx - x) - first) % math.tau
    return np.array([x0 + x, y0 + y]), math.hypot(x, y), first, sweep if twice_area > 0 else sweep - math.tau


def spline_curve(edge: Edge) -> Spline:
    return _spline_through(edge.points.astype(float).tobytes())


@lru_cache(maxsize=8192)
def _spline_through(coordinates: bytes) -> Spline:
    """A flank is asked for by its solid, its outline and its DXF."""
    return spline_through(np.frombuffer(coordinates, dtype=np.complex128))


def sampled(edges: Sequence[Edge], tolerance: float) -> Array:
    """Points (n, 2) of a polygon that stays within `tolerance` of a closed contour."""
    return np.vstack([_sampled_edge(edge, tolerance)[:-1] for edge in edges])


def _sampled_edge(edge: Edge, tolerance: float) -> Array:
    if edge.shape == "line":
        return edge.points
    if edge.shape == "spline":
        return _sampled_spline(edge, tolerance)
    centre, radius, first, sweep = arc_geometry(edge)
    widest = min(2 * math.acos(max(1 - tolerance / radius, 0.0)), math.pi / 4)
    count = math.ceil(abs(sweep) / widest)
    return coordinates(
        complex(*centre.tolist()) + radius * np.exp(1j * first + 1j * sweep / count * np.arange(count + 1))
    )


def _sampled_spline(edge: Edge, tolerance: float) -> Array:
    curve = spline_curve(edge)
    knots = curve.knots
    # A chord of parameter length h strays by at most h²/8 times the second derivative, which peaks at a knot.
    bend, lengths = np.abs(curve.at(knots, 2)), knots[1:] - knots[:-1]
    counts = (lengths * np.sqrt(np.maximum(bend[:-1], bend[1:]) / (8 * tolerance))).astype(int) + 1
    ends = np.concatenate([[0], counts.cumsum()])
    return curve.at(np.interp(np.arange(ends[-1] + 1), ends, knots)).view(float).reshape(-1, 2)
