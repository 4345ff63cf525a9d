"""What geomgen itself writes in a STEP file, as the kernel's reader and a plain parser find it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from cadquery import Assembly, Compound, Shell
from OCP.Interface import Interface_Static
from steputils import p21

from geomgen.core.errors import GeomgenError
from geomgen.core.model import Instance, Model, Part
from geomgen.core.profile import Profile, circle, hole_circle
from geomgen.core.transforms import about_x, apply, pose
from geomgen.export import step
from geomgen.export.groups import step_files
from geomgen.reading.cad import read_cad
from geomgen.solids.shapes import box, cut, extrude, placed, turned
from geomgen.solids.validity import is_valid
from geomgen.standards.materials import C45

CUBE = box((0, 2), (0, 2), (0, 2))
PARTS = (
    Part("pin #12 'a'", placed(turned(0, (4, 3), (8, 5)), pose(7, 0, 1) @ about_x(30)), C45, "#102030"),
    Part("hollow", cut(CUBE, box((0.5, 1), (0.5, 1), (0.5, 1))), None, "#ff8000"),
    Part("two bodies", Compound.makeCompound([CUBE, placed(CUBE, pose(5))]), None, "#00ff40"),
    Part("open", Shell.makeShell(CUBE.Faces()[:3]), None, "#808081", closed=False),
)
PLACES = [pose(1e-7, 20 * i, -1e5, 33 * i) @ about_x(50 * i) for i in range(5)]
MODEL = Model(
    "odd #1 parts",
    tuple(Instance(f"n{i}", part, placement=PLACES[i]) for i, part in enumerate((*PARTS, PARTS[0]))),
)


@pytest.mark.parametrize("protocol", ["ap214", "ap242"])
def test_each_entity_has_one_number_and_each_reference_an_entity(protocol):
    for data in step_files(MODEL, 0, protocol).values():
        assert p21.loads(data.decode()) and (b"AP242" in data) == (protocol == "ap242")
        text = re.sub(r"'[^']*'", "''", data.decode())
        numbers = re.findall(r"^(#\d+) = ", text, re.MULTILINE)
        assert numbers == [f"#{i + 1}" for i in range(len(numbers))]
        assert set(re.findall(r"#\d+", text)) == set(numbers)
        assert text.count("APPLICATION_PROTOCOL_DEFINITION") == 1


def references(value):
    if isinstance(value, p21.Reference):
        yield value
    elif isinstance(value, tuple | list):
        for each in value:
            yield from references(each)
    elif isinstance(value, p21.TypedParameter):
        yield from references(value.param)


def test_another_parser_finds_the_tree_of_a_layout_and_all_that_it_refers_to():
    paths = "unit/left/n0", "unit/left/n1", "unit/n2", "lid/n3", "unit/n4"
    instances = tuple(replace(each, path=path) for each, path in zip(MODEL.instances, paths, strict=True))
    (data,) = p21.loads(step.assembly_step(Model("top", instances, members=(MODEL,)), 0).decode()).data
    entities = {
        each.ref: getattr(each, "entities", None) or [each.entity] for each in data.instances.values()
    }
    used = {ref for own in entities.values() for entity in own for ref in references(entity.params)}
    assert len(used) > 500 and used <= entities.keys()

    def followed(ref, *steps):
        for name, number in steps:
            assert entities[ref][0].name == name
            ref = entities[ref][0].params[number]
        return ref

    def product(definition):
        return followed(
            definition, ("PRODUCT_DEFINITION", 2), ("PRODUCT_DEFINITION_FORMATION", 2), ("PRODUCT", 0)
        )

    uses = [own[0].params for own in entities.values() if own[0].name == "NEXT_ASSEMBLY_USAGE_OCCURRENCE"]
    assert sorted((product(above), name, product(own)) for _, name, _, above, own, _ in uses) == [
        ("left", "n0", "pin #12 'a'"),
        ("left", "n1", "hollow"),
        ("top", "lid", "open"),
        ("top", "unit", "unit"),
        ("unit", "left", "left"),
        ("unit", "n2", "two bodies"),
        ("unit", "n4", "pin #12 'a'"),
    ]


def test_every_kind_of_body_is_read_back_in_its_place_and_its_colour(tmp_path):
    path = tmp_path / "assembly.step"
    path.write_bytes(step_files(MODEL, 0)["assembly.step"])
    assert {each.body.name for each in read_cad(path).placed} >= {"pin #12 'a'", "hollow", "two bodies"}
    children = Assembly.importStep(str(path)).children
    for instance, child in zip(MODEL.instances, children, strict=True):
        shape, read = instance.part.shape, child.obj.moved(child.loc)
        assert (read.Area(), read.Volume()) == pytest.approx((shape.Area(), shape.Volume()))
        centre = apply(instance.placement, shape.Center().toTuple())
        assert read.Center().toTuple() == pytest.approx(centre, abs=1e-6)
        if isinstance(shape, Compound):
            assert (
                path.read_text().count("STYLED_ITEM") == len(PARTS) + 1
            )  # Each of its bodies has the colour.
        else:
            colour = 255 * np.array(child.color.toTuple()[:3])
            assert colour == pytest.approx(list(bytes.fromhex(instance.part.colour[1:])), abs=0.01)


def test_a_solid_is_translated_once_and_the_kernels_settings_are_put_back(monkeypatch):
    names, translate = [], step.translated
    step.part_step(PARTS[0])
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 1)
    monkeypatch.setattr(step, "translated", lambda *given: names.append(given[1]) or translate(*given))
    assert b"PCURVE" not in step_files(MODEL, 0)["assembly.step"]
    assert names == [part.name for part in PARTS]
    assert Interface_Static.IVal_s("write.surfacecurve.mode") == 1


@pytest.mark.parametrize(
    ("hole", "valid"), [((2, 0, 0), True), ((2, 19.5, 0), False), ((2, 11, 0), False), ((2, 30, 0), False)]
)
@pytest.mark.parametrize("others", [1, 8])
def test_a_hole_that_crosses_an_edge_or_lies_outside_is_not_sent(hole, valid, others):
    plate = extrude(Profile(circle(40), (*hole_circle(3, 20, others), circle(*hole))), 0, 5)
    assert is_valid(plate) == plate.isValid() == valid
    if not valid:
        with pytest.raises(GeomgenError, match="invalid solid for plate"):
            step.part_step(Part("plate", plate, C45))
