// The pages of report.pdf.
#import "blocks.typ": *

#let data = json("document.json")
#let width = data.text_width * 1mm
#let name = data.name
#let verdict = styles.at(data.verdict.first())(data.verdict.last())
#let colour = if data.verdict.first() == "pass" { green } else { red }

#let field(label, body) = {
  block(below: 1.3mm, text(size: 6.5pt, fill: grey, tracking: 0.03em, upper(label)))
  body
}

#let page-number = context [#counter(page).display() of #counter(page).final().first()]

#let short-name = {
  let letters = name.clusters()
  if letters.len() > 70 { letters.slice(0, 69).join() + "…" } else { name }
}

#let title-strip = table(
  columns: (1fr, 27mm, 18mm, 20mm),
  rows: 8mm,
  stroke: 0.4pt + ink,
  inset: (x: 1.6mm, y: 1.3mm),
  field("Calculation", context fitted(short-name, measure(short-name).width, width - 70mm)),
  field("Program")[geomgen #data.version],
  field("Verdict", verdict),
  field("Page", page-number),
)

#set document(title: name, date: none)
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 9.6pt, fill: ink, lang: "en", hyphenate: false)
#set par(leading: 0.52em, spacing: 2.6mm)
#set page(
  paper: "a4",
  margin: (left: 19mm, right: 210mm - 19mm - width, top: 14mm, bottom: 22mm),
  footer: text(size: 8.5pt, title-strip),
  footer-descent: 4mm,
)
#show math.equation: set text(font: ("New Computer Modern Math", "Libertinus Serif"))
#show heading: it => block(sticky: true, above: 6mm, below: 2.6mm, text(size: 11.5pt, {
  box(width: 9mm, pad(left: padding, counter(heading).display(it.numbering)))
  it.body
}))

#text(size: 8pt, fill: grey, tracking: 0.08em)[DESIGN CALCULATION]
#block(above: 3mm, below: 3.4mm, {
  let size = if name.clusters().len() > 90 { 13pt } else { 21pt }
  text(size: size, weight: "bold", inline(data.title))
})
#text(size: 10.5pt, fill: grey, data.subject)

#block(above: 4.5mm, below: 4mm, fill: colour.lighten(93%), stroke: (left: 1mm + colour), inset: 3mm, grid(
  columns: (19mm, 1fr),
  align: horizon,
  text(size: 14pt, verdict),
  text(size: 10pt, data.reasons),
))

#let failures = data.failures.rows
#if failures > 0 { grid-block(data.failures) }
#let fixes = data.fixes.rows
#if fixes > 0 { grid-block(data.fixes) }
#for warning in data.warnings {
  block(width: 100%, above: 2mm, below: 2mm, fill: amber.lighten(92%), stroke: (left: 1mm + amber), inset: 2mm,
    inline(warning))
}

// Long contents would push the signatures off page one, so they open page two.
#let long-contents = data.blocks.filter(each => each.kind == "heading").len() > 18

#if data.picture_caption != none {
  // The picture gives way to failures, warnings and a long data sheet, so that page one holds them all.
  let taken = 12mm * data.warnings.len() + 6mm * calc.max(0, data.headlines.rows - 9)
  if fixes > 0 { taken += 8mm + 9mm * fixes }
  if failures > 0 { taken += 8mm + 9mm * failures }
  if long-contents and failures == 0 { taken -= 30mm }
  let height = calc.clamp((92mm - taken) / 1mm, 42, 92) * 1mm
  block(width: 100%, breakable: false, align(center, {
    image("picture.png", height: height)
    block(above: 1mm, text(size: 8pt, fill: grey, inline(data.picture_caption)))
  }))
}

#if data.headlines.rows > 0 { grid-block(data.headlines) }

#let contents = context {
  let entries = query(heading).map(each => link(each.location(), grid(
    columns: (6mm, 1fr, 6mm),
    text(fill: grey, (each.numbering)()),
    each.body,
    align(right, str(counter(page).at(each.location()).first())),
  )))
  let half = calc.ceil(entries.len() / 2)
  set text(size: 8.8pt)
  set par(leading: 0.42em)
  block(above: 5mm, inset: (x: padding), {
    block(sticky: true, below: 2mm, strong[Contents])
    grid(columns: (1fr, 1fr), column-gutter: 10mm,
      ..(entries.slice(0, half), entries.slice(half)).map(column => stack(spacing: 1.7mm, ..column)))
  })
}

#if not long-contents { contents }

#v(1fr)
#block(breakable: false, below: 0mm, table(
  columns: (1fr, 25mm, 1fr, 25mm),
  rows: 13mm,
  stroke: 0.4pt + ink,
  inset: (x: 1.6mm, y: 1.3mm),
  ..("Prepared by", "Date", "Checked by", "Date").map(label => field(label, none)),
))
#pagebreak()
#if long-contents { contents }

#for (index, each) in data.blocks.enumerate() {
  // A section's opening words stay with what they introduce.
  let leads = index > 0 and data.blocks.at(index - 1).kind == "heading"
  show-block(each, width, leads)
}

#if data.drawing_size != none {
  // The drawing has its own frame and title block, and fills the sheet so that its scale stays true.
  let (width, height) = data.drawing_size.map(each => each * 1mm)
  page(width: width, height: height, margin: 0mm, footer: none, {
    place(hide(section(data.drawing_number, "Assembly drawing")))
    place(image("drawing.svg", width: width, height: height))
    place(top + right, dx: -10mm, dy: 2mm, text(size: 7.5pt)[Page #page-number])
  })
}
