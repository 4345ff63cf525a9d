"""Answers from the envelope of a turned part, for a pair that is measured at pose after pose."""

from collections.abc import Callable

from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Matrix, inverse
from geomgen.interference.spatial.envelope import Envelope
from geomgen.interference.spatial.gaps import boxes_meet
from geomgen.interference.spatial.surface import Surface

# An envelope that has decided nothing so many times in a row is not tried again for that question.
_MOST_MISSES = 3

# With fewer faces than this in the two parts, a boolean is as quick.
_MANY_FACES = 4000

# Gaps are alike if they differ by less than this fraction.
_ALIKE = 0.1

# An envelope is asked about a gap once the meshes have given so many alike in a row. They measure again after a few
# more poses, because a gap that has grown would let the sweep take longer steps.
_LEAST_ALIKE, _RENEWAL = 2, 12


class TurnedPair:
    """`turns` says of each part whether its envelope is worth making. Each answer is a proof if it is True."""

    def __init__(self, turns: tuple[bool, bool]) -> None:
        self._touch_misses, self._gap_misses = ([0 if each else _MOST_MISSES for each in turns] for _ in "ab")
        self._alike = 0

    def only_touches(self, first: Surface, second: Surface, matrix: Matrix) -> bool:
        """Whether the two do no more than touch, with the second at `matrix` in the first's coordinates."""
        if len(first.mesh.faces) + len(second.mesh.faces) < _MANY_FACES or not boxes_meet(
            first, second, matrix
        ):
            return False
        return _is_clear(first, second, matrix, lambda surface: surface.core_envelope, self._touch_misses)

    def keeps_gap(self, first: Surface, second: Surface, matrix: Matrix, gap: float) -> bool:
        """Whether they are at least so far apart, to within the slack of any search."""
        if self._alike < _LEAST_ALIKE or self._alike % _RENEWAL == 0 or gap <= first.tolerance:
            return False

        def grown(surface: Surface) -> Envelope | None:
            return surface.envelope and surface.envelope.grown(gap - SLACK_SHARE * surface.tolerance)

        self._alike += (clear := _is_clear(first, second, matrix, grown, self._gap_misses))
        return clear

    def note(self, gap: float, interest: float) -> None:
        """The meshes have found a gap where they were asked for one under `interest`."""
        self._alike = self._alike + 1 if abs(gap - interest) < _ALIKE * interest else 0


def _is_clear(
    first: Surface,
    second: Surface,
    matrix: Matrix,
    envelope_of: Callable[[Surface], Envelope | None],
    misses: list[int],
) -> bool:
    views = (first, second, matrix), (second, first, inverse(matrix))
    for side in sorted((0, 1), key=lambda side: (misses[side], views[side][0].bounds[1, 0])):
        own, other, place = views[side]
        envelope = envelope_of(own) if misses[side] < _MOST_MISSES else None
        if envelope and envelope.is_clear_of(
            place[:3, :3] @ other.points + place[:3, 3:], other.mesh.faces.T
        ):
            misses[side] = 0
            return True
        misses[side] += 1
    return False
