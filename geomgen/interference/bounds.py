"""What is known of the gaps of like pairs at each pose of a grid."""

import numpy as np

from geomgen.core.transforms import Array
from geomgen.interference.gauge import Columns, Gauge, Indices, Mask, Poses


class Bounds:
    """Lower bounds of the gaps, and the travel in each step, for the channels of each track that are `unsettled`.

    Any other channel stays at its floor. The `floors` (tracks, channels) belong to the caller, who may raise them.
    """

    def __init__(self, gauge: Gauge, poses: Poses, floors: Array, unsettled: Mask) -> None:
        self._floors, self._columns = floors, Columns(*np.nonzero(unsettled))
        count = len(self._columns.tracks)
        self._numbers = np.full(floors.shape, -1)
        self._numbers[unsettled] = np.arange(count)
        lows, self._travel = gauge.along(poses, self._columns)
        self._lows = np.maximum(lows, floors[self._columns][:, None])
        self._measured = np.zeros(lows.shape, dtype=bool)
        self._gone = np.zeros(lows.shape)
        np.cumsum(self._travel, axis=1, out=self._gone[:, 1:])
        # Doubts only ever end, so a column that has none is left alone from then on.
        self._live = np.arange(count)
        self.longest_steps, self.whole_travels = np.zeros((2, len(floors)))
        np.maximum.at(self.longest_steps, self._columns.tracks, self._travel.max(axis=1))
        np.maximum.at(self.whole_travels, self._columns.tracks, self._gone[:, -1])

    @property
    def live(self) -> Columns:
        """Those that were in doubt when last asked."""
        return Columns(*(each[self._live] for each in self._columns))

    def lows(self, tracks: Indices, at: Indices) -> Array:
        """Of every channel, for each track at its own pose."""
        numbers = self._numbers[tracks]
        return np.maximum(
            np.where(numbers < 0, -np.inf, self._lows[numbers, at[:, None]]), self._floors[tracks]
        )

    def travel(self, tracks: Indices, at: Indices) -> Array:
        """As `lows`, for the step that starts at each pose."""
        numbers = self._numbers[tracks]
        return np.where(numbers < 0, 0.0, self._travel[numbers, at[:, None]])

    def least(self) -> tuple[Indices, Indices]:
        """The track and the pose with the least bound."""
        numbers, at = np.unravel_index([self._lows.argmin()], self._lows.shape)
        return self._columns.tracks[numbers], at

    def sampled(self, track: int) -> Mask:
        """The poses at which a track has been measured."""
        return np.asarray(self._measured[self._columns.tracks == track].any(axis=0))

    def note(self, tracks: Indices, at: Indices, lows: Array, measured: Mask) -> None:
        numbers = self._numbers[tracks]
        rows, channels = np.nonzero(numbers >= 0)
        cells = numbers[rows, channels], at[rows]
        self._lows[cells] = np.maximum(self._lows[cells], lows[rows, channels])
        self._measured[cells] |= measured[rows, channels]

    def spread(self) -> None:
        """Let the bound at each pose raise those at the others, less the travel between them."""
        lows, gone = self._lows[self._live], self._gone[self._live]
        onward = np.maximum.accumulate(lows + gone, axis=1) - gone
        back = np.maximum.accumulate((lows - gone)[:, ::-1], axis=1)[:, ::-1] + gone
        self._lows[self._live] = np.maximum(np.maximum(onward, back), self._floors[self.live][:, None])

    def take_as_touching(self, chosen: Mask, tolerance: float) -> bool:
        """Give a floor of nought to each `chosen` column (tracks, channels) that is in doubt and was never seen apart.

        Returns whether their tracks have other channels in doubt. Only those then stay `live`.
        """
        live = self.live
        touching = chosen[live] & (self._lows[self._live].max(axis=1) <= tolerance)
        cells = live.tracks[touching], live.channels[touching]
        if not (others := ~touching & np.isin(live.tracks, cells[0])).any():
            return False
        self._floors[cells], self._live = np.maximum(self._floors[cells], 0.0), self._live[others]
        return True

    def doubts(self, goals: Array, interests: Array) -> tuple[Mask, Mask]:
        """For the `live` columns: the poses where a measure could help the proof, and could find a worse gap."""
        steps = self._doubtful_steps(goals)
        news = self._lows[self._live] < interests[self.live.tracks, None]
        doubtful = steps.any(axis=1) | news.any(axis=1)
        self._live, steps, news = self._live[doubtful], steps[doubtful], news[doubtful]
        ends, waiting = np.zeros(news.shape, dtype=bool), ~self._measured[self._live]
        ends[:, 1:] = steps
        ends[:, :-1] |= steps
        return ends & waiting, news & waiting

    def unproved(self, goals: Array) -> tuple[Indices, Indices]:
        """The track and the first pose of each step in which a gap could fall below the track's goal."""
        numbers, at = np.nonzero(self._doubtful_steps(goals))
        count = self._travel.shape[1]
        tracks, at = np.divmod(np.unique(self.live.tracks[numbers] * count + at), count)
        return tracks, at

    def _doubtful_steps(self, goals: Array) -> Mask:
        live, lows = self.live, self._lows[self._live]
        own = np.where(self._floors[live] < goals[live.tracks], goals[live.tracks], -np.inf)
        return np.asarray(lows[:, :-1] + lows[:, 1:] - self._travel[self._live] < 2 * own[:, None])
