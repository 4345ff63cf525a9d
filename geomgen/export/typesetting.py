"""PDF through Typst, with the same fonts on every computer."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

_BOOK = b"""#let book = json("book.json")
#set document(title: book.title, date: none)
#set page(width: auto, height: auto, margin: 0pt)
#for (i, title) in book.sheets.enumerate() {
  page({
    place(hide(heading(title)))
    image(str(i) + ".svg")
  })
}
"""


def typeset(sources: Mapping[str, bytes]) -> bytes:
    """From files by name, of which one is main.typ."""
    # Only now, since a process that has loaded Typst forks no worker to typeset.
    import typst

    with _written(sources) as main:
        pdf: bytes = typst.compile(main, font_paths=_font_folders(), ignore_system_fonts=True)
    return pdf


def lay_out(sources: Mapping[str, bytes]) -> None:
    """Have Typst lay out the pages, which it remembers, and write no PDF."""
    import typst

    with _written(sources) as main:
        typst.query(main, "metadata", font_paths=_font_folders(), ignore_system_fonts=True)


@contextmanager
def _written(sources: Mapping[str, bytes]) -> Iterator[str]:
    with TemporaryDirectory(prefix="geomgen-", ignore_cleanup_errors=True) as folder:
        for name, content in sources.items():
            Path(folder, name).write_bytes(content)
        yield str(Path(folder, "main.typ"))


def drawings_pdf(title: str, sheets: Sequence[tuple[str, str]]) -> bytes:
    """From the name and the SVG of each sheet. Each keeps its own size of paper, and gets a bookmark."""
    book = {"title": title, "sheets": [f"{i} {name}" for i, (name, _) in enumerate(sheets, 1)]}
    pages = {f"{i}.svg": svg.encode() for i, (_, svg) in enumerate(sheets)}
    return typeset({"main.typ": _BOOK, "book.json": json.dumps(book).encode(), **pages})


def _font_folders() -> list[str]:
    """Matplotlib ships DejaVu, which has signs and scripts that Typst's own fonts lack. It need not be imported."""
    package = find_spec("matplotlib")
    return (
        [str(Path(package.origin).parent / "mpl-data" / "fonts" / "ttf")]
        if package and package.origin
        else []
    )
