"""The strain-wave gear's solids, and the interference check on them."""

import math
from dataclasses import fields, replace
from functools import cached_property

import numpy as np
import pytest
from cadquery import Face
from manifold3d import Manifold, Mesh64

import geomgen
from geomgen.core.design import machine_of
from geomgen.core.transforms import pose
from geomgen.export.step import assembly_step
from geomgen.export.tolerancing import tolerancing_of
from geomgen.interference import check_model
from geomgen.interference.course import Pieces
from geomgen.mechanisms.reducers.common.wave.gear_parts import ball
from geomgen.mechanisms.reducers.strain_wave.gear import Gear, Slice
from geomgen.mechanisms.reducers.strain_wave.model import build_model
from geomgen.mechanisms.reducers.strain_wave.parts import circular_spline
from geomgen.mechanisms.reducers.strain_wave.teeth import Gap, Meshing, Relief, Tooth, Travel
from geomgen.solids.meshing import instance_mesh, part_mesh
from tests.elements.support import assert_sound, part_faults
from tests.support import loose_instances, model, placed_solids, read_step, starter

FINE = starter("strain-wave")
# Few teeth keep the kernel's booleans quick.
COARSE = geomgen.StrainWave(flexspline_teeth=40, circular_teeth=42, module=1, backlash=0.1)
TWIN = COARSE.replace(flexsplines=2, output="circular")
# At this torque friction alone does not hold the boss.
PRINTED = COARSE.replace(output="circular", materials={"*": "POM"}, torque=0.36)
SPLINES = ("flexspline", "circular_spline")


def splines(machine, turn=0.0):
    """The two toothed members alone, with the circular spline turned."""
    cup, ring = (next(each for each in machine.instances if each.name == name) for name in SPLINES)
    instances = cup, replace(ring, placement=pose(turn=turn))
    return replace(machine, instances=instances, mates=(), engagements=(), ground=frozenset(SPLINES))


def teeth_pair(findings):
    return next(pair for pair in findings.pairs if {pair.a, pair.b} == set(SPLINES))


def solid_of(mesh, place):
    return Manifold(Mesh64(np.ascontiguousarray(mesh.vertices), mesh.faces.astype(np.uint64))).transform(
        place[:3]
    )


class Unrelieved(Gear):
    def slices(self, index):
        return [each._replace(tooth=self.meshings[0].tooth) for each in super().slices(index)]


class Unshifted(Gear):
    """With standard 20° involute teeth on both members."""

    @cached_property
    def meshings(self):
        def flank(teeth, inner, outer, thickness):
            radii = np.linspace(teeth / 2 + inner, teeth / 2 + outer, 9)
            angles = np.arccos(teeth / 2 * math.cos(math.radians(20)) / radii)
            rolled = np.tan(angles) - angles - math.tan(math.radians(20)) + math.radians(20)
            points = radii * np.exp(1j * (thickness / teeth - rolled))
            return np.array([points[i : i + 3] for i in range(0, 8, 2)])

        tooth = Tooth(68, flank(68, -1.25, 1, math.pi / 2), 32.75)
        gap = Gap(70, flank(70, -1, 1.25, math.pi / 2 + self.backlash), 36.25)
        return (Meshing(Travel(tooth, self.wave, self.cups[0].neutral, 70), gap),)

    def slices(self, index):
        return [
            Slice(z, self.meshings[0].tooth, Relief())
            for z in (self.cups[0].band_end, 0.0, self.cups[0].front)
        ]


@pytest.mark.parametrize("design", [COARSE, TWIN], ids=["one", "two"])
def test_every_part_is_one_valid_solid_with_a_note_or_a_designation(design):
    for part in model(design).parts:
        assert part.shape.isValid() and len(part.shape.Solids()) == 1, part.name
        assert part.note or part.designation, part.name


@pytest.mark.parametrize("design", [FINE, TWIN, PRINTED], ids=["starter", "two", "plastic"])
def test_features_are_real_and_every_part_is_held(design):
    assert_sound(design, fixed_bearings=["flexible_bearing_*"])


def test_teeth_within_their_profile_tolerance_do_not_bind():
    made = geomgen.StrainWave(flexspline_teeth=80, circular_teeth=82, module=0.6, torque=5)
    sized = machine_of(made)
    tolerances = tolerancing_of(circular_spline(sized.gear, sized.casing, 0)).tolerances
    (zone,) = (each.value for each in tolerances if each.characteristic == "profile")
    # Each of the two flanks of each of the two wheels may stand out by half of the zone.
    assert 0 < 4 * zone / 2 <= made.backlash


def test_a_plastic_gear_has_dowels_and_washers_that_fit_and_weighs_what_plastic_does():
    parts = {part.name: part for part in model(PRINTED).parts}
    assert {"boss_dowel", "flexspline_screw_washer"} <= set(parts)
    assert check_model(model(PRINTED), at=0).ok
    steel = next(part for part in model(COARSE).parts if part.name == "circular_spline")
    assert parts["flexspline"].mass == pytest.approx(1410e-9 * parts["flexspline"].shape.Volume())
    assert parts["circular_spline"].mass < 0.2 * steel.mass


def test_the_flexspline_is_round_as_a_part_and_cones_in_the_assembly():
    (cup, _), sheet = splines(model(COARSE)).instances, geomgen.calculate(COARSE)
    tip, deflection = sheet["flexspline_tip_diameter"] / 2, COARSE.deflection
    # 40 teeth put one on each half of both axes.
    assert part_mesh(cup.part, 0.01).bounds[1, :2] == pytest.approx([tip, tip], abs=0.001)
    bent = instance_mesh(cup, 0.0, 0.01).vertices
    middle = bent[np.abs(bent[:, 2]) < 1e-6]
    assert middle[:, 0].max() == pytest.approx(tip + deflection, abs=0.002)
    assert middle[:, 1].max() < tip - 0.9 * deflection
    solid, half = cup.flex.solid_at(0.0), COARSE.face_width / 2
    assert solid.isValid() and solid.Volume() == pytest.approx(cup.part.shape.Volume(), rel=0.005)
    for z in (-0.98 * half, 0.5 * half, 0.98 * half):
        # The wall is straight from the diaphragm, through the balls at z = 0.
        bore = COARSE.bearing_diameter / 2 + deflection * (1 + z / (COARSE.cup_length - half))
        assert solid.isInside((bore + 0.005, 0, z)) and not solid.isInside((bore - 0.005, 0, z))


def test_the_stepped_meshes_of_the_check_agree_with_the_smooth_ones():
    whole = model(COARSE)
    chosen = [each for each in whole.instances if each.name in (*SPLINES, "flexible_bearing_outer_ring")]
    cup, spline, ring = (
        solid_of(instance_mesh(each, 17.3, 0.002), place)
        for each, place in zip(whole.instances, whole.placements(17.3), strict=True)
        if each in chosen
    )
    assert (cup ^ spline).is_empty()
    # The ring lies in the cup, so the two share no more than the meshes' own error.
    assert (cup ^ ring).volume() < 0.001 * math.pi * COARSE.bearing_diameter * COARSE.face_width


def test_teeth_without_relief_strike_the_circular_spline_as_the_band_cones():
    sized = machine_of(COARSE.replace(backlash=0.02))
    sized.gear = Unrelieved(**{field.name: getattr(sized.gear, field.name) for field in fields(Gear)})
    assert teeth_pair(check_model(splines(build_model(sized)), at=0)).status == "overlap"


def test_a_printed_gear_has_its_fits_opened_and_holds_together():
    design = geomgen.StrainWave(
        flexspline_teeth=60,
        circular_teeth=62,
        module=1.5,
        input_shaft_diameter=5,
        torque=0.1,
        speed=100,
        materials={"*": "PETG", "*_shaft": "C45"},
    )
    assert check_model(model(design), at=11).ok
    cup = next(part for part in model(design).parts if part.name == "flexspline")
    drawn = design.bearing_diameter + 0.2
    assert cup.feature("bore").size.nominal == pytest.approx(drawn)
    assert not cup.shape.isInside((drawn / 2 - 0.01, 0, 0)) and cup.shape.isInside((drawn / 2 + 0.01, 0, 0))
    assert not part_faults(cup)


def test_the_whole_cycle_of_200_and_202_teeth_is_clear_with_the_teeth_in_contact():
    findings = check_model(model(FINE))
    assert findings.ok
    assert not loose_instances(model(FINE), findings)
    assert teeth_pair(findings).status == "contact"


def test_two_flexsplines_that_are_held_fit_and_nothing_floats():
    findings = check_model(model(TWIN), at=37.3)
    assert findings.ok
    assert not loose_instances(model(TWIN), findings)
    # The backlash is along the pitch circle, and the gap is square to the flanks.
    assert 0.3 * TWIN.backlash < teeth_pair(findings).gap < 0.5 * TWIN.backlash


def exact_shared_area(solids, z):
    """In a plane across the axis. The kernel takes minutes for a boolean of the whole, coned flanks."""
    cup, ring = (solids[name].intersect(Face.makePlane(200, 200, (0, 0, z))) for name in SPLINES)
    assert cup.Area() > 0 and ring.Area() > 0
    return cup.intersect(ring).Area()


@pytest.mark.parametrize(("angle", "z"), [(17.3, 3.4), (211.9, -3.4), (1403.7, 1.0)])
def test_exact_booleans_on_the_exported_step_agree(angle, z, tmp_path):
    (tmp_path / "assembly.step").write_bytes(assembly_step(splines(model(COARSE)), angle))
    solids = read_step(tmp_path / "assembly.step")
    assert set(solids) == set(SPLINES)
    assert exact_shared_area(solids, z) == 0


@pytest.mark.parametrize("way", [1, -1])
def test_a_nudge_past_the_backlash_overlaps(way):
    free = way * geomgen.calculate(COARSE)["backlash_angle"] / 2
    assert check_model(splines(model(COARSE), 0.9 * free), at=40).ok
    past = splines(model(COARSE), 1.6 * free)
    assert teeth_pair(check_model(past, at=40)).status == "overlap"
    if way > 0:
        assert exact_shared_area(placed_solids(past, 40), 0.1) > 0


def test_the_check_catches_unshifted_teeth():
    sized = machine_of(COARSE.replace(flexspline_teeth=68, circular_teeth=70))
    sizes = {field.name: getattr(sized.gear, field.name) for field in fields(Gear)}
    sized.gear = Unshifted(**sizes | {"bore": 2 * (32.75 - sized.gear.wall), "deflection": 1.0})
    sized.casing = replace(sized.casing, loaded=replace(sized.loaded, gear=sized.gear))
    machine = build_model(sized)
    pair = teeth_pair(check_model(splines(machine)))
    assert pair.status == "overlap" and pair.gap < -0.03


@pytest.mark.parametrize("module", [0.51, 1.73])
def test_the_check_knows_a_ball_for_a_sphere(module):
    """Or else it compares whole meshes at thousands of poses."""
    gear = machine_of(COARSE.replace(module=module)).gear
    _, radius = Pieces(0.01).of(ball(gear)).sphere
    assert radius == pytest.approx(gear.bearing.ball / 2)


def test_the_note_gives_the_tips_of_both_ends_where_both_are_lowered():
    keys = {"flexsplines": 2, "face_width": 11, "cup_length": 48, "backlash": 0.07}
    design = geomgen.StrainWave(
        flexspline_teeth=59, circular_teeth=61, module=0.765, output="circular", **keys
    )
    notes = {part.name: part.note for part in model(design).parts}
    assert [notes[name].count("off the tips") for name in ("flexspline", "outer_flexspline")] == [1, 2]
