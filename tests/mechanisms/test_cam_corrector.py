"""The cam corrector, judged from its finished parts."""

import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

import geomgen
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.profile import sampled
from geomgen.core.transforms import apply, pose
from geomgen.interference import check_model
from geomgen.mechanisms.correctors.cam_corrector.design import CamCorrector
from geomgen.mechanisms.correctors.cam_corrector.motion import linkage_poses
from tests.elements.support import assert_sound
from tests.random_designs.cam_corrector import random_keys
from tests.support import failed, model, starter

LINKAGES = ["rocker", "planetary"]


@cache
def design_of(linkage, **changes):
    return starter("cam-corrector", linkage=linkage, **changes)


def places(machine, angle):
    return dict(zip((each.name for each in machine.instances), machine.placements(angle), strict=True))


def profile_of(machine, name):
    return next(part.profile for part in machine.parts if part.name == name)


def gap_between(outline, place, other, other_place):
    """Of two parts' outlines: 0 where they cross."""
    return shapely.LinearRing(placed_2d(place, outline)).distance(
        shapely.LinearRing(placed_2d(other_place, other))
    )


def placed_2d(matrix, points):
    return points @ matrix[:2, :2].T + matrix[:2, 3]


def turn_of(matrix):
    return math.atan2(matrix[1, 0], matrix[0, 0])


def sprocket_angle_by_contact(design, wall, angle):
    """The roller is swung against the wall; then gear ratios and a rigid link give the sprocket's travel.

    Only the places of the joints come from the model, at input angle 0. Neither the law nor the motion is used.
    """
    rest = {name: complex(*matrix[:2, 3]) for name, matrix in _rest(design).items()}
    pivot, turn = rest["lever"], math.radians(angle)
    on_cam = np.exp(1j * (turn if design.linkage == "rocker" else -turn))

    def play(swing):
        centre = (pivot + (rest["follower"] - pivot) * np.exp(1j * swing)) * on_cam
        return wall.distance(shapely.Point(centre.real, centre.imag)) - design.follower_diameter / 2

    swing = brentq(play, -0.045, 0.045, xtol=1e-12)
    if design.linkage == "rocker":
        return turn - swing * 20 / (2 * abs(pivot) / design.module - 20)
    on_lever = pivot + (rest["link_pin_2"] - pivot) * np.exp(1j * swing)
    link = abs(rest["link_pin_2"] - rest["link_pin_1"])
    carrier = brentq(
        lambda rock: abs(on_lever - rest["link_pin_1"] * np.exp(1j * rock)) - link, -0.1, 0.1, xtol=1e-13
    )
    return (turn - carrier) / design.sprocket_teeth - carrier


@cache
def _rest(design):
    return places(model(design), 0.0)


def ripple_by_contact(design, wall):
    """Of the pulling joint's travel along the strand, over one tooth."""
    half_tooth = math.pi / design.sprocket_teeth
    angles = np.linspace(0, 360 if design.linkage == "planetary" else math.degrees(2 * half_tooth), 61)
    speeds = np.diff(
        [math.sin(sprocket_angle_by_contact(design, wall, angle) - half_tooth) for angle in angles]
    )
    return 2 * np.ptp(speeds) / (speeds.max() + speeds.min())


def loaded_wall(design):
    return shapely.LinearRing(sampled(profile_of(model(design), "outer_cam").holes[0], 1e-5))


@pytest.mark.parametrize("linkage", LINKAGES)
def test_the_finished_cam_leaves_less_than_a_fifth_of_the_ripple(linkage):
    design = design_of(linkage)
    measured, sheet = ripple_by_contact(design, loaded_wall(design)), geomgen.calculate(design)
    assert design.sprocket_teeth == 6
    assert measured <= sheet["as_made_nonuniformity"] <= 0.144 / 5
    assert measured == pytest.approx(sheet["nonuniformity"], abs=2e-5)


@pytest.mark.parametrize("linkage", LINKAGES)
def test_the_same_measurement_finds_the_whole_ripple_on_a_round_cam(linkage):
    design = design_of(linkage)
    wall = shapely.Point(0, 0).buffer((design.cam_diameter + design.follower_diameter) / 2, 2000).exterior
    # Speeds that are means over a sixtieth of a tooth miss the bottom of the cusp.
    assert ripple_by_contact(design, wall) == pytest.approx(0.1436, abs=0.006)


@pytest.mark.parametrize("linkage", LINKAGES)
def test_the_models_sprocket_and_chain_move_as_contact_says(linkage):
    design = design_of(linkage)
    machine, wall, turns = model(design), loaded_wall(design), geomgen.calculate(design)["ratio"]
    angles = turns * np.array([3.0, 13.0, 29.0, 47.0, 58.0])
    start = turn_of(_rest(design)["sprocket_1"])
    poses = [places(machine, angle) for angle in angles]
    for angle, placed in zip(angles, poses, strict=True):
        turned = abs(math.remainder(turn_of(placed["sprocket_1"]) - start, math.tau))
        assert turned == pytest.approx(sprocket_angle_by_contact(design, wall, angle), abs=1e-6)
    strand = 1 if linkage == "planetary" else -1
    on_strand = [
        name
        for name, at in poses[0].items()
        if "_link_" in name and -300 < at[0, 3] < -200 and strand * at[1, 3] > 0
    ]
    travel = [placed[on_strand[0]][0, 3] for placed in poses]
    assert np.diff(travel) / np.diff(angles / turns) == pytest.approx(101.6 / 60, rel=1e-9)


@pytest.mark.parametrize("linkage", LINKAGES)
def test_the_pull_presses_the_roller_on_the_wall_that_has_no_clearance(linkage):
    design = design_of(linkage)
    machine, mechanism = model(design), machine_of(design).layout.linkage
    inner = shapely.LinearRing(sampled(profile_of(machine, "inner_cam").outer, 1e-4))
    outer = loaded_wall(design)

    def gaps(lead):
        centre = apply(linkage_poses(mechanism, 0.0, lead)["lever"], (mechanism.lever, 0, 0))
        return [
            wall.distance(shapely.Point(centre[:2])) - design.follower_diameter / 2 for wall in (inner, outer)
        ]

    assert gaps(0.0) == pytest.approx([design.groove_clearance, 0], abs=2e-4)
    assert gaps(-1e-4)[1] < -0.01


@pytest.mark.parametrize(
    ("linkage", "pair"),
    [
        ("rocker", ("pinion_shaft", "segment")),
        ("planetary", ("input_shaft", "planet_1")),
        ("planetary", ("planet_2", "ring_gear")),
    ],
)
def test_teeth_keep_half_their_backlash_on_each_flank(linkage, pair):
    design = design_of(linkage)
    machine = model(design)
    profiles = [profile_of(machine, name.removesuffix("_1").removesuffix("_2")) for name in pair]
    first = sampled(profiles[0].outer, 5e-4)
    second = sampled(profiles[1].holes[0] if pair[1] == "ring_gear" else profiles[1].outer, 5e-4)
    for angle in (0.0, 12.7, 47.3, 281.0):
        placed = places(machine, angle)
        gap = gap_between(first, placed[pair[0]], second, placed[pair[1]])
        assert gap == pytest.approx(design.backlash / 2 * math.cos(math.radians(20)), abs=2e-3)


@pytest.mark.parametrize("linkage", LINKAGES)
def test_the_sheets_cam_figures_match_the_finished_wall(linkage):
    design = design_of(linkage)
    sheet, machine, wall = geomgen.calculate(design), model(design), loaded_wall(design)
    angles, forces = [], []
    for angle in sheet["ratio"] * np.linspace(0, 60, 41):
        placed = places(machine, angle)
        back = np.linalg.inv(placed["outer_cam"])
        centre, pivot = (complex(*(back @ placed[name])[:2, 3]) for name in ("follower", "lever"))
        touch = shapely.shortest_line(wall, shapely.Point(centre.real, centre.imag)).coords[0]
        lean = np.angle((complex(*touch) - centre) / (centre - pivot))
        angles.append(abs(abs(math.degrees(lean)) - 90))
        # The work of the pull on a small extra lead, against that of the wall on the roller.
        mechanism = machine_of(design).layout.linkage
        swing = (
            np.diff([turn_of(linkage_poses(mechanism, 90.0, lead)["lever"]) for lead in (1e-4, 2e-4)])[0]
            / 1e-4
        )
        forces.append(1000 * sheet["peak_output_torque"] / abs(swing * abs(centre - pivot) * math.sin(lean)))
    assert max(angles) == pytest.approx(sheet["max_pressure_angle"], abs=0.15)
    assert max(forces) <= sheet["follower_force"] <= 1.04 * max(forces)
    assert np.ptp(np.hypot(*np.array(wall.coords).T)) == pytest.approx(sheet["cam_lift"], abs=1e-3)


@pytest.mark.parametrize("linkage", LINKAGES)
def test_nothing_collides_and_every_part_is_held(linkage):
    machine = model(design_of(linkage))
    findings = check_model(machine)
    assert findings.ok
    assert_sound(design_of(linkage), findings=findings)
    assert all(part.shape.isValid() for part in machine.parts)


@pytest.mark.parametrize(
    "changes",
    [
        {"linkage": "planetary", "sprocket_teeth": 3, "module": 1.05},
        {
            "linkage": "rocker",
            "sprocket_teeth": 4,
            "module": 3,
            "face_width": 60,
            "sprocket_shaft_diameter": 6,
        },
    ],
    ids=["small gears", "a short hub"],
)
def test_parts_fit_at_the_edge_of_the_range(changes):
    design = design_of(**changes)
    assert check_model(model(design), at=41.0).ok
    assert_sound(design)


def test_a_cam_that_is_out_of_time_is_found():
    machine = model(design_of("rocker"))
    kept = [each for each in machine.instances if each.name in ("follower", "outer_cam")]
    turned = [replace(each, placement=pose(turn=1)) if each.name == "outer_cam" else each for each in kept]
    findings = check_model(replace(machine, instances=tuple(turned), contacts=(), mates=(), engagements=()))
    assert findings.pairs[0].status == "overlap"
    assert findings.pairs[0].gap < -0.1


@pytest.mark.parametrize("linkage", LINKAGES)
def test_every_check_can_fail(linkage):
    sheet = geomgen.calculate(design_of(linkage))
    assert sheet.ok
    cases = [
        {"module": 2, "chain_pull": 1e6, "sprocket_shaft_diameter": 20, "follower_diameter": 16},
        {
            "module": 4,
            "chain_pull": 5,
            "speed": 10_000,
            "materials": {"inner_cam": "POM"},
            "bearings": {"input_bearing": "6210-2RS"},
        },
        {
            "module": 2,
            "sprocket_teeth": 3,
            "swing_ratio": 3 if linkage == "rocker" else 2,
            "cam_diameter": 150,
        },
        {"backlash": 0.03, "groove_clearance": 0.03},
    ]
    failures = set().union(*(failed(geomgen.calculate(design_of(linkage).replace(**case))) for case in cases))
    # The others are the shared conveyor's, or an element's own on parts that are sized to pass them.
    tested_elsewhere = ("frame_", "cover_", "tail_", "sprocket_", "cam_undercut")
    by_proportion = ("_engagement", "_depth", "_wall")
    own = {check.id for check in sheet.checks if not check.id.startswith(tested_elsewhere)}
    assert {name for name in own - failures if not name.endswith(by_proportion)} == set()


def test_a_roller_that_is_large_for_the_cams_bends_fails_the_undercut_check():
    for diameter, fails in ((22, False), (26, True)):
        design = design_of("rocker", module=2, sprocket_teeth=3, follower_diameter=diameter)
        assert ("cam_undercut" in failed(geomgen.calculate(design))) == fails


@pytest.mark.parametrize("follower", [16, 47, 80])
@pytest.mark.parametrize("swing_ratio", [1, 2, 3])
def test_the_smallest_planetary_cam_is_far_from_undercut(follower, swing_ratio):
    keys = {"module": 1, "sprocket_teeth": 3, "follower_diameter": follower, "swing_ratio": swing_ratio}
    sheet = geomgen.calculate(design_of("planetary", **keys))
    assert sheet["least_curvature_radius"] > follower
    assert "cam_undercut" not in {check.id for check in sheet.checks}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sprocket_teeth": 16}, "Use at most 15"),
        ({"follower_diameter": 25}, "Use one of 16, 19, 22"),
        ({"module": 2, "face_width": 100}, "Use 8 to 40 mm"),
        ({"module": 2, "backlash": 1}, "Use at most 0.4 mm"),
        ({"module": 2, "swing_ratio": 1}, "smaller than its hub"),
        ({"module": 2, "cam_diameter": 300}, "Use 96 to 184 mm"),
        ({"module": 2, "sprocket_teeth": 3, "follower_diameter": 35}, "undercut"),
        ({"module": 2, "sprocket_teeth": 3, "cam_diameter": 100}, "jam"),
        ({"sprocket_teeth": 3, "swing_ratio": 6}, "swing too far"),
        ({"module": 2, "sprocket_shaft_diameter": 60}, "no room for the hubs"),
        ({"module": 2, "linkage": "planetary", "cam_diameter": 40}, "Use at least"),
        (
            {"module": 2, "linkage": "planetary", "bearings": {"input_bearing": "6208"}},
            "too large for the sun",
        ),
        ({"follower_diameter": 22, "bearings": {"follower": "KR 26"}}, "Leave out one of the two"),
        ({"materials": {"pivot_bush": "C45"}}, "without seizing"),
    ],
)
def test_what_cannot_be_made_is_refused_with_a_remedy(changes, words):
    with pytest.raises(geomgen.DesignError, match=words):
        starter("cam-corrector", **changes)


@pytest.mark.parametrize("linkage", LINKAGES)
@pytest.mark.parametrize("teeth", [3, 4, 15])
def test_the_required_keys_alone_pass(linkage, teeth):
    assert geomgen.calculate(CamCorrector(chain="232B", sprocket_teeth=teeth, linkage=linkage)).ok


def test_random_designs_are_steady_and_load_again_when_filled_in():
    made = 0
    for seed in range(14):
        try:
            design = CamCorrector(**random_keys(random.Random(seed)))
        except geomgen.DesignError:
            continue
        made += 1
        sheet = geomgen.calculate(design)
        assert sheet["remaining_ripple"] < 0.01
        assert sheet["contact_ratio"] > 1.55
        assert geomgen.calculate(CamCorrector(**filled_keys(design))).values == sheet.values
    assert made >= 9


def fixed(linkage, **changes):
    """The starter, with the sizes that it has in steel."""
    sizes = ("module", "follower_diameter", "sprocket_shaft_diameter")
    return design_of(linkage).replace(**{name: getattr(design_of(linkage), name) for name in sizes} | changes)


@pytest.mark.parametrize("linkage", LINKAGES)
def test_no_part_that_carries_load_can_be_printed_unnoticed(linkage):
    steel = machine_of(design_of(linkage))
    for name in steel.made_parts():
        if name in ("post", "frame_pillar"):
            with pytest.raises(geomgen.DesignError, match="preload"):
                fixed(linkage, materials={name: "PLA"})
        elif "spacer" not in name and name != "inner_cam":
            design = fixed(linkage, materials={name: "PLA"})
            thicker = machine_of(design).frame.thickness > 2 * steel.frame.thickness
            assert failed(geomgen.calculate(design)) or thicker, name


def test_the_idle_wall_must_bear_the_inertia_of_the_linkage():
    def fails(material):
        return failed(geomgen.calculate(fixed("rocker", speed=120, materials={"inner_cam": material})))

    assert fails("PLA") - fails("C45") == {"idle_wall_contact_stress"}


def test_a_weak_material_fails_and_weighs_less_or_gets_a_larger_module():
    designs = design_of("rocker"), fixed("rocker", materials={"segment": "POM"})
    assert "segment_root_stress" in failed(geomgen.calculate(designs[1]))
    steel, plastic = (next(part for part in model(each).parts if part.name == "segment") for each in designs)
    assert plastic.mass / plastic.shape.Volume() == pytest.approx(
        steel.mass / steel.shape.Volume() / 5.6, rel=0.02
    )
    iron = designs[0].replace(materials={"segment": "GJS-500-7"})
    assert iron.module > designs[0].module
    assert geomgen.calculate(iron).ok


@pytest.mark.parametrize("linkage", LINKAGES)
def test_the_service_factor_reaches_every_peak_load_but_no_life(linkage):
    before, after = (geomgen.calculate(fixed(linkage, service_factor=factor)) for factor in (1, 1.1))
    peaks = ["peak_input_torque", "follower_force", "tooth_force", "input_shaft_stress", "input_key_pressure"]
    peaks += ["pivot_stress", "pivot_bush_pressure", "lever_stress"]
    if linkage == "rocker":
        peaks += ["pinion_root_stress", "lever_key_pressure", "arm_stress"]
    else:
        peaks += [
            "link_force",
            "link_pin_stress",
            "planet_bush_pressure",
            "carrier_stress",
            "cam_key_pressure",
        ]
    for name in peaks:
        assert after[name] == pytest.approx(1.1 * before[name]), name
    assert after["cam_contact_stress"] == pytest.approx(math.sqrt(1.1) * before["cam_contact_stress"])
    assert after["follower_safety"] == pytest.approx(before["follower_safety"] / 1.1)
    for name in ("follower_life", "input_bearing_life"):
        assert after[name] == pytest.approx(before[name])


def test_the_users_bearings_life_and_keys_are_obeyed():
    bearings = {"input_bearing": "6207-2RS", "sprocket_bearing": "6206", "follower": "KR 30"}
    design = design_of("rocker").replace(bearings=bearings, key_standard="ansi")
    assert (design.sprocket_shaft_diameter, design.follower_diameter) == (30, 30)
    ordered = {part.name: part.designation for part in model(design).parts}
    assert all(designation in ordered[name] for name, designation in bearings.items())
    assert all("ANSI" in ordered[f"{name}_key"] for name in ("input", "arm", "lever", "segment", "sprocket"))

    lasting = geomgen.calculate(design_of("rocker", bearing_life=60_000))
    assert lasting.ok
    assert geomgen.calculate(design_of("rocker"))["follower_life"] < 60_000 <= lasting["follower_life"]


def test_the_loads_on_the_pinions_shaft_balance_about_it():
    corrector = machine_of(design_of("rocker")).corrector
    teeth, follower, _ = corrector.pinion_shaft.loads
    arms = -10 * corrector.layout.module, corrector.layout.linkage.follower.arm
    moments = [
        (load.force * np.exp(1j * math.radians(load.direction)) * np.conj(arm)).imag
        for load, arm in zip((teeth, follower), arms, strict=True)
    ]
    assert moments[0] == pytest.approx(-moments[1], rel=1e-3)


def test_screws_that_would_cut_into_the_covers_bearing_fail_and_are_not_modelled():
    design = design_of("rocker", module=1, sprocket_teeth=14, cam_diameter=63, chain_pull=50)
    assert "cover_wall" in failed(geomgen.calculate(design))
    with pytest.raises(geomgen.DesignError, match="larger cam_diameter"):
        model(design)
    assert "cover_wall" not in failed(geomgen.calculate(design.replace(cam_diameter=70)))


def test_a_wall_closes_without_a_sliver_of_an_edge():
    keys = {"chain": "2080", "sprocket_teeth": 9, "linkage": "planetary", "module": 6, "swing_ratio": 5.4}
    layout = machine_of(geomgen.CamCorrector(**keys, free_links=3)).layout
    for side in (-1, 1):
        assert all(len(edge.points) > 2 for edge in layout.cam.wall(layout.wall_offset(side)))
