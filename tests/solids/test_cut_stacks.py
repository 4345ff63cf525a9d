"""A stack whose core is cut by itself, against the boolean of the whole."""

import pytest

from geomgen.core.profile import Profile, circle, rectangle
from geomgen.core.transforms import about_y, pose
from geomgen.solids.meshing import mesh_solid
from geomgen.solids.shapes import cut, cylinder, fuse, placed, turned
from geomgen.solids.stacks import Layer, cut_stack, stack

BORE, PLATE = circle(10), rectangle(-40, -30, 40, 30)
BOSS = [Profile(circle(20), (BORE,))]
WHEEL = [Profile(PLATE, (BORE, circle(6, 25)))]


@pytest.mark.parametrize(
    "layers",
    [
        [Layer(WHEEL, 5), Layer(BOSS, 20)],
        [Layer(BOSS, 12), Layer(WHEEL, 16), Layer(BOSS, 18), Layer(WHEEL, 20)],
        [Layer(WHEEL, 5), Layer([*BOSS, Profile(PLATE, (circle(58),))], 20)],
        [Layer([Profile(PLATE, (BORE, circle(6, 0, 13.5)))], 20)],
        [Layer([Profile(circle(22), (BORE,))], 20)],
    ],
    ids=["a boss", "two rows", "a rim round the boss", "a hole across the reach", "all within reach"],
)
def test_it_is_the_solid_that_a_boolean_gives(layers):
    tools = [placed(cylinder(4, 0, 11), pose(z=9) @ about_y(90)), cylinder(13, -1, 2)]
    ours, theirs = cut_stack(0, layers, tools, 11.2), cut(stack(0, layers), *tools)
    assert ours.isValid() and mesh_solid(ours, 0.05).is_closed
    assert ours.Volume() == pytest.approx(theirs.Volume(), rel=1e-9)
    assert (len(ours.Faces()), len(ours.Edges())) == (len(theirs.Faces()), len(theirs.Edges()))


@pytest.mark.parametrize(
    "shaft",
    [(-3, (20, 8), (12, 30)), (-3, (20, 5), (12, 30)), (-30, (12, 0), (20, 5)), (2, (20, 9)), (-3, (70, 2))],
    ids=["right through", "a flush shoulder", "flush at both ends", "from inside", "wider than the stack"],
)
def test_a_shaft_is_fused_on_as_by_a_boolean(shaft):
    layers, tool, reach = [Layer([Profile(PLATE)], 5)], cylinder(4, -40, 40), max(d for d, _ in shaft[1:]) / 2
    ours = cut_stack(0, layers, [tool], reach, [turned(*shaft)])
    theirs = cut(fuse(turned(*shaft), stack(0, layers)), tool)
    assert ours.isValid() and mesh_solid(ours, 0.05).is_closed
    assert ours.Volume() == pytest.approx(theirs.Volume(), rel=1e-9)
    assert len(ours.Faces()) == len(theirs.Faces())
