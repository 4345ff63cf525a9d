"""STEP in millimetres: each part stored once, with its name, colour and material."""

from collections import Counter
from dataclasses import dataclass, field

from cadquery import Shape

from geomgen.core.errors import GeomgenError
from geomgen.core.model import Instance, Model, Part
from geomgen.core.transforms import IDENTITY
from geomgen.export.assembly import instance_solid, part_solid
from geomgen.export.feature_faces import FeatureFaces
from geomgen.export.step_text import Component, Product, StepFile, Translation, translated
from geomgen.export.step_tolerances import add_tolerances
from geomgen.solids.validity import is_valid

# What the files of one model and one protocol share, so that each solid is translated once.
Translations = dict[Shape, Translation]


@dataclass
class _Branch:
    """An assembly's components and subassemblies, in the order in which they first appear."""

    name: str
    members: list["Component | _Branch"] = field(default_factory=list)

    def written(self, file: StepFile) -> Product:
        components = [
            Component(each.name, each.written(file), IDENTITY) if isinstance(each, _Branch) else each
            for each in self.members
        ]
        return file.assembly(self.name, components)


def assembly_step(
    model: Model, at: float, protocol: str = "ap214", known: Translations | None = None
) -> bytes:
    """An instance that flexes is a product of its own, in its shape at this angle.

    In a layout, each item of several parts is a subassembly, with the tree that it has in its own file.
    """
    file = StepFile(model.name)
    products: dict[Part | Instance, Product] = {}
    branches: dict[tuple[str, ...], _Branch] = {(): _Branch(model.name)}
    sizes = Counter(instance.path.partition("/")[0] for instance in model.instances)

    def branch(names: tuple[str, ...]) -> _Branch:
        if names not in branches:
            branches[names] = _Branch(names[-1])
            branch(names[:-1]).members.append(branches[names])
        return branches[names]

    for instance, placement in zip(model.instances, model.placements(at), strict=True):
        part = instance.part
        owner = instance if instance.flex else part
        if owner not in products:
            translation = _translation(instance_solid(instance, at), owner.name, protocol, known)
            products[owner] = file.solid(translation, owner.name, part.colour, part.material)
        *above, name = (instance.path or instance.name).split("/") if model.members else (instance.name,)
        if len(above) == 1 and sizes[above[0]] == 1:
            above, name = [], above[0]
        branch(tuple(above)).members.append(Component(name, products[owner], placement))
    branches[()].written(file)
    return file.text().encode("ascii")


def part_step(part: Part, protocol: str = "ap214", known: Translations | None = None) -> bytes:
    """In "ap242", a made part has its tolerances too."""
    solid = part_solid(part)
    if part.material and not is_valid(solid):
        raise GeomgenError(
            f"The CAD kernel made an invalid solid for {part.name}. Change its sizes a little."
        )
    toleranced = protocol == "ap242" and part.features and not part.designation
    faces = FeatureFaces(solid, part.features) if toleranced else None
    file = StepFile(part.name)
    translation = _translation(faces.solid if faces else solid, part.name, protocol, known)
    file.solid(translation, part.name, part.colour, part.material)
    if faces:
        add_tolerances(file, part, faces)
    return file.text().encode("ascii")


def _translation(solid: Shape, name: str, protocol: str, known: Translations | None) -> Translation:
    known = {} if known is None else known
    if solid not in known:
        known[solid] = translated(solid, name, protocol)
    return known[solid]
