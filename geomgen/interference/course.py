"""Where the instances of one mechanism go through its cycle, and which of them repeat each other."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, repeat
from typing import NamedTuple

import numpy as np

from geomgen.core.mesh import Mesh
from geomgen.core.model import FRAME, Instance, Motion, Part
from geomgen.core.tolerances import MESH_SHARE, SAME_POINT
from geomgen.core.transforms import IDENTITY, Array, Matrix, apply, box_corners, inverse, inverses
from geomgen.interference.flexing import FlexingPiece
from geomgen.interference.pieces import Piece, Pieces
from geomgen.interference.placements import Table, placements_table
from geomgen.interference.planar.sections import cycles

_LEAST_STEPS = 24
_AXIS_STEPS = 400
_GOLDEN = (math.sqrt(5) - 1) / 2

# Angles spread through the whole cycle, in step with nothing, at which a claimed repeat is tried.
_LATER_ANGLES = 8

# Placements that differ by less than this share of the tolerance, anywhere on the part, are the same.
_SAME_SHARE = 0.05

# The poses that are kept hold at most this many matrices.
_KEPT_PLACEMENTS = 200_000

# More boxes than this are kept in half the memory, and rounded outwards.
_MOST_EXACT_BOXES = 1_000_000


class Course:
    """Instances that move together. With no motion, or at one `held` angle, the course is a single pose.

    Instance i is `periodic` when, one `span` later, it lies exactly as instance `successors[i]` lay. One span
    of all such instances then shows the whole cycle. Any other must be followed through `spans` spans.
    A finding is passed on from an instance to those that take its place, so these must have its `treatment`.
    """

    def __init__(
        self,
        instances: Sequence[Instance],
        motion: Motion | None,
        pieces: Pieces,
        held: float | None = None,
        treatment: Callable[[str], Hashable] = lambda name: None,
    ) -> None:
        self.instances, self.tolerance = instances, pieces.tolerance
        self.moves = motion is not None and held is None
        self.span, self.spans, self.step, self.start = 0.0, 1, 0.0, held or 0.0
        self.later: list[float] = []
        if motion and self.moves:
            motion.refuse_endless()
            self.span, self.step = motion.span, motion.step
            self.spans = math.ceil(motion.cycle / self.span - 1e-9)
            self.later = [motion.cycle * ((n + 1) * _GOLDEN % 1) for n in range(_LATER_ANGLES)]
        self.poses = lru_cache(maxsize=min(4096, _KEPT_PLACEMENTS // max(len(instances), 1)))(
            lambda at: {FRAME: IDENTITY, **(motion.poses(at) if motion else {})}
        )
        self._tables: dict[bytes, Table] = {}
        self._drifts: dict[int, Matrix] = {}
        self._stroke = self._one_stroke(motion.reverses_at) if motion and self.moves else None
        self.pieces = [self._piece(instance, pieces) for instance in instances]
        self.successors = list(range(len(instances)))
        self.periodic = np.ones(len(instances), dtype=bool)
        self._powers: dict[int, Array] = {}
        if self.spans > 1:
            self._find_repeats(treatment)

    def grid(self, span: float | None = None) -> Array:
        """From 0 through a span. By default it is the course's own, or one stroke if it goes to and fro."""
        if not self.moves:
            return np.array([self.start])
        start, end = (0.0, span) if span else self._stroke or (0.0, self.span)
        return np.linspace(start, end, max(math.ceil((end - start) / self.step - 1e-9), _LEAST_STEPS) + 1)

    def place(self, index: int, angle: float) -> Matrix:
        instance, angle = self.instances[index], angle if self.moves else self.start
        return self.poses(angle)[instance.body] @ instance.placement

    def table(self, angles: Array) -> Table:
        """For each instance, its placement at each angle: (angles, 4, 4)."""
        angles = angles if self.moves else self.grid()
        if angles.tobytes() not in self._tables:
            bodies = [instance.body for instance in self.instances]
            placements = np.array([instance.placement for instance in self.instances])

            def at(angle: float) -> Array:
                return np.asarray(np.array(list(map(self.poses(angle).__getitem__, bodies))) @ placements)

            self._tables[angles.tobytes()] = placements_table(at, len(bodies), angles)
        return self._tables[angles.tobytes()]

    def path(self, index: int, angles: Array, spans_on: int = 0) -> Array:
        """One instance's placements, some whole spans after the angles."""
        spans_on *= self.moves
        if spans_on and index not in self._drifts:
            return np.asarray(self.table(angles + spans_on * self.span)[index])
        path: Array = self.table(angles)[index]
        if len(path) < len(angles):
            path = np.broadcast_to(path, (len(angles), 4, 4))
        return path @ self._drifted(index)[spans_on] if spans_on else path

    def origins(self, index: int, angles: Array) -> Array:
        """Where an instance's origin is at the angles in each span: (spans, angles, 3). One that repeats has one."""
        if self.periodic[index] or index not in self._drifts:
            spans = 1 if self.periodic[index] else self.spans
            return np.array([self.path(index, angles, n)[:, :3, 3] for n in range(spans)])
        drifted = self._drifted(index)[:, :, 3]
        # That of a shaft stays where it is.
        spans = 1 if np.ptp(drifted, axis=0).max() < SAME_POINT else self.spans
        return np.asarray(self.path(index, angles)[:, :3] @ drifted[:spans].T).transpose(2, 0, 1)

    def _drifted(self, index: int) -> Array:
        """How an instance that does not repeat has moved in its own coordinates, after each number of spans."""
        if index not in self._powers:
            steps = repeat(self._drifts[index], self.spans - 1)
            self._powers[index] = np.array(list(accumulate(steps, np.matmul, initial=IDENTITY)))
        return self._powers[index]

    def spans_to_return(self, index: int) -> int:
        """After so many spans it lies as it did, or as a like instance did. It is at most `spans`."""
        if self.periodic[index]:
            return 1
        if index not in self._drifts or self.pieces[index].flexes:
            return self.spans
        corners, drifted = box_corners(self.pieces[index].bounds), self._drifted(index)
        for count in (np.flatnonzero(np.abs(drifted[1:] - IDENTITY).max(axis=(1, 2)) < 1e-6) + 1).tolist():
            if self.same(corners, drifted, drifted[np.arange(self.spans) % count]):
                return int(count)
        return self.spans

    def earlier(self, index: int, spans: int) -> int:
        """The instance that, this many spans on, lies as this one does now."""
        orbit, place = self.orbits[index]
        return orbit[(place - spans) % len(orbit)]

    def orbit(self, index: int) -> int:
        """How many instances take this one's place in turn."""
        return len(self.orbits[index][0])

    def with_successors(self, indices: Iterable[int]) -> set[int]:
        """These instances, and all that take their places in turn."""
        orbits = {orbit[0]: orbit for orbit, _ in map(self.orbits.__getitem__, indices)}
        return {index for orbit in orbits.values() for index in orbit}

    def facts(self, indices: Iterable[int]) -> object:
        """All that the course knows of these instances, besides their shapes, their placements and the motion."""
        own = [
            (self.instances[i].body, self.successors[i], bool(self.periodic[i]), self._drifts.get(i))
            for i in indices
        ]
        return (
            self.moves,
            self.start,
            self.span,
            self.spans,
            self._stroke,
            self.step,
            self.later,
            self.axis,
            own,
        )

    @cached_property
    def axis(self) -> Array | None:
        """The direction about which the bodies turn, if any does."""
        grid = self.grid()
        stride, table = 1 + len(grid) // _AXIS_STEPS, self.table(grid)
        own = (table[index][:, :3, :3] for index in range(len(self.instances)))
        turns = np.array([path[1::stride] @ path[:-1:stride].swapaxes(1, 2) for path in own])
        spins = (turns - turns.swapaxes(2, 3))[..., [2, 0, 1], [1, 2, 0]].reshape(-1, 3)
        sizes = np.linalg.norm(spins, axis=1)
        if not len(sizes) or sizes.max() < 1e-9:
            return None
        axes = spins[sizes > 0.1 * sizes.max()] / sizes[sizes > 0.1 * sizes.max(), None]
        axes *= np.where(axes @ (0.1, 0.3, 1.0) < 0, -1, 1)[:, None]
        _, first, counts = np.unique(axes.round(6) + 0.0, axis=0, return_index=True, return_counts=True)
        commonest: Array = axes[first[counts.argmax()]]
        return commonest

    @cached_property
    def boxes(self) -> Array:
        """A box round each instance through each step of a span, in any span: (instances, steps, 2, 3)."""
        grid = self.grid()
        many = self.is_long
        shape = len(self.instances), max(len(grid) - 1, 1), 2, 3
        boxes: Array = np.empty(shape, np.float32 if many else np.float64)
        for index, piece in enumerate(self.pieces):
            bounds = piece.bounds
            if index in self._drifts:
                drifted = self._drifted(index)[:, :3] @ np.vstack([box_corners(bounds).T, np.ones(8)])
                bounds = np.array([drifted.min(axis=(0, 2)), drifted.max(axis=(0, 2))])
            irregular = not self.periodic[index] and index not in self._drifts
            paths = np.array([self.path(index, grid, n) for n in range(self.spans if irregular else 1)])
            turns, half = paths[..., :3, :3], (bounds[1] - bounds[0]) / 2
            middles = np.einsum("...ij,j", turns, bounds.mean(axis=0)) + paths[..., :3, 3]
            halves = np.einsum("...ij,j", np.abs(turns), half)
            least, most = (middles - halves).min(axis=0), (middles + halves).max(axis=0)
            if len(grid) > 1:
                # The most by which any corner's step changes.
                changes = np.abs(np.diff(middles, 2, axis=1)) + np.abs(np.diff(turns, 2, axis=1)) @ half
                bulge = changes.max(axis=(0, 1))
                least, most = (
                    np.minimum(least[1:], least[:-1]) - bulge,
                    np.maximum(most[1:], most[:-1]) + bulge,
                )
            boxes[index] = np.stack([least, most], axis=1)
            if many:
                boxes[index] = np.nextafter(boxes[index], np.array([[-np.inf], [np.inf]], np.float32))
        return boxes

    @property
    def is_long(self) -> bool:
        """Whether its placements and boxes take much memory."""
        return len(self.instances) * len(self.grid()) > _MOST_EXACT_BOXES

    def forget_boxes(self) -> None:
        """They are made again if they are asked for."""
        vars(self).pop("boxes", None)

    @cached_property
    def orbits(self) -> dict[int, tuple[list[int], int]]:
        """For each instance: those that follow each other in turn, and its place among them."""
        return {
            index: (orbit, place) for orbit in cycles(self.successors) for place, index in enumerate(orbit)
        }

    def _one_stroke(self, reversal: float | None) -> tuple[float, float] | None:
        """Its two ends, if the placements bear out that the way back is the way there.

        They say nothing of a part that bends, which may take another shape on the way back.
        """
        if reversal is None or self.spans > 1 or any(instance.flex for instance in self.instances):
            return None
        ends, later = (reversal, reversal + self.span / 2), np.array(self.later)
        mirrored = all(
            np.allclose(self.path(index, end + later), self.path(index, end - later), 0, SAME_POINT)
            for end in ends
            for index in range(len(self.instances))
        )
        return ends if mirrored else None

    def _piece(self, instance: Instance, pieces: Pieces) -> Piece:
        flex, tolerance = instance.flex, MESH_SHARE * self.tolerance
        if flex is None or not self.moves:
            return pieces.at(instance, self.start)
        mesh_at: Callable[[float], Mesh] = lambda angle: flex.checked_at(angle, tolerance)  # noqa: E731
        rest, angles = mesh_at(0.0), [*self.later, *self.grid().tolist()]
        if all(np.abs(mesh_at(angle).vertices - rest.vertices).max() <= SAME_POINT for angle in angles):
            return Piece(rest, self.tolerance)
        return FlexingPiece(mesh_at, self.tolerance, self.grid(), self.later, flex.near)

    def _find_repeats(self, treatment: Callable[[str], Hashable]) -> None:
        angles = np.array(self.later[:3])
        now, then = (
            np.array([self.path(index, each) for index in range(len(self.instances))])
            for each in (angles, angles + self.span)
        )
        alike: dict[tuple[Part, Hashable], list[int]] = {}
        for index, instance in enumerate(self.instances):
            alike.setdefault((instance.part, treatment(instance.name)), []).append(index)
        for indices in alike.values():
            corners = box_corners(self.pieces[indices[0]].bounds)
            marks = np.vstack([corners.mean(axis=0), corners])
            here, there = (
                each[indices, 0, :3, :3] @ marks.T + each[indices, 0, :3, 3:] for each in (now, then)
            )
            # Its middle tells where an instance is, and its corners tell apart two that differ by a turn.
            weights = np.append(1.0, np.full(8, 1e-3))
            matches = [indices[(np.abs(here - each).max(axis=1) @ weights).argmin()] for each in there]
            if sorted(matches) == indices and all(
                self._lies_as(i, match, now[match], then[i], angles)
                for i, match in zip(indices, matches, strict=True)
            ):
                for index, match in zip(indices, matches, strict=True):
                    self.successors[index] = match
                continue
            self.periodic[indices] = False
            for index in indices:
                drift = inverse(now[index, 0]) @ then[index, 0]
                if self.same(corners, now[index] @ drift, then[index]):
                    self._drifts[index] = drift

    def _lies_as(self, index: int, other: int, others: Array, own: Array, angles: Array) -> bool:
        piece, other_piece = self.pieces[index], self.pieces[other]
        if piece is other_piece and not piece.flexes:
            return self.same(box_corners(piece.bounds), others, own)
        # A belt keeps its shape while its points move along it.
        for angle, back in zip(angles.tolist()[:2], inverses(others) @ own, strict=False):
            points = apply(back, piece.surface_at(angle + self.span).mesh.vertices).T
            surface = other_piece.surface_at(angle)
            if (
                points.shape == surface.points.shape
                and np.abs(points - surface.points).max() < _SAME_SHARE * self.tolerance
            ):
                continue
            for count in (40, 400):
                some = points[:, :: max(points.shape[1] // count, 1)]
                if np.abs(surface.tree.nearest_points(some) - some).max() > 2 * MESH_SHARE * self.tolerance:
                    return False
        return True

    def same(self, corners: Array, first: Array, second: Array) -> bool:
        """Whether two rows of placements put a box's corners in the same places."""
        change = first - second
        return bool(
            np.abs(change[:, :3, :3] @ corners.T + change[:, :3, 3:]).max() < _SAME_SHARE * self.tolerance
        )


class Mover(NamedTuple):
    """One side of a pair: an instance, followed some spans on, or held at an angle, or a stand-in for it."""

    course: Course
    number: int
    spans_on: int = 0
    held: float | None = None
    stand_in: Piece | None = None

    @property
    def piece(self) -> Piece:
        return self.stand_in or self.course.pieces[self.number]

    @property
    def instance(self) -> Instance:
        return self.course.instances[self.number]

    @property
    def periodic(self) -> bool:
        return self.held is not None or bool(self.course.periodic[self.number])

    @property
    def orbit(self) -> tuple[list[int], int]:
        """As in `Course.orbits`. Nothing takes the place of one that is held."""
        return self.course.orbits[self.number] if self.held is None else ([self.number], 0)

    def angles(self, swept: Array) -> Array:
        """Its own input angles."""
        if self.held is not None or not self.course.moves:
            return np.full(len(swept), self.course.start if self.held is None else self.held)
        return swept + self.spans_on * self.course.span

    def path(self, swept: Array) -> Array:
        if self.held is not None:
            return np.broadcast_to(self.course.place(self.number, self.held), (len(swept), 4, 4))
        return self.course.path(self.number, swept, self.spans_on)

    def place(self, swept: float) -> Matrix:
        return self.course.place(self.number, self.angle(swept))

    def angle(self, swept: float) -> float:
        """As `angles`, for one."""
        if self.held is not None or not self.course.moves:
            return float(self.course.start if self.held is None else self.held)
        return float(swept + self.spans_on * self.course.span)
