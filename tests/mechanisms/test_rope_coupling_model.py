import math
import random

import numpy as np
import pytest

import geomgen
from geomgen.core.sheet import working_of
from geomgen.interference import check_model
from geomgen.solids.meshing import mesh_solid
from geomgen.solids.shapes import cylinder
from tests.elements.support import assert_sound
from tests.support import PAPER_COUPLING, PLAIN_PUMP, exact_overlaps, model, placed_solids, starter

PAPER = geomgen.RopeCoupling(**PAPER_COUPLING)
PUMP = geomgen.RopeCoupling(**PLAIN_PUMP, rope_length_tolerance=0)
FAN = starter("chordal-coupling")


def part_of(name):
    return name.rstrip("0123456789").removesuffix("_")


def overlaps(design):
    return [pair for pair in geomgen.check(design).pairs if pair.status == "overlap"]


def pin_centres(design, at=0.0):
    machine = model(design)
    pairs = zip(machine.instances, machine.placements(at), strict=True)
    return [complex(*matrix[:2, 3]) for instance, matrix in pairs if instance.part.name == "pin"]


def test_the_papers_coupling_is_clear_at_27_degrees():
    findings = geomgen.check(PAPER)
    assert findings.ok
    assert findings.proved
    sleeves = [pair.gap for pair in findings.pairs if part_of(pair.a) == part_of(pair.b) == "sleeve"]
    assert min(sleeves) == pytest.approx(2.393, abs=0.01)


def test_its_sleeves_collide_at_33_degrees():
    found = overlaps(PAPER.replace(mounting_angle=33))
    assert [(part_of(pair.a), part_of(pair.b)) for pair in found] == [("sleeve", "sleeve")] * 8
    assert [pair.gap for pair in found] == pytest.approx([-2.079] * 8, abs=0.01)


def test_the_large_couplings_ropes_cut_into_the_next_sleeves():
    found = overlaps(PAPER.replace(outer_pin_circle=290, inner_pin_circle=220, ropes=24))
    assert [sorted((part_of(pair.a), part_of(pair.b))) for pair in found] == [["rope", "sleeve"]] * 24
    assert [pair.gap for pair in found] == pytest.approx([-2.432] * 24, abs=0.01)


def test_an_offset_that_closes_the_gap_is_caught_in_the_turn():
    design = PAPER.replace(mounting_angle=29.5, radial_misalignment=1.5)
    gap = geomgen.calculate(design)["sleeve_gap"]
    assert geomgen.calculate(design.replace(radial_misalignment=0))["sleeve_gap"] > 0.3
    assert gap < -0.05
    assert min(pair.gap for pair in overlaps(design)) == pytest.approx(gap, abs=0.015)


OPTIONS = {
    "chordal": FAN,
    "slot": PUMP.replace(clamp="slot", rotation="clockwise"),
    "offset": PUMP.replace(radial_misalignment=0.05, angular_misalignment=0.05, driving_half="inner"),
    "hinged": PUMP.replace(hinged=True, radial_misalignment=0.06, axial_displacement=1),
    "reversible": PUMP.replace(reversible=True, radial_misalignment=0.03),
    "disc": PUMP.replace(spacer="disc", radial_misalignment=0.08),
    "shaft": PUMP.replace(
        spacer="shaft", radial_misalignment=0.4, angular_misalignment=0.1, axial_displacement=2
    ),
    "releasing": PUMP.replace(release_torque=900),
    "chordal releasing": FAN.replace(release_torque=480, sleeve_diameter=30),
}


@pytest.mark.parametrize("option", OPTIONS)
def test_each_option_passes_and_holds_together(option):
    design = OPTIONS[option]
    machine = model(design)
    findings = check_model(machine)
    assert geomgen.calculate(design).ok
    assert [pair for pair in findings.pairs if not pair.ok] == []
    assert all(part.shape.isValid() and len(part.shape.Solids()) == 1 for part in machine.parts)
    assert findings.ok
    assert_sound(design, findings=findings)


def test_the_starter_is_sound_and_its_halves_weigh_what_their_material_does():
    assert_sound(PUMP)
    steel, light = (
        {part.name: part for part in model(design).parts}
        for design in (PUMP, PUMP.replace(materials={"*_half": "7075-T6"}))
    )
    assert light["outer_half"].mass / steel["outer_half"].mass == pytest.approx(2810 / 7850, rel=0.01)
    assert light["pin"].mass == steel["pin"].mass


def test_an_inch_bore_has_an_inch_keyway():
    (half,) = (
        part for part in model(FAN.replace(driven_bore="1 5/8 in")).parts if part.name == "driven_half"
    )
    keyway = half.feature("keyway")
    assert (keyway.size.nominal, keyway.designation) == (pytest.approx(25.4 * 3 / 8), "ANSI B17.1")


def test_halves_turn_freely_after_a_release_only_if_the_clamps_go_far_enough():
    released = FAN.replace(release_torque=480, released=True)
    assert geomgen.check(released).ok
    short = released.replace(clamp_travel=released.clamp_travel - 5)
    assert geomgen.calculate(short)["release_gap"] == pytest.approx(-2)
    assert min(pair.gap for pair in overlaps(short)) < -1


def test_the_moving_mass_is_that_of_the_solids():
    design = OPTIONS["releasing"]
    masses = {part.name: part.mass for part in model(design).parts}
    moving = sum(
        masses[name]
        for name in ("releasing_pin", "releasing_sleeve", "spring_cap", "washer", "releasing_nut")
    )
    assumed = next(
        s.value
        for part in working_of(geomgen.calculate(design)).sections
        for s in part.steps
        if s.title == "Moving mass of a clamp"
    )
    assert assumed == pytest.approx(moving + 6 * masses["ball"] + masses["spring"] / 3, rel=0.05)


@pytest.mark.parametrize(
    ("driving_half", "rotation", "lead"),
    [
        ("outer", "anticlockwise", 27),
        ("outer", "clockwise", -27),
        ("inner", "anticlockwise", -27),
        ("inner", "clockwise", 27),
    ],
)
def test_the_driving_halfs_pins_lead(driving_half, rotation, lead):
    centres = pin_centres(PAPER.replace(driving_half=driving_half, rotation=rotation), at=10)
    assert centres[0] == pytest.approx(55 * np.exp(1j * math.radians(10)))
    assert centres[8] == pytest.approx(72.5 * np.exp(1j * math.radians(10 + lead)))


def test_a_bent_rope_is_the_same_as_a_mesh_and_as_a_solid_and_stays_in_its_clamps():
    machine = model(PAPER.replace(radial_misalignment=1))
    rope = next(instance for instance in machine.instances if instance.name == "rope_3")
    solid, mesh = rope.flex.solid_at(37), rope.flex.mesh_at(37, 0.002)
    assert solid.isValid()
    assert mesh.volume == pytest.approx(solid.Volume(), rel=0.002)
    assert mesh.bounds == pytest.approx(mesh_solid(solid, 0.002).bounds, abs=0.004)
    assert exact_overlaps(placed_solids(machine, 37), lambda a, b: a == "rope_3") == {}


@pytest.mark.parametrize("seed", range(6))
def test_the_sheets_gaps_are_those_of_the_solids(seed):
    rng = random.Random(seed)
    while True:
        ropes, inner = rng.randint(3, 8), rng.uniform(110, 200)
        design = PAPER.replace(
            inner_pin_circle=inner,
            outer_pin_circle=inner * rng.uniform(1.25, 1.8),
            ropes=ropes,
            mounting_angle=rng.uniform(0.3, 0.9) * min(360 / ropes, 70),
            sleeve_diameter=rng.uniform(18, 30),
            tail_length=rng.uniform(0, 8),
            rotation=rng.choice(("clockwise", "anticlockwise")),
        )
        sheet = geomgen.calculate(design)
        if min(sheet["sleeve_gap"], sheet["rope_gap"], sheet["tail_gap"]) > 0.2:
            break
    solids = placed_solids(model(design))
    # Each sleeve's envelope, measured on its solid: the sheet takes no credit for the mouth of a cross-hole.
    boxes = [solids[f"sleeve_{i + 1}"].BoundingBox() for i in range(2 * ropes)]
    sleeves = [cylinder(box.xlen, box.zmin, box.zmax, box.center.x, box.center.y) for box in boxes]
    inner_sleeves, outer_sleeves = sleeves[:ropes], sleeves[ropes:]
    to_sleeve = min(solids[f"sleeve_{ropes + 1}"].distance(solids[f"sleeve_{i + 1}"]) for i in range(ropes))
    to_rope = min(solids["rope_1"].distance(sleeve) for sleeve in inner_sleeves[1:] + outer_sleeves[1:])
    assert to_sleeve == pytest.approx(sheet["sleeve_gap"], abs=1e-3)
    assert to_rope == pytest.approx(min(sheet["rope_gap"], sheet["tail_gap"]), abs=1e-3)
