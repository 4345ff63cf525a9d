"""Whether a mate between two features closes: by its sizes, through the motion, and on the two solids."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from geomgen.core.features import Feature
from geomgen.core.mates import Mate, Site
from geomgen.core.pairing import NO_FACE
from geomgen.core.transforms import Array, apply, inverse, inverses
from geomgen.interference.mates import probes
from geomgen.interference.mates.assembly import Assembly
from geomgen.interference.mates.probes import Range

_POSES = 4

# A plain clearance hole exceeds what passes through it by at most this fraction, or else by this many mm.
# That covers the coarse series of holes for screws.
_HOLE_FRACTION, _HOLE_PLAY = 0.25, 1.0

# A bore with a tolerance of this many mm, or with none, is a clearance hole and not a seat.
_COARSE = 0.1

_PARALLEL = 1 - 1e-6


class Closing:
    """Each method returns what is wrong as a clause, or an empty text. Like surfaces are probed once."""

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._tolerance = assembly, assembly.tolerance
        self._angles = assembly.angles(_POSES)
        self._path = cache(lambda name: assembly.places([name], self._angles)[0])
        self._probed: dict[tuple[object, ...], str] = {}

    def faults(self, mates: Sequence[Mate]) -> list[str]:
        """The mates between the instances of two parts are judged together, and kept together."""
        assembly, alike = self._assembly, defaultdict(list)
        for row, mate in enumerate(mates):
            alike[tuple(assembly.instances[site.instance].part for site in (mate.first, mate.second))].append(
                row
            )
        found: dict[int, str] = {}
        for rows in alike.values():
            found.update(zip(rows, self._judged([mates[row] for row in rows]), strict=True))
        return [found[row] for row in range(len(mates))]

    def _judged(self, mates: list[Mate]) -> list[str]:
        names = (site.instance for mate in mates for site in (mate.first, mate.second))
        return self._assembly.judged(lambda: [*map(self._fault, mates)], names, self._angles, mates)

    def _fault(self, mate: Mate) -> str:
        if mate.first.feature is NO_FACE:
            return "they have no flat faces opposite each other"
        first, second = (self._path(site.instance) @ site.frame for site in (mate.first, mate.second))
        relative = inverses(first) @ second
        if mate.kind == "face":
            return self._faces(mate, relative)
        return self._sizes(mate) or (self._key if mate.kind == "key" else self._cylinder)(mate, relative)

    def _sizes(self, mate: Mate) -> str:
        outer, inner = mate.first.feature.size, mate.second.feature.size
        assert outer and inner
        allowed, excess = mate.play, outer.nominal - inner.nominal
        # A bearing or a dowel is made for a seat, so a plain hole round it is no clearance hole.
        precise = bool(self._assembly.instances[mate.second.instance].part.designation) and (
            0 < inner.upper - inner.lower < _COARSE
        )
        seat = 0 < outer.upper - outer.lower < _COARSE or (precise and mate.second.feature.kind != "thread")
        if mate.kind == "cylinder" and not allowed and not seat:
            allowed = max(_HOLE_FRACTION * inner.nominal, _HOLE_PLAY)
        if excess > allowed + self._tolerance or excess < -self._tolerance:
            sizes = f"their sizes are {outer.nominal:g} and {inner.nominal:g} mm"
            return sizes + f", which leaves {_mm(excess)} of play" * (excess > 0)
        return ""

    def _cylinder(self, mate: Mate, relative: Array) -> str:
        first, second = mate.first.feature, mate.second.feature
        assert first.size and second.size
        ends = relative[:, None, :3, 3] + relative[:, None, :3, 2] * np.array(second.span)[:, None]
        lows = np.maximum(ends[..., 2].min(axis=1), first.span[0])
        highs = np.minimum(ends[..., 2].max(axis=1), first.span[1])
        if np.abs(relative[:, 2, 2]).min() < 0.9:
            return "their axes are not parallel"
        # The heights on the second feature at which the two begin and cease to overlap.
        own = (np.column_stack([lows, highs]) - relative[:, 2, 3:]) / relative[:, 2, 2:3]
        offsets = np.linalg.norm(relative[:, None, :2, 3] + relative[:, None, :2, 2] * own[..., None], axis=2)
        play = max(first.size.nominal - second.size.nominal, mate.clearances[1], 0.0)
        return (
            self._past(offsets.max(axis=1), play / 2 + self._tolerance, "their axes are {} apart")
            or self._past(lows - highs, -self._tolerance, "their lengths do not overlap, by {}")
            or self._round(mate.first, _range(lows[0], highs[0]), True)
            or self._round(mate.second, _range(*own[0]), False)
        )

    def _round(self, site: Site, span: Range, hollow: bool) -> str:
        def probe() -> str:
            surface, feature = self._assembly.surface(site.instance), site.feature
            if not probes.has_cylinder(surface, feature, site.frame, span, hollow):
                assert feature.size
                real = probes.measured_diameter(surface, feature, site.frame, span, hollow)
                if real is None or abs(real - feature.size.nominal) < self._tolerance:
                    return f"the solid does not have its {feature.name} all round"
                gap = abs(real - feature.size.nominal)
                return f"on the solid, the {feature.name} is ⌀{real:.2f}, which is {_mm(gap)} off its size"
            if feature.kind == "groove" and not probes.has_walls(surface, feature, site.frame, hollow):
                return f"on the solid, the {feature.name} lacks a wall"
            return ""

        return self._once(probe, site, span, hollow)

    def _key(self, mate: Mate, relative: Array) -> str:
        way, key = mate.first.feature, mate.second.feature
        corners = _corners(key) @ relative[:, :3, :3].swapaxes(1, 2) + relative[:, None, :3, 3]
        lows = np.maximum(corners.min(axis=1), _corners(way)[0])
        highs = np.minimum(corners.max(axis=1), _corners(way)[-1])
        play = max(mate.clearances[1], mate.play, 0.0)
        fault = self._past(
            np.abs(corners[..., 1]).max(axis=1), play / 2 + self._tolerance, "they are {} out of line"
        ) or self._past((lows - highs)[:, ::2].max(axis=1), -self._tolerance, "their flanks miss by {}")
        shared = np.array([lows[0], highs[0]])
        return (
            fault
            or self._flanks(mate.first, shared)
            or self._flanks(mate.second, apply(inverse(relative[0]), shared))
        )

    def _flanks(self, site: Site, corners: Array) -> str:
        span, radial = _range(*corners[:, 2]), _range(*corners[:, 0])

        def probe() -> str:
            surface = self._assembly.surface(site.instance)
            there = probes.has_flanks(surface, site.feature, site.frame, span, radial)
            return "" if there else f"the solid does not have both flanks of its {site.feature.name}"

        return self._once(probe, site, span, radial)

    def _faces(self, mate: Mate, relative: Array) -> str:
        first, second = mate.first, mate.second
        spot = np.array([*mate.spot, first.feature.span[0]])
        own_spot = apply(inverse(relative[0]), spot)
        own_spot[2] = second.feature.span[0]
        if not any(self._assembly.instances[site.instance].flex for site in (first, second)):
            if relative[:, 2, 2].max() > -_PARALLEL:
                return "their faces do not stay parallel"
            gaps = relative[:, 2, :3] @ own_spot + relative[:, 2, 3] - spot[2]
        else:
            ends = np.einsum("aij,aj->ai", relative[:, :3, :3], self._bent(second, own_spot))
            gaps = (ends + relative[:, :3, 3] - self._bent(first, spot))[:, 2]
        return (
            self._past(gaps, mate.play + self._tolerance, "they are {} apart")
            or self._backed(first, spot)
            or self._backed(second, own_spot)
        )

    def _bent(self, site: Site, spot: Array) -> Array:
        """Where a point of a face is at each pose, in the face's frame. On what bends, it follows a corner nearby."""
        if not self._assembly.instances[site.instance].flex:
            return np.tile(spot, (len(self._angles), 1))
        meshes, back = (
            [self._assembly.surface(site.instance, at).mesh for at in self._angles],
            inverse(site.frame),
        )
        away = apply(back, meshes[0].vertices) - spot
        corner = (np.linalg.norm(away, axis=1) + 1e6 * (np.abs(away[:, 2]) > self._tolerance)).argmin()
        path = apply(back, [mesh.vertices[corner] for mesh in meshes])
        return np.asarray(path - path[0] + spot)

    def _backed(self, site: Site, spot: Array) -> str:
        def probe() -> str:
            behind = spot - (0, 0, self._tolerance)
            there = probes.filled(self._assembly.surface(site.instance), site.frame, [behind])[0]
            return "" if there else "a solid lacks its contact face"

        return self._once(probe, site, *spot.round(3).tolist())

    def _once(self, probe: Callable[[], str], site: Site, *where: object) -> str:
        key = self._assembly.owner(site.instance), site.feature, site.member, *where
        if key not in self._probed:
            self._probed[key] = probe()
        return self._probed[key]

    def _past(self, lengths: Array, limit: float, text: str) -> str:
        """`text` with the greatest of the lengths, one for each pose, if that is past the limit."""
        worst = int(lengths.argmax())
        if lengths[worst] <= limit:
            return ""
        when = f" at {self._angles[worst]:.1f}°" if np.ptp(lengths) > self._tolerance else ""
        return text.format(_mm(abs(lengths[worst]))) + when


def _corners(feature: Feature) -> Array:
    """Of the middle plane of a key or a keyway, from the least to the greatest."""
    return np.array([(x, 0.0, z) for x in feature.radial for z in feature.span])


def _range(one: float, other: float) -> Range:
    return round(float(min(one, other)), 3), round(float(max(one, other)), 3)


def _mm(length: float) -> str:
    return f"{length:.2f} mm"
