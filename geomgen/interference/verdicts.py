"""What a pair is allowed, and what a gap means for it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from geomgen.core.findings import Status
from geomgen.core.model import Contact
from geomgen.core.transforms import Array

# An intended contact that stays open by less than this, in mm, is reported: it is the play of a fit.
PLAY = 0.5


class Rule(NamedTuple):
    """`repeat` is a running contact's own period, where it has one.

    `brief` is for a check that has failed already: any pose that fails will do, and a long proof is not begun.
    """

    tolerance: float
    clearance: float = 0.0
    may_touch: bool = False
    intended: bool = False
    running: bool = False
    repeat: float | None = None
    brief: bool = False

    @property
    def least_clear(self) -> float:
        # Two meshes stray by half the tolerance, and a gap that equals the clearance must pass.
        return max(self.tolerance, self.clearance - self.tolerance / 2)

    def status(self, gap: float) -> Status:
        if gap <= self.tolerance:
            return "overlap" if gap < -self.tolerance else "contact"
        return "tight" if gap < self.least_clear else "clear"

    def allows(self, gap: float) -> bool:
        return self.status(gap) == "clear" or (self.status(gap) == "contact" and self.may_touch)

    def next_worse(self, gaps: Array) -> Array:
        """For each gap, the one below which its status would be worse."""
        bounds = np.array([-np.inf, -self.tolerance, self.tolerance, self.least_clear])
        passed = (
            (gaps >= bounds[1]).astype(int) + (gaps > bounds[2]) + ((gaps >= bounds[3]) & (gaps > bounds[2]))
        )
        return np.asarray(bounds[passed])


def between_strangers(tolerance: float, clearance: float) -> Rule:
    """For a user's parts, and for parts of different mechanisms."""
    return Rule(tolerance, clearance, may_touch=clearance == 0)


class MechanismRules:
    """Within a mechanism, only what is declared may touch. A clearance does not apply to those pairs."""

    def __init__(self, contacts: Iterable[Contact], tolerance: float, clearance: float) -> None:
        self._plain = Rule(tolerance, clearance)
        self._declared: dict[str, list[tuple[frozenset[str], Contact]]] = defaultdict(list)
        for contact in contacts:
            for names, others in ((contact.first, contact.second), (contact.second, contact.first)):
                for name in names:
                    self._declared[name].append((others, contact))

    def __call__(self, a: str, b: str) -> Rule:
        contacts = [contact for others, contact in self._declared[a] if b in others]
        if not contacts:
            return self._plain
        contact = max(contacts, key=lambda each: each.running)
        return Rule(self._plain.tolerance, 0.0, True, True, contact.running, contact.repeat)
