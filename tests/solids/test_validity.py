"""A toothed solid is tested in steps, which must find every fault that the kernel's analyser does."""

import numpy as np
import pytest
from cadquery import Face, Solid
from OCP.BRep import BRep_Builder
from OCP.Geom import Geom_Plane
from OCP.gp import gp_Dir, gp_Pnt
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from geomgen.core.profile import Profile, circle, polygon
from geomgen.solids import validity
from geomgen.solids.shapes import extrude


def gear(holes=(), crossed=False):
    points = (20 + np.arange(220) % 2) * np.exp(2j * np.pi * np.arange(220) / 220)
    if crossed:
        points[[11, 13]] = points[[13, 11]]
    outline = polygon(np.column_stack([points.real, points.imag]))
    return extrude(Profile(outline, tuple(circle(*hole) for hole in holes)), 0, 5).copy()


def with_flank(change):
    flank, *others = (face.wrapped for face in gear().Faces())
    builder, shell, solid = BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    for face in (*change(flank), *others):
        builder.Add(shell, face)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return Solid(solid)


def with_top_off_its_edges():
    solid = gear()
    top: Face = solid.faces(">Z")
    BRep_Builder().UpdateFace(
        top.wrapped, Geom_Plane(gp_Pnt(0, 0, 5.001), gp_Dir(0, 0, 1)), TopLoc_Location(), 1e-7
    )
    return solid


def test_a_sound_gear_passes_without_the_analyser_of_the_whole():
    solid = gear([(4, 10), (6,)])
    assert validity._is_valid_in_steps(solid.wrapped, [face.wrapped for face in solid.faces("|Z").Faces()])
    assert validity.is_valid(solid) and solid.isValid()
    assert validity.is_valid(with_flank(lambda face: [face]))


@pytest.mark.parametrize(
    "make",
    [
        lambda: gear([(4, 19)]),
        lambda: gear([(4, 30)]),
        lambda: gear([(4,), (8,)]),
        lambda: gear(crossed=True),
        lambda: with_flank(lambda face: []),
        lambda: with_flank(lambda face: [face.Reversed()]),
        with_top_off_its_edges,
    ],
    ids=[
        "hole in the teeth",
        "hole outside",
        "hole in a hole",
        "crossed",
        "open",
        "flipped",
        "off its plane",
    ],
)
def test_each_fault_of_a_gear_is_found(make):
    solid = make()
    assert not solid.isValid()
    assert not validity.is_valid(solid)
