"""How a mechanism puts its model together."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import lru_cache
from typing import Literal

from geomgen.core.feature_dimensions import End, Shown, dimension_of
from geomgen.core.mates import FITTING, Engagement, Mate
from geomgen.core.model import FRAME, Contact, Dimension, Flex, Instance, Model, Motion, Mount, Part
from geomgen.core.pairing import Abutments, Placed, fitted
from geomgen.core.transforms import IDENTITY, Matrix, polar

# An instance, several, or a part to mean all of its instances.
Selection = Instance | Part | Iterable[Instance | Part]
_Listed = list[Instance | Part]

# For a function that makes a part: equal arguments give the very same part, as a builder demands of one name.
# A part holds on to its meshes, so only the latest are kept. No model has nearly so many from one function.
same_part = lru_cache(maxsize=48)

_Listener = Callable[[Sequence[Instance]], None]
_LISTENER: ContextVar[_Listener | None] = ContextVar("listener", default=None)


@contextmanager
def before_mating(listener: _Listener) -> Iterator[None]:
    """Within this, a builder tells of its instances as soon as all are there, since pairing them takes a while."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


class _Names(dict[Instance | Part, list[str]]):
    def __missing__(self, chosen: Instance | Part) -> list[str]:
        raise AssertionError(f"{chosen.name} is in a mate or a contact, but was never added to the model.")


class ModelBuilder:
    """Collects instances, mates and contacts, and numbers the instances of a part when there are several."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._instances: list[Instance] = []
        self._parts: dict[str, Part] = {}
        self._contacts: list[tuple[_Listed, _Listed, bool, float | None]] = []
        self._fits: list[tuple[_Listed, str, _Listed, str, float, str]] = []
        self._dimensions: list[tuple[Instance | Part, str, Shown, End, str]] = []
        self._abutments: list[tuple[_Listed, _Listed, float, str]] = []
        self._engagements: list[tuple[_Listed, _Listed, float, float | None, bool, bool, float]] = []
        self._ground: _Listed = []
        self._mounts: list[tuple[Instance, Mount]] = []

    def add(
        self, part: Part, body: str = FRAME, placement: Matrix = IDENTITY, flex: Flex | None = None
    ) -> Instance:
        """Place a part on a body."""
        if self._parts.setdefault(part.name, part) is not part:
            raise AssertionError(f"two parts are named {part.name}")
        self._instances.append(Instance(part.name, part, body, placement, flex))
        return self._instances[-1]

    def mate(
        self,
        first: Selection,
        first_feature: str,
        second: Selection,
        second_feature: str,
        *,
        play: float = 0.0,
        secured: str = "",
    ) -> None:
        """Declare a fit: a shaft in a bore, a thread in a hole, a key in a keyway or a ring in a groove.

        Each instance of `second` is paired with the instances of `first`, and the members of the pattern, that it
        lies in or round. A thread, a groove, an interference or a fit that is `secured` also holds along its axis.
        Their nominal sizes must be equal, but for a plain clearance hole or a stated `play` on the diameter.
        """
        firsts, seconds = _listed(first), _listed(second)
        for a in _parts(firsts):
            for b in _parts(seconds):
                kinds = a.feature(first_feature).kind, b.feature(second_feature).kind
                assert kinds in FITTING or kinds[::-1] in FITTING, (
                    f"The {first_feature} of {a.name} is a {kinds[0]}, and the {second_feature} of {b.name} is a "
                    f"{kinds[1]}. They cannot be mated. For flat faces, use abut."
                )
        self._fits.append((firsts, first_feature, seconds, second_feature, play, secured))

    def abut(self, first: Selection, second: Selection, *, play: float = 0.0, secured: str = "") -> None:
        """Declare that each instance of `second` bears on a flat face of `first`, with at most `play` mm between.

        Every pair of faces that is so near is a mate. Faces that are `secured`, as by a weld, hold in all directions.
        """
        self._abutments.append((_listed(first), _listed(second), play, secured))

    def engage(
        self,
        first: Selection,
        second: Selection,
        *,
        play: float,
        repeat: float | None = None,
        guides: bool = False,
        in_turn: bool = False,
        centre_tolerance: float = 0.0,
    ) -> None:
        """Declare a running contact that carries load. Put the wheels `first`, and the links or rollers `second`.

        At every pose, each instance of `first` must be within `play` mm of some instance of `second`. They stop each
        other only where they press. If `first` also `guides`, it holds what it touches in every direction, as pulleys
        do a belt and clamps a rope. Of wheels that work `in_turn`, one at each pose is enough.
        """
        self._engagements.append(
            (_listed(first), _listed(second), play, repeat, guides, in_turn, centre_tolerance)
        )
        self.run(*self._engagements[-1][:2], repeat)

    def ground(self, selection: Selection) -> None:
        """Declare what the user's own structure holds, in place of the first instance on the frame."""
        self._ground += _listed(selection)

    def touch(self, first: Selection, second: Selection) -> None:
        """Allow surfaces to touch, at rest or sliding. They need not, and they hold nothing."""
        self._contacts.append((_listed(first), _listed(second), False, None))

    def run(self, first: Selection, second: Selection, repeat: float | None = None) -> None:
        """Allow a contact that rolls, or comes and goes. It need not close, and it holds nothing."""
        self._contacts.append((_listed(first), _listed(second), True, repeat))

    def mount(
        self,
        name: str,
        type: Literal["shaft", "bore"],
        on: Instance,
        diameter: float,
        heights: tuple[float, float],
        key_turn: float | None = 0.0,
    ) -> None:
        """Declare a keyed shaft end or bore that lies on the Z axis of its part, in that part's coordinates.

        It is free between two `heights`, of which the second is its end face or mouth.
        `key_turn` is the angle from +X to its key or keyway, or None if it has none.
        """
        start, end = heights
        axis = 0.0, 0.0, 1.0 if end > start else -1.0
        key = None if key_turn is None else (*polar(1.0, key_turn), 0.0)
        self._mounts.append(
            (on, Mount(name, type, diameter, abs(end - start), (0.0, 0.0, end), axis, "", key))
        )

    def dimension(
        self,
        on: Instance | Part,
        feature: str,
        show: Shown = "diameter",
        *,
        at: End = "middle",
        suffix: str = "",
    ) -> None:
        """Put a round feature on the assembly drawing: its diameter with its class, or its length.

        A pattern shows its pitch circle, with its count and size. `at` is the height of a diameter in the section.
        """
        self._dimensions.append((on, _parts([on])[0].feature(feature).name, show, at, suffix))

    def finish(
        self,
        motion: Motion | None,
        dimensions: Iterable[Dimension] = (),
        front_hides: Iterable[Part | Instance] = (),
    ) -> Model:
        totals = Counter(instance.part for instance in self._instances)
        names = _Names()
        for instance in self._instances:
            siblings = names.setdefault(instance.part, [])
            siblings.append(instance.name + (f"_{len(siblings) + 1}" if totals[instance.part] > 1 else ""))
            names[instance] = siblings[-1:]

        def named(selection: _Listed) -> frozenset[str]:
            return frozenset(name for chosen in selection for name in names[chosen])

        poses = {FRAME: IDENTITY, **(motion.poses(0.0) if motion else {})}
        mounts = [
            replace(mount.moved(poses[on.body] @ on.placement), instance=names[on][0])
            for on, mount in sorted(self._mounts, key=lambda pair: pair[1].name)
        ]
        instances = tuple(
            replace(instance, name=names[instance][0], part=self._as_made(instance))
            for instance in self._instances
        )
        by_name = {instance.name: instance for instance in instances}
        if listener := _LISTENER.get():
            listener(instances)

        def placed(selection: _Listed) -> list[Placed]:
            chosen = (by_name[name] for name in dict.fromkeys(n for each in selection for n in names[each]))
            return [Placed(each, poses[each.body] @ each.placement) for each in chosen]

        mates = tuple(dict.fromkeys(self._mates(placed)))
        declared = (Contact(named(a), named(b), running, repeat) for a, b, running, repeat in self._contacts)
        measured = (
            dimension_of(instance.part.feature(feature), matrix, show, at, suffix)
            for on, feature, show, at, suffix in self._dimensions
            for instance, matrix in placed([on])[:1]
        )
        on_frame = [instance.name for instance in instances if instance.body == FRAME]
        return Model(
            self._name,
            instances,
            motion,
            (*declared, *_contacts_of(mates)),
            (*dimensions, *measured),
            frozenset(each.name if isinstance(each, Part) else names[each][0] for each in front_hides),
            mounts=tuple(mounts),
            mates=mates,
            engagements=tuple(
                Engagement(named(a), named(b), play, repeat, guides, in_turn, centres)
                for a, b, play, repeat, guides, in_turn, centres in self._engagements
            ),
            ground=named(self._ground) or frozenset(on_frame[:1]),
        )

    def _as_made(self, instance: Instance) -> Part:
        """The part that the finished model has in this instance."""
        return instance.part

    def _mates(self, placed: Callable[[_Listed], list[Placed]]) -> Iterator[Mate]:
        for first, first_feature, second, second_feature, play, secured in self._fits:
            if second:
                assert first, (
                    f"Nothing is given for the {second_feature} of {second[0].name} to be mated with."
                )
                yield from fitted(placed(first), first_feature, placed(second), second_feature, play, secured)
        abutments = Abutments()
        for first, second, play, secured in self._abutments:
            if second:
                assert first, f"Nothing is given for {second[0].name} to bear on."
                yield from abutments.mates(placed(first), placed(second), play, secured)


def _contacts_of(mates: Iterable[Mate]) -> list[Contact]:
    """Only the pairs that are mated may touch. Instances with the same partners share a contact."""
    partners: dict[str, set[str]] = {}
    for mate in mates:
        partners.setdefault(mate.first.instance, set()).add(mate.second.instance)
    alike: dict[frozenset[str], set[str]] = {}
    for name, others in partners.items():
        alike.setdefault(frozenset(others), set()).add(name)
    return [Contact(frozenset(first), second) for second, first in alike.items()]


def _parts(selection: _Listed) -> list[Part]:
    return list(dict.fromkeys(each if isinstance(each, Part) else each.part for each in selection))


def _listed(selection: Selection) -> _Listed:
    return [selection] if isinstance(selection, Instance | Part) else list(selection)
