"""A watertight mesh of a solid that is coarse, but fine on the faces that are asked for."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from io import BytesIO

import numpy as np
from cadquery import Compound, Face, Shape
from OCP.BinTools import BinTools
from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.BRepTools import BRepTools
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Shape
from OCP.TopTools import TopTools_IndexedMapOfShape

from geomgen.core.mesh import Mesh, joined
from geomgen.core.transforms import Array
from geomgen.solids.boundary import FACET_ANGLE
from geomgen.solids.meshing import halved, stored_mesh, welded
from geomgen.solids.refining import refined

# The kernel's quick box holds these exactly. It may take any other face from a few points on it.
_ANALYTIC = (
    GeomAbs_SurfaceType.GeomAbs_Plane,
    GeomAbs_SurfaceType.GeomAbs_Cylinder,
    GeomAbs_SurfaceType.GeomAbs_Cone,
    GeomAbs_SurfaceType.GeomAbs_Sphere,
    GeomAbs_SurfaceType.GeomAbs_Torus,
)

# The quick box of a spline is widened by this share of its size, for the spans that the kernel only samples.
_SPLINE_MARGIN = 0.02


def face_boxes(faces: Iterable[Face]) -> Array:
    """A box round each face, with no mesh: (faces, 2, 3). It may be too large, but is never too small."""
    boxes = []
    for face in faces:
        box, kind = Bnd_Box(), BRepAdaptor_Surface(face.wrapped, False).GetType()
        if kind in _ANALYTIC:
            BRepBndLib.Add_s(face.wrapped, box, False)
        elif kind == GeomAbs_SurfaceType.GeomAbs_BSplineSurface:
            BRepBndLib.Add_s(face.wrapped, box, False)
            box.Enlarge(_SPLINE_MARGIN * box.SquareExtent() ** 0.5)
        else:
            BRepBndLib.AddOptimal_s(face.wrapped, box, False, True)
        boxes.append(box.Get())
    return np.reshape(boxes, (-1, 2, 3))


def drafted(shape: Shape, coarse: float, fine: float) -> tuple["Patchwork", Mesh | None]:
    """A patchwork and its coarse mesh. If a face will not mesh, the round faces are halved and tried again."""
    patchwork = Patchwork(shape, coarse, fine)
    if (mesh := patchwork.mesh()) is None:
        with suppress(Exception):  # The kernel's errors have no common class.
            patchwork = Patchwork(halved(shape.copy(mesh=False)), coarse, fine)
            mesh = patchwork.mesh()
    return patchwork, mesh


class Patchwork:
    """`patches` holds the triangles of each of `faces`. Those in `fine` keep the fine tolerance."""

    def __init__(self, shape: Shape, coarse: float, fine: float) -> None:
        # The mesher stores its triangles on the shape, and keeps those that are fine enough.
        self.faces, self._coarse, self._fine = shape.copy(mesh=False).Faces(), coarse, fine
        self._packed = b""
        self.fine: set[int] = set()
        self.patches: dict[int, Mesh] = {}

    @cached_property
    def faces(self) -> list[Face]:
        """Read back after `pack`."""
        BinTools.Read_s(shape := TopoDS_Shape(), BytesIO(self._packed))
        faces: list[Face] = Shape.cast(shape).Faces()
        return faces

    def pack(self) -> None:
        """Hold the faces and their triangles as bytes until they are next needed, so that it can be pickled."""
        if faces := vars(self).pop("faces", None):
            BinTools.Write_s(Compound.makeCompound(faces).wrapped, data := BytesIO())
            self._packed = data.getvalue()

    @cached_property
    def _edges(self) -> list[set[int]]:
        """The numbers of each face's edges."""
        numbers, found = TopTools_IndexedMapOfShape(), []
        for face in self.faces:
            walk, own = TopExp_Explorer(face.wrapped, TopAbs_EDGE), set()
            while walk.More():
                own.add(numbers.Add(walk.Current()))
                walk.Next()
            found.append(own)
        return found

    def _around(self, numbers: set[int]) -> set[int]:
        """Those faces and their neighbours."""
        edges = set().union(*(self._edges[number] for number in numbers))
        return numbers | {number for number, own in enumerate(self._edges) if not edges.isdisjoint(own)}

    def _triangulate(self, numbers: Iterable[int], tolerance: float) -> None:
        if faces := [self.faces[number] for number in sorted(numbers)]:
            BRepMesh_IncrementalMesh(
                Compound.makeCompound(faces).wrapped, tolerance, False, FACET_ANGLE, True
            )

    def mesh(self, wanted: Iterable[int] = ()) -> Mesh | None:
        """With the wanted faces fine too. None if a face will not mesh, or the faces do not meet."""
        if new := set(wanted) - self.fine:
            self.fine |= new
            # A coarse neighbour must be meshed again, to take the points of the edge that it shares.
            stale = self._around(new) - self.fine
            for number in new | stale:
                BRepTools.Clean_s(self.faces[number].wrapped)
                self.patches.pop(number, None)
            # The mesher takes an edge's points from a face that has them, if it is given that face too.
            self._triangulate(self._around(new) & self.fine, self._fine)
            self._triangulate(self._around(stale), self._coarse)
        elif not self.patches:
            self._triangulate(range(len(self.faces)), self._coarse)
        for number, face in enumerate(self.faces):
            if number not in self.patches:
                tolerance, rough = self._fine if number in self.fine else self._coarse, stored_mesh(face)
                if (patch := rough and refined(rough, BRepAdaptor_Surface(face.wrapped), tolerance)) is None:
                    return None
                self.patches[number] = patch
        mesh = welded(joined([self.patches[number] for number in range(len(self.faces))]))
        return mesh if mesh.is_closed else None
