"""What a pair is allowed, and what a gap means for it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from geomgen.core.findings import Status
from geomgen.core.model import Allowance, Contact
from geomgen.core.tolerances import SLACK_SHARE
from geomgen.core.transforms import Array

# An intended contact that stays open by less than this, in mm, is reported: it is the play of a fit.
PLAY = 0.5


class Rule(NamedTuple):
    """`repeat` is a running contact's own period, where it has one.

    `brief` is for a check that has failed already: any pose that fails will do, and a long proof is not begun.
    An `allowed` rule is the user's own, and may let a pair overlap by a `depth`.
    """

    tolerance: float
    clearance: float = 0.0
    may_touch: bool = False
    intended: bool = False
    running: bool = False
    repeat: float | None = None
    brief: bool = False
    allowed: bool = False
    depth: float = 0.0
    of_hull: bool = False  # one side is not a part, but what an open surface might enclose

    @property
    def deepest(self) -> float:
        """The gap below which a pair fails as an overlap. An overlap that equals the depth must pass."""
        return -max(self.tolerance, self.depth + self.tolerance / 2)

    @property
    def least_clear(self) -> float:
        # Two meshes stray by half the tolerance, and a gap that equals the clearance must pass.
        return max(self.tolerance, self.clearance - self.tolerance / 2)

    def status(self, gap: float) -> Status:
        if gap <= self.tolerance:
            return "overlap" if gap < -self.tolerance else "contact"
        return "tight" if gap < self.least_clear else "clear"

    def allows(self, gap: float) -> bool:
        return self.status(gap) == "clear" or (self.may_touch and self.deepest <= gap <= self.tolerance)

    def is_play(self, gap: float) -> bool:
        """Whether a gap is that of a fit. One that is drawn at the limit is not, however it is rounded."""
        return self.intended and gap < PLAY - SLACK_SHARE * self.tolerance

    def next_worse(self, gaps: Array) -> Array:
        """For each gap, the one below which its status would be worse, or its overlap too deep."""
        bounds = np.array([-np.inf, self.deepest, -self.tolerance, self.tolerance, self.least_clear])
        passed = (gaps >= bounds[1]).astype(int) + (gaps >= bounds[2])
        return np.asarray(bounds[passed + (gaps > bounds[3]) * (1 + (gaps >= bounds[4]))])


def between_strangers(tolerance: float, clearance: float) -> Rule:
    """For a user's parts, and for parts of different mechanisms."""
    return Rule(tolerance, clearance, may_touch=clearance == 0)


class Rules:
    """The rule of each pair, by name: the `plain` one, but a declared contact may touch whatever the clearance."""

    def __init__(self, contacts: Iterable[Contact], plain: Rule) -> None:
        self.plain = plain
        self._declared: dict[str, list[tuple[frozenset[str], Contact]]] = defaultdict(list)
        for contact in contacts:
            for names, others in ((contact.first, contact.second), (contact.second, contact.first)):
                for name in names:
                    self._declared[name].append((others, contact))

    def __call__(self, a: str, b: str) -> Rule:
        contacts = [contact for others, contact in self._declared[a] if b in others]
        if not contacts:
            return self.plain
        contact = max(contacts, key=lambda each: each.running)
        return Rule(self.plain.tolerance, 0.0, True, True, contact.running, contact.repeat)


class LayoutRules(Rules):
    """Between a layout's members, and among a user's parts. The last allowance that names a pair comes first."""

    def __init__(self, seats: Iterable[Contact], allowances: Sequence[Allowance], plain: Rule) -> None:
        super().__init__(seats, plain)
        self.widest = max([plain.clearance, *(each.clearance or 0.0 for each in allowances)])
        self._allowed: dict[str, list[tuple[frozenset[str], Rule]]] = defaultdict(list)
        for each in reversed(allowances):
            rule = between_strangers(plain.tolerance, each.clearance or 0.0)
            rule = rule._replace(allowed=True, depth=each.overlap or 0.0)
            for names, others in ((each.first, each.second), (each.second, each.first)):
                for name in names:
                    self._allowed[name].append((others, rule))

    def __call__(self, a: str, b: str) -> Rule:
        usual = super().__call__(a, b)
        allowed = next((rule for others, rule in self._allowed[a] if b in others), None)
        # A seat may touch whatever gap is asked of the items round it.
        return usual if allowed is None or (usual.intended and not allowed.may_touch) else allowed

    def treatment(self, name: str) -> Hashable:
        """Two instances with the same treatment have the same rule against any third."""
        return tuple(self._declared[name]), tuple(self._allowed[name])
