"""A sheet as DXF. The part is at full size, and the frame and the lettering are scaled to suit.

Each dimension is a real one, and has the block that shows it, so that it looks the same in any program until it is
edited. Dimensions and leaders carry the matrix of their view as extended data under the name GEOMGEN.
"""

import math
from typing import Any

from geomgen.export.dxf import add_entities, dxf_document
from geomgen.export.part_sheets.dxf_ink import TEXT_STYLE, add_ink, encoded, point_codes
from geomgen.export.part_sheets.ink import ARROW, LETTERING, Ink, Layer, Mark, Measure, width_of
from geomgen.export.part_sheets.page import Page
from geomgen.export.part_sheets.printing import DASHES, HATCH_SPACING, THIN_WIDTH, WIDTHS

_APPLICATION = "GEOMGEN"
_COLOURS: dict[Layer, int] = {
    "HIDDEN": 8,
    "CENTRE": 1,
    "HATCH": 8,
    "DIMENSIONS": 5,
    "ZONES": 5,
    "TOLERANCES": 6,
}
# The number and the subclass of each kind of dimension.
_TYPES = {
    "level": (0, "AcDbAlignedDimension"),
    "upright": (0, "AcDbAlignedDimension"),
    "diameter": (3, "AcDbDiametricDimension"),
    "radius": (4, "AcDbRadialDimension"),
}
_OWN_BLOCK, _PLACED_TEXT, _CENTRED = 32, 128, 5


def page_dxf(page: Page) -> bytes:
    return dxf_document(lambda document: _Writer(document, page).write())


class _Writer:
    def __init__(self, document: Any, page: Page) -> None:
        self._document, self._page, self._space = document, page, document.modelspace()
        self._size, self._enlarged = 1 / page.scale, 1.0

    def write(self) -> None:
        document = self._document
        document.appids.add(_APPLICATION)
        document.styles.add(TEXT_STYLE, font="DejaVuSansMono.ttf")
        document.header["$LTSCALE"] = self._size
        for name, dashes in DASHES.items():
            document.linetypes.add(name, [sum(dashes), *(each * (-1) ** i for i, each in enumerate(dashes))])
        for panel in self._page.panels:
            view = [] if panel.matrix is None else panel.matrix[:3].ravel().tolist()
            self._enlarged = panel.enlarged
            for mark in panel.marks:
                if mark.layer not in document.layers:
                    self._add_layer(mark.layer)
                if mark.measure:
                    add = self._add_leader if mark.measure.kind == "leader" else self._add_dimension
                    add(mark, mark.measure, view)
                elif mark.layer == "HATCH":
                    self._add_hatch(mark.ink)
                elif mark.layer == "TOLERANCES":
                    self._add_symbols(mark.ink)
                else:
                    add_ink(self._space, mark.layer, mark.ink, self._size)
        width, height = self._xy(complex(*self._page.size))
        self._space.reset_extents((0, 0, 0), (width, height, 0))
        self._space.reset_limits((0, 0), (width, height))
        document.set_modelspace_vport(height, center=(width / 2, height / 2))

    def _xy(self, point: complex) -> tuple[float, float]:
        at = complex(point) * self._size
        return round(at.real, 6), round(at.imag, 6)

    def _add_layer(self, name: Layer) -> None:
        weight, dashes = round(100 * WIDTHS.get(name, THIN_WIDTH)), name if name in DASHES else "Continuous"
        self._document.layers.add(name, color=_COLOURS.get(name, 7), lineweight=weight, linetype=dashes)

    def _add_symbols(self, ink: Ink) -> None:
        """Those of one surface are one block, so that they move together."""
        corner = complex(*ink.box[0])
        block = self._document.blocks.new(f"SYMBOLS_{len(self._document.blocks)}")
        add_ink(block, "TOLERANCES", ink.moved(-corner), self._size)
        codes = f"AcDbBlockReference\n  2\n{block.name}\n{point_codes(0, corner * self._size)}"
        add_entities(self._space, "TOLERANCES", [("INSERT", codes)])

    def _add_hatch(self, ink: Ink) -> None:
        if ink.lines:
            hatch, step = (
                self._space.add_hatch(256, {"layer": "HATCH"}),
                HATCH_SPACING * self._size / math.sqrt(2),
            )
            hatch.set_pattern_fill("ANSI31", 256, definition=[[45.0, (0.0, 0.0), (-step, step), []]])
            for ring in ink.lines:
                hatch.paths.add_polyline_path([self._xy(each) for each in ring[:-1]])

    def _add_leader(self, mark: Mark, measure: Measure, view: list[float]) -> None:
        add_ink(self._space, mark.layer, Ink(texts=mark.ink.texts), self._size)
        path = [self._xy(each) for each in measure.points]
        leader = self._space.add_leader(path, self._style(measure), dxfattribs={"layer": mark.layer})
        leader.dxf.has_hookline = 0
        leader.set_xdata(_APPLICATION, [(1040, each) for each in view])

    def _add_dimension(self, mark: Mark, measure: Measure, view: list[float]) -> None:
        block = self._document.blocks.new_anonymous_block("D")
        add_ink(block, mark.layer, mark.ink, self._size)
        first, (*feet, last) = mark.ink.texts[0], (each * self._size for each in measure.points)
        middle = first.at + first.way * complex(width_of(first.text), LETTERING) / 2
        text, (number, subclass) = "\\P".join(map(encoded, measure.text.split("\n"))), _TYPES[measure.kind]
        codes = f"AcDbDimension\n280\n0\n  2\n{block.name}\n  3\n{self._style(measure)}\n"
        codes += point_codes(0, last) + point_codes(1, middle * self._size)
        codes += f" 70\n{number | _OWN_BLOCK | _PLACED_TEXT}\n 71\n{_CENTRED}\n  1\n{text}\n100\n{subclass}\n"
        if len(feet) == 2:
            codes += point_codes(3, feet[0]) + point_codes(4, feet[1])
            codes += f" 50\n{90.0 * (measure.kind == 'upright')}\n100\nAcDbRotatedDimension\n"
        else:
            codes += point_codes(5, feet[0])
        codes += f"1001\n{_APPLICATION}\n" + "".join(f"1040\n{each}\n" for each in view)
        add_entities(self._space, mark.layer, [("DIMENSION", codes)])

    def _style(self, measure: Measure) -> str:
        name = f"ISO-{measure.decimals}{'-EXACT' * measure.boxed}"
        name += f"-DETAIL-{self._enlarged:g}".replace(".", "_") * (self._enlarged != 1)
        if name not in self._document.dimstyles:
            sizes = {"dimscale": self._size, "dimtxt": LETTERING, "dimasz": ARROW, "dimexo": 0, "dimexe": 1.5}
            figures = {"dimdec": measure.decimals, "dimzin": 8, "dimdsep": ord("."), "dimtxsty": TEXT_STYLE}
            figures["dimlfac"] = 1 / self._enlarged
            place = {
                "dimtad": 1,
                "dimtih": 0,
                "dimtoh": 0,
                "dimtmove": 1,
                "dimgap": -1 if measure.boxed else 1,
            }
            self._document.dimstyles.new(name, sizes | figures | place)
        return name
