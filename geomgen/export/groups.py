"""The files that are made from a model, by output group."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from geomgen.core.file_names import windows_fault
from geomgen.core.mesh import Mesh
from geomgen.core.model import Model, Part
from geomgen.core.tolerances import EXPORT_MESH_TOLERANCE
from geomgen.core.transforms import IDENTITY
from geomgen.export.meshes import Shown, glb_bytes, stl_bytes, stl_pieces

_OVERLAP_COLOUR = "#e01b1b"
_LONGEST_STEM = 60
_MOST_HELD_FACES = 1_000_000


def step_files(model: Model, at: float, protocol: str = "ap214") -> dict[str, bytes]:
    from geomgen.export.step import Translations, assembly_step, part_step

    known: Translations = {}
    parts = {
        f"parts/{stem}.step": part_step(part, protocol, known) for part, stem in file_stems(model).items()
    }
    return {"assembly.step": assembly_step(model, at, protocol, known), **parts}


def mesh_files(model: Model, at: float) -> dict[str, bytes | Iterator[bytes]]:
    """STL repeats a mesh for each instance, so that of a large assembly is made only while it is written."""
    from geomgen.solids.meshing import instance_mesh, shown_mesh

    shown = [
        Shown(
            instance.name, instance_mesh(instance, at, EXPORT_MESH_TOLERANCE), placement, instance.part.colour
        )
        for instance, placement in zip(model.instances, model.placements(at), strict=True)
    ]
    large = sum(len(item.mesh.faces) for item in shown) > _MOST_HELD_FACES
    files: dict[str, bytes | Iterator[bytes]] = {
        "assembly.stl": stl_pieces(shown) if large else stl_bytes(shown),
        "assembly.glb": glb_bytes(model.name, shown),
    }
    for part, stem in file_stems(model).items():
        made = replace(part, shape=part.untapped) if part.untapped else part
        alone = Shown(part.name, shown_mesh(made, EXPORT_MESH_TOLERANCE), IDENTITY, part.colour)
        files[f"parts/{stem}.stl"] = stl_bytes([alone])
    return files


def drawing_files(model: Model, at: float, profiles: bool) -> dict[str, bytes]:
    from geomgen.export.drawing import drawing_svg
    from geomgen.export.dxf import dxf_bytes

    files = {"drawing.svg": drawing_svg(model, at).encode()}
    for part, stem in file_stems(model).items():
        if profiles and part.profile:
            files[f"parts/{stem}.dxf"] = dxf_bytes(part.profile)
    return files


def part_sheets(model: Model) -> tuple[dict[str, bytes], list[tuple[str, str]]]:
    """The DXF of each made part's sheet, and its name and SVG for `drawings_pdf`."""
    from geomgen.export.part_sheets import page_dxf, page_svg, part_pages

    stems, files, sheets = file_stems(model), {}, []
    for part, page in part_pages(model, stems):
        files[f"drawings/{stems[part]}.dxf"] = page_dxf(page)
        sheets.append((part.name, page_svg(page)))
    return files, sheets


def parts_list_files(model: Model) -> dict[str, bytes]:
    from geomgen.export.parts_list import bom_csv

    return {"bom.csv": bom_csv(model)}


def overlap_files(regions: Mapping[str, Mesh]) -> dict[str, bytes]:
    shown = [
        Shown(name, mesh, IDENTITY, _OVERLAP_COLOUR) for name, mesh in regions.items() if len(mesh.faces)
    ]
    return {"overlaps.glb": glb_bytes("Overlaps", shown), "overlaps.stl": stl_bytes(shown)} if shown else {}


def file_stems(model: Model) -> dict[Part, str]:
    """A name for each part's files that is safe on any system, and differs by more than letter case."""
    taken: set[str] = set()
    return {part: unique_stem(part.name, taken) for part in model.parts}


def unique_stem(name: str, taken: set[str]) -> str:
    """A user's text as one file name. `taken` collects the names given so far."""
    base = re.sub(r"[^\w-]+", "_", name).strip("_-")[:_LONGEST_STEM] or "part"
    stem, number = base + "_" * bool(windows_fault(base)), 1
    while stem.casefold() in taken:
        number += 1
        stem = f"{base}-{number}"
    taken.add(stem.casefold())
    return stem
