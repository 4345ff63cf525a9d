"""Random pins on fast, slow and still bodies. The distance between two pins' axes gives their gap at any angle."""

import math
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from manifold3d import Manifold

from geomgen.core.model import FRAME, Instance, Model, Motion, Part
from geomgen.core.transforms import polar, pose
from geomgen.interference import check_model
from geomgen.interference.spatial.surface import mesh_of

RADIUS = 1.5

# The check may give either answer for a gap that is nearer to nought than this.
DOUBT = 0.05


def pin(name, centre):
    """Its own origin need not be on its axis."""
    solid = Manifold.cylinder(4, RADIUS, RADIUS, 96).translate((centre.real, centre.imag, 0))
    return Part(name, mesh_of(solid), None)


def scene(seed):
    """The model, and for each instance its pin's centre as a function of the input angle."""
    rng = np.random.default_rng(seed)
    ratio, count = int(rng.choice([5, 9, 24])), int(rng.choice([1, 3, 4]))
    aside, spin = complex(*rng.uniform(-40, 40, 2)) * rng.integers(2), int(rng.integers(-3, 4))

    def turn(degrees):
        return np.exp(1j * np.radians(degrees))

    def carried(way, point, at):
        return turn(way(at)[0]) * point + way(at)[1]

    # For each body: the angle through which it has turned, and where its origin is.
    ways = {
        FRAME: lambda at: (0 * at, 0j * at),
        "fast": lambda at: (at, 0j * at),
        "slow": lambda at: (at / ratio, aside + 0 * at),
        "planet": lambda at: (spin * at / ratio, aside + 45 * turn(at / ratio)),
        "slider": lambda at: (0 * at, 70 * np.sin(np.radians(at / ratio)) + 30j),
    }
    instances, centres = [], {}
    for number, body in enumerate([FRAME, FRAME, FRAME, *rng.choice(list(ways)[1:], 4).tolist()]):
        own = complex(*rng.uniform(-9, 9, 2)) * rng.integers(2)
        part, radius, first = pin(f"pin{number}", own), rng.uniform(38, 52), rng.uniform(0, 360)
        radius *= 0.1 if body in ("planet", "slider") else 1
        for angle in first + np.arange(0, 360, 360 / count if body == "fast" else 360):
            name = f"pin{number}_{len(instances)}"
            instances.append(Instance(name, part, body, pose(*polar(radius, angle), turn=angle)))
            centres[name] = partial(carried, ways[body], (radius + own) * turn(angle))

    def poses(at):
        places = {body: way(at) for body, way in ways.items() if body != FRAME}
        return {body: pose(to.real, to.imag, turn=angle) for body, (angle, to) in places.items()}

    repeat = [360.0, 360 / count, None][rng.integers(3)]
    return Model("pins", tuple(instances), Motion(poses, 360.0 * ratio, repeat)), centres


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 6, 8, 14])
def test_just_those_pins_fail_whose_axes_come_too_near(seed):
    model, centres = scene(seed)
    angles = np.arange(0, model.motion.cycle, 0.05)
    paths = {name: centre(angles) for name, centre in centres.items()}
    found = {frozenset((pair.a, pair.b)): pair for pair in check_model(model).pairs}
    for a, b in combinations(paths, 2):
        gap, pair = np.abs(paths[a] - paths[b]).min() - 2 * RADIUS, found.get(frozenset((a, b)))
        if not math.isclose(gap, 0, abs_tol=DOUBT):
            assert bool(pair and pair.status == "overlap") == (gap < 0), (a, b, gap)
        if pair and pair.gap > -RADIUS / 2:
            there = abs(centres[a](pair.at) - centres[b](pair.at)) - 2 * RADIUS
            assert there == pytest.approx(pair.gap, abs=DOUBT), (a, b)
