"""A part's sheet: the smallest paper on which it can be read, and the largest standard scale that fits there."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from geomgen.core.transforms import Array, Matrix, coordinates, pose
from geomgen.export.drawing.canvas import box_around, grown
from geomgen.export.drawing.paper import Scale
from geomgen.export.part_sheets.blocks import TITLE_HEIGHT, TITLE_WIDTH, Title, notes_block, title_block
from geomgen.export.part_sheets.board import Board, Drawn
from geomgen.export.part_sheets.content import Content
from geomgen.export.part_sheets.details import draw_letter, draw_ring, enlarged, needed_details
from geomgen.export.part_sheets.ink import Ink, Mark
from geomgen.export.part_sheets.labels import number
from geomgen.export.part_sheets.lanes import draw_lengths, draw_shelves
from geomgen.export.part_sheets.leaders import draw_callout, draw_cutting, draw_title

# The scales of ISO 5455, the largest first.
_RATIOS = [step * 10.0**power for power in range(1, -5, -1) for step in (5, 2, 1)]
_FILING_MARGIN, _MARGIN, _GAP = 20.0, 10.0, 6.0
# Before a view is laid out, its dimensions are taken to need at least this much more room.
_LEAST_ROOM = 22.0
# A part is not enlarged beyond this, in mm on the paper, nor beyond its least scale if that is more.
_LARGEST_ENLARGED = 130.0


@dataclass(frozen=True, eq=False)
class Panel:
    """The marks of one view, with the `matrix` that takes the part's coordinates to the sheet's at full size.

    A detail is `enlarged` against the other views, and its matrix says so too.
    """

    marks: list[Mark]
    matrix: Matrix | None = None
    enlarged: float = 1.0


@dataclass(frozen=True, eq=False)
class Page:
    title: Title
    size: tuple[float, float]
    scale: float
    panels: list[Panel]


@dataclass(frozen=True, eq=False)
class _Layout:
    """The views at one scale, each with its origin. `notes` say what no leader found room for."""

    boards: list[tuple[Board, complex]]
    sections: list[Board]
    notes: list[str]


def page_of(content: Content, title: Title) -> Page:
    main = {axis: Drawn(view) for axis, view in content.views.main.items()}
    sections = [Drawn(view) for view in content.views.sections.values()]
    largest = max(
        1.0, _LARGEST_ENLARGED / np.ptp(content.body.bounds, axis=0).max(), 2.5 * content.least_scale
    )
    ratios = [each for each in _RATIOS if each <= largest]
    ratios = [each for each in ratios if each >= content.least_scale] or ratios[:1]
    layouts: dict[float, _Layout] = {}
    notes, least = notes_block(content.notes), {ratio: _least_box(main, ratio) for ratio in ratios}
    notes_box, tables = notes.box, [each.box for each in content.tables]
    for paper, size in _papers():
        inside = np.array([(_FILING_MARGIN, _MARGIN), np.subtract(size, _MARGIN)])
        # From the smallest up, since a paper that is too small for that one needs no second try.
        possible: list[float] = []
        for ratio in reversed(ratios):
            if not _packed(inside, notes_box, tables, [least[ratio]]):
                break
            possible.insert(0, ratio)
        for ratio in possible:
            layout = layouts[ratio] = layouts.get(ratio) or _laid_out(main, sections, ratio)
            said = notes_block(content.notes + layout.notes) if layout.notes else notes
            views = box_around([board.extent + coordinates(at) for board, at in layout.boards])
            places = _packed(inside, said.box, tables, [views, *(each.extent for each in layout.sections)])
            if not places:
                continue
            for_notes, *places = places
            frame = title_block(title, str(Scale(ratio, paper)), paper).moved(
                complex(inside[1, 0] - TITLE_WIDTH, _MARGIN)
            )
            border = Ink()
            border.rectangle(complex(*inside[0]), complex(*inside[1]))
            marks = [Mark("FRAME", border), Mark("TABLES", frame), Mark("NOTES", said.moved(for_notes))]
            marks += [
                Mark("TABLES", table.moved(at)) for table, at in zip(content.tables, places, strict=False)
            ]
            for_views, *for_sections = places[len(content.tables) :]
            boards = [(board, at + for_views) for board, at in layout.boards]
            boards += zip(layout.sections, for_sections, strict=True)
            return Page(
                title, size, ratio, [Panel(marks), *(_panel(content, ratio, *each) for each in boards)]
            )
    raise AssertionError("the papers never end")


def _papers() -> Iterator[tuple[str, tuple[float, float]]]:
    """Those of ISO 216, lying."""
    sides = [210.0, 297.0, 420.0, 594.0, 841.0, 1189.0]
    for i in count():
        sides.append(2 * sides[-2])
        yield f"A{4 - i}" if i < 5 else f"{2 ** (i - 4)}A0", (sides[i + 1], sides[i])


def _least_box(main: dict[int, Drawn], ratio: float) -> Array:
    sizes = {axis: np.ptp(drawn.box, axis=0) * ratio + _LEAST_ROOM for axis, drawn in main.items()}
    end, side, under = (sizes.get(axis, np.zeros(2)) for axis in (2, 0, 1))
    return np.array([(0, 0), (end[0] + side[0], max(end[1] + under[1], side[1]))])


def _laid_out(main: dict[int, Drawn], sections: list[Drawn], ratio: float) -> _Layout:
    notes: list[str] = []
    boards = {axis: _annotated(drawn, ratio, notes) for axis, drawn in main.items()}
    placed = [(boards[2], 0j)] if 2 in boards else []
    for axis in (1, 0):
        if board := boards.get(axis):
            # In first-angle projection a view lies on the side away from its viewer.
            at, beyond = 0.0, int(board.drawn.view.matrix[2, axis] < 0)
            if placed:
                others = box_around([each.extent + coordinates(there) for each, there in placed])
                at = others[beyond, axis] - board.extent[1 - beyond, axis] + (2 * beyond - 1) * _GAP
            placed.append((board, at * 1j**axis))
    apart = [_annotated(each, ratio, notes) for each in sections]
    for drawn in main.values():
        apart += [_annotated(*enlarged(drawn, each), notes) for each in needed_details(drawn.view, ratio)]
    return _Layout(placed, apart, notes)


def _annotated(drawn: Drawn, ratio: float, notes: list[str]) -> Board:
    board, view = Board(drawn, ratio), drawn.view
    details = needed_details(view, ratio)
    for detail in details:
        draw_ring(board, detail)
    moved = [each.replaces for each in details]
    risers = draw_lengths(board, [each for each in view.lengths if each not in moved])
    for cutting in view.cuttings:
        draw_cutting(board, cutting)
    for detail in details:
        draw_letter(board, detail)
    for callout in sorted(view.callouts, key=lambda each: (each.kind != "tag", len(each.tips))):
        if not draw_callout(board, callout):
            where = callout.tips[0][0] - callout.radius * callout.tips[0][1]
            place = f"{number(where.real)}, {number(where.imag)}"
            notes.append(f"At {place} from the origin of its view: {callout.label.in_words}.")
    draw_shelves(board, risers)
    if view.title:
        draw_title(board, view.title)
    return board


def _packed(inside: Array, notes: Array, tables: list[Array], views: list[Array]) -> list[complex] | None:
    """By how much to move the boxes of the notes, the tables and the views, if they all fit beside the title block."""
    room = grown(inside, -3.0)
    title = np.array(
        [(inside[1, 0] - TITLE_WIDTH, inside[0, 1]), (inside[1, 0], inside[0, 1] + TITLE_HEIGHT)]
    )
    boxes = [notes, *tables, *views]
    for attempt in range(3):
        taken, moves = [title], []
        for i, box in enumerate(boxes):
            size = box[1] - box[0]
            if i == 0:
                wish = title[[0, 1], [0, 1]] + (1, 0)
            elif i <= len(tables):
                wish = room[1] - size if attempt < 2 else room[0]
            elif i > len(tables) + 1:
                wish = np.array([taken[len(tables) + 2][0, 0], taken[len(tables) + 2][0, 1] - size[1]])
            elif attempt == 0:
                right = min((each[0, 0] for each in taken[2:]), default=room[1, 0])
                below = taken[1][1, 1] + max((np.ptp(each[:, 1]) for each in views[1:]), default=0.0)
                wish = np.array([room[0, 0] + right - size[0], below + room[1, 1] - size[1]]) / 2
            else:
                wish = np.array([room[0, 0], room[1, 1] - size[1]])
            if (corner := _nearest_room(room, np.array(taken), size, wish)) is None:
                break
            taken.append(np.array([corner, corner + size]))
            moves.append(complex(*corner - box[0]))
        else:
            return moves
    return None


def _nearest_room(room: Array, taken: Array, size: Array, wish: Array) -> Array | None:
    gap = _GAP / 2
    options = np.vstack([wish, room[0], room[1] - size, taken[:, 1] + gap, taken[:, 0] - gap - size])
    fits = (options >= room[0] - 1e-6) & (options + size <= room[1] + 1e-6)
    xs, ys = fits.T
    if not (xs.any() and ys.any()):
        return None
    # A corner takes its x from one option and its y from another.
    meets = (options[:, None] < taken[:, 1] + gap - 1e-6) & (
        (options + size)[:, None] > taken[:, 0] - gap + 1e-6
    )
    free = xs[:, None] & ys & ~(meets[..., 0] @ meets[..., 1].T)
    dx, dy = ((options - wish) ** 2).T
    i, j = divmod(int(np.where(free, np.sqrt(dx[:, None] + dy), np.inf).argmin()), len(options))
    return np.array([options[i, 0], options[j, 1]]) if free[i, j] else None


def _panel(content: Content, ratio: float, board: Board, at: complex) -> Panel:
    shift, larger = at / ratio, np.diag([*[board.scale / ratio] * 3, 1.0])
    matrix = pose(shift.real, shift.imag) @ larger @ board.drawn.view.matrix @ content.body.survey.frame
    return Panel(
        [mark.moved(at) for mark in (*board.drawn.marks(board.scale), *board.marks)],
        matrix,
        board.scale / ratio,
    )
