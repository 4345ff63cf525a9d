"""The least gaps that a sweep has found, and what they leave to be proved or searched for."""

from collections.abc import Sequence

import numpy as np

from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Array
from geomgen.interference.gauge import Indices
from geomgen.interference.tracks import Track, named_pair
from geomgen.interference.verdicts import PLAY, Rule


def closest_of_interest(rule: Rule, least: float) -> float:
    """The gap beyond which a pair is not reported, when a like pair comes as close as `least`."""
    play = PLAY if rule.intended and not rule.running else 0.0
    return max(least, rule.least_clear + 2 * SLACK_SHARE * rule.tolerance, play)


class LeastGaps:
    """The least of the `gaps` of each track within reach, and the `angles` at which they were found.

    Several tracks may follow one pair of instances, and `pair_of` numbers those pairs.
    `least` is the closest that a like pair is already known to come.
    """

    def __init__(self, rule: Rule, tracks: Sequence[Track], start: float, reach: float, least: float) -> None:
        self._rule, self._reach, self._least = rule, reach, least
        self._slack = SLACK_SHARE * rule.tolerance
        self.gaps, self.angles = np.full(len(tracks), np.inf), np.full(len(tracks), start)
        pairs: dict[tuple[int, ...], int] = {}
        self.pair_of = np.array(
            [pairs.setdefault(tuple(m.number for m in named_pair(track)), len(pairs)) for track in tracks]
        )
        self._pair_gaps = np.full(len(pairs), np.inf)

    @property
    def worsts(self) -> Array:
        """For each track, the least gap of its pair in any track. Only a worse one would be reported."""
        return self._pair_gaps.take(self.pair_of)

    def goals(self) -> Array:
        """What the floor of each track must reach for its status to stand."""
        return self._rule.next_worse(self.worsts) - self._slack

    def interests(self, tracks: Indices | slice = slice(None)) -> Array:
        """The gap below which a pose would be news. Any contact is as good as another.

        Of like pairs that are clear only the closest is reported, so the others need not find their own least.
        """
        rule, gaps = self._rule, self._pair_gaps.take(self.pair_of[tracks])
        closest = min(closest_of_interest(rule, self._least), self._reach)
        interests = np.where(
            np.abs(gaps) <= rule.tolerance, -rule.tolerance, np.minimum(gaps, closest) - self._slack
        )
        return np.where(gaps < rule.deepest, -np.inf, interests) if rule.brief else interests

    def note(self, tracks: Indices, angles: Array, gaps: Array) -> None:
        # Among gaps that differ by rounding alone the first stands, so that a result is the same on any machine.
        for row in np.flatnonzero(gaps < np.minimum(self.gaps[tracks] - 1e-6, self._reach)).tolist():
            if gaps[row] < self.gaps[tracks[row]] - 1e-6:
                self.gaps[tracks[row]], self.angles[tracks[row]] = gaps[row], angles[row]
                self._least, pair = min(self._least, gaps[row]), self.pair_of[tracks[row]]
                self._pair_gaps[pair] = min(self._pair_gaps[pair], gaps[row])
