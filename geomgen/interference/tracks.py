"""Two instances that are followed together, and where the second lies as seen from the first."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from geomgen.core.transforms import Array, inverse, inverses
from geomgen.interference.course import Mover
from geomgen.interference.gauge import Distances, Poses

Track = tuple[Mover, Mover]


def relative_paths(tracks: Sequence[Track], angles: Array, later: Sequence[float] = ()) -> Array:
    """The second of each track in the first's coordinates, at the angles and then the later ones: (tracks, n, 4, 4)."""

    @cache
    def path(mover: Mover) -> Array:
        return (
            np.concatenate([mover.path(angles), mover.path(np.array(later))]) if later else mover.path(angles)
        )

    backs = {mover: inverses(path(mover)) for mover in {first for first, _ in tracks}}
    relative = np.empty((len(tracks), len(angles) + len(later), 4, 4))
    for (first, second), row in zip(tracks, relative, strict=True):
        np.matmul(backs[first], path(second), out=row)
    return relative


def origin_distances(tracks: Sequence[Track], angles: Array) -> Distances:
    """For the number of a track: the distance between its two origins, at the angles in every span."""

    @cache
    def origins(mover: Mover) -> Array:
        return (
            mover.path(angles)[None, :, :3, 3]
            if mover.periodic
            else mover.course.origins(mover.number, angles)
        )

    return lambda row: np.linalg.norm(origins(tracks[row][0]) - origins(tracks[row][1]), axis=2)


def poses_at(tracks: Sequence[Track], angles: Sequence[float]) -> Poses:
    """Each track at its own angle."""
    rows = []
    for (a, b), angle in zip(tracks, angles, strict=True):
        at_a, at_b = a.angle(angle), b.angle(angle)
        rows.append((inverse(a.course.place(a.number, at_a)) @ b.course.place(b.number, at_b), at_a, at_b))
    return Poses(*map(np.array, zip(*rows, strict=True)))


def named_pair(track: Track) -> Track:
    """A side that repeats is followed in its first span, so its instance is named for the span of the other."""
    spans = max(mover.spans_on for mover in track)
    if not spans:
        return track
    a, b = (
        Mover(m.course, m.course.earlier(m.number, spans * (m.held is None)), spans, *m[3:]) for m in track
    )
    return a, b
