"""A plain bush as a part, pressed into its housing and running on its pin."""

from geomgen.core.features import Feature
from geomgen.core.model import Instance, Part
from geomgen.core.model_builder import ModelBuilder, Selection, same_part
from geomgen.core.profile import polygon
from geomgen.elements.bush.plain_bush import GREASE_DRILLING, NIPPLE, PlainBush
from geomgen.elements.features import bore, shaft_surface
from geomgen.solids import colours
from geomgen.solids.shapes import revolve, tube
from geomgen.standards.materials import C45


def bush_part(bush: PlainBush, name: str = "") -> Part:
    """It rises from z = 0, and its flange lies below that. Its features are "outside", "bore" and "thrust face"."""
    inner, outer, length = bush.bore / 2, bush.outside / 2, bush.length
    corners = [(outer, 0.0), (outer, length), (inner, length)]
    if bush.groove:
        floor, middle, half = inner + (outer - inner) / 3, length / 2, bush.groove / 2
        corners += [
            (inner, middle + half),
            (floor, middle + half),
            (floor, middle - half),
            (inner, middle - half),
        ]
    corners.append((inner, -bush.flange))
    # A plastic needs more interference to stay in, and more clearance for when it is warm.
    press, running = ("u8", "C10") if bush.runs_dry else ("s6", "F7")
    features = [
        shaft_surface("outside", bush.outside, press, 0, length),
        bore("bore", bush.bore, running, -bush.flange, length),
    ]
    if bush.flange:
        rim = bush.flange_diameter / 2
        corners += [(rim, -bush.flange), (rim, 0.0)]
        features.append(
            Feature("thrust face", "face", span=(-bush.flange, -bush.flange), radial=(inner, rim), finish=1.6)
        )
    if bush.runs_dry:
        greasing = "It runs dry."
    else:
        greasing = (
            "Grease it through the pin, whose hole must meet the groove."
            if bush.fed
            else "Grease it at assembly."
        )
    return Part(
        name or bush.name,
        revolve(polygon(corners)),
        bush.material,
        colours.BUSH,
        note=f"Ream the bore after pressing the bush in. {greasing}",
        features=tuple(features),
    )


@same_part
def grease_nipple() -> Part:
    """For the end of a pin. Its top lies on z = 0, and its feature "shank" is driven into a plain hole."""
    return Part(
        "grease_nipple",
        tube(NIPPLE, GREASE_DRILLING, -NIPPLE, 0),
        C45,
        colours.FASTENER,
        f"Grease nipple, funnel type, drive-in, ⌀{NIPPLE:g}",
        "Drive it in flush with the face.",
        features=(shaft_surface("shank", NIPPLE, "", -NIPPLE, 0),),
    )


def mate_bush(
    builder: ModelBuilder,
    bushes: Instance | Part | list[Instance],
    housing: Selection,
    housing_bore: str,
    pin: Selection,
    journal: str,
) -> None:
    """Mate placed bushes with a bore of class `HOUSING_FIT` and a journal of class `PIN_FIT`.

    The press fit holds a bush. What bears on its flange or its end is the mechanism's to `abut`.
    """
    builder.mate(housing, housing_bore, bushes, "outside")
    builder.mate(pin, journal, bushes, "bore")
    first = bushes[0] if isinstance(bushes, list) else bushes
    part = first if isinstance(first, Part) else first.part
    if any(feature.name == "thrust face" for feature in part.features):
        builder.abut(housing, bushes)
