"""A toleranced drawing of each made part, from its solid and its features.

`anatomy` sorts the faces, `views` projects them, `lengths`, `callouts` and `other_forms` say what must be stated,
`lanes` and `leaders` find room for it on a `board`, and `page` chooses the paper. `printing` and `editable` write
the result.
"""

from geomgen.export.part_sheets.editable import page_dxf
from geomgen.export.part_sheets.printing import page_svg
from geomgen.export.part_sheets.sheets import part_pages

__all__ = ["page_dxf", "page_svg", "part_pages"]
