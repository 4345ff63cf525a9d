"""Each kind's input and output, measured on the solids themselves."""

from dataclasses import replace

import numpy as np
import pytest
from cadquery import Solid, Vector

from geomgen.core.transforms import inverse
from geomgen.mechanisms.registry import KINDS
from tests.support import model, placed_solids, rough_box, starter

SHAFTS = {"input": "shaft", "output": "shaft"}
BORES = {"input": "bore", "output": "bore"}
INPUT_ONLY = {"input": "shaft"}

# A kind, the changes to its starter, and its mounts. Kinds that are not here are tried on their starters.
CASES = [
    ("wave-chain", {}, SHAFTS),
    ("wave-chain", {"layout": "propulsor"}, INPUT_ONLY),
    ("wave-belt", {}, SHAFTS),
    ("reciprocating-belt", {}, INPUT_ONLY),
    ("rope-coupling", {"radial_misalignment": 0.2}, BORES),
    ("rope-coupling", {"driving_half": "inner"}, BORES),
    ("chordal-coupling", {}, BORES),
    ("rope-roller-coupling", {}, BORES),
    ("centrifugal-coupling", {}, BORES),
    ("polygon-corrector", {}, INPUT_ONLY),
    ("correcting-disc", {}, INPUT_ONLY),
    ("cam-corrector", {}, INPUT_ONLY),
    ("cycloidal", {}, SHAFTS),
    ("strain-wave", {}, SHAFTS),
    ("strain-wave", {"flexsplines": 2}, SHAFTS),
]
CASES += [
    (name, {}, SHAFTS)
    for name, kind in KINDS.items()
    if kind.has("model") and name not in {"layout", *(case[0] for case in CASES)}
]
SKIN = 0.02


def in_metal(solid, point):
    return any(each.isInside(Vector(*point)) for each in solid.Solids())


def check_solid(mount, solids):
    point, axis, key = map(np.array, (mount.point, mount.axis, mount.key_direction))
    assert np.linalg.norm([axis, key], axis=1) == pytest.approx(1)
    assert axis @ key == pytest.approx(0, abs=1e-9)
    solid, radius, is_shaft = solids[mount.instance], mount.diameter / 2, mount.type == "shaft"
    metal = -SKIN if is_shaft else SKIN

    def at(depth, distance, turn):
        return point - depth * axis + distance * (np.cos(turn) * key + np.sin(turn) * np.cross(axis, key))

    # At an angle that no keyway has, even where there are two or three.
    for depth in (0.15 * mount.length, mount.length - SKIN if is_shaft else 0.85 * mount.length):
        for turn in (1.4, -1.4):
            assert in_metal(solid, at(depth, radius + metal, turn)), "diameter"
            assert not in_metal(solid, at(depth, radius - metal, turn)), "diameter"
    off_edge = radius * (0.7 if is_shaft else 1.12)
    assert in_metal(solid, at(SKIN, off_edge, 1.4)), "end face"
    # Both mouths of a bore have chamfers, so its far end is found beside the chamfer.
    assert is_shaft or in_metal(solid, at(mount.length - SKIN, off_edge, 1.4)), "length"
    assert not in_metal(solid, at(-SKIN, off_edge, 1.4)), "end face"

    middle = mount.length / 2
    for turn in (-0.1, 0.1):
        assert not in_metal(solid, at(middle, radius + metal, turn)), "keyway"
    boxes, in_key = {name: rough_box(each) for name, each in solids.items()}, at(middle, radius + 0.2, 0)
    around = [name for name, box in boxes.items() if not box.IsOut(Vector(*in_key).toPnt())]
    keys = [name for name in around if in_metal(solids[name], in_key)]
    assert len(keys) == is_shaft, "key"

    # A shaft has room for a hub over its free length, and a bore has room for a shaft.
    room = 1.4 * radius if is_shaft else radius - SKIN
    space = Solid.makeCylinder(room, mount.length, Vector(*at(mount.length - SKIN, 0, 0)), Vector(*axis))
    box = space.BoundingBox()
    for name, other in solids.items():
        if (
            name not in keys
            and not (is_shaft and name == mount.instance)
            and not box.wrapped.IsOut(boxes[name])
            and not box.wrapped.IsOut(other.BoundingBox().wrapped)
        ):
            assert space.intersect(other).Volume() < 1e-3, f"{name} is in the way"


def turn_of(machine, mount, angle):
    """Degrees about its own axis, which must stay where it is."""
    index = [instance.name for instance in machine.instances].index(mount.instance)
    moved = mount.moved(machine.placements(angle)[index] @ inverse(machine.placements(0.0)[index]))
    assert moved.axis == pytest.approx(mount.axis, abs=1e-9)
    sine = np.cross(mount.key_direction, moved.key_direction) @ mount.axis
    return np.degrees(np.arctan2(sine, np.dot(mount.key_direction, moved.key_direction))), moved.point


@pytest.mark.parametrize(("kind", "changes", "expected"), CASES, ids=lambda each: str(each))
def test_mounts_are_where_the_solids_have_them(kind, changes, expected):
    machine = model(starter(kind, **changes))
    assert [(mount.name, mount.type) for mount in machine.mounts] == list(expected.items())
    solids = placed_solids(machine)
    for mount in machine.mounts:
        check_solid(mount, solids)
        turn, point = turn_of(machine, mount, 50.0)
        # A propulsor's input travels with its carriage.
        assert (point == pytest.approx(mount.point, abs=1e-9)) == (changes.get("layout") != "propulsor")
        if mount.name == "input":
            assert abs(turn) == pytest.approx(50, abs=1)
    if offset := changes.get("radial_misalignment"):
        first, second = (np.array(mount.point[:2]) for mount in machine.mounts)
        assert np.linalg.norm(first - second) == pytest.approx(offset)


@pytest.mark.parametrize(
    ("field", "wrong", "message"),
    [
        ("diameter", lambda mount: mount.diameter + 0.1, "diameter"),
        ("point", lambda mount: tuple(np.array(mount.point) - 0.1 * np.array(mount.axis)), "end face"),
        ("key_direction", lambda mount: tuple(-np.array(mount.key_direction)), "keyway"),
        ("length", lambda mount: mount.length + 15, "in the way"),
    ],
)
def test_a_wrong_mount_is_noticed(field, wrong, message):
    machine = model(starter("wave-chain"))
    mount = machine.mounts[0]
    with pytest.raises(AssertionError, match=message):
        check_solid(replace(mount, **{field: wrong(mount)}), placed_solids(machine))
