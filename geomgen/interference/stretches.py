"""The stretches of a long motion in which a pair is near enough to matter.

A chain that has no repeat goes round in tens of thousands of steps, and a link is at a sprocket for few of them.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from geomgen.core.transforms import Array, inverses
from geomgen.interference.channels import ChannelGauge
from geomgen.interference.gauge import Gauge, step_bounds
from geomgen.interference.pieces import Piece
from geomgen.interference.sweep import Outcome, Sweep
from geomgen.interference.tracks import Track
from geomgen.interference.verdicts import Rule

# A sweep's arrays hold every step for every channel, so it takes no more steps than this at once.
MOST_STEPS = 1440

# Stretches of one length are swept together, so each is lengthened to a multiple of this many steps.
_BLOCK = 240

# Stretches that fewer steps than this divide are one, since each sweep has a cost of its own.
_SHORTEST_PAUSE = 360

# An outline is asked at one pose in so many.
_STRIDE = 48


@dataclass
class SweepInStretches:
    """As `Sweep`, for rigid pieces, but with no floor that holds outside the grid."""

    gauge: Gauge
    rule: Rule
    tracks: Sequence[Track]
    grid: Array
    relative: Array
    reach: float
    shared: int
    least: float
    posed: set[float] = field(default_factory=set)

    def outcomes(self, provable: bool) -> list[Outcome]:
        alike: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for row, path in enumerate(self.relative):
            for stretch in near_stretches(self.gauge, path, self.reach):
                poses = _BLOCK * math.ceil((stretch.stop - stretch.start - 1) / _BLOCK) + 1
                alike[poses].append((row, min(stretch.start, len(self.grid) - poses)))
        found = [[Outcome(np.inf, 0.0, True, -np.inf)] for _ in self.tracks]
        for poses, stretches in alike.items():
            tracks = [self.tracks[row] for row, _ in stretches]
            relative = np.array([self.relative[row, start : start + poses] for row, start in stretches])
            grid, delays = self.grid[:poses], self.grid[[start for _, start in stretches]] - self.grid[0]
            sweep = Sweep(
                self.gauge, self.rule, tracks, grid, relative, self.reach, self.shared, self.least, delays
            )
            for (row, _), outcome in zip(stretches, sweep.outcomes(provable), strict=True):
                found[row].append(outcome)
                self.least = min(self.least, outcome.gap)
            self.posed |= sweep.posed
        return list(map(self._worst, found))

    def _worst(self, found: list[Outcome]) -> Outcome:
        worst = min(found, key=lambda outcome: (round(outcome.gap, 6), outcome.angle))
        proved = worst.gap < self.rule.deepest or all(outcome.proved for outcome in found)
        return Outcome(worst.gap, worst.angle, proved, -np.inf)


def near_stretches(gauge: Gauge, relative: Array, reach: float) -> list[slice]:
    """Slices of the poses `relative` (n, 4, 4). Outside them, the pieces are proved to be `reach` or more apart."""
    first, second = gauge.first, gauge.second
    if swapped := _radius(first) < _radius(second):
        first, second, relative = second, first, inverses(relative)
    # The smaller piece stays in a ball, and the larger in its box.
    centres = (
        (relative.reshape(-1, 4) @ np.append(second.bounds.mean(axis=0), 1.0)).reshape(-1, 4).T[:3].copy()
    )
    gaps = np.linalg.norm(centres - centres.clip(*first.bounds[..., None]), axis=0) - _radius(second)
    travel = step_bounds(*(np.linalg.norm(np.diff(centres, n), axis=0)[None] for n in (1, 2)))[0]
    near = np.flatnonzero((gaps[:-1] + gaps[1:] - travel) / 2 < reach)
    if len(near) > 2 * _BLOCK and isinstance(gauge, ChannelGauge):
        # A box says little of a piece with long arms, so its outline is asked at some of the poses.
        gone, asked = np.append(0, np.cumsum(travel)), np.arange(len(gaps))
        asked = np.minimum(asked + _STRIDE // 2, asked[-1]) // _STRIDE
        some = gauge.plan_gaps(swapped, centres[:, ::_STRIDE], _radius(second), reach)
        gaps = np.maximum(gaps, some[asked] - np.abs(gone - gone[::_STRIDE][asked]))
        near = np.flatnonzero((gaps[:-1] + gaps[1:] - travel) / 2 < reach)
    stretches = []
    for run in np.split(near, np.flatnonzero(np.diff(near) > _SHORTEST_PAUSE) + 1) if len(near) else ():
        # A step more at each end gives the bound on the travel its neighbours.
        start, end = max(run[0] - 1, 0), min(run[-1] + 2, len(travel))
        cuts = np.linspace(start, end, math.ceil((end - start) / MOST_STEPS) + 1).astype(int).tolist()
        stretches += [slice(a, b + 1) for a, b in pairwise(cuts)]
    return stretches


def _radius(piece: Piece) -> float:
    return float(np.linalg.norm(piece.bounds[1] - piece.bounds[0])) / 2
