"""Where a loaded chain comes to rest on toothed outlines, by least energy. It knows no pitch circle and no law.

Links and contacts are very stiff springs without friction. The pull is 1, and points are x + iy.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from geomgen.core.profile import Edge, arc_geometry
from geomgen.core.transforms import apply, coordinates

# Per mm: the pull stretches a link, or dents a tooth, by 1 µm.
STIFFNESS = 1e3


class Teeth:
    """An outline of lines and arcs."""

    def __init__(self, outline):
        lines = np.array([edge.points @ (1, 1j) for edge in outline if edge.shape == "line"]).reshape(-1, 2)
        self.starts, self.sides = lines[:, 0], lines[:, 1] - lines[:, 0]
        arcs = [arc_geometry(edge) for edge in outline if edge.shape != "line"]
        self.centres = np.array([centre @ (1, 1j) for centre, *_ in arcs])
        self.radii, first, sweep = np.array([rest for _, *rest in arcs]).T
        self.middles, self.halves = np.exp(1j * (first + sweep / 2)), np.abs(sweep) / 2
        midway = self.centres + self.radii * self.middles
        self.tree = KDTree(coordinates(midway))

    def nearest(self, points):
        """The distance of each point, the direction away from the outline, and the curvature of its offset there."""
        arcs = self.tree.query(coordinates(points), 5)[1]
        centres, radii, middles, halves = (
            each[arcs] for each in (self.centres, self.radii, self.middles, self.halves)
        )
        spokes = (points[:, None] - centres) / middles
        bearings = np.angle(spokes)
        on_arcs = centres + radii * middles * np.exp(1j * bearings.clip(-halves, halves))
        along = ((points[:, None] - self.starts) / self.sides).real.clip(0, 1)
        away = points[:, None] - np.hstack([on_arcs, self.starts + along * self.sides])
        hollow = np.where((np.abs(bearings) < halves) & (np.abs(spokes) < radii), 1 / np.abs(spokes), 0)
        best = np.arange(len(points)), np.abs(away).argmin(axis=1)
        distances = np.abs(away[best])
        return distances, away[best] / distances, np.hstack([hollow, 0 * along])[best]


def teeth_of(instance):
    """The section of a finished solid through the middle of its teeth, as it lies on its body."""
    from cadquery import Face

    edges = []
    for edge in instance.part.shape.intersect(Face.makePlane(1e5, 1e5)).Faces()[0].outerWire().Edges():
        shape, places = {"LINE": ("line", [0, 1]), "CIRCLE": ("arc", [0, 0.5, 1])}[edge.geomType()]
        points = apply(instance.placement, [point.toTuple() for point in edge.positions(places)])
        edges.append(Edge(shape, points[:, :2]))
    return Teeth(edges)


@dataclass
class Wheel:
    teeth: Teeth
    centre: complex
    angle: float
    torque: float = 0.0  # anticlockwise; a wheel without one is held


def settle(joints, pitch, roller, wheels, end_forces):
    """The joints of an open chain at rest, from a guess, and the angle of the last wheel."""
    count, free = len(joints), wheels[-1]
    links = np.arange(count - 1)

    def energy(state):
        points = state[:-1].view(complex)
        # Each row is a spring: how far it is strained, and how that changes with the state.
        chords = np.diff(points)
        ways = chords / np.abs(chords)
        strains, rows = [np.abs(chords) - pitch], [_rows(count, links + 1, ways) - _rows(count, links, ways)]
        sideways = _rows(count, links + 1, 1j * ways) - _rows(count, links, 1j * ways)
        bending = [sideways * np.sqrt(np.maximum(STIFFNESS * strains[0], 0.01) / pitch)[:, None]]
        for wheel in wheels:
            turn = np.exp(1j * (state[-1] if wheel is free else wheel.angle))
            arms = points - wheel.centre
            distances, normals, hollow = wheel.teeth.nearest(arms / turn)
            hit = np.flatnonzero(distances < roller / 2)
            dents, normals, arms = (
                roller / 2 - distances[hit],
                normals[hit] * turn,
                arms[hit] * (wheel is free),
            )
            strains.append(dents)
            rows.append(_rows(count, hit, -normals, (normals * arms.conj()).imag))
            rolling = _rows(count, hit, 1j * normals, -(normals * arms.conj()).real)
            bending.append(rolling * np.sqrt(STIFFNESS * dents * hollow[hit])[:, None])
        strain, slopes, bends = np.concatenate(strains), np.vstack(rows), np.vstack(bending)
        if not free.torque:
            slopes[:, -1] = bends[:, -1] = 0
        value = STIFFNESS / 2 * strain @ strain - loads @ (state - start)
        return value, STIFFNESS * strain @ slopes - loads, STIFFNESS * slopes.T @ slopes + bends.T @ bends

    start = np.append(np.array(joints, dtype=complex).view(float), free.angle)
    loads = _rows(count, np.array([0, count - 1]), np.array(end_forces, dtype=complex)).sum(axis=0)
    loads[-1] = free.torque
    state, (value, slope, stiffness) = start, energy(start)
    reach = np.append(np.ones(2 * count), np.abs(joints - free.centre).min())
    for _ in range(500):
        step = -np.linalg.solve(stiffness + 1e-6 * np.eye(len(state)), slope)
        if -slope @ step < 1e-8:
            return state[:-1].view(complex), state[-1]
        step *= min(1, 0.02 * roller / np.abs(step * reach).max())
        while (tried := energy(state + step))[0] > value:
            step /= 3
        state, (value, slope, stiffness) = state + step, tried
    raise AssertionError("the chain does not settle")


def _rows(count, joints, directions, turning=0.0):
    rows = np.zeros((len(joints), 2 * count + 1))
    each = np.arange(len(joints))
    rows[each, 2 * joints], rows[each, 2 * joints + 1], rows[:, -1] = (
        directions.real,
        directions.imag,
        turning,
    )
    return rows
