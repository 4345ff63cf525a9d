"""The meshes of wave gears are made without the kernel, and must follow the solids that it makes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface

import geomgen
from geomgen.core.design import machine_of
from geomgen.core.pairing import Abutments, Placed
from geomgen.interference.spatial.surface import Surface
from geomgen.mechanisms.reducers.common.wave.bent_meshes import BentMesh
from geomgen.mechanisms.reducers.common.wave.sections import cup_section
from geomgen.mechanisms.reducers.strain_wave.parts import band_of
from geomgen.solids.meshing import part_mesh
from geomgen.solids.own_meshes import own_mesh
from tests.support import model

COARSE = geomgen.StrainWave(flexspline_teeth=40, circular_teeth=42, module=1, backlash=0.1)
_FRACTIONS = 0.13, 0.31, 0.5, 0.77, 0.94


def points_on(solid):
    """Along each edge, and across each face that fills its range of parameters."""
    points = []
    for edge in solid.Edges():
        curve = BRepAdaptor_Curve(edge.wrapped)
        along = np.interp(_FRACTIONS, (0, 1), (curve.FirstParameter(), curve.LastParameter()))
        points += [curve.Value(each).Coord() for each in along]
    for face in solid.Faces():
        if face.geomType() != "PLANE":
            surface = BRepAdaptor_Surface(face.wrapped)
            us = np.interp(_FRACTIONS, (0, 1), (surface.FirstUParameter(), surface.LastUParameter()))
            vs = np.interp(_FRACTIONS[1:4], (0, 1), (surface.FirstVParameter(), surface.LastVParameter()))
            points += [surface.Value(u, v).Coord() for u in us for v in vs]
    return np.array(points).T


def assert_follows(mesh, solid, tolerance):
    points = points_on(solid)
    strays = np.linalg.norm(Surface(mesh, tolerance).tree.nearest_points(points) - points, axis=0)
    assert 0.3 * tolerance < strays.max() <= tolerance
    assert mesh.is_closed
    # A solid that is inside out has a negative volume.
    assert mesh.volume == pytest.approx(solid.Volume(), abs=tolerance * solid.Area())


def instance(name):
    return next(each for each in model(COARSE).instances if each.name == name)


@pytest.mark.parametrize("name", ["flexspline", "circular_spline", "flexible_bearing_inner_ring"])
def test_a_part_has_its_own_mesh_within_the_tolerance_of_its_solid(name):
    part = instance(name).part
    assert_follows(part_mesh(part, 0.005), part.shape, 0.005)
    assert own_mesh(part.shape, 0.1) and not own_mesh(part.shape.translate((1, 0, 0)), 0.1)


@pytest.mark.parametrize("name", ["flexspline", "flexible_bearing_outer_ring"])
def test_a_bent_mesh_follows_the_bent_solid_at_any_angle(name):
    flex = instance(name).flex
    assert_follows(flex.mesh_at(17.3, 0.01), flex.solid_at(17.3), 0.01)


@pytest.mark.parametrize(("teeth", "waves", "steps"), [(40, 2, 2), (81, 3, 1), (301, 2, 1)])
def test_the_series_puts_each_tooth_where_the_wave_carries_it(teeth, waves, steps):
    design = geomgen.StrainWave(
        flexspline_teeth=teeth, circular_teeth=teeth + steps * waves, waves=waves, module=1
    )
    gear = machine_of(design).gear
    cup, band = gear.cups[0], band_of(gear, 0)
    mesh = BentMesh(gear.wave, cup.neutral, cup_section(gear, cup), 0.05, band=band)
    for lead in (0.4, 100 * math.e):
        x, y, z = mesh.at(lead).vertices.T
        corners = band.arcs(gear.wave, lead)[-1, ::7, :, 0].reshape(-1, 1) * np.exp(1j * lead)
        assert np.abs((x + 1j * y)[z == cup.front] - corners).min(axis=1).max() < 1e-8


def test_the_round_cup_gives_the_same_mates_as_the_bent_one():
    machine = model(COARSE)
    placed = {
        each.name: Placed(each, place)
        for each, place in zip(machine.instances, machine.placements(0.0), strict=True)
    }
    cup, screw = placed["flexspline"], placed["flexspline_screw_1"]
    bent = replace(cup.instance, flex=replace(cup.instance.flex, abuts_unbent=False))
    (ours,), (theirs,) = (
        Abutments().mates([each], [screw], 0.0, "") for each in (cup, cup._replace(instance=bent))
    )
    assert ours.first.feature.span == pytest.approx(theirs.first.feature.span)
    assert ours.first.feature.radial == pytest.approx(theirs.first.feature.radial)
    assert ours.spot == pytest.approx(theirs.spot)
