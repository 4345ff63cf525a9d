"""Pairs with a user's solid in them, of which at most one side moves. Only the faces that matter get a fine mesh.

A gap that is measured on drafts is the true one if no coarse face comes within that gap, and the drafts' stray, of
the other part. So each pair is measured, the coarse faces that are so near are refined, and it is measured again.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from geomgen.core.mesh import Mesh
from geomgen.core.sharing import shared_map
from geomgen.core.transforms import Matrix, inverse
from geomgen.interference.course import Course, Mover
from geomgen.interference.gauge import Decided, pose_key
from geomgen.interference.listing import MOST_CLEAR, region_of
from geomgen.interference.near_pairs import Pairs, blocks, near_pairs
from geomgen.interference.outside import Draft, OutsidePiece
from geomgen.interference.pieces import Piece
from geomgen.interference.spatial.box_tree import near_triangles
from geomgen.interference.spatial.gaps import Gap
from geomgen.interference.survey import Survey, Worst
from geomgen.interference.tracks import Track, poses_at
from geomgen.interference.verdicts import Rule

if TYPE_CHECKING:
    from cadquery import Shape

# The kernel measures a clear gap only between this many pairs of faces. With more, fine meshes are quicker.
_MOST_FACE_PAIRS = 400

# With more near pairs than this, gaps are first measured out to this share of the reach.
_MANY_PAIRS, _SHORT_SHARE = 400, 0.3

# A second process pays for its start with this many pairs at rest, or with this many faces to mesh.
_CROWD, _MANY_FACES = 100, 200

_Wanted = dict[OutsidePiece, set[int]]
_Near = dict[object, set[int]]
_Exact = dict[object, Gap | None]
Found = TypeVar("Found")


class Refiner:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._near: _Near = {}
        self._exact: _Exact = {}
        self._ranks: dict[Piece, int] = {}

    def worst(self, first: Course, second: Course, pairs: Pairs, rule: Rule, reach: float) -> list[Worst]:
        """Of each pair that comes within reach."""
        if len(pairs) > _MANY_PAIRS and not (first.moves or second.moves or rule.allowed or rule.intended):
            # Only the closest clear pairs are listed, and in a crowd there are enough of those at a short reach.
            short = rule.least_clear + _SHORT_SHARE * (reach - rule.least_clear)
            close = set(near_pairs(first.boxes, second.boxes, short))
            found = self._within(first, second, [pair for pair in pairs if pair in close], rule, short)
            clear = [worst for worst in found if rule.least_clear < worst.gap < short]
            if len({frozenset(map(_original, worst.track)) for worst in clear}) >= MOST_CLEAR:
                return found
        return self._within(first, second, pairs, rule, reach)

    def _within(self, first: Course, second: Course, pairs: Pairs, rule: Rule, reach: float) -> list[Worst]:
        tracks = [(Mover(first, i), Mover(second, j)) for i, j in pairs]
        if not (first.moves or second.moves):
            return self._at_rest([self._ordered(track) for track in tracks], rule, reach, first)
        wanted: _Wanted = defaultdict(set)
        for track in tracks:
            for standing, moving in (track, track[::-1]):
                if isinstance(piece := standing.piece, OutsidePiece) and not standing.course.moves:
                    wanted[piece] |= _swept_faces(standing, moving, reach + rule.depth)
        _refine(wanted)
        tracks = [(_drafted(a, not a.course.moves), _drafted(b, not b.course.moves)) for a, b in tracks]
        found = self._measured(tracks, rule, reach, second if second.moves else first)
        return [self._by_kernel(worst) for worst in found]

    def roughly(self, first: Course, second: Course, pairs: Pairs, rule: Rule, reach: float) -> list[Worst]:
        """As `worst`, on the meshes that there are. Each gap may be off by its `stray_of`."""
        tracks = [(_drafted(Mover(first, i)), _drafted(Mover(second, j))) for i, j in pairs]
        return list(
            map(self._by_kernel, self._measured(tracks, rule, reach, second if second.moves else first))
        )

    def at_its_pose(self, worst: Worst) -> list[Worst]:
        """A rough finding, with its gap measured to the tolerance at the pose that was found."""
        if not stray_of(worst.track) or isinstance(worst.gauge, Decided):
            return [worst]
        if exact := self._between_faces(worst):
            return [exact]
        a, b = (Mover(course, number, held=angle) for course, number, angle in worst.movers())
        course = b.course if a.course.moves else a.course
        return self._at_rest([(a, b)], worst.rule, worst.gap + 2 * stray_of(worst.track), course)

    def _measured(self, tracks: Sequence[Track], rule: Rule, reach: float, course: Course) -> list[Worst]:
        return list(self._survey.worst(tracks, [rule] * len(tracks), course, reach))

    def _ordered(self, track: Track) -> Track:
        """Like pairs share one measurement only if their sides come in the same order."""
        a, b = (self._ranks.setdefault(mover.piece, len(self._ranks)) for mover in track)
        return track if a <= b else track[::-1]

    def _at_rest(self, tracks: list[Track], rule: Rule, reach: float, course: Course) -> list[Worst]:
        def drafted(tracks: Iterable[Track]) -> list[Track]:
            return [(_drafted(a, likely_near=True), _drafted(b, likely_near=True)) for a, b in tracks]

        def first_guess(tracks: list[Track]) -> _Wanted:
            # Parts that are near each other mostly touch, so the first guess is a gap that just fails.
            return self._wanted((track, rule.least_clear) for track in tracks)

        solids = [
            each for each in dict.fromkeys(map(_original, chain(*tracks))) if isinstance(each, OutsidePiece)
        ]
        if crowded := len(tracks) >= _CROWD or sum(solid.faces_to_mesh for solid in solids) >= _MANY_FACES:
            _mesh_shared({solid: set() for solid in solids})
            self._in_groups(first_guess, drafted(tracks))
        (_mesh_shared if crowded else _refine)(first_guess(drafted(tracks)))
        found = []
        while tracks:
            tracks = drafted(tracks)
            stray = max(map(stray_of, tracks))
            measure, again = self._measured_in_groups if crowded else self._measured, []
            listed = _worth_listing(measure(tracks, rule, reach + stray, course))
            if crowded:
                self._ask_kernel(listed)
            for worst in listed:
                if worst.gap == np.inf or not self._wanted([(worst.track, abs(worst.gap))]):
                    found.append(self._by_kernel(worst))
                elif exact := self._between_faces(worst):
                    found.append(exact)
                else:
                    again.append(worst)
            _refine(self._wanted((worst.track, abs(worst.gap)) for worst in again))
            tracks = [worst.track for worst in again]
        return [worst if worst.gap < reach else worst._replace(gap=np.inf) for worst in found]

    def _measured_in_groups(
        self, tracks: Sequence[Track], rule: Rule, reach: float, course: Course
    ) -> list[Worst]:
        def measure(group: list[Track]) -> tuple[list[Worst], set[float], dict[str, None]]:
            # With a survey of its own, a group's result is the same whichever process takes it.
            survey, regions = Survey(self._survey.tolerance), dict[object, Mesh]()
            found = survey.worst(group, [rule] * len(group), course, reach)
            return [self._with_region(worst, regions) for worst in found], survey.posed, survey.unsound

        found = []
        for worsts, posed, unsound in self._in_groups(measure, tracks):
            found += worsts
            self._survey.posed |= posed
            self._survey.unsound |= unsound
        return found

    def _in_groups(self, work: Callable[[list[Track]], Found], tracks: Sequence[Track]) -> list[Found]:
        """Work on the tracks of each two pieces, in two processes if it can be. What either measures is kept."""

        def noted(group: list[Track]) -> tuple[Found, _Near, _Exact]:
            near, exact = len(self._near), len(self._exact)
            result = work(group)
            return (
                result,
                dict(islice(self._near.items(), near, None)),
                dict(islice(self._exact.items(), exact, None)),
            )

        groups: dict[tuple[Piece, Piece], list[Track]] = defaultdict(list)
        for a, b in tracks:
            groups[a.piece, b.piece].append((a, b))
        # Meshing may find a fault, which this process must know of. So no mesh is left for the other to make.
        common = [
            each
            for mover in chain(*tracks)
            for each in (mover.course, _original(mover), mover.piece, mover.piece.surface)
        ]
        results = shared_map(noted, list(groups.values()), common)
        for _, near, exact in results:
            self._near |= near
            self._exact |= exact
        return [result for result, *_ in results]

    def _ask_kernel(self, found: list[Worst]) -> None:
        """Take ahead of time the measurements that `_between_faces` will want."""
        clear = {worst.track: worst for worst in found if worst.rule.least_clear < worst.gap < np.inf}

        def ask(group: list[Track]) -> None:
            for track in group:
                if self._wanted([(track, clear[track].gap)]):
                    self._between_faces(clear[track])

        self._in_groups(ask, [track for track in clear if stray_of(track)])

    def _with_region(self, worst: Worst, regions: dict[object, Mesh]) -> Worst:
        """An overlap that no finer mesh can change gets its region at once, while its solids are at hand."""
        if (
            worst.gap >= -worst.rule.tolerance
            or any(fault_of(mover) or not mover.instance.part.closed for mover in worst.track)
            or self._wanted([(worst.track, -worst.gap)])
        ):
            return worst
        gap = worst.gauge.locate(poses_at([worst.track], [worst.angle]).rows(0), worst.gap)
        return worst._replace(
            gauge=Decided(worst.gauge.first, worst.gauge.second, gap, region_of(worst, regions))
        )

    def _wanted(self, gaps: Iterable[tuple[Track, float]]) -> _Wanted:
        """The coarse faces that could change each of these gaps or depths."""
        wanted: _Wanted = defaultdict(set)
        for track, gap in gaps:
            for own, other, relative in _views(track) if stray_of(track) else ():
                if (draft := _with_coarse_faces(own.piece)) and isinstance(
                    solid := _original(own), OutsidePiece
                ):
                    margin, angle = round(gap + stray_of(track), 4), other.angle(0.0)
                    key = draft, other.piece, pose_key(relative, other.piece), angle, margin
                    if key not in self._near:
                        tree, numbers = draft.coarse_faces
                        near, _ = near_triangles(tree, other.piece.surface_at(angle).tree, relative, margin)
                        self._near[key] = set(numbers[near].tolist())
                    if self._near[key]:
                        wanted[solid] |= self._near[key]
        return wanted

    def _between_faces(self, worst: Worst) -> Worst | None:
        """A gap that the drafts show to be clear, measured by the kernel between the few faces that are so near."""
        stray, (a, b) = stray_of(worst.track), worst.track
        first, second = _solid(a), _solid(b)
        if first is None or second is None or worst.gap - stray < worst.rule.least_clear:
            return None
        if fault_of(a) or fault_of(b):
            return None
        from geomgen.interference import exact

        relative = poses_at([worst.track], [worst.angle]).relative[0]
        if (key := (_original(a), _original(b), pose_key(relative, b.piece))) not in self._exact:
            trees = a.piece.surface.tree, b.piece.surface.tree
            faces = [
                exact.faces_at(solid, tree.triangles[:, :, near].mean(axis=1), stray)
                for solid, tree, near in zip(
                    (first, second),
                    trees,
                    near_triangles(*trees, relative, worst.gap + 2 * stray),
                    strict=True,
                )
            ]
            few = 0 < len(faces[0].Faces()) * len(faces[1].Faces()) <= _MOST_FACE_PAIRS
            self._exact[key] = exact.distance(faces[0], faces[1], relative) if few else None
        # The kernel can miss the nearest place, so it is believed only where the drafts bear it out.
        if (gap := self._exact[key]) is None or abs(gap.size - worst.gap) > stray:
            return None
        return worst._replace(gauge=Decided(a.piece, b.piece, gap), gap=gap.size)

    def _by_kernel(self, worst: Worst) -> Worst:
        """A part that will not mesh was measured as its box. Where both solids stand still, the kernel does better."""
        a, b = worst.track
        if worst.gap == np.inf or not any(map(fault_of, worst.track)) or a.course.moves or b.course.moves:
            return worst
        first, second = _solid(a), _solid(b)
        if first is None or second is None:
            return worst
        from geomgen.interference import exact

        relative = poses_at([worst.track], [worst.angle]).relative[0]
        if found := exact.solid_gap(first, second, relative, worst.rule):
            return worst._replace(gauge=Decided(a.piece, b.piece, *found), gap=found[0].size)
        return worst


def stray_of(track: Track) -> float:
    """How far the gap of a pair's meshes may be off, beyond the tolerance."""
    return sum(mover.piece.stray for mover in track if isinstance(mover.piece, Draft))


def fault_of(mover: Mover) -> OutsidePiece | None:
    """Its solid, if that has a face which will not mesh and was measured as its box."""
    piece = _original(mover)
    faulty = isinstance(piece, OutsidePiece) and piece.fault and not isinstance(mover.piece, Draft)
    return piece if faulty and isinstance(piece, OutsidePiece) else None


def _worth_listing(found: list[Worst]) -> list[Worst]:
    """Without the pairs that are surely clear, and surely farther apart than those that will be listed."""
    clear = {
        number: worst
        for number, worst in enumerate(found)
        if worst.gap - stray_of(worst.track) >= worst.rule.least_clear
        and not (worst.rule.allowed or worst.rule.intended or any(map(fault_of, worst.track)))
    }
    closest: dict[frozenset[Piece], float] = defaultdict(lambda: np.inf)
    for worst in clear.values():
        kinds = frozenset(map(_original, worst.track))
        closest[kinds] = min(closest[kinds], worst.gap + stray_of(worst.track))
    last = max(sorted(closest.values())[:MOST_CLEAR], default=np.inf)
    return [
        worst
        for number, worst in enumerate(found)
        if number not in clear
        or worst.gap - stray_of(worst.track) <= min(last, closest[frozenset(map(_original, worst.track))])
    ]


def _with_coarse_faces(piece: Piece) -> Draft | None:
    return piece if isinstance(piece, Draft) and piece.stray else None


def _original(mover: Mover) -> Piece:
    return mover.course.pieces[mover.number]


def _solid(mover: Mover) -> "Shape | None":
    shape = mover.instance.part.shape
    return None if isinstance(shape, Mesh) or mover.instance.flex else shape


def _drafted(mover: Mover, wanted: bool = True, likely_near: bool = False) -> Mover:
    piece = _original(mover)
    if wanted and isinstance(piece, OutsidePiece):
        return mover._replace(stand_in=piece.best(likely_near))
    return mover


def _refine(wanted: _Wanted) -> None:
    for piece, faces in wanted.items():
        if faces:
            piece.refine(faces)


def _mesh_shared(wanted: _Wanted) -> None:
    """Give each piece a first mesh and refine its wanted faces, in two processes where that can be."""

    def mesh(piece: OutsidePiece) -> dict[str, object]:
        if wanted[piece]:
            piece.refine(wanted[piece])
        if isinstance(draft := piece.best(likely_near=True), Draft):
            # Trees that are made here serve both processes later.
            _ = draft.surface.tree, draft.stray and draft.coarse_faces
        return piece.meshes()

    pieces = list(wanted)
    for piece, meshes in zip(pieces, shared_map(mesh, pieces, pieces), strict=True):
        piece.adopt(meshes)


def _views(track: Track) -> Iterator[tuple[Mover, Mover, Matrix]]:
    """Each side, the other, and where the other is in its coordinates."""
    relative = poses_at([track], [0.0]).relative[0]
    yield *track, relative
    yield track[1], track[0], inverse(relative)


def _swept_faces(standing: Mover, moving: Mover, reach: float) -> set[int]:
    """The coarse faces that come within reach of the boxes which the other part passes through."""
    if not (draft := _with_coarse_faces(_drafted(standing).piece)):
        return set()
    tree, numbers = draft.coarse_faces
    place = standing.place(0.0)
    corners = np.tensordot(place[:3, :3], tree.triangles, 1) + place[:3, 3, None, None]
    low, high = corners.min(axis=1).T - reach - draft.stray, corners.max(axis=1).T + reach + draft.stray
    boxes = moving.course.boxes[moving.number][None]
    near = np.zeros(len(numbers), dtype=bool)
    for least, most in blocks(boxes, 1 + boxes.shape[1] // 64)[0]:
        near |= ((low < most) & (high > least)).all(axis=1)
    return set(numbers[near].tolist())
