"""A part sheet and its STEP part, read from their files with none of the product's code."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import ezdxf
import numpy as np
import shapely
from cadquery import Compound, Plane, Shape, Vector
from ezdxf.path import make_path
from matplotlib import get_data_path
from matplotlib.ft2font import FT2Font, LoadFlags
from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.Resource import Resource_DataMapOfAsciiStringAsciiString
from OCP.ShapeFix import ShapeFix_Face, ShapeFix_Shape
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_AsciiString
from OCP.TopAbs import TopAbs_REVERSED

NUMBER = r"-?\d+(?:\.\d+)?"


def plain(text):
    return text.replace("%%c", "⌀")


@dataclass(eq=False)
class Surface:
    """`axis` is the normal of a plane. `corners` are its vertices."""

    kind: str
    point: np.ndarray
    axis: np.ndarray
    radius: float
    sweep: float
    corners: np.ndarray
    is_hollow: bool

    def off_axis(self, points):
        return np.linalg.norm(np.cross(points - self.point, self.axis), axis=-1)

    def __str__(self):
        size = f" R{self.radius:g}" if self.radius else ""
        return f"{self.kind.lower()}{size} along {self.axis.round(3)} at {self.corners[0].round(3)}"


def _as_written(path):
    """Without the kernel's repairs, which take five times as long as the reading."""
    reader, repairs = STEPControl_Reader(), Resource_DataMapOfAsciiStringAsciiString()
    reader.ReadFile(str(path))
    for repair in ("Solid", "SameParameter", "VertexTolerance"):
        repairs.Bind(TCollection_AsciiString(f"FixShape.Fix{repair}Mode"), TCollection_AsciiString("0"))
    reader.SetShapeFixParameters(repairs)
    reader.TransferRoots()
    return Shape.cast(reader.OneShape())


def _bounded(face):
    """The kernel knows where a face ends once the repair has laid its edges on its surface."""
    repair = ShapeFix_Face(face.wrapped)
    repair.Perform()
    return Shape.cast(repair.Face())


def _sweep(face):
    surface = BRepAdaptor_Surface(_bounded(face).wrapped)
    return surface.LastUParameter() - surface.FirstUParameter()


class Solid:
    def __init__(self, path):
        self._written, self.surfaces, self.is_free_form = _as_written(path), [], False
        for face in self._written.Faces():
            surface = BRepAdaptor_Surface(face.wrapped, False)
            kind = surface.GetType().name.removeprefix("GeomAbs_").upper()
            if kind in ("PLANE", "CYLINDER", "CONE", "TORUS"):
                form = getattr(surface, kind.capitalize())()
                radius = form.Radius() if kind == "CYLINDER" else form.MinorRadius() if kind == "TORUS" else 0
                point, axis = np.array(form.Location().Coord()), np.array(form.Axis().Direction().Coord())
                sweep = _sweep(face) if kind == "CYLINDER" else 0.0
                corners = np.array([vertex.toTuple() for vertex in face.Vertices()])
                is_hollow = (face.wrapped.Orientation() == TopAbs_REVERSED) == form.Position().Direct()
                self.surfaces.append(Surface(kind, point, axis, radius, sweep, corners, is_hollow))
            else:
                self.is_free_form = True

    @cached_property
    def shape(self):
        repair = ShapeFix_Shape(self._written.wrapped)
        repair.Perform()
        return Shape.cast(repair.Shape())

    def of(self, *kinds):
        return [each for each in self.surfaces if each.kind in kinds]

    @cache  # noqa: B019
    def extremes(self, way):
        """How far it reaches against and along a direction. A ruled face reaches no farther than its edges."""
        local = Plane((0, 0, 0), normal=Vector(*way)).toLocalCoords(self._written)
        box = Compound.makeCompound(local.Edges()).BoundingBox()
        for face in local.Faces():
            if face.geomType() not in ("PLANE", "CYLINDER", "CONE", "EXTRUSION"):
                # This holds the whole of its surface, and is quick to find.
                BRepBndLib.Add_s(face.wrapped, rough := Bnd_Box(), False)
                if rough.CornerMin().Z() < box.zmin - 1e-4 or rough.CornerMax().Z() > box.zmax + 1e-4:
                    box = box.add(_bounded(face).BoundingBox(), 0)
        return box.zmin, box.zmax


@dataclass(eq=False)
class Statement:
    """A dimension or a leader. `view` takes the part to the sheet, on which its `points` lie."""

    kind: str
    layer: str
    text: str
    view: np.ndarray
    points: np.ndarray
    value: float = 0.0
    along: int = 0

    @property
    def way(self):
        return self.view[self.along, :3]

    @property
    def ends(self):
        return self.points[:, self.along] - self.view[self.along, 3]

    @property
    def is_diameter(self):
        return bool(re.match(r"(\d+ × )?[⌀M]", self.text))

    def on_sheet(self, point):
        return self.view[:2, :3] @ point + self.view[:2, 3]


class PartSheet:
    def __init__(self, path):
        self.path = Path(path)
        self.document = ezdxf.readfile(path)
        self.entities = [
            each
            for entity in self.document.modelspace()
            for each in (entity.virtual_entities() if entity.dxftype() == "INSERT" else [entity])
        ]
        self.texts = [each for each in self.entities if each.dxftype() == "TEXT"]
        self.words = " ".join(" ".join(plain(each.dxf.text) for each in self.texts).split())
        self.statements, rows = [], []
        for entity in self.entities:
            if entity.dxftype() in ("DIMENSION", "LEADER"):
                self.statements.append(self._statement(entity, rows))
            is_row = entity.dxftype() == "TEXT" and entity.dxf.layer == "DIMENSIONS"
            rows = [*rows, plain(entity.dxf.text)] if is_row else []

    def _statement(self, entity, rows):
        view = np.reshape([tag.value for tag in entity.get_xdata("GEOMGEN")], (3, 4))
        dxf = entity.dxf
        if entity.dxftype() == "LEADER":
            return Statement("leader", dxf.layer, "\n".join(rows), view, np.array(entity.vertices)[:1, :2])
        text = "\n".join(plain(each.dxf.text) for each in entity.get_geometry_block().query("TEXT"))
        kind = {0: "linear", 3: "diameter", 4: "radius"}[entity.dimtype]
        points = (dxf.defpoint2, dxf.defpoint3) if kind == "linear" else (dxf.defpoint4, dxf.defpoint)
        style, enlarged = self.document.dimstyles.get(dxf.dimstyle).dxf, np.linalg.norm(view[0, :3])
        value = entity.get_measurement() * style.dimlfac
        # What the block shows must be what a CAD program would show after an edit.
        decimals = style.dimdec
        pattern = re.escape(plain(dxf.text).replace("\\P", "\n")).replace("<>", f"({NUMBER})")
        shown = float(re.fullmatch(pattern, text)[1])
        assert abs(shown - value) <= 0.51 * 10**-decimals, f"{self.path.name}: {text} measures {value}"
        # A detail is read at full size.
        assert abs(enlarged * style.dimlfac - 1) < 1e-6
        view, points = view * style.dimlfac, np.array(points)[:, :2] * style.dimlfac
        return Statement(kind, dxf.layer, text, view, points, value, int(dxf.angle == 90))

    def thin_lines(self, axis, length):
        """Where the thin lines of a length lie that are square to an axis of the sheet."""
        lines = (each.dxf for each in self.entities if each.dxftype() == "LINE" and each.dxf.layer == "THIN")
        return [
            each.start[axis]
            for each in lines
            if abs(each.start[axis] - each.end[axis]) < 1e-3
            and abs(each.start.distance(each.end) - length) < 0.01
        ]

    @cached_property
    def table(self):
        """Each entry of the hole tables, as its centres and its words."""
        boxes = [
            shapely.Polygon(each.get_points("xy"))
            for each in self.entities
            if each.dxftype() == "LWPOLYLINE" and each.dxf.layer == "TABLES" and len(each) == 5
        ]

        def inside(box):
            return [each for each in self.texts if shapely.contains_xy(box, *each.dxf.insert.vec2)]

        entries = []
        for heading in (each for each in self.texts if each.dxf.text == "No."):
            left, _, right, _ = next(box for box in boxes if heading in inside(box)).bounds
            for box in (
                box for box in boxes if box.bounds[::2] == (left, right) and heading not in inside(box)
            ):
                cells = [plain(each.dxf.text) for each in inside(box)]
                cells = [each for each in cells if not re.fullmatch(r"⌀0\.\d+", each)]  # in a tolerance frame
                count = next(i for i, cell in enumerate(cells) if not re.fullmatch(NUMBER, cell))
                entries.append(
                    (np.array(cells[:count], float).reshape(-1, 3)[:, 1:], "\n".join(cells[count:]))
                )
        return entries

    @cached_property
    def cut_outline(self):
        """The free outlines of the cut file that a leader names, as short lines."""
        names = [m[1] for each in self.statements if (m := re.match(r"Outline to\n(\S+\.dxf)", each.text))]
        chords = []
        for name in names:
            for contour in ezdxf.readfile(self.path.parent.parent / name).query("LWPOLYLINE"):
                if len(contour) > 12:
                    points = np.array(list(make_path(contour).flattening(0.005)))[:, :2]
                    chords += list(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)))
        return shapely.STRtree(chords)


@cache
def _glyph(letter):
    """Its advance, bottom and top in the sheet's font, for capitals of height 1."""
    font = FT2Font(str(Path(get_data_path(), "fonts", "ttf", "DejaVuSansMono.ttf")))
    capital = font.load_char(ord("H"), LoadFlags.NO_HINTING).bbox[3]
    glyph = font.load_char(ord(letter), LoadFlags.NO_HINTING)
    return glyph.horiAdvance / capital, glyph.bbox[1] / capital, glyph.bbox[3] / capital


def _text_box(text):
    advances, bottoms, tops = zip(*map(_glyph, plain(text.dxf.text)), strict=True)
    corners = text.dxf.height * np.array([1j * min(bottoms), sum(advances) + 1j * max(tops)])
    a, b = complex(*text.dxf.insert.vec2) + corners * np.exp(1j * np.radians(text.dxf.rotation))
    return shapely.box(a.real, a.imag, b.real, b.imag)


def crowding(sheet):
    """Each text that lies on other text, on a line or on hatching, or is outside the frame."""
    texts, others, frame = [], [], None
    for entity in sheet.entities:
        for each in entity.get_geometry_block() if entity.dxftype() == "DIMENSION" else [entity]:
            match each.dxftype():
                case "TEXT":
                    texts.append(each)
                case "LINE":
                    others.append(shapely.LineString([each.dxf.start.vec2, each.dxf.end.vec2]))
                case "LEADER":
                    others.append(shapely.LineString(np.array(each.vertices)[:, :2]))
                case "HATCH":
                    rings = [shapely.LinearRing([v[:2] for v in path.vertices]) for path in each.paths]
                    others.append(shapely.build_area(shapely.MultiLineString(rings)))
                case _:
                    others.append(shapely.LineString([p.vec2 for p in make_path(each).flattening(0.05, 1)]))
                    frame = shapely.Polygon(others[-1]) if each.dxf.layer == "FRAME" else frame
    boxes, names = [*map(_text_box, texts)], [repr(each.dxf.text) for each in texts]
    found = [f"{names[i]} is on a line" for i in set(shapely.STRtree(others).query(boxes, "intersects")[0])]
    found += [
        f"{names[i]} is on {names[j]}"
        for i, j in shapely.STRtree(boxes).query(boxes, "intersects").T
        if i < j
    ]
    found += [f"{names[i]} leaves the frame" for i in np.flatnonzero(~shapely.covers(frame, boxes))]
    return found + ["a line leaves the frame"] * (not shapely.covers(frame, others).all())
