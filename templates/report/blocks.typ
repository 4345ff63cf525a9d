// How each block of a document is set. Text arrives as strings, which Typst never reads as markup.

#let ink = rgb("#1b1f24")
#let grey = rgb("#555e68")
#let hairline = 0.3pt + rgb("#c3c9d0")
#let rule = 0.6pt + ink
#let green = rgb("#1d6b3a")
#let red = rgb("#b01e1e")
#let amber = rgb("#b26a00")
#let padding = 1.2mm

#let styles = (
  strong: text.with(weight: "bold"),
  key: text.with(font: "DejaVu Sans Mono", size: 0.79em),
  quiet: text.with(fill: grey),
  caution: text.with(style: "italic", fill: rgb("#8a5200")),
  pass: text.with(weight: "bold", fill: green),
  fail: text.with(weight: "bold", fill: red),
  small: text.with(size: 0.86em),
  note: body => block(above: 0.55em, text(size: 0.88em, fill: grey, body)),
)

// A word that is too long for its column breaks between its pieces, or else anywhere.
#let long-word(pieces, longest) = for piece in pieces {
  let letters = piece.clusters()
  if letters.len() > longest { letters.map(box).join() } else { box(piece) }
}

// The source of a formula is geomgen's own; see typst_maths.
#let scope = (digits: text.with(font: "Libertinus Serif", weight: "bold"))
#let formula(source) = eval(source, mode: "math", scope: scope)

// This measures a copy that is on no page. Typst would otherwise lay out the whole table again in its second pass.
#let width-of(source) = measure(eval(source, mode: "math")).width

#let fitted(body, wide, room) = box(if wide > room { text(size: 0.98em * (room / wide), body) } else { body })

#let gauge(share, ok) = {
  h(1.5mm)
  box(width: 12mm, height: 1.7mm, fill: rgb("#e3e7eb"), align(left,
    rect(width: 100% * share, height: 100%, fill: if ok { rgb("#5b86b0") } else { red })))
}

#let working = text.with(top-edge: "bounds", bottom-edge: "bounds")
#let result(source, unit) = formula(source) + text(weight: "bold", unit)

// A step whose pieces hang from its symbol.
#let lines(symbol, pieces, room) = working(context {
  let indent = width-of(symbol) + 0.28 * text.size
  par(hanging-indent: indent, leading: 0.55em, {
    box(width: indent, formula(symbol))
    pieces.map(((kind, source, ..rest)) => {
      if kind == "wide-formula" { fitted(formula(source), width-of(source), room * 1mm - indent) }
      else { box(if kind == "result" { result(source, ..rest) } else { formula(source) }) }
    }).join(h(0.28em, weak: true) + sym.zws)
  })
})

#let makers = (
  long-word: long-word,
  formula: source => box(formula(source)),
  wide-formula: (source, room) => context fitted(formula(source), width-of(source), room * 1mm),
  gauge: gauge,
  one-line: (source, unit) => working(par(leading: 0.55em, result(source, unit))),
  lines: lines,
)

// A run is a string, the name of a style with the runs in that style, or the name of a maker with its arguments.
#let inline(runs) = for run in runs {
  if type(run) == str { run }
  else if run.first() in styles { styles.at(run.first())(inline(run.last())) }
  else { makers.at(run.first())(..run.slice(1)) }
}

#let grid-block(data) = {
  set text(size: 8.8pt, number-width: "tabular")
  set par(leading: 0.42em)
  set table.cell(breakable: false)
  if data.caption != () { block(sticky: true, above: 4mm, below: 1.6mm, inline(data.caption)) }
  block(above: 2.6mm, below: 3.4mm, breakable: data.rows > 5, stroke: (bottom: rule), table(
    columns: data.widths.map(each => each * 1mm),
    align: data.aligns.map(each => horizon + if each == "right" { right } else { left }),
    inset: data.insets.map(((before, after)) => (left: before * 1mm, right: after * 1mm, y: 1.25mm)),
    stroke: (top: hairline, rest: none),
    table.header(..data.headings.map(runs => table.cell(
      fill: rgb("#f0f2f5"),
      stroke: (top: rule),
      text(size: 0.92em, weight: "bold", inline(runs)),
    ))),
    ..data.cells.map(inline),
  ))
}

#let image-row(images, width) = block(breakable: false, width: 100%, above: 4mm, below: 4mm, {
  let spare = (width - images.map(each => each.width * 1mm).sum()) / images.len()
  set text(size: 8.8pt)
  set par(leading: 0.42em)
  grid(
    columns: images.map(each => each.width * 1mm + spare),
    align: (x, y) => center + if y == 0 { horizon } else { top },
    row-gutter: 1.4mm,
    ..images.map(each => image(bytes(each.svg), format: "svg", width: each.width * 1mm)),
    ..images.map(each => pad(x: 2mm, inline(each.caption))),
  )
})

#let section(number, title) = heading(numbering: (..) => number, title)

#let show-block(data, width, leads) = {
  if data.kind == "heading" { section(data.number, inline(data.title)) }
  else if data.kind == "paragraph" { block(sticky: leads, par(inline(data.runs))) }
  else if data.kind == "list" { enum(spacing: 0.75em, ..data.items.map(inline)) }
  else if data.kind == "grid" { grid-block(data) }
  else { image-row(data.images, width) }
}
