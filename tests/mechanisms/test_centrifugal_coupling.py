import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import fsolve
from shapely import Point, Polygon

import geomgen
from geomgen.core.design import filled_keys, machine_of
from geomgen.core.profile import sampled
from geomgen.interference import check_model
from geomgen.mechanisms.couplings.centrifugal_coupling.loads import forces
from geomgen.mechanisms.couplings.common.design import UPPER
from geomgen.studies.size import size
from tests.elements.support import assert_sound
from tests.support import failed, model, placed_solids, starter

STARTER = starter("centrifugal-coupling")
SURFACES = {
    "cylinder": STARTER.replace(rotation="clockwise", shoes=4),
    "cone": STARTER.replace(surface="cone", rope_angle=60),
    "profile": STARTER.replace(surface="profile"),
}
ASTRAY = {"radial_misalignment": 0.3, "angular_misalignment": 0.1, "axial_displacement": 0.2}


def cross(a, b):
    return (np.conj(a) * b).imag


def weight_of(design):
    """Mass and centre of the first weight, from its solids."""
    names = (
        "shoe",
        "lining",
        "tow_pin",
        "washer",
        "disc_springs",
        "nut",
        "lock_nut",
        "roller_sleeve",
        "roller",
    )
    chosen = [
        instance
        for instance in model(design).instances
        if instance.name in {f"{name}_1" for name in names} | {"roller_2"}
    ]
    solids = placed_solids(model(design))
    mass = sum(instance.part.mass for instance in chosen)
    return mass, sum(
        instance.part.mass * complex(*solids[instance.name].Center().toTuple()[:2]) for instance in chosen
    ) / mass


@pytest.mark.parametrize("surface", SURFACES)
def test_slip_torque_agrees_with_a_numerical_balance_of_the_solids(surface):
    design = SURFACES[surface].replace(rotation="anticlockwise")
    coupling, sheet = machine_of(design).coupling, geomgen.calculate(design)
    mass, centre = weight_of(design)
    spin = mass * (math.pi * design.speed / 30) ** 2 * centre / 1000
    hub, tow = coupling.hub_point, coupling.tow_point
    along, friction = (hub - tow) / abs(hub - tow), design.friction_max

    def shoe(unknowns):
        tension, normal, place = unknowns
        outward = np.exp(1j * place)
        radial = math.sin(math.radians(design.cone_angle)) if surface == "cone" else 1
        drum = -normal * outward * (radial + 1j * friction)
        total = spin + tension * along + drum
        return total.real, total.imag, cross(tow, tension * along) + cross(coupling.radius * outward, drum)

    def roller(unknowns):
        tension, normal, grip = unknowns
        outward = np.exp(1j * math.radians(design.pocket_angle))
        total = spin + tension * along - (normal + 1j * grip) * outward
        return total.real, total.imag, grip * coupling.roller_radius - friction * tension * coupling.axle / 2

    tension = fsolve(roller if surface == "profile" else shoe, (100, 100, 0))[0]
    assert sheet["shoe_mass"] == pytest.approx(mass, rel=0.01)
    assert sheet["peak_rope_tension"] == pytest.approx(tension, rel=0.015)
    assert sheet["greatest_slip_torque"] == pytest.approx(
        design.shoes * cross(hub, tension * along) / 1000, rel=0.015
    )
    assert forces(coupling, design.speed, friction) == pytest.approx(
        (sheet["peak_rope_tension"], sheet["greatest_slip_torque"])
    )


@pytest.mark.parametrize("surface", ["cone", "profile"])
def test_a_tightened_tow_pin_stays_clear_of_the_drums_web(surface):
    design = SURFACES[surface]
    web = next(each for each in model(design).dimensions if each.suffix == "between shafts").end[1]
    pin = next(part for part in model(design).parts if part.name == "tow_pin")
    assert web - pin.shape.BoundingBox().zmax - 0.25 * design.rope_diameter >= 1 - 1e-6


def test_the_drums_hub_must_lie_inside_the_spanner_holes():
    small = STARTER.replace(surface="cone", drum_diameter=70, rope_diameter=1, rope_angle=60, driven_bore=23)
    coupling = machine_of(small).coupling
    inside_holes = 2 * abs(coupling.tow_point) - coupling.pocket
    assert machine_of(small).hubs[UPPER].diameter == pytest.approx(inside_holes - 2)


def test_slip_torque_goes_with_the_square_of_speed():
    slow, fast = (
        geomgen.calculate(STARTER.replace(speed=speed, rope_diameter=3, clamp_spring=True))["slip_torque"]
        for speed in (500, 1500)
    )
    assert fast == pytest.approx(9 * slow)


@pytest.mark.parametrize("surface", SURFACES)
def test_each_surface_passes_and_holds_together(surface):
    machine = model(SURFACES[surface])
    findings = check_model(machine)
    assert geomgen.calculate(SURFACES[surface]).ok
    assert [pair for pair in findings.pairs if not pair.ok] == []
    assert findings.ok
    assert_sound(SURFACES[surface], findings=findings)


@pytest.mark.parametrize("changes", [{}, {"rotation": "clockwise", "rope_angle": 78, "shoes": 4}])
def test_a_roller_follows_the_drum_out_of_one_pocket_and_into_the_next(changes):
    design = SURFACES["profile"].replace(**changes)
    machine, coupling = model(design), machine_of(design).coupling
    drum = next(part for part in machine.parts if part.name == "drum")
    track = Polygon(sampled(drum.profile.holes[0], 1e-4)).exterior
    index = [instance.name for instance in machine.instances].index("roller_1")
    centres = np.array([machine.placements(angle)[index][:2, 3] for angle in np.arange(0, 200, 0.25)])
    assert [track.distance(Point(centre)) for centre in centres] == pytest.approx(
        [coupling.roller_radius] * 800, abs=1e-3
    )
    radii = np.hypot(*centres.T)
    assert (radii.min(), radii.max()) == pytest.approx(
        (coupling.radius - coupling.roller_radius, coupling.roller_centre)
    )
    assert np.hypot(*np.diff(centres, axis=0).T).max() < 3


@pytest.mark.parametrize(
    ("check", "changes"),
    [
        ("slip_torque", {"torque": 40}),
        ("lining_pressure", {"speed": 2950}),
        ("roller_contact_stress", {"surface": "profile", "speed": 6000}),
        ("roller_axle_pressure", {"surface": "profile", "speed": 5000, "rope_diameter": 3}),
        ("drum_stress", {"speed": 5000}),
        ("pull_out", {"rope_diameter": 2}),
        ("gravity", {"speed": 130}),
        ("temperature", {"load_inertia": 5}),
        ("start_time", {"surface": "profile", "load_inertia": 1}),
        ("rope_bending", {"radial_misalignment": 1}),
        ("axial_gap", {"axial_displacement": 0.8}),
        ("radial_force", {"radial_misalignment": 0.1, "max_radial_force": 100}),
        ("sleeve_gap", {"shoes": 6, "rope_angle": 35, "rope_diameter": 3}),
    ],
)
def test_each_check_can_fail(check, changes):
    assert check in failed(geomgen.calculate(STARTER.replace(**changes)))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"friction_min": 0.3, "friction_max": 0.2}, "friction_max = 0.2: less than friction_min"),
        ({"rope_diameter": 14}, "drum_diameter = 220: too small"),
        ({"shoe_width": 8}, "shoe_width = 8: too narrow"),
        ({"surface": "profile", "shoes": 8, "rope_angle": 80, "pocket_angle": 45}, "shoes = 8: .*at most"),
    ],
)
def test_refusals_say_what_would_work(changes, words):
    with pytest.raises(geomgen.DesignError, match=words):
        STARTER.replace(**changes)


@pytest.mark.parametrize(
    ("surface", "materials"),
    [("cylinder", {"shoe": "6082-T6"}), ("profile", {"roller": "CuSn12", "roller_sleeve": "7075-T6"})],
)
def test_the_weights_material_sets_their_mass_and_the_slip_torque(surface, materials):
    steel = STARTER.replace(surface=surface, rope_diameter=4)
    before, after = geomgen.calculate(steel), geomgen.calculate(steel.replace(materials=materials))
    assert after["shoe_mass"] == pytest.approx(weight_of(after.design)[0], rel=0.01)
    assert abs(after["shoe_mass"] / before["shoe_mass"] - 1) > 0.05
    assert after["slip_torque"] / before["slip_torque"] == pytest.approx(
        after["shoe_mass"] / before["shoe_mass"], rel=0.03
    )


@pytest.mark.parametrize(
    ("surface", "part", "material", "check"),
    [
        ("cylinder", "shoe", "PLA", "shoe_pressure"),
        ("cylinder", "drum", "S235", "drum_stress"),
        ("cylinder", "driving_half", "PLA", "driving_key_pressure"),
        ("profile", "drum", "S355", "roller_contact_stress"),
        ("profile", "roller", "POM", "roller_contact_stress"),
        ("profile", "roller_sleeve", "PLA", "sleeve_fatigue"),
    ],
)
def test_a_weak_material_fails(surface, part, material, check):
    design = STARTER.replace(surface=surface, speed=2600 if check == "drum_stress" else 2000)
    assert check not in failed(geomgen.calculate(design))
    assert check in failed(geomgen.calculate(design.replace(materials={part: material})))


def test_a_drum_that_linings_rub_on_cannot_be_plastic():
    with pytest.raises(geomgen.DesignError, match="drum must take the heat"):
        STARTER.replace(materials={"drum": "POM"})


def test_the_service_factor_raises_the_torque_to_carry_but_not_the_loads_that_slip_limits():
    rated, peak = (geomgen.calculate(STARTER.replace(torque=20, service_factor=factor)) for factor in (1, 2))
    assert (failed(rated), failed(peak)) == (set(), {"slip_torque"})
    assert peak["peak_rope_tension"] == rated["peak_rope_tension"]
    assert STARTER.replace(service_factor=2).torque == pytest.approx(STARTER.torque / 2, rel=0.01)
    found = size("centrifugal-coupling", torque=20, speed=1480, service_factor=2, surface="cylinder", shoes=3)
    assert 50 <= geomgen.calculate(found.design)["slip_torque"] < 56


def test_the_key_standard_reaches_both_hubs():
    hubs = machine_of(STARTER.replace(key_standard="ansi", driving_bore=25.4, driven_bore=25.4)).hubs
    assert [hub.joint.key.width for hub in hubs] == pytest.approx([6.35, 6.35])


def test_at_the_least_speed_a_shoe_keeps_half_of_its_hold_all_the_way_round():
    least = geomgen.calculate(STARTER)["least_speed"]
    slow = STARTER.replace(
        speed=1.001 * least, rope_diameter=STARTER.rope_diameter, clamp_spring=STARTER.clamp_spring
    )
    assert "gravity" not in failed(geomgen.calculate(slow))
    coupling = machine_of(slow).coupling
    spin = (math.pi * slow.speed / 30) ** 2 * coupling.weight[1] / 1000
    holds = [
        np.linalg.solve(
            [[coupling.heading.real, -1], [coupling.heading.imag, -0.1]],
            [-spin - 9.81 * math.cos(down), -9.81 * math.sin(down)],
        )[1]
        for down in np.linspace(0, math.tau, 360, endpoint=False)
    ]
    assert min(holds) / np.mean(holds) == pytest.approx(0.5, abs=0.005)


def test_the_heat_of_a_start_agrees_with_conduction_through_the_wall():
    design = STARTER.replace(load_inertia=0.6, ambient_temperature=35, friction_min=0.3, friction_max=0.3)
    sheet, machine = geomgen.calculate(design), machine_of(design)
    wall, area = machine.coupling.drum_wall / 1000, math.pi * 0.22 * design.shoe_width / 1000
    inertia, speed, step = 0.6 + machine.bodies[UPPER].inertia, math.pi * design.speed / 30, wall / 20

    def rates(_, state):
        heat = sheet["slip_torque"] * max(speed - state[0], 0) / area
        flows = np.concatenate([[heat], -40 * np.diff(state[1:]) / step, [0]])
        return [(sheet["slip_torque"] - design.torque) / inertia, *(-np.diff(flows) / (3.5e6 * step))]

    run = solve_ivp(rates, (0, sheet["start_time"]), [0, *[35] * 20], method="LSODA", max_step=0.05)
    assert run.y[0, -1] == pytest.approx(speed)
    assert run.y[1].max() <= sheet["temperature"] <= 35 + 1.6 * (run.y[1].max() - 35)
    heaviest = design.replace(load_inertia=sheet["greatest_load_inertia"])
    assert geomgen.calculate(heaviest)["temperature"] == pytest.approx(200)


def test_rollers_warn_that_they_cannot_start_a_load_and_slip_later_when_seized():
    design = SURFACES["profile"]
    sheet, coupling = geomgen.calculate(design), machine_of(design).coupling
    assert any("cannot start a machine under load" in text for text in sheet.warnings)
    lip = -(1 + 0.4j) * np.exp(1j * math.radians(design.pocket_angle))
    along = coupling.heading
    tension, _ = np.linalg.solve(
        [[along.real, lip.real], [along.imag, lip.imag]], [-sheet["centrifugal_force"], 0]
    )
    assert sheet["seized_slip_torque"] == pytest.approx(3 * tension * coupling.arm / 1000)
    assert sheet["seized_slip_torque"] > sheet["greatest_slip_torque"]


@pytest.mark.parametrize("surface", SURFACES)
def test_the_data_sheet_has_the_mass_of_the_solids(surface):
    mass = sum(instance.part.mass for instance in model(SURFACES[surface]).instances)
    assert geomgen.calculate(SURFACES[surface])["mass"] == pytest.approx(mass, rel=0.02)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("radial_misalignment", "allowable_misalignment"),
        ("angular_misalignment", "allowable_angular_misalignment"),
        ("axial_displacement", "allowable_axial_displacement"),
        ("speed", "max_speed"),
        ("torque", "rated_torque"),
    ],
)
def test_it_bears_each_figure_of_its_data_sheet_and_little_more(key, value):
    built, figure = filled_keys(STARTER), geomgen.calculate(STARTER)[value]
    assert geomgen.calculate(geomgen.CentrifugalCoupling(**built | {key: 0.999 * figure})).ok
    assert not geomgen.calculate(geomgen.CentrifugalCoupling(**built | {key: 1.1 * figure})).ok


@pytest.mark.parametrize("surface", ["cylinder", "profile"])
def test_the_weights_stay_on_the_drum_when_the_hub_is_out_of_line(surface):
    design = SURFACES[surface].replace(**ASTRAY)
    built, coupling = model(design), machine_of(design).coupling
    assert check_model(built).ok
    names = [instance.name for instance in built.instances]
    for angle in (0, 50, 130, 250):
        tow, hub = (built.placements(angle)[names.index(name)][:2, 3] for name in ("tow_pin_1", "pin_1"))
        assert math.dist(tow, hub) == pytest.approx(abs(coupling.hub_point - coupling.tow_point), abs=0.05)
