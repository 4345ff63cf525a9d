"""The text of a STEP file. The kernel translates each solid once, and the rest of each file is written here."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import NamedTuple

from cadquery import Shape
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.StepData import StepData_StepWriter

from geomgen.core.errors import GeomgenError
from geomgen.core.material import Material
from geomgen.core.transforms import IDENTITY, Matrix
from geomgen.solids.messages import silence_kernel

_SCHEMAS = {"ap214": "AP214IS", "ap242": "AP242DIS"}

# The first two entities name the protocol, and all products of a file share them.
_SHARED, _APPLICATION = 2, "#2"

_REFERENCE = re.compile(r"#(\d+)")
_PRODUCT = re.compile(r"PRODUCT\([^#]*")
_DEFINITION = re.compile(r"(#\d+) = PRODUCT_DEFINITION\(")
_REPRESENTATION = re.compile(r"(#\d+) = \w*SHAPE_REPRESENTATION\(([^;]*)")


class Translation(NamedTuple):
    """A solid as a product with no name, in the kernel's words."""

    header: str  # with the shared entities
    entities: str
    last: int  # the number of its last entity


class Product(NamedTuple):
    """The entities by which an assembly refers to it."""

    definition: str
    representation: str
    origin: str


class Component(NamedTuple):
    name: str
    product: Product
    placement: Matrix


def translated(solid: Shape, name: str, protocol: str) -> Translation:
    silence_kernel()
    # Curves in each surface's own parameters double the size, and every reader derives them.
    settings = {"surfacecurve.mode": "Off", "step.assembly": "Off", "step.unit": "MM"}
    with _set({**settings, "step.schema": _SCHEMAS[protocol]}):
        writer = STEPControl_Writer()
        if writer.Transfer(solid.wrapped, STEPControl_AsIs, False) != IFSelect_ReturnStatus.IFSelect_RetDone:
            raise GeomgenError(f"The CAD kernel could not write STEP for {name}.")
        # The writer's own way to a file first builds a graph of the entities, which nothing here needs.
        model = writer.Model()
        printer = StepData_StepWriter(model)
        printer.SendModel(model.Protocol())
        printer.Print(written := BytesIO())
    text = written.getvalue().decode("ascii").replace("\r\n", "\n").replace("'Context #1'", "'Context'")
    start = text.index(f"#{_SHARED + 1} = ")
    return Translation(text[:start], text[start : text.rindex("ENDSEC;")], model.NbEntities())


@contextmanager
def _set(settings: dict[str, str]) -> Iterator[None]:
    """The settings are the whole process's, and they exist only once there has been a writer."""
    if not Interface_Static.IsPresent_s("write.step.schema"):
        STEPControl_Writer()
    before = {name: Interface_Static.CVal_s(f"write.{name}") for name in settings}
    try:
        for name, value in settings.items():
            Interface_Static.SetCVal_s(f"write.{name}", value)
        yield
    finally:
        for name, value in before.items():
            Interface_Static.SetCVal_s(f"write.{name}", value)


def step_string(text: str) -> str:
    """Text between the quotes of an ISO 10303-21 string."""

    def escaped(run: re.Match[str]) -> str:
        width = 8 if max(run[0]) > "\uffff" else 4
        return f"\\X{width // 2}\\{''.join(f'{ord(letter):0{width}X}' for letter in run[0])}\\X0\\"

    return re.sub(r"[^ -~]+", escaped, text.replace("\\", "\\\\").replace("'", "''"))


class StepFile:
    """It needs at least one `solid`, from which it has its header."""

    def __init__(self, title: str) -> None:
        self._title, self._header = title, ""
        self._entities: list[str] = []
        self._last = _SHARED

    def text(self) -> str:
        header = self._header.replace("Open CASCADE Shape Model", step_string(self._title), 1)
        return "".join([header, *self._entities, "ENDSEC;\nEND-ISO-10303-21;\n"])

    def add(self, entity: str) -> str:
        """Returns the reference to it."""
        self._last += 1
        self._entities.append(f"#{self._last} = {entity};\n")
        return f"#{self._last}"

    def solid(self, translation: Translation, name: str, colour: str, material: Material | None) -> Product:
        self._header, text, last = translation
        if shift := self._last - _SHARED:
            pieces = _REFERENCE.split(text)
            pieces[1::2] = [f"#{n + shift if n > _SHARED else n}" for n in map(int, pieces[1::2])]
            text = "".join(pieces)
        self._last = last + shift
        definition, representation = _DEFINITION.search(text), _REPRESENTATION.search(text)
        assert definition and representation, f"the kernel gave {name} no product"
        origin, *bodies, context = re.findall(r"#\d+", representation[2])
        self._entities.append(_PRODUCT.sub(lambda _: _product_named(name), text, count=1))
        self._paint(bodies, context, colour)
        if material:
            self._material(definition[1], context, material)
        return Product(definition[1], representation[1], origin)

    def assembly(self, name: str, components: Sequence[Component]) -> Product:
        add = self.add
        product = add(_product_named(name) + add(f"PRODUCT_CONTEXT('',{_APPLICATION},'mechanical')") + "))")
        add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        version = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{_APPLICATION},'design')")
        definition = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
        origin, *places = map(self._axes, [IDENTITY, *(each.placement for each in components)])
        whole = add(f"SHAPE_REPRESENTATION('',{_listed([origin, *places])},{self._context()})")
        shape = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        add(f"SHAPE_DEFINITION_REPRESENTATION({shape},{whole})")
        for (own_name, own, _), place in zip(components, places, strict=True):
            names = f"'{self._last}','{step_string(own_name)}',''"
            use = add(f"NEXT_ASSEMBLY_USAGE_OCCURRENCE({names},{definition},{own.definition},$)")
            shape = add(f"PRODUCT_DEFINITION_SHAPE('Placement','Placement of an item',{use})")
            move = add(f"ITEM_DEFINED_TRANSFORMATION('','',{own.origin},{place})")
            relation = add(
                f"( REPRESENTATION_RELATIONSHIP('','',{own.representation},{whole})\n"
                f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({move})\n"
                "SHAPE_REPRESENTATION_RELATIONSHIP() )"
            )
            add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({relation},{shape})")
        return Product(definition, whole, origin)

    def _axes(self, matrix: Matrix) -> str:
        x, _, z, point = (",".join(map(_real, column)) for column in matrix[:3].T.tolist())
        given = f"CARTESIAN_POINT('',({point}))", f"DIRECTION('',({z}))", f"DIRECTION('',({x}))"
        return self.add(f"AXIS2_PLACEMENT_3D('',{','.join(map(self.add, given))})")

    def _context(self) -> str:
        mm = self.add("( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )")
        radian = self.add("( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) )")
        steradian = self.add("( NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT() )")
        accuracy = self.add(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-07),{mm},"
            "'distance_accuracy_value','confusion accuracy')"
        )
        return self.add(
            f"( GEOMETRIC_REPRESENTATION_CONTEXT(3)\nGLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\n"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT(({mm},{radian},{steradian}))\n"
            "REPRESENTATION_CONTEXT('Context','3D Context with UNIT and UNCERTAINTY') )"
        )

    def _paint(self, bodies: Sequence[str], context: str, colour: str) -> None:
        style = self.add(
            f"COLOUR_RGB('',{','.join(_real(byte / 255) for byte in bytes.fromhex(colour[1:7]))})"
        )
        for wrapping in (
            "FILL_AREA_STYLE_COLOUR('',{})",
            "FILL_AREA_STYLE('',({}))",
            "SURFACE_STYLE_FILL_AREA({})",
            "SURFACE_SIDE_STYLE('',({}))",
            "SURFACE_STYLE_USAGE(.BOTH.,{})",
            "PRESENTATION_STYLE_ASSIGNMENT(({}))",
        ):
            style = self.add(wrapping.format(style))
        items = [self.add(f"STYLED_ITEM('color',({style}),{body})") for body in bodies]
        self.add(f"MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',{_listed(items)},{context})")

    def _material(self, definition: str, context: str, material: Material) -> None:
        add = self.add
        gram = add("( MASS_UNIT() NAMED_UNIT(*) SI_UNIT($,.GRAM.) )")
        cm = add("( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.CENTI.,.METRE.) )")
        powers = add(f"DERIVED_UNIT_ELEMENT({gram},1.)"), add(f"DERIVED_UNIT_ELEMENT({cm},-3.)")
        unit = add(f"DERIVED_UNIT(({','.join(powers)}))")
        density = f"POSITIVE_RATIO_MEASURE({_real(material.density / 1000)})"
        for name, item in (
            ("material name", f"DESCRIPTIVE_REPRESENTATION_ITEM('{step_string(material.name)}','')"),
            ("density", f"MEASURE_REPRESENTATION_ITEM('density',{density},{unit})"),
        ):
            value = add(f"REPRESENTATION('{name}',({add(item)}),{context})")
            what = add(f"PROPERTY_DEFINITION('material property','{name}',{definition})")
            add(f"PROPERTY_DEFINITION_REPRESENTATION({what},{value})")


def _product_named(name: str) -> str:
    """Up to its list of contexts."""
    return f"PRODUCT('{step_string(name)}','{step_string(name)}','',("


def _listed(references: Sequence[str]) -> str:
    """Some readers cannot take long lines."""
    return "(" + ",\n".join(",".join(references[i : i + 8]) for i in range(0, len(references), 8)) + ")"


def _real(value: float) -> str:
    """It must have a decimal point."""
    digits, mark, power = f"{value:.13G}".partition("E")
    return digits + "." * ("." not in digits) + mark + power
